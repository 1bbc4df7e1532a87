//! Perspective and orthographic cameras.

/// A lens.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Camera {
    pub name: Option<String>,
    pub projection: Projection,
    pub near: f64,
    /// `None` is no far plane, which only a perspective camera may have.
    pub far: Option<f64>,
}

/// How a camera flattens space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Projection {
    Perspective { vertical_fov_radians: f64, aspect_ratio: Option<f64> },
    Orthographic { half_width: f64, half_height: f64 },
}
