//! Reads a camera.

use rigbake_scene::{Camera, Projection};
use serde_json::Value;

use crate::json::{Checked, Json};

pub(super) fn read(json: &Value) -> Checked<Camera> {
    let kind = json.require("type")?.text()?;
    if !matches!(kind, "perspective" | "orthographic") {
        return Err(json["type"].fault("expected perspective or orthographic"));
    }
    let lens = json.require(kind)?;
    let number = |key| lens.require(key)?.number();
    let (projection, far) = if kind == "perspective" {
        let aspect_ratio = lens.number_at("aspectRatio")?;
        (Projection::Perspective { vertical_fov_radians: number("yfov")?, aspect_ratio }, lens.number_at("zfar")?)
    } else {
        (Projection::Orthographic { half_width: number("xmag")?, half_height: number("ymag")? }, Some(number("zfar")?))
    };
    Ok(Camera { name: json.name(), projection, near: number("znear")?, far })
}
