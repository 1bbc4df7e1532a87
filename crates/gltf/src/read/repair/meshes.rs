//! Meshes with nothing to draw, and rest weights that do not fit their morph targets.

use serde_json::{Value, json};

use super::sweep::{Mender, Verdict};
use crate::extensions::INSTANCING;
use crate::json::Json;
use crate::json::patch::{push, remove_extension, set, set_list};

pub(super) fn mend(mender: &mut Mender) {
    remove_empty(mender);
    let targets = |mesh: &Value| mesh["primitives"][0]["targets"].items().len();
    mender.sweep("meshes/*", |mesh| {
        let count = targets(mesh);
        fit_weights(mesh, count)
    });
    let counts: Vec<_> = mender.root["meshes"].items().iter().map(targets).collect();
    mender.sweep("nodes/*", |node| {
        let count = node["mesh"].unsigned().ok().and_then(|mesh| counts.get(mesh));
        fit_weights(node, count.copied().unwrap_or(0))
    });
}

fn remove_empty(mender: &mut Mender) {
    let is_empty: Vec<_> = mender.root["accessors"].items().iter().map(|accessor| accessor["count"] == 0).collect();
    mender.sweep("meshes/*/primitives/*", |primitive| {
        let names_empty = |reference: &Value| reference.unsigned().is_ok_and(|it| is_empty.get(it) == Some(&true));
        let attributes = &primitive["attributes"];
        let has_none = attributes.is_null() || attributes.as_object().is_some_and(|it| it.is_empty());
        let is_blank = has_none || names_empty(&attributes["POSITION"]) || names_empty(&primitive["indices"]);
        Verdict::remove_if(is_blank, "has nothing to draw")
    });

    // glTF has no empty mesh, so one point that no node shows keeps later meshes at their indices.
    let is_blank = |mesh: &Value| mesh.is_object() && mesh.list("primitives").is_ok_and(<[_]>::is_empty);
    let blanks: Vec<_> = mender.root["meshes"].items().iter().map(is_blank).collect();
    if !blanks.contains(&true) || mender.root.list("accessors").is_err() {
        return;
    }
    let point = json!({ "componentType": 5126, "count": 1, "type": "VEC3", "min": [0, 0, 0], "max": [0, 0, 0] });
    let point = push(mender.root, "accessors", point);
    mender.sweep("meshes/*", |mesh| {
        if !is_blank(mesh) {
            return Verdict::Sound;
        }
        set(mesh, "primitives", json!([{ "attributes": { "POSITION": point }, "mode": 0 }]));
        Verdict::Changed("has no primitives, and is taken off its nodes".into())
    });
    for node in mender.root.get_mut("nodes").and_then(Value::as_array_mut).into_iter().flatten() {
        if node["mesh"].unsigned().is_ok_and(|mesh| blanks.get(mesh) == Some(&true)) {
            ["mesh", "skin", "weights"].into_iter().for_each(|key| set(node, key, Value::Null));
            remove_extension(node, INSTANCING);
        }
    }
}

/// Engines ignore spare weights, and take missing ones for zero.
fn fit_weights(holder: &mut Value, targets: usize) -> Verdict {
    let count = holder["weights"].items().len();
    if count == 0 || count == targets {
        return Verdict::Sound;
    }
    let mut weights = holder["weights"].items().to_vec();
    weights.resize(targets, 0.into());
    set_list(holder, "weights", weights);
    let outcome = if count > targets { "the spare ones are left out" } else { "the others are 0" };
    Verdict::Changed(format!("has {count} weights for {targets} morph targets, so {outcome}"))
}
