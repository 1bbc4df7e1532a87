//! How the window draws a control.

use glam::{DVec3, DVec4};

/// What `scene:add_control` was given.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ControlLook {
    /// One of the names that it takes.
    pub shape: String,
    /// The radius, in the control's own space.
    pub size: Option<f64>,
    /// Linear, with alpha.
    pub color: DVec4,
    /// What a flat shape faces.
    pub axis: DVec3,
}
