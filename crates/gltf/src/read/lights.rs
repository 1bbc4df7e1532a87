//! Reads a KHR_lights_punctual light.

use rigbake_scene::{Light, LightKind};
use serde_json::Value;

use crate::json::{Checked, Json};

pub(super) fn read(json: &Value) -> Checked<Light> {
    let kind = match json.require("type")?.text()? {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => LightKind::Spot {
            inner_radians: json["spot"].number_at("innerConeAngle")?.unwrap_or(0.0),
            outer_radians: json["spot"].number_at("outerConeAngle")?.unwrap_or(std::f64::consts::FRAC_PI_4),
        },
        _ => return Err(json["type"].fault("expected directional, point or spot")),
    };
    Ok(Light {
        name: json.name(),
        kind,
        color: json.vector_or("color", [1.0; 3])?.into(),
        intensity: json.number_at("intensity")?.unwrap_or(1.0),
        range: json.number_at("range")?,
    })
}
