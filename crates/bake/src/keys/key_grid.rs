//! For `quantize`: the grids that a channel's values can be rounded to, and what the channel then costs in a file.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use rigbake_scene::grids::{self, BYTE, QUATERNION_BITS, SHORT, UNSIGNED_BYTE, UNSIGNED_SHORT};
use rigbake_scene::{Channel, Interpolation, Target};

use super::tolerance_band::ToleranceBand;
use crate::context::Context;

/// How many powers of two are tried for a translation or a scale.
const STEPS_TRIED: i32 = 8;
/// A scale's step is a fraction of its size, but of no less than this fraction of its largest.
const LEAST_SCALE: f64 = 1e-3;
/// What meshopt leaves of a float, and what an accessor of key times takes in the JSON.
const COMPRESSED_FLOAT_BYTES: f64 = 3.3;
const COMPRESSED_TIME_BYTES: f64 = 3.5;
const TIME_LIST_BYTES: f64 = 115.0;

/// How the output may store keys that are rounded.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    is_compressed: bool,
    /// Meshopt's quaternion filter loses a key's sign, which only an engine that slerps is sure to put right.
    has_quaternion_filter: bool,
}

/// The values that keys may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grid {
    /// Normalised integers, of which this one stands for 1.
    Integers(f32),
    /// Meshopt's quaternion filter, with this many bits a component.
    Quaternion(u32),
    /// Meshopt's exponential filter, with this many steps in 1: a power of two.
    Exponential(f32),
}

/// How a channel's values were rounded.
pub(super) struct Rounding {
    pub(super) grid: Grid,
    /// What they were before.
    pub(super) exact: Arc<[f32]>,
}

impl Grid {
    /// With one bit less.
    pub(super) fn coarser(self) -> Option<Self> {
        match self {
            Self::Integers(_) => None,
            Self::Quaternion(bits) => QUATERNION_BITS.contains(&(bits - 1)).then_some(Self::Quaternion(bits - 1)),
            Self::Exponential(steps) => (steps / 2.0).is_normal().then_some(Self::Exponential(steps / 2.0)),
        }
    }

    pub(super) fn round(self, values: &[f32]) -> Vec<f32> {
        match self {
            Self::Integers(steps) | Self::Exponential(steps) => {
                values.iter().map(|&value| grids::round_to(value, steps)).collect()
            }
            Self::Quaternion(bits) => {
                values.as_chunks().0.iter().flat_map(|&key| grids::round_quaternion(key, bits)).collect()
            }
        }
    }

    fn steps(self) -> f64 {
        match self {
            Self::Integers(steps) | Self::Exponential(steps) => steps.into(),
            Self::Quaternion(bits) => SQRT_2 * f64::from((1 << (bits - 1)) - 1),
        }
    }
}

impl Packing {
    /// `None` when keys stay floats.
    pub(super) fn of(context: &Context) -> Option<Self> {
        let has_quaternion_filter = context.meshopt && !context.lerps_rotations;
        context.quantize.then_some(Self { is_compressed: context.meshopt, has_quaternion_filter })
    }

    /// Whether keys of this target can be anything but floats.
    pub(super) fn covers(self, target: &Target) -> bool {
        match target {
            Target::Rotation(_) | Target::Weights(_) => true,
            Target::Translation(_) | Target::Scale(_) => self.is_compressed,
            Target::Pointer(_) | Target::Foreign => false,
        }
    }

    /// The channel on the coarsest grid that keeps it within the band. A constant is smaller as floats, and a cubic's
    /// slopes fit no grid.
    pub(super) fn round(self, band: &ToleranceBand, channel: &Channel) -> Option<(Channel, Grid)> {
        if channel.times.len() < 2 || channel.interpolation == Interpolation::CubicSpline {
            return None;
        }
        self.grids(band, channel).into_iter().find_map(|grid| {
            let rounded = Channel { values: grid.round(&channel.values).into(), ..channel.clone() };
            (rounded.values.iter().all(|value| value.is_finite()) && band.contains(&rounded)).then_some((rounded, grid))
        })
    }

