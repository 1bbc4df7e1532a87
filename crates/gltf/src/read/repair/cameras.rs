//! The values of cameras and lights.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use serde_json::{Map, Value};

use super::sweep::{Mender, Verdict};
use super::values::Rule::{self, Number, Object, Positive, Vector, Word};
use super::values::{ANY, FRACTION, NOT_NEGATIVE};
use crate::json::Json;
use crate::json::patch::{member, set};

const CAMERA: &[(&str, Rule)] = &[
    ("type", Word(&["perspective", "orthographic"])),
    ("perspective", Object),
    ("perspective/aspectRatio", Positive),
    ("perspective/yfov", Positive),
    ("perspective/zfar", Positive),
    ("perspective/znear", Positive),
    ("orthographic", Object),
    ("orthographic/xmag", Number(ANY)),
    ("orthographic/ymag", Number(ANY)),
    ("orthographic/zfar", Positive),
    ("orthographic/znear", Number(NOT_NEGATIVE)),
];

const CONE: Rule = Number((0.0, FRAC_PI_2));
const LIGHT: &[(&str, Rule)] = &[
    ("type", Word(&["directional", "point", "spot"])),
    ("color", Vector(3, FRACTION)),
    ("intensity", Number(NOT_NEGATIVE)),
    ("range", Positive),
    ("spot", Object),
    ("spot/innerConeAngle", CONE),
    ("spot/outerConeAngle", CONE),
    ("spot/outerConeAngle", Positive),
];

/// An ordinary lens, for the members that glTF requires and has no default for.
const PERSPECTIVE: &[(&str, f64)] = &[("yfov", FRAC_PI_4), ("znear", 0.1)];
const ORTHOGRAPHIC: &[(&str, f64)] = &[("xmag", 1.0), ("ymag", 1.0), ("znear", 0.0)];
/// How far past its near plane an orthographic camera sees when it has no usable far plane.
const DEPTH: f64 = 1000.0;
/// The inner cone must be narrower than the outer. This much of it still looks like a hard edge.
const HARD_EDGE: f64 = 0.999;

pub(super) fn mend(mender: &mut Mender) {
    const LIGHTS: &str = "extensions/KHR_lights_punctual/lights/*";
    mender.enforce("cameras/*", CAMERA);
    mender.sweep("cameras/*", |camera| completed(camera, complete_camera));
    mender.enforce(LIGHTS, LIGHT);
    mender.sweep(LIGHTS, |light| completed(light, complete_light));
}

fn completed(object: &mut Value, complete: fn(&mut Value)) -> Verdict {
    let before = object.clone();
    complete(object);
    if *object == before {
        return Verdict::Sound;
    }
    Verdict::Changed(format!("is incomplete or at odds with itself, and becomes {object}"))
}

fn complete_camera(camera: &mut Value) {
    let is_orthographic = camera["type"].as_str().map_or(camera["orthographic"].is_object(), |it| it == "orthographic");
    let (kind, other, required) = if is_orthographic {
        ("orthographic", "perspective", ORTHOGRAPHIC)
    } else {
        ("perspective", "orthographic", PERSPECTIVE)
    };
    set(camera, "type", kind);
    set(camera, other, Value::Null);
    let lens = member(camera, kind);
    for &(key, default) in required {
        if !lens[key].number().is_ok_and(|value| value != 0.0 || default == 0.0) {
            set(lens, key, default);
        }
    }
    let near = lens["znear"].number().unwrap_or(0.0);
    if !lens["zfar"].number().is_ok_and(|far| far > near) {
        set(lens, "zfar", is_orthographic.then_some(near + DEPTH));
    }
}

fn complete_light(light: &mut Value) {
    if light.get("type").is_none() {
        let kind = if light["spot"].is_object() { "spot" } else { "point" };
        set(light, "type", kind);
    }
    if light["type"] != "spot" {
        return;
    }
    if light.get("spot").is_none() {
        set(light, "spot", Map::new());
    }
    let outer = light["spot"]["outerConeAngle"].number().unwrap_or(FRAC_PI_4);
    if light["spot"]["innerConeAngle"].number().is_ok_and(|inner| inner >= outer) {
        set(member(light, "spot"), "innerConeAngle", HARD_EDGE * outer);
    }
}
