//! What glTF allows its animated properties to be.

use std::f64::consts::{FRAC_PI_2, PI};

/// Stands in for "above zero".
const LEAST: f64 = 1e-6;

/// The least and the most that each number of a property may be.
pub(crate) fn legal_range(pointer: &str) -> (f64, f64) {
    match pointer.rsplit('/').next().unwrap_or_default() {
        "offset" | "rotation" | "scale" | "anisotropyRotation" => (f64::NEG_INFINITY, f64::INFINITY),
        "yfov" => (LEAST, PI - LEAST),
        // Short of the right angle, which single precision would round past.
        "innerConeAngle" => (0.0, FRAC_PI_2 - 2.0 * LEAST),
        "outerConeAngle" => (LEAST, FRAC_PI_2 - LEAST),
        "znear" if pointer.contains("orthographic") => (0.0, f64::INFINITY),
        "aspectRatio" | "znear" | "zfar" | "xmag" | "ymag" | "range" | "attenuationDistance" => (LEAST, f64::INFINITY),
        "ior" | "iridescenceIor" => (1.0, f64::INFINITY),
        "thicknessFactor" | "specularColorFactor" => (0.0, f64::INFINITY),
        "color" | "attenuationColor" | "strength" | "anisotropyStrength" | "visible" | "selectable" | "hoverable" => {
            (0.0, 1.0)
        }
        name if name.ends_with("Factor") => (0.0, 1.0),
        "weights" => (f64::NEG_INFINITY, f64::INFINITY),
        _ if pointer.contains("/weights/") => (f64::NEG_INFINITY, f64::INFINITY),
        _ => (0.0, f64::INFINITY),
    }
}
