//! The range of an axis that a warp acts on, and the profile of its strength there.

use std::ops::{Add, Mul, Sub};

use glam::Vec3;

/// The number of even steps in a table over 0..1.
pub(super) const STEPS: usize = 2048;

/// A function on 0..1, held as a table.
pub struct Profile(pub(super) Vec<f32>);

impl Profile {
    /// Samples a function, stopping at its first error.
    pub fn sample<E>(function: impl Fn(f64) -> Result<f64, E>) -> Result<Self, E> {
        let values = (0..=STEPS).map(|step| Ok(function(step as f64 / STEPS as f64)? as f32));
        values.collect::<Result<_, E>>().map(Self)
    }

    /// The running integral over 0..1 of a function of the profile's value, as a table.
    pub(super) fn integral<T>(&self, function: impl Fn(f64) -> T) -> Vec<T>
    where
        T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>,
    {
        let mut sum = T::default();
        let sums = self.0.windows(2).map(|pair| {
            sum = sum + function(f64::from(pair[0].midpoint(pair[1]))) * (1.0 / STEPS as f64);
            sum
        });
        std::iter::once(T::default()).chain(sums).collect()
    }
}

/// A table's value at `t` in 0..1.
#[inline]
pub(super) fn look_up<T, S: From<f32>>(table: &[T], t: f32) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<S, Output = T>,
{
    let coordinate = t * STEPS as f32;
    let step = (coordinate as usize).min(STEPS - 1);
    table[step] + (table[step + 1] - table[step]) * S::from(coordinate - step as f32)
}

/// The stretch of an axis over which a warp works. The axis passes through the origin.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    /// A unit vector.
    pub axis: Vec3,
    /// Where it starts along the axis.
    pub from: f32,
    /// Where it ends, on either side of `from` but not at it.
    pub to: f32,
    /// The fraction of the warp's amount at each position from `from` to `to`. Its end values hold beyond them.
    pub profile: Option<&'a Profile>,
}

impl Span<'_> {
    /// How far through the span a point is, held to 0..1.
    #[inline(always)]
    pub(super) fn progress(&self, point: Vec3) -> f32 {
        ((point.dot(self.axis) - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
    }

    /// The profile's value at a point, or 1 without a profile.
    #[inline]
    pub fn strength(&self, point: Vec3) -> f32 {
        self.profile.map_or(1.0, |profile| look_up::<_, f32>(&profile.0, self.progress(point)))
    }

    /// Adds `change(point, weight)` to each point, where the weight grows evenly unless there is a profile.
    #[inline(always)]
    pub(super) fn ramp(self, points: &mut [Vec3], change: impl Fn(Vec3, f32) -> Vec3) {
        // Two loops, because a look-up would stop the common one from vectorising. So would `for_each`, if not inlined.
        if self.profile.is_some() {
            points.iter_mut().for_each(|point| *point += change(*point, self.strength(*point)));
            return;
        }
        for point in points {
            *point += change(*point, self.progress(*point));
        }
    }
}
