//! Changes to how meshes are stored that leave every triangle where it is in the world.

use std::collections::{BTreeMap, BTreeSet};

use rigbake_scene::grids::{SHORT, common_exponent};
use rigbake_scene::{AlphaMode, Attribute, Influences, Mesh, Mode, Primitive, Scene};

use super::Compression;
use super::meshopt::index_bytes;
use crate::Document;
use crate::extensions::listed;

/// The scene with its meshes in the form that stores smallest.
pub(super) fn repacked(document: &Document, scene: &Scene, compression: Compression) -> Scene {
    let (mut scene, fixed) = (scene.clone(), document.fixed_meshes());
    let is_free = |mesh: &Mesh| mesh.source.is_none_or(|source| !fixed.contains(&source));
    if compression.weld {
        for primitive in scene.meshes.iter_mut().filter(|mesh| is_free(mesh)).flat_map(|mesh| &mut mesh.primitives) {
            let material = primitive.material.and_then(|material| scene.materials.get(material));
            // The order of triangles that blend shows.
            let keeps_order = material.is_some_and(|material| material.alpha_mode == AlphaMode::Blend);
            match (primitive.mode, &primitive.indices) {
                (Mode::Triangles, None) => weld(primitive, keeps_order),
                (Mode::Triangles, Some(_)) if compression.meshopt && !keeps_order => reorder(primitive),
                _ => {}
            }
        }
    }
    // Whatever else reads inverse bind matrices may take them to have no scale.
    let is_vrm = listed(&document.json, "extensionsUsed").any(|name| name.starts_with("VRM"));
    if !compression.meshopt && !document.unknown.is_present && !is_vrm {
        scale_skins(&mut scene, is_free);
    }
    scene
}

/// Puts the triangles of a list in the order that compresses best. The vertices keep theirs.
fn reorder(primitive: &mut Primitive) {
    let count = primitive.positions().len();
    let is_valid = |indices: &[u32]| indices.len().is_multiple_of(3) && indices.iter().all(|it| (*it as usize) < count);
    let Some(indices) = primitive.indices.as_mut().filter(|indices| is_valid(indices)) else { return };
    let reordered = meshopt::optimize_vertex_cache_strip(indices, count);
    if index_bytes(&reordered).iter().min() < index_bytes(indices).iter().min() {
        *indices = reordered.into();
    }
}

/// Joins the equal vertices of a triangle list that has no indices, and puts them in the order that compresses best.
fn weld(primitive: &mut Primitive, keeps_order: bool) {
    let count = primitive.positions().len();
    if !count.is_multiple_of(3) {
        return;
    }
    let attributes =
        || primitive.attributes.values().chain(primitive.targets.iter().flat_map(|target| target.values()));
    if attributes().any(|attribute| attribute.values.len() != count * attribute.width) {
        return;
    }
    let mut firsts = foldhash::HashMap::default();
    let first_equal = |vertex: usize| {
        let bits = attributes().flat_map(|attribute| attribute.row(vertex)).map(|value| value.to_bits());
        *firsts.entry(bits.collect::<Vec<_>>()).or_insert(vertex as u32)
    };
    let mut indices: Vec<_> = (0..count).map(first_equal).collect();
    if firsts.len() == count {
        return;
    }
    if !keeps_order {
        indices = meshopt::optimize_vertex_cache_strip(&indices, count);
    }
    let kept = meshopt::optimize_vertex_fetch(&mut indices, &(0..count as u32).collect::<Vec<_>>());
    let targets = primitive.targets.iter_mut().flat_map(|target| target.values_mut());
    for attribute in primitive.attributes.values_mut().chain(targets) {
        attribute.values = kept.iter().flat_map(|&vertex| attribute.row(vertex as usize)).copied().collect();
    }
    primitive.indices = Some(indices.into());
}

/// Where the positions of all of a skin's meshes are multiples of a power of two, makes them whole numbers, which
/// shorts can hold, and moves that power into the inverse bind matrices. Both products are exact.
fn scale_skins(scene: &mut Scene, is_free: impl Fn(&Mesh) -> bool) {
    let pairs: BTreeSet<_> = scene.nodes.iter().filter_map(|node| Some((node.skin, node.mesh?))).collect();
    let mut users = vec![0; scene.meshes.len()];
    pairs.iter().for_each(|&(_, mesh)| users[mesh] += 1);
    // PlayCanvas takes skins whose joints have the same names for one, so those must get the same scale.
    let mut groups: BTreeMap<Vec<_>, Vec<usize>> = BTreeMap::new();
    for (index, skin) in scene.skins.iter().enumerate() {
        let names = skin.joints.iter().map(|&joint| scene.nodes.get(joint).and_then(|node| node.name.clone()));
        groups.entry(names.collect()).or_default().push(index);
    }
    for skins in groups.into_values() {
        let placed = skins.iter().flat_map(|&skin| pairs.range((Some(skin), 0)..(Some(skin + 1), 0)));
        let meshes: Vec<_> = placed.map(|&(_, mesh)| mesh).collect();
        let primitives = || meshes.iter().flat_map(|&mesh| &scene.meshes[mesh].primitives);
        let positions: Vec<_> = primitives().flat_map(Primitive::positions).flat_map(|it| it.to_array()).collect();
        let (exponent, largest) = common_exponent(&positions);
        if exponent >= 0
            || largest > SHORT.into()
            || skins.iter().any(|&skin| scene.skins[skin].inverse_binds.is_none())
        {
            continue;
        }
        // Offsets that are normalised integers already would become floats.
        let has_other_offsets = |primitive: &Primitive| {
            let mut offsets = primitive.targets.iter().filter_map(|target| target.get("POSITION"));
            offsets.any(|offsets| common_exponent(&offsets.values).0 < exponent)
        };
        if meshes.iter().any(|&mesh| users[mesh] > 1 || !is_free(&scene.meshes[mesh]))
            || primitives().any(|primitive| Influences::of(primitive).is_none() || has_other_offsets(primitive))
        {
            continue;
        }
        let step = (exponent as f32).exp2();
        for &skin in &skins {
            let scaled = |(lane, value): (usize, &f32)| if lane % 16 < 12 { value * step } else { *value };
            let matrices = &mut scene.skins[skin].inverse_binds;
            *matrices = matrices.as_ref().map(|matrices| matrices.iter().enumerate().map(scaled).collect());
        }
        for &mesh in &meshes {
            for Primitive { attributes, targets, .. } in &mut scene.meshes[mesh].primitives {
                for Attribute { values, .. } in
                    [attributes].into_iter().chain(targets).filter_map(|it| it.get_mut("POSITION"))
                {
                    *values = values.iter().map(|value| value / step).collect();
                }
            }
        }
    }
}
