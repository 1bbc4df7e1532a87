//! Rotation splines on the sphere of unit quaternions: slerp, nlerp, squad, and spherical Bézier and Catmull-Rom.

use glam::{DQuat, DVec3, DVec4};

use super::{Spline, catmull_rom_slopes};
use crate::orientation::{arc, slerp};

/// How a [`Spherical`] curve gets from key to key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// The short way at constant speed.
    Slerp,
    /// The same arc, a little faster in the middle.
    Nlerp,
    /// The axis swings and the angle changes, each evenly.
    AxisAngle,
    /// Barry and Goldman's pyramid of slerps through four keys.
    CatmullRom,
    /// Shoemake's: de Casteljau's slerps through two handles.
    Bezier,
    /// A slerp between the keys' slerp and their handles'.
    Squad,
}

/// A curve through rotations. The last three ways turn smoothly through each key, however the keys are timed.
pub struct Spherical {
    way: Way,
    keys: Vec<DQuat>,
    /// Of each segment.
    spans: Vec<f64>,
    /// For each segment, the whole turn in the body's own axes.
    turns: Vec<DVec3>,
    /// At each key, in the body's own axes.
    angular_velocities: Vec<DVec3>,
    closed: bool,
}

/// The short way, as an axis times an angle.
fn turn(from: DQuat, to: DQuat) -> DVec3 {
    let difference = from.conjugate() * to;
    let (axis, cosine) = (difference.xyz() * difference.w.signum(), difference.w.abs());
    axis.normalize_or_zero() * (2.0 * axis.length().atan2(cosine))
}

/// A slerp that keeps to the side it is given, so that an inner step of a spline cannot jump to the other.
fn slerp_unflipped(from: DQuat, to: DQuat, t: f64) -> DQuat {
    let difference = from.conjugate() * to;
    let angle = 2.0 * difference.xyz().length().atan2(difference.w);
    from * DQuat::from_scaled_axis(difference.xyz().normalize_or_zero() * (angle * t))
}

impl Spherical {
    /// Takes two keys or more.
    pub fn new(way: Way, times: &[f64], rotations: &[DQuat], closed: bool) -> Self {
        let turns: Vec<_> = rotations.windows(2).map(|pair| turn(pair[0], pair[1])).collect();
        let mut total = DVec4::ZERO;
        let totals: Vec<_> = [total]
            .into_iter()
            .chain(turns.iter().map(|turn| {
                total += turn.extend(0.0);
                total
            }))
            .collect();
        let angular_velocities = catmull_rom_slopes(times, &totals, closed).into_iter().map(DVec4::truncate).collect();
        let spans = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Self { way, keys: rotations.into(), spans, turns, angular_velocities, closed }
    }

    fn pyramid(&self, segment: usize, [start, end]: [DQuat; 2], u: f64) -> DQuat {
        // Past an open end, the end segment carries straight on.
        let count = self.spans.len();
        let before = if self.closed { (segment + count - 1) % count } else { segment.saturating_sub(1) };
        let after = if self.closed { (segment + 1) % count } else { (segment + 1).min(count - 1) };
        let (early, span, late) = (self.spans[before], self.spans[segment], self.spans[after]);
        let time = u * span;
        let first = start * DQuat::from_scaled_axis(self.turns[before] * (time / early));
        let third = end * DQuat::from_scaled_axis(self.turns[after] * ((time - span) / late));
        let second = slerp_unflipped(start, end, u);
        slerp_unflipped(
            slerp_unflipped(first, second, (time + early) / (early + span)),
            slerp_unflipped(second, third, time / (span + late)),
            u,
        )
    }
}

impl Spline for Spherical {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        let (start, whole) = (self.keys[segment], self.turns[segment]);
        let end = self.keys[segment + 1] * start.dot(self.keys[segment + 1]).signum();
        let [leaving, arriving] = [segment, segment + 1].map(|key| self.angular_velocities[key] * self.spans[segment]);
        let turned = |rotation: DQuat, turn: DVec3| rotation * DQuat::from_scaled_axis(turn);
        let rotation = match self.way {
            Way::Slerp => slerp(start, end, u),
            Way::Nlerp => start + (end - start) * u,
            Way::AxisAngle => {
                let [from, to] = [start, end].map(|key| turn(DQuat::IDENTITY, key));
                // No turn has no axis, and the same turn about the opposite axis is nearer.
                let axis = from.try_normalize().unwrap_or(to.normalize_or_zero());
                let side = if axis.dot(to) < 0.0 { -1.0 } else { 1.0 };
                let axis = slerp(DQuat::IDENTITY, arc(axis, to * side), u) * axis;
                DQuat::from_scaled_axis(axis * (from.length() + (to.length() * side - from.length()) * u))
            }
            Way::CatmullRom => self.pyramid(segment, [start, end], u),
            Way::Bezier => {
                let (first, second) = (turned(start, leaving / 3.0), turned(end, arriving / -3.0));
                let middle = slerp_unflipped(first, second, u);
                slerp_unflipped(
                    slerp_unflipped(slerp_unflipped(start, first, u), middle, u),
                    slerp_unflipped(middle, slerp_unflipped(second, end, u), u),
                    u,
                )
            }
            Way::Squad => {
                let handles =
                    slerp_unflipped(turned(start, (leaving - whole) / 2.0), turned(end, (whole - arriving) / 2.0), u);
                slerp_unflipped(slerp_unflipped(start, end, u), handles, 2.0 * u * (1.0 - u))
            }
        };
        DVec4::from(rotation).normalize_or(DVec4::W)
    }
}
