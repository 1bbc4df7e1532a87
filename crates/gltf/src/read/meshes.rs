//! Reads meshes, with their primitives and morph targets.

use rigbake_scene::{Attributes, Mesh, Mode, Primitive, limits};
use serde_json::Value;

use super::arrays::Arrays;
use super::draco;
use super::weights::Normalizer;
use crate::accessor::{MODES, Semantic, Usage};
use crate::error::TOO_LARGE_HELP;
use crate::extensions::{DRACO, OUTLINE};
use crate::json::{Checked, Json};

/// The meshes, and how many joints each needs of a skin.
pub(super) fn read(root: &Value, arrays: &mut Arrays) -> Checked<(Vec<Mesh>, Vec<usize>)> {
    let mut normalizer = Normalizer::default();
    root.objects("meshes")?.iter().enumerate().map(|(index, json)| mesh(index, json, arrays, &mut normalizer)).collect()
}

fn mesh(index: usize, json: &Value, arrays: &mut Arrays, normalizer: &mut Normalizer) -> Checked<(Mesh, usize)> {
    let mut mesh = Mesh { name: json.name(), source: Some(index), ..Mesh::default() };
    let primitives = json.objects("primitives")?;
    let targets = primitives.first().ok_or_else(|| json.fault("the mesh has no primitives"))?.list("targets")?.len();
    let (mut vertices, mut joints_needed) = (0, 0);
    for json in primitives {
        let mut primitive = primitive(json, arrays)?;
        normalizer.apply(&mut primitive, json, arrays)?;
        if primitive.targets.len() != targets {
            let count = primitive.targets.len();
            return Err(json.fault(format!("it has {count} morph targets, but the first primitive has {targets}")));
        }
        vertices += primitive.positions().len();
        if vertices > limits::VERTICES {
            let problem = format!("the mesh has more than the limit of {} vertices", limits::VERTICES);
            return Err(json.fault(problem).with_help(TOO_LARGE_HELP));
        }
        for (name, joints) in primitive.attributes.iter().filter(|(name, _)| Semantic::of(name) == Semantic::Joints) {
            let known = arrays.largest(&json["attributes"][name]).filter(|_| json.extension(DRACO).is_none());
            let largest = known.unwrap_or_else(|| joints.values.iter().copied().fold(0.0, f32::max));
            joints_needed = joints_needed.max(largest as usize + 1);
        }
        mesh.primitives.push(primitive);
    }
    mesh.weights = weights(json, targets)?.unwrap_or_else(|| vec![0.0; targets]);
    let names = json["extras"]["targetNames"].items().iter().map(|name| name.as_str().map(String::from));
    mesh.target_names = names.collect::<Option<Vec<_>>>().filter(|names| names.len() == targets).unwrap_or_default();
    Ok((mesh, joints_needed))
}

/// The `weights` of a mesh or node. An empty list counts as none.
pub(super) fn weights(json: &Value, targets: usize) -> Checked<Option<Vec<f32>>> {
    match json.list("weights")? {
        [] => Ok(None),
        weights if weights.len() == targets => weights.iter().map(|weight| Ok(Some(weight.number()? as f32))).collect(),
        weights => {
            Err(json["weights"].fault(format!("there are {} weights for {targets} morph targets", weights.len())))
        }
    }
}

fn primitive(json: &Value, arrays: &mut Arrays) -> Checked<Primitive> {
    let mode = MODES.get(json.unsigned_at("mode")?.unwrap_or(4)).ok_or_else(|| json["mode"].fault("no such mode"))?;
    let mut primitive = Primitive { mode: *mode, material: json.unsigned_at("material")?, ..Primitive::default() };
    let indices = if let Some(compression) = json.extension(DRACO) {
        let (attributes, indices) = draco::decode(json, compression, arrays)?;
        (primitive.attributes, primitive.mode) = (attributes, Mode::Triangles);
        let largest = indices.iter().copied().max().unwrap_or(0);
        Some((indices.into(), largest))
    } else {
        json.get("indices").map(|indices| arrays.indices(indices)).transpose()?
    };
    let mut vertices = primitive.attributes.values().next().map(|first| first.values.len() / first.width);
    let mut fill = |attributes: &mut Attributes, json: &Value, usage: fn(Semantic) -> Usage| {
        for (name, reference) in json.members()? {
            if !attributes.contains_key(name) {
                let usage = usage(Semantic::of(name));
                let count = arrays.accessor(reference, usage)?.count;
                let expected = *vertices.get_or_insert(count);
                if count != expected {
                    return Err(reference.fault(format!("it has {count} vertices, but the primitive has {expected}")));
                }
                attributes.insert(name.clone(), arrays.floats(reference, usage)?);
            }
        }
        Ok(())
    };
    fill(&mut primitive.attributes, json.require("attributes")?, Usage::Vertex)?;
    if primitive.attributes.is_empty() {
        return Err(json.fault("the primitive has no attributes"));
    }
    for target in json.list("targets")? {
        let mut offsets = Attributes::new();
        fill(&mut offsets, target, Usage::Offset)?;
        primitive.targets.push(offsets);
    }
    if let Some((indices, largest)) = indices {
        let vertices = vertices.unwrap_or(0);
        if largest as usize >= vertices {
            let at = json.get("indices").unwrap_or(json);
            return Err(at.fault(format!("it uses vertex {largest}, but the primitive has {vertices}")));
        }
        primitive.indices = Some(indices);
    }
    // Decoded for the writer, which needs it only if the mesh is subdivided, and otherwise copies it.
    if let Some(outline) = json["extensions"][OUTLINE].get("indices") {
        _ = arrays.indices(outline);
    }
    Ok(primitive)
}
