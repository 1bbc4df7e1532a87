use glam::{DQuat, DVec4};

use super::Spline;
use crate::orientation::slerp;

/// The short way at constant speed through these rotations.
pub struct Slerp(pub Vec<DQuat>);

impl Spline for Slerp {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        slerp(self.0[segment], self.0[segment + 1], u).into()
    }
}
