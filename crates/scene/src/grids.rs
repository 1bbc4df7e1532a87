//! The values that compact forms of glTF can hold exactly.
//!
//! The bake rounds numbers to these and measures the result. The writer then finds the form that holds them, so storing
//! them loses nothing more.

use std::f32::consts::SQRT_2;
use std::ops::RangeInclusive;

/// The integer that stands for 1 in a normalised signed byte.
pub const BYTE: f32 = 127.0;
/// The same in a signed short.
pub const SHORT: f32 = 32_767.0;
/// The same in an unsigned byte.
pub const UNSIGNED_BYTE: f32 = 255.0;
/// The same in an unsigned short.
pub const UNSIGNED_SHORT: f32 = 65_535.0;

/// The sizes of a component in meshopt's quaternion filter. With 16, its code could not be told from its value.
pub const QUATERNION_BITS: RangeInclusive<u32> = 6..=15;

/// Up to this size, single precision holds the sum of the components' squares exactly, in whatever order it is taken.
const EXACTLY_SQUARED_BITS: u32 = 12;
/// Above it, decoders may differ by this much of a short in the component that they work out.
const DOUBTFUL_FRACTION: f32 = 0.008;

/// The nearest whole multiple of `1 / steps`. Zero has no sign, as an integer has none.
pub fn round_to(value: f32, steps: f32) -> f32 {
    (value * steps).round() / steps + 0.0
}

/// Whether every value is a whole multiple of `1 / steps` within a range.
pub fn is_on(values: &[f32], steps: f32, range: RangeInclusive<f32>) -> bool {
    values.iter().all(|&value| range.contains(&value) && round_to(value, steps) == value)
}

/// The exponent of the largest power of two of which every value is a multiple, and the largest such multiple.
pub fn common_exponent(values: &[f32]) -> (i32, f64) {
    let lowest_bit = |value: &f32| {
        let (exponent, mantissa) = ((value.to_bits() >> 23 & 0xff) as i32, value.to_bits() | 1 << 23);
        exponent - 150 + mantissa.trailing_zeros() as i32
    };
    let exponent = values.iter().filter(|value| **value != 0.0).map(lowest_bit).min().unwrap_or(0);
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    (exponent, f64::from(largest) / f64::from(exponent).exp2())
}

/// The unit quaternion nearest to this one that the quaternion filter holds. It may have the other sign.
pub fn round_quaternion(rotation: [f32; 4], bits: u32) -> [f32; 4] {
    let largest = (0..4).max_by(|&a, &b| rotation[a].abs().total_cmp(&rotation[b].abs())).unwrap_or(3);
    let length = rotation.iter().map(|lane| lane * lane).sum::<f32>().sqrt().copysign(rotation[largest]);
    let nearest = encode_quaternion(rotation.map(|lane| lane / length), largest, bits);
    // Decoders differ in how they round a half, and in the last bit of the component that they work out. A code for
    // which that could show gives way to a neighbour.
    let neighbour = |lanes: usize| {
        let mut code = nearest;
        (0..3).filter(|lane| lanes >> lane & 1 == 1).for_each(|lane| code[lane] -= code[lane].signum());
        code
    };
    let mut decoded =
        [0b000, 0b001, 0b010, 0b100, 0b011, 0b101, 0b110, 0b111].into_iter().map(neighbour).map(unrounded_quaternion);
    let doubt = if bits > EXACTLY_SQUARED_BITS { DOUBTFUL_FRACTION } else { 0.0 };
    let clear = decoded.find(|lanes| {
        lanes.iter().all(|lane| lane.fract().abs() != 0.5) && (lanes[largest].fract() - 0.5).abs() > doubt
    });
    clear.unwrap_or_else(|| unrounded_quaternion(nearest)).map(|lane| lane.round() / SHORT + 0.0)
}

/// The filter's code for a quaternion, if it has one that decodes to just that.
pub fn quaternion_code(rotation: [f32; 4], bits: u32) -> Option<[i16; 4]> {
    let mut lanes = [0, 1, 2, 3];
    lanes.sort_by(|&a, &b| rotation[b].total_cmp(&rotation[a]));
    let mut codes = lanes.into_iter().map(|largest| encode_quaternion(rotation, largest, bits));
    codes.find(|&code| unrounded_quaternion(code).map(|lane| lane.round() / SHORT) == rotation)
}

/// Three components, and then the scale with the index of the one that is left out.
fn encode_quaternion(rotation: [f32; 4], left_out: usize, bits: u32) -> [i16; 4] {
    let scale = (1 << (bits - 1)) - 1;
    let lane = |after: usize| ((rotation[(left_out + after) % 4] * SQRT_2).clamp(-1.0, 1.0) * scale as f32).round();
    [lane(1) as i16, lane(2) as i16, lane(3) as i16, (scale & !3) as i16 | left_out as i16]
}

/// What a decoder rounds to shorts. The order of operations is the reference decoder's, so the last bit agrees.
fn unrounded_quaternion(code: [i16; 4]) -> [f32; 4] {
    let ([x, y, z, _], scale) = (code.map(f32::from), f32::from(code[3] | 3));
    let w = (scale * scale * 2.0 - x * x - y * y - z * z).max(0.0).sqrt();
    let mut lanes = [w, x, y, z].map(|lane| lane * (SHORT / SQRT_2 / scale));
    lanes.rotate_right((code[3] & 3) as usize);
    lanes
}

/// The direction nearest to this one that the octahedral filter holds in bytes.
pub fn round_direction(direction: [f32; 3]) -> [f32; 3] {
    let closeness = |other: &[f32; 3]| glam::Vec3::from(*other).normalize().dot(direction.into());
    let decoded = codes_near(direction).map(decode_direction);
    decoded.max_by(|a, b| closeness(a).total_cmp(&closeness(b))).unwrap_or(direction)
}

/// The filter's code for a direction, if it has one that decodes to just that.
pub fn direction_code(direction: [f32; 3]) -> Option<[i8; 2]> {
    codes_near(direction).find(|&code| decode_direction(code) == direction)
}

fn codes_near([x, y, z]: [f32; 3]) -> impl Iterator<Item = [i8; 2]> {
    let sum = (x.abs() + y.abs() + z.abs()).max(f32::MIN_POSITIVE);
    let (x, y) = (x / sum, y / sum);
    let unfolded = if z >= 0.0 { [x, y] } else { [(1.0 - y.abs()).copysign(x), (1.0 - x.abs()).copysign(y)] };
    let steps = [0.0, -1.0, 1.0].into_iter().flat_map(|across| [0.0, -1.0, 1.0].map(|down| [across, down]));
    steps.map(move |step| [0, 1].map(|lane| ((unfolded[lane] * BYTE).round() + step[lane]).clamp(-BYTE, BYTE) as i8))
}

fn decode_direction(code: [i8; 2]) -> [f32; 3] {
    let [x, y] = code.map(f32::from);
    let z = BYTE - x.abs() - y.abs();
    let [x, y] = [x, y].map(|lane| if lane >= 0.0 { lane + z.min(0.0) } else { lane - z.min(0.0) });
    let scale = BYTE / (x * x + y * y + z * z).sqrt();
    [x, y, z].map(|lane| (lane * scale).round() / BYTE + 0.0)
}

#[test]
fn finds_the_common_power_of_two() {
    assert_eq!(common_exponent(&[0.75, 0.0, -5.0]), (-2, 20.0));
    assert_eq!(common_exponent(&[24.0, 16.0]), (3, 3.0));
    assert_eq!(common_exponent(&[0.0]), (0, 0.0));
}
