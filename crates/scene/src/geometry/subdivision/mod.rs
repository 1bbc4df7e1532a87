//! Cutting each triangle into four.

mod smooth;
mod split;
#[cfg(test)]
mod tests;

use crate::{Mesh, Primitive, limits};
use split::Split;

/// A mesh would pass [`limits::VERTICES`], or its arrays [`limits::DECODED_BYTES`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the mesh would have {vertices:.0} vertices in {:.1} GB, and the limits are {} and {:.1} GB", bytes / 1e9, limits::VERTICES, limits::DECODED_BYTES as f64 / 1e9)]
pub struct TooLarge {
    vertices: f64,
    bytes: f64,
}

impl TooLarge {
    /// Checks primitives, each with the numbers of vertices and triangles that it is about to have.
    pub(crate) fn check<'a>(sizes: impl Iterator<Item = (&'a Primitive, f64, f64)>) -> Result<(), Self> {
        let mut total = Self { vertices: 0.0, bytes: 0.0 };
        for (primitive, vertices, triangles) in sizes {
            let attributes = primitive.targets.iter().chain([&primitive.attributes]).flat_map(|set| set.values());
            total.vertices += vertices;
            total.bytes += 4.0 * vertices * attributes.map(|it| it.width as f64).sum::<f64>() + 12.0 * triangles;
        }
        let fits = total.vertices <= limits::VERTICES as f64 && total.bytes <= limits::DECODED_BYTES as f64;
        if fits { Ok(()) } else { Err(total) }
    }
}

impl Mesh {
    /// Cuts each triangle into four, `levels` times over. With `smooth`, the surface is rounded by Loop's rules.
    /// Lines and points stay as they are.
    pub fn subdivided(&self, levels: usize, smooth: bool) -> Result<Self, TooLarge> {
        TooLarge::check(self.primitives.iter().map(|primitive| {
            let split = Split::of(primitive);
            let counts = [primitive.positions().len(), split.edges.len(), split.triangles.len()].map(|it| it as f64);
            let [vertices, _, triangles] = (0..levels).fold(counts, |[v, e, t], _| [v + e, 2.0 * e + 3.0 * t, 4.0 * t]);
            (primitive, vertices, triangles)
        }))?;
        let mut mesh = self.clone();
        for _ in 0..levels {
            let splits: Vec<_> = mesh.primitives.iter().map(Split::of).collect();
            let mut finer: Vec<_> = splits.iter().zip(&mesh.primitives).map(|(split, it)| split.apply(it)).collect();
            if smooth {
                smooth::round(&mesh, &splits, &mut finer);
            }
            mesh.primitives = finer;
        }
        if smooth && levels > 0 {
            smooth::shade(&mut mesh);
        }
        Ok(mesh)
    }
}

impl Primitive {
    /// The pieces that some of this primitive's edges are cut into in `finer`. `None` if that is not its subdivision.
    #[doc(hidden)]
    pub fn subdivided_edges(&self, finer: &Self, edges: &[[u32; 2]]) -> Option<Vec<[u32; 2]>> {
        let attributes = [("POSITION".into(), self.attributes.get("POSITION")?.clone())].into();
        let mut level = Self { attributes, indices: self.indices.clone(), mode: self.mode, ..Self::default() };
        let mut edges = edges.to_vec();
        while level.positions().len() < finer.positions().len() {
            let split = Some(Split::of(&level)).filter(|split| !split.triangles.is_empty())?;
            let halves = edges.iter().flat_map(|&[a, b]| match split.edges.binary_search(&split::edge(a, b)) {
                Ok(index) => {
                    let middle = (level.positions().len() + index) as u32;
                    vec![[a, middle], [middle, b]]
                }
                Err(_) => vec![[a, b]],
            });
            edges = halves.collect();
            level = split.apply(&level);
        }
        (level.indices == finer.indices && level.mode == finer.mode).then_some(edges)
    }
}
