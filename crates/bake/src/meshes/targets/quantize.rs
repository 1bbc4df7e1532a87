//! Rounds new targets to the values of normalised integers, so that the writer can store them so without loss.

use rigbake_scene::Scene;

use super::layout::Layout;

/// The largest values of a byte and a short, which stand for 1.
const GRIDS: [f32; 2] = [127.0, 32_767.0];
/// Of the tolerance, the most that rounding is expected to take.
const ROUNDING_BUDGET: f32 = 0.25;

/// The scene with the last `count` targets of a node's mesh on the coarsest grids that suit them.
pub(super) fn rounded(scene: &Scene, node: usize, count: usize, layout: &Layout) -> Scene {
    let mut scene = scene.clone();
    let Some(mesh) = scene.nodes[node].mesh.map(|mesh| &mut scene.meshes[mesh]) else { return scene };
    let units =
        [("POSITION", layout.length_unit), ("NORMAL", layout.direction_unit), ("TANGENT", layout.direction_unit)];
    for (name, unit) in units {
        // The targets round independently, so their errors add up in squares.
        let Some(grid) = GRIDS.into_iter().find(|grid| (count as f32).sqrt() / grid <= ROUNDING_BUDGET * unit) else {
            continue;
        };
        for target in mesh.weights.len() - count..mesh.weights.len() {
            // All primitives or none, or the seams between them would open.
            let parts: Vec<_> = mesh.primitives.iter_mut().filter_map(|it| it.targets[target].get_mut(name)).collect();
            if parts.iter().all(|part| part.values.iter().all(|value| value.abs() <= 1.0)) {
                for part in parts {
                    part.values = part.values.iter().map(|value| (value * grid).round() / grid).collect();
                }
            }
        }
    }
    scene
}
