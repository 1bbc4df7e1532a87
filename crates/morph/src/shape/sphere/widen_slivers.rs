//! Widens the slivers that an overlay has wherever a point of one mesh falls near an edge of the other.
//! A point slides only along its edge or within its triangle, at each end separately, so neither shape changes.

use glam::DVec3;

use super::overlay::{Location, Overlay};
use super::relax::{self, Wedge};
use super::solid::{Solid, height};
use crate::shape::collapsible::Collapsible;

/// A solid's own slivers may have no room to give, so the work has a limit.
const MOST_SWEEPS: usize = 100;

/// Returns how many faces are still at risk from welding, apart from those in a solid's own slivers.
pub(in crate::shape) fn widen_slivers(overlay: &mut Overlay, solids: &[Solid; 2]) -> usize {
    let mut slivers = 0;
    let mesh = Collapsible::new(overlay.faces.clone(), overlay.points.len());
    for (end, solid) in solids.iter().enumerate() {
        let mut suspects: Vec<_> = (0..mesh.faces.len()).collect();
        let mut steps_left = 2 * mesh.faces.len() + 100_000;
        for _ in 0..MOST_SWEEPS {
            suspects.retain(|&face| height(overlay.corners(mesh.faces[face], end)) < solid.safe_height);
            let mut points: Vec<_> = suspects.iter().flat_map(|&face| mesh.faces[face]).collect();
            points.sort_unstable();
            points.dedup();
            points.truncate(steps_left);
            steps_left -= points.len();
            for point in points {
                if let Some(position) = improved_position(overlay, &mesh, point, solid, end) {
                    overlay.points[point as usize][end] = position;
                    suspects.extend(mesh.fan(point).map(|(face, _)| face));
                }
            }
            suspects.sort_unstable();
            suspects.dedup();
        }
        let at_risk = |&face: &usize| {
            height(overlay.corners(mesh.faces[face], end)) < 0.15 * solid.safe_height
                && height(solid.corners(overlay.within[face][end] as usize)) > solid.safe_height
        };
        slivers += suspects.into_iter().filter(at_risk).count();
    }
    slivers
}

/// A position for `point` that lowers the sum of its triangles' inverse squared heights, if it is free to move.
fn improved_position(overlay: &Overlay, mesh: &Collapsible, point: u32, solid: &Solid, end: usize) -> Option<DVec3> {
    let axes = match overlay.locations[point as usize][end] {
        Location::Point(_) => return None,
        Location::Edge([a, b]) => [(solid.points[b as usize] - solid.points[a as usize]).try_normalize()?, DVec3::ZERO],
        Location::Triangle(triangle) => solid.normal(triangle).try_normalize()?.any_orthonormal_pair().into(),
    };
    let wedges = mesh.fan(point).map(|(face, others)| Wedge {
        others: others.map(|other| overlay.points[other as usize][end]),
        up: solid.normal(overlay.within[face][end]),
        weights: [1.0; 3],
        stretch: 0.0,
        squash: 1.0,
    });
    let wedges: Vec<_> = wedges.filter(|wedge| wedge.up != DVec3::ZERO).collect();
    let step = |position| relax::step(&wedges, position, axes, |position| position);
    Some(step(step(overlay.points[point as usize][end])))
}
