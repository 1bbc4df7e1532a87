//! Tells when a mesh has too few vertices to show its deformers.

use super::MeshStack;
use crate::{Fault, Pose};

/// An edge is too long when its middle should be this fraction of its length away from where it is,
const SAG_OF_EDGE: f32 = 0.08;
/// and that is also this fraction of the mesh's size, which shows.
const SAG_OF_MESH: f32 = 0.01;
const TRIED_EDGES: usize = 600;

impl MeshStack {
    /// A warning if the mesh is too coarse for its deformers in this pose.
    ///
    /// The ends and the middles of some edges go through the stack. Engines draw an edge straight, so a middle that
    /// lands far from the line between its ends is a shape that the mesh cannot show.
    pub fn check_coarseness(&self, pose: &Pose) -> Result<Option<Fault>, Fault> {
        let rest = &self.surface.points;
        let stride = self.surface.triangles.len().div_ceil(TRIED_EDGES / 3).max(1);
        let edges = self.surface.triangles.iter().step_by(stride).flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let between: Vec<_> = edges.clone().flat_map(|edge| [edge; 3]).collect();
        let ends = edges.map(|edge| edge.map(|point| rest[point as usize]));
        let mut points: Vec<_> = ends.flat_map(|[a, b]| [a, b, a.midpoint(b)]).collect();
        let size = rigbake_scene::Bounds::of(rest.iter().map(|point| point.as_dvec3()))
            .map_or(0.0, |bounds| bounds.diagonal() as f32);
        for stacked in &self.deformers {
            stacked.probe(pose, self.placement(pose), &between, &mut points)?;
            let sags =
                points.as_chunks().0.iter().map(|[a, b, middle]| (middle.distance(a.midpoint(*b)), a.distance(*b)));
            let sag =
                sags.filter(|(sag, length)| *sag > SAG_OF_EDGE * length).fold(0.0, |worst, (sag, _)| sag.max(worst));
            if sag > SAG_OF_MESH * size {
                let message = format!(
                    "the mesh is too coarse for {}: an edge should curve by {:.0}% of its size",
                    stacked.label,
                    100.0 * sag / size
                );
                return Ok(Some(
                    Fault::new(message, "Refine it with mesh:subdivide(), or give its shape more cells.")
                        .at(&stacked.origin),
                ));
            }
        }
        Ok(None)
    }
}
