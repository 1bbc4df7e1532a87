//! Soft IK and stretch for a two-bone limb.

/// How far a limb of two bones goes toward a target, given soft reach and stretch.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// From the root to where the tip should go.
    pub distance: f64,
    /// What to multiply the bones' lengths by.
    pub lengthening: f64,
    /// How far the target lies beyond the straight, fully stretched limb.
    pub excess: f64,
}

impl Reach {
    /// `soft` is the last fraction of the limb's length, over which it eases toward straight. `stretch` is the fraction by
    /// which it may grow.
    pub fn new(bones: [f64; 2], target_distance: f64, soft: f64, stretch: f64) -> Self {
        let length = bones[0] + bones[1];
        // Easing must not begin nearer than the limb can fold.
        let zone = (soft * length).min(2.0 * bones[0].min(bones[1]));
        let into_zone = target_distance - (length - zone);
        let eased = if zone > 0.0 && into_zone > 0.0 {
            length - zone * (-into_zone / zone).exp()
        } else {
            target_distance.min(length)
        };
        let lengthening = if eased > 0.0 { (target_distance / eased).clamp(1.0, 1.0 + stretch) } else { 1.0 };
        Self {
            distance: eased * lengthening,
            lengthening,
            excess: (target_distance - length * (1.0 + stretch)).max(0.0),
        }
    }
}
