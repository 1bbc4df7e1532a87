//! Lights, as KHR_lights_punctual has them.

use glam::DVec3;

/// A punctual light.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Light {
    pub name: Option<String>,
    pub kind: LightKind,
    /// Linear RGB.
    pub color: DVec3,
    /// Candela, or lux for a directional light.
    pub intensity: f64,
    pub range: Option<f64>,
}

/// The shape of a light's beam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum LightKind {
    Directional,
    Point,
    Spot { inner_radians: f64, outer_radians: f64 },
}
