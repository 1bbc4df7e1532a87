//! Branch-free sine and versine, by range reduction and Taylor series.

use std::f32::consts::FRAC_1_PI;

/// The sine and the versine (1 − cos), which keeps its precision near zero. It has no branch or call, so that
/// loops over it vectorise.
#[inline(always)]
pub(super) fn sin_versine(angle: f32) -> (f32, f32) {
    // Adding 1.5 × 2²³ rounds to a whole number, and leaves its parity in the lowest bit.
    const ROUNDER: f32 = 12_582_912.0;
    let shifted = angle * FRAC_1_PI + ROUNDER;
    let (half_turns, sign) = (shifted - ROUNDER, shifted.to_bits() << 31);
    // π in two parts, the first short enough to multiply exactly. Only a vast angle reaches the clamp.
    let x = (angle - half_turns * 3.140_625 - half_turns * 9.676_536e-4).clamp(-1.6, 1.6);
    let square = x * x;
    let series = |[a, b, c, d, e, f]: [f32; 6]| {
        square * (a - square * (b - square * (c - square * (d - square * (e - square * f)))))
    };
    let sin = x - x * series([1.0 / 6.0, 1.0 / 120.0, 1.0 / 5040.0, 1.0 / 362_880.0, 2.505_21e-8, 1.605_9e-10]);
    let versine = series([0.5, 1.0 / 24.0, 1.0 / 720.0, 1.0 / 40_320.0, 1.0 / 3_628_800.0, 2.087_68e-9]);
    let flipped = |value: f32| f32::from_bits(value.to_bits() ^ sign);
    (flipped(sin), flipped(versine) + (1.0 - flipped(1.0)))
}
