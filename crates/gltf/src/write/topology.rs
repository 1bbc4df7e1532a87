//! What the extensions of a mesh say of its vertices and edges, once it has others.

use rigbake_scene::{Mesh, Primitive};
use serde_json::Value;

use crate::Document;
use crate::accessor::Array;
use crate::extensions::OUTLINE;
use crate::json::Json;

/// For each primitive of `new`, the index of the one in `old` that it was made from.
///
/// Remeshing keeps their order and materials, but may leave some out.
pub(super) fn primitive_sources(old: Option<&Mesh>, new: &Mesh) -> Vec<usize> {
    let old = old.map_or(&[][..], |old| &old.primitives);
    let mut next = 0;
    let sources = new.primitives.iter().enumerate().map(|(index, primitive)| {
        let last = index + old.len().saturating_sub(new.primitives.len());
        let is_alike = |source: &usize| old.get(*source).is_some_and(|old| old.material == primitive.material);
        next = (next..=last).find(is_alike).unwrap_or(next) + 1;
        next - 1
    });
    sources.collect()
}

/// Whether the numbers of a primitive's vertices or triangles mean something else now.
pub(super) fn is_remeshed(old: &Primitive, new: &Primitive) -> bool {
    (old.positions().len(), &old.indices, old.mode) != (new.positions().len(), &new.indices, new.mode)
}

/// The outline of `kept` on the edges of `new`, if that is a subdivision of `old`.
pub(super) fn outline(document: &Document, kept: &Value, old: &Primitive, new: &Primitive) -> Option<Vec<u32>> {
    let accessor = kept.extension(OUTLINE)?["indices"].unsigned().ok()?;
    let ends = document.source_arrays.iter().find_map(|source| match &source.array {
        Array::Indices(ends) if source.accessor == accessor => Some(ends),
        _ => None,
    })?;
    let edges = old.subdivided_edges(new, ends.as_chunks().0)?.into_flattened();
    (!edges.is_empty() && edges.iter().all(|end| (*end as usize) < new.positions().len())).then_some(edges)
}
