//! What a limb's whole motion says about how to solve it, where one frame leaves that open.
//!
//! A straight limb has no bending plane, and the shortest swing onto a target is undefined when the target is opposite
//! the limb. A solver that decides these from one frame flips as the limb passes near them.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

/// A bend with a smaller sine than this, about 10°, says little about its plane.
pub(super) const NEARLY_STRAIGHT: f64 = 0.17;
/// A tip within this fraction of its reach from the target is on it, as far as single-precision keys can tell.
pub const ON_TARGET: f64 = 1e-5;
/// A clip whose mean bend is this far against the usual one, about 20°, bends that way on purpose.
const REVERSED: f64 = 0.34;
/// Below this, a bend is rounding noise from single-precision keys.
const NOISE: f64 = 1e-4;
/// The shortest swing rolls the limb quickly once the target is within this many radians of being opposite it.
const NEARLY_OPPOSITE: f64 = 0.9;
/// How many axes round the limb are tried for the swing.
const SWING_AXES: u32 = 12;

/// A limb at one moment, before it is solved, in the axes of its first joint.
#[derive(Clone, Copy, Debug)]
pub struct LimbSample {
    /// The axis that it is bent about, as long as the sine of the bend.
    pub bend: DVec3,
    /// Unit, from its root to its tip.
    pub line: DVec3,
    /// Unit, from its root to its target, or zero when the target is on the root.
    pub to_target: DVec3,
    /// Whether its tip is on its target already.
    pub is_on_target: bool,
}

/// Unit axes that keep a solver continuous. Each is absent where the frame itself is enough.
#[derive(Clone, Copy, Debug, Default)]
pub struct Guide {
    /// The limb folds about this, right-handed, and never the other way.
    pub hinge: Option<DVec3>,
    /// The limb swings about this first, and only then toward it.
    pub swing_axis: Option<DVec3>,
    /// Whether the limb is on its target all through the clip. It then keeps the clip's own bend, even a backward one.
    pub is_idle: bool,
}

impl Guide {
    /// For a limb that passes through `samples` in order. `usual_bend` is its mean bend at rest and in other clips.
    pub fn new(usual_bend: DVec3, samples: &[LimbSample]) -> Self {
        let hinge = hinge(usual_bend, samples);
        let is_idle = samples.iter().all(|sample| sample.is_on_target);
        Self { hinge, swing_axis: swing_axis(hinge.unwrap_or(usual_bend), samples), is_idle }
    }

    /// The same axes in another space.
    pub fn turned(&self, rotation: DQuat) -> Self {
        Self {
            hinge: self.hinge.map(|axis| rotation * axis),
            swing_axis: self.swing_axis.map(|axis| rotation * axis),
            ..*self
        }
    }
}

fn hinge(usual_bend: DVec3, samples: &[LimbSample]) -> Option<DVec3> {
    let bends = || samples.iter().map(|sample| sample.bend);
    let least_between = |(from, to): (DVec3, DVec3)| {
        let t = -from.dot(to - from) / from.distance_squared(to);
        from.lerp(to, if t.is_finite() { t.clamp(0.0, 1.0) } else { 0.0 }).length()
    };
    let neighbours = bends().zip(bends().skip(1).chain(bends().next_back()));
    if neighbours.map(least_between).all(|least| least > NEARLY_STRAIGHT) {
        return None;
    }
    let mean = bends().sum::<DVec3>() / samples.len() as f64;
    let is_reversed = mean.dot(usual_bend) < 0.0 && mean.length() > REVERSED;
    let strongest = bends().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    let choices = [if is_reversed { mean } else { mean + usual_bend }, strongest];
    // A mean that is small beside the bends comes from a limb that bends both ways, and points anywhere.
    choices.into_iter().find(|bend| bend.length() > NOISE.max(0.05 * strongest.length())).map(DVec3::normalize)
}

/// The axis whose two ends the target stays farthest from, if the shortest swing will not do.
fn swing_axis(preferred: DVec3, samples: &[LimbSample]) -> Option<DVec3> {
    let aimed = || samples.iter().filter(|sample| sample.to_target != DVec3::ZERO);
    let nearest = aimed().max_by(|a, b| b.line.dot(b.to_target).total_cmp(&a.line.dot(a.to_target)))?;
    let to_beat = (-nearest.line).angle_between(nearest.to_target);
    if to_beat.is_nan() || to_beat >= NEARLY_OPPOSITE {
        return None;
    }
    let line = nearest.line;
    let first = preferred.reject_from_normalized(line).try_normalize().unwrap_or(line.any_orthonormal_vector());
    let axes = (0..SWING_AXES).map(|step| DQuat::from_axis_angle(line, PI * f64::from(step) / f64::from(SWING_AXES)));
    let clearance = |axis: DVec3| {
        let directions = aimed().flat_map(|sample| [sample.to_target, sample.line]);
        directions.map(|direction| direction.dot(axis).abs().min(1.0).acos()).fold(PI, f64::min)
    };
    let mut best = (None, to_beat);
    for axis in axes.map(|turn| turn * first) {
        // The margin keeps rounding from choosing between axes that are as good as each other.
        if clearance(axis) > best.1 + 1e-3 {
            best = (Some(axis), clearance(axis));
        }
    }
    best.0
}

/// The axis to fold about: that of `bend`, mirrored to the side of `hinge`, and drawn toward it when the bend is less
/// than `doubtful`. Unlike the direction of `bend`, this is continuous as the bend passes through zero.
pub(super) fn fold_axis(bend: DVec3, hinge: DVec3, doubtful: f64) -> DVec3 {
    let along = (bend.dot(hinge).powi(2) + (doubtful.powi(2) - bend.length_squared()).max(0.0)).sqrt();
    let axis = bend.reject_from_normalized(hinge) + hinge * along;
    if axis.length() > NOISE { axis.normalize() } else { hinge }
}
