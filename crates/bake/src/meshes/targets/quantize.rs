//! Rounds new targets to the values of normalised integers, so that the writer can store them so without loss.

use rigbake_scene::Scene;

use super::candidate::Candidate;
use super::layout::Layout;

/// The largest values of a byte and a short, which stand for 1.
const GRIDS: [f32; 2] = [127.0, 32_767.0];
/// Of the tolerance, the most that rounding is expected to take.
const ROUNDING_BUDGET: f32 = 0.25;

/// The scene with the new targets on the coarsest grids that suit them.
pub(super) fn rounded(baked: &Candidate, layout: &Layout) -> Scene {
    let mut scene = baked.scene.clone();
    let units =
        [("POSITION", layout.length_unit), ("NORMAL", layout.direction_unit), ("TANGENT", layout.direction_unit)];
    for (name, unit) in units {
        // The targets round independently, so their errors add up in squares.
        let suits = |grid: &f32| (baked.most_targets() as f32).sqrt() / grid <= ROUNDING_BUDGET * unit;
        let Some(grid) = GRIDS.into_iter().find(suits) else { continue };
        // A target is rounded in all primitives or in none, or the seams between them would open. In a mesh that is cut,
        // all targets go together.
        let mut sets = Vec::<Vec<(usize, usize)>>::new();
        for carrier in &baked.carriers {
            let Some(mesh) = scene.nodes[carrier.node].mesh else { continue };
            let count = scene.meshes[mesh].weights.len();
            sets.extend((count - carrier.targets..count).map(|target| vec![(mesh, target)]));
        }
        if baked.carriers.len() > 1 {
            sets = vec![sets.concat()];
        }
        for set in sets {
            let parts = set.iter().flat_map(|&(mesh, target)| {
                scene.meshes[mesh].primitives.iter().filter_map(move |it| it.targets[target].get(name))
            });
            if parts.flat_map(|part| part.values.iter()).all(|value| value.abs() <= 1.0) {
                for (mesh, target) in set {
                    for part in
                        scene.meshes[mesh].primitives.iter_mut().filter_map(|it| it.targets[target].get_mut(name))
                    {
                        part.values = part.values.iter().map(|value| (value * grid).round() / grid).collect();
                    }
                }
            }
        }
    }
    scene
}
