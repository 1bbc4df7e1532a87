//! What glTF allows its animated properties to be.

use std::f64::consts::{FRAC_PI_2, PI};

/// Turns an open bound, such as "above zero", into a closed one.
const EPSILON: f64 = 1e-6;

/// The minimum and maximum of each component of a property.
pub(crate) fn legal_range(pointer: &str) -> (f64, f64) {
    match pointer.rsplit('/').next().unwrap_or_default() {
        "offset" | "rotation" | "scale" | "anisotropyRotation" => (f64::NEG_INFINITY, f64::INFINITY),
        "yfov" => (EPSILON, PI - EPSILON),
        // Short of the right angle, which single precision would round past.
        "innerConeAngle" => (0.0, FRAC_PI_2 - 2.0 * EPSILON),
        "outerConeAngle" => (EPSILON, FRAC_PI_2 - EPSILON),
        "znear" if pointer.contains("orthographic") => (0.0, f64::INFINITY),
        "aspectRatio" | "znear" | "zfar" | "xmag" | "ymag" | "range" | "attenuationDistance" => {
            (EPSILON, f64::INFINITY)
        }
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
