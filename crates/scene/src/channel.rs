//! Animation channels, and their sampling by glTF's step, linear and cubic spline rules.

use std::sync::Arc;

use glam::{DQuat, DVec4, Vec3, Vec4};
use rigbake_math::orientation::slerp_keys;

/// What a channel animates. The numbers are nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    Weights(usize),
    /// Any other property, by its KHR_animation_pointer path. A pointer to one of the four above is read as that.
    Pointer(String),
    /// A target that only an unknown extension understands. It is carried along, and never played.
    Foreign,
}

impl Target {
    /// The node whose transform or weights this is.
    pub fn node(&self) -> Option<usize> {
        match *self {
            Self::Translation(node) | Self::Rotation(node) | Self::Scale(node) | Self::Weights(node) => Some(node),
            Self::Pointer(_) | Self::Foreign => None,
        }
    }
}

/// How an engine fills in between keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

/// Keys for one property.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// What it animates.
    pub target: Target,
    /// How to read `values`.
    pub interpolation: Interpolation,
    /// Seconds: at least one, and never falling.
    pub times: Arc<[f32]>,
    /// Key after key. A cubic key is its arriving slope, its value, then its leaving slope.
    pub values: Arc<[f32]>,
    /// The channel of the source clip whose extensions and extras this one carries.
    pub source: Option<usize>,
}

impl Channel {
    /// Numbers in one value.
    pub fn width(&self) -> usize {
        self.values.len() / self.times.len() / if self.interpolation == Interpolation::CubicSpline { 3 } else { 1 }
    }

    /// Whether all its keys have one value. A cubic never counts, since its slopes can move it between equal keys.
    #[doc(hidden)]
    pub fn is_held(&self) -> bool {
        let (values, width) = (&self.values, self.width());
        self.interpolation != Interpolation::CubicSpline && values[width..] == values[..values.len() - width]
    }

    /// The value at `time`, as the glTF specification has it, into `value`, which is [`width`](Self::width) long.
    pub fn sample(&self, time: f64, value: &mut [f64]) {
        let width = value.len();
        // Nearly all channels are of these two kinds, and a bake samples them millions of times.
        if self.interpolation != Interpolation::CubicSpline {
            match (&self.target, width) {
                (Target::Rotation(_), 4) => return self.rotation_at(time).write_to_slice(value),
                (Target::Translation(_) | Target::Scale(_), 3) => {
                    let (from, to, fraction) = self.segment::<3>(time);
                    let [from, to] = [from, to].map(|key| Vec3::from(key).as_dvec3());
                    return (from + (to - from) * fraction).write_to_slice(value);
                }
                _ => {}
            }
        }
        let cubic = self.interpolation == Interpolation::CubicSpline;
        let row = |key: usize, part: usize| &self.values[if cubic { 3 * key + part } else { key } * width..][..width];
        // Key times are single precision: one that was rounded up still counts from its own frame.
        let passed = self.times.partition_point(|&key| key <= time as f32);
        let key = passed.saturating_sub(1);
        let is_rotation = matches!(self.target, Target::Rotation(_));

        if passed == 0 || passed == self.times.len() || self.interpolation == Interpolation::Step {
            value.iter_mut().zip(row(key, 1)).for_each(|(lane, held)| *lane = f64::from(*held));
        } else {
            let span = f64::from(self.times[key + 1]) - f64::from(self.times[key]);
            let u = ((time - f64::from(self.times[key])) / span).clamp(0.0, 1.0);
            let (from, to) = (row(key, 1), row(key + 1, 1));
            for (lane, value) in value.iter_mut().enumerate() {
                let (from, rise) = (f64::from(from[lane]), f64::from(to[lane]) - f64::from(from[lane]));
                *value = if cubic {
                    let (start, end) = (f64::from(row(key, 2)[lane]) * span, f64::from(row(key + 1, 0)[lane]) * span);
                    from + u * (start + u * (3.0 * rise - 2.0 * start - end + u * (start + end - 2.0 * rise)))
                } else {
                    from + rise * u
                };
            }
        }
        if is_rotation {
            unit_rotation(DVec4::from_slice(value)).write_to_slice(value);
        }
    }

    /// The keys on each side of a time and the fraction between them, or twice the key that holds. Not for a cubic.
    #[inline(always)]
    fn segment<const WIDTH: usize>(&self, time: f64) -> ([f32; WIDTH], [f32; WIDTH], f64) {
        let (keys, _) = self.values.as_chunks::<WIDTH>();
        let passed = self.times.partition_point(|&key| key <= time as f32);
        let from = keys[passed.saturating_sub(1)];
        if passed == 0
            || passed == self.times.len()
            || self.interpolation == Interpolation::Step
            || from == keys[passed]
        {
            return (from, from, 0.0);
        }
        let (start, end) = (f64::from(self.times[passed - 1]), f64::from(self.times[passed]));
        (from, keys[passed], ((time - start) / (end - start)).clamp(0.0, 1.0))
    }

    fn rotation_at(&self, time: f64) -> DQuat {
        let (from, to, fraction) = self.segment::<4>(time);
        let unit = |key: [f32; 4]| unit_rotation(Vec4::from(key).as_dvec4());
        if fraction == 0.0 { unit(from) } else { slerp_keys(unit(from), unit(to), fraction) }
    }
}

#[inline(always)]
fn unit_rotation(lanes: DVec4) -> DQuat {
    DQuat::from_vec4(lanes.normalize_or(DVec4::W))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(interpolation: Interpolation, values: &[f32], time: f64) -> f64 {
        let times = [1.0, 3.0].into();
        let channel = Channel { target: Target::Weights(0), interpolation, times, values: values.into(), source: None };
        let mut value = [0.0];
        channel.sample(time, &mut value);
        value[0]
    }

    #[test]
    fn plays_each_interpolation_and_holds_the_ends() {
        let times = [0.0, 1.5, 3.0, 4.0];
        assert_eq!(times.map(|time| sample(Interpolation::Step, &[2.0, 6.0], time)), [2.0, 2.0, 6.0, 6.0]);
        assert_eq!(times.map(|time| sample(Interpolation::Linear, &[2.0, 6.0], time)), [2.0, 3.0, 6.0, 6.0]);
        // The values and slopes of t³.
        let cube = [0.0, 1.0, 3.0, 27.0, 27.0, 0.0];
        assert_eq!(times.map(|time| sample(Interpolation::CubicSpline, &cube, time)), [1.0, 3.375, 27.0, 27.0]);
    }
}
