//! KHR_draco_mesh_compression.

use std::collections::BTreeMap;

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use glam::Vec3;
use rigbake_scene::{Attribute, Attributes, limits};
use serde_json::Value;

use super::arrays::{Arrays, check_floats};
use crate::accessor::{Semantic, Usage};
use crate::json::{Checked, Json};

/// A primitive's compressed attributes, and its triangles' indices.
pub(super) fn decode(primitive: &Value, compression: &Value, arrays: &mut Arrays) -> Checked<(Attributes, Vec<u32>)> {
    let bytes = arrays.storage.bytes(compression.require("bufferView")?.unsigned()?);
    let limits = DecodeLimits::default()
        .with_max_points(limits::VERTICES as u64)
        .with_max_faces(4 * limits::VERTICES as u64)
        .with_max_decoded_bytes(arrays.context.bytes_left());
    let mut mesh = draco_core::Mesh::new();
    MeshDecoder::new()
        .decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh)
        .map_err(|error| compression.fault(format!("the compressed data cannot be decoded: {error}")))?;
    if mesh.num_faces() == 0 {
        return Err(compression.fault("the compressed data has no triangles"));
    }
    arrays.context.reserve(mesh.num_faces(), 12, compression)?;

    let mut decoded = BTreeMap::new();
    for (name, id) in compression.require("attributes")?.members()? {
        let (reference, usage) = (primitive["attributes"].require(name)?, Usage::Vertex(Semantic::of(name)));
        let accessor = arrays.accessor(reference, usage)?;
        let width = accessor.width();
        let stored = mesh.attribute_by_unique_id(id.unsigned()? as u32);
        let stored = stored.filter(|stored| usize::from(stored.num_components()) == width);
        let stored = stored.ok_or_else(|| id.fault(format!("the compressed data has no such {name}")))?;
        arrays.context.reserve(mesh.num_points(), 4 * width, id)?;
        let mut values = stored.read_f32s(mesh.num_points(), width);
        if accessor.normalized && stored.data_type() != draco_core::DataType::Float32 {
            accessor.component.normalize(&mut values);
        }
        if !values.iter().all(|value| value.is_finite()) {
            return Err(id.fault("it holds NaN or infinity"));
        }
        check_floats(&values, usage, id)?;
        decoded.insert(name.clone(), (width, values));
    }
    renormalize(&mut decoded, mesh.num_points());
    let attributes =
        decoded.into_iter().map(|(name, (width, values))| (name, Attribute { width, values: values.into() }));
    Ok((attributes.collect(), mesh.faces().iter().flatten().map(|corner| corner.0).collect()))
}

/// Renormalises normals, tangents and skin weights, which Draco's quantization leaves too far off for plain glTF.
fn renormalize(attributes: &mut BTreeMap<String, (usize, Vec<f32>)>, vertices: usize) {
    let mut weight_sets = Vec::new();
    for (name, (width, values)) in attributes {
        match Semantic::of(name) {
            Semantic::Normal | Semantic::Tangent => {
                for row in values.chunks_exact_mut(*width) {
                    Vec3::from_slice(row).normalize_or_zero().write_to_slice(row);
                    row[3..].iter_mut().for_each(|side| *side = side.signum());
                }
            }
            Semantic::Weights => weight_sets.push(values),
            _ => {}
        }
    }
    for row in (0..vertices).map(|vertex| 4 * vertex..4 * vertex + 4) {
        let total: f32 = weight_sets.iter().flat_map(|set| &set[row.clone()]).map(|weight| weight.max(0.0)).sum();
        if total > 0.0 {
            let weights = weight_sets.iter_mut().flat_map(|set| &mut set[row.clone()]);
            weights.for_each(|weight| *weight = weight.max(0.0) / total);
        }
    }
}