    /// From coarse to fine.
    fn grids(self, band: &ToleranceBand, channel: &Channel) -> Vec<Grid> {
        let least = band.budget.iter().copied().fold(f64::INFINITY, f64::min);
        let is_within = |low: f32| channel.values.iter().all(|value| (low..=1.0).contains(value));
        let largest = channel.values.iter().fold(0.0, |largest, value| f64::from(value.abs()).max(largest));
        let powers = |step: f64| {
            let coarsest = -step.min(largest).log2().floor();
            let steps = (0..STEPS_TRIED).map(|finer| (coarsest + f64::from(finer)).exp2() as f32);
            steps.filter(|steps| steps.is_normal()).map(Grid::Exponential).collect()
        };
        match channel.target {
            _ if !self.covers(&channel.target) => Vec::new(),
            Target::Rotation(_) => {
                let filtered = QUATERNION_BITS.filter(|_| self.has_quaternion_filter).map(Grid::Quaternion);
                filtered.filter(|grid| grid.steps() * least >= 1.0).chain([Grid::Integers(SHORT)]).collect()
            }
            Target::Weights(_) if is_within(0.0) => [UNSIGNED_BYTE, UNSIGNED_SHORT].map(Grid::Integers).into(),
            Target::Weights(_) if is_within(-1.0) => [BYTE, SHORT].map(Grid::Integers).into(),
            Target::Translation(_) => powers(2.0 * least),
            Target::Scale(_) => {
                let smallest = channel.values.iter().fold(largest, |least, value| f64::from(value.abs()).min(least));
                powers(2.0 * least * smallest.max(LEAST_SCALE * largest))
            }
            _ => Vec::new(),
        }
    }

    /// About how many bytes a channel's values take.
    pub(super) fn value_bytes(self, channel: &Channel, grid: Option<Grid>) -> f64 {
        let numbers = channel.values.len() as f64;
        match grid {
            None => numbers * if self.is_compressed { COMPRESSED_FLOAT_BYTES } else { 4.0 },
            Some(grid) if !self.is_compressed => numbers * if grid.steps() <= UNSIGNED_BYTE.into() { 1.0 } else { 2.0 },
            Some(grid) => {
                let (width, first) = (channel.width(), &channel.values);
                let largest = (0..width).max_by(|&a, &b| first[a].abs().total_cmp(&first[b].abs()));
                let stored = (0..width).filter(|&lane| !matches!(grid, Grid::Quaternion(_)) || Some(lane) != largest);
                let lanes = stored.map(|lane| {
                    let values = channel.values[lane..].iter().step_by(width);
                    compressed_bytes(
                        &values.map(|&it| (f64::from(it) * grid.steps()).round() as i32).collect::<Vec<_>>(),
                    )
                });
                lanes.sum()
            }
        }
    }

    /// About how many bytes a list of key times takes.
    pub(super) fn time_bytes(self, keys: usize) -> f64 {
        // Most clips have a list of just their two ends anyway.
        let each = if self.is_compressed { COMPRESSED_TIME_BYTES } else { 4.0 };
        if keys <= 2 { 0.0 } else { TIME_LIST_BYTES + each * keys as f64 }
    }
}

/// What meshopt makes of a run of integers. It stores how each of their bytes changes, in groups of sixteen with 0, 2, 4
/// or 8 bits a change, and a whole byte more for each change that does not fit.
fn compressed_bytes(numbers: &[i32]) -> f64 {
    let planes = [0, 8, 16].map(|shift| {
        let change = |pair: &[i32]| ((pair[1] >> shift) as i8).wrapping_sub((pair[0] >> shift) as i8);
        let zigzags: Vec<_> = numbers.windows(2).map(change).map(|it| ((it << 1) ^ (it >> 7)) as u8).collect();
        let groups = zigzags.chunks(16).filter(|group| group.iter().any(|change| *change > 0)).map(|group| {
            let with = |bits: usize| bits * group.len() + 8 * group.iter().filter(|it| **it >= (1 << bits) - 1).count();
            with(2).min(with(4)).min(8 * group.len())
        });
        groups.sum::<usize>()
    });
    planes.iter().sum::<usize>() as f64 / 8.0
}
