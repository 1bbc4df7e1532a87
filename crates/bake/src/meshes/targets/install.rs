//! Puts fitted targets on a mesh, and their weights in its clips.

use glam::Vec3;
use rigbake_rig::MeshStack;
use rigbake_scene::{Attribute, Attributes, Clip, Mesh, Scene, Target};

use super::layout::Layout;
use super::tall_matrix::{TallMatrix, longest};

/// Appends a target for each column of `shapes`, after those that the mesh has. Gives how far each moves a point
/// or a normal, where 1 is the layout's unit.
pub(super) fn add_targets(scene: &mut Scene, stack: &MeshStack, layout: &Layout, shapes: &TallMatrix) -> Vec<f64> {
    let count = shapes.columns();
    let Some(mesh) = (count > 0).then(|| scene.own_mesh(stack.node())).flatten() else { return Vec::new() };
    scene.nodes[stack.node()].weights.iter_mut().for_each(|weights| weights.extend(vec![0.0; count]));
    let mesh = &mut scene.meshes[mesh];
    name_new_targets(mesh, count);
    mesh.weights.extend(vec![0.0; count]);

    let mut first = 0;
    for primitive in &mut mesh.primitives {
        let vertices = first..first + primitive.positions().len();
        first = vertices.end;
        for target in 0..count {
            let vectors: &[Vec3] = bytemuck::cast_slice(shapes.column(target));
            let positions = stack.surface().point_of[vertices.clone()]
                .iter()
                .map(|&point| vectors[point as usize] * layout.length_unit);
            let directions = |start: usize| {
                vectors[start..][vertices.clone()].iter().map(|vector| vector * layout.direction_unit).collect()
            };
            let has = |name| primitive.attributes.contains_key(name);
            let parts = [
                has("POSITION").then(|| ("POSITION", positions.collect::<Vec<_>>())),
                (has("NORMAL") && layout.normals > 0).then(|| ("NORMAL", directions(layout.points))),
                (has("TANGENT") && layout.tangents > 0)
                    .then(|| ("TANGENT", directions(layout.points + layout.normals))),
            ];
            let offsets: Attributes = parts
                .into_iter()
                .flatten()
                .map(|(name, offsets)| (name.to_owned(), Attribute::from_vectors(&offsets)))
                .collect();
            primitive.targets.push(offsets);
        }
        primitive.fill_target_gaps();
    }
    (0..count).map(|target| longest(shapes.column(target)).into()).collect()
}

/// Call it before the mesh gets weights for them.
pub(super) fn name_new_targets(mesh: &mut Mesh, count: usize) {
    // Unnamed targets take the numbers that loaders would give them.
    mesh.target_names.extend((mesh.target_names.len()..mesh.weights.len()).map(|target| target.to_string()));
    let names: Vec<_> = (0..)
        .map(|number| format!("deform_{number}"))
        .filter(|name| !mesh.target_names.contains(name))
        .take(count)
        .collect();
    mesh.target_names.extend(names);
}

/// Makes the last `count` weights the mesh's defaults if no clip ever varies them, so that they show with none playing.
pub(super) fn show_if_constant(scene: &mut Scene, node: usize, count: usize, clips: &[Clip]) {
    let channels =
        clips.iter().flat_map(|clip| &clip.channels).filter(|channel| channel.target == Target::Weights(node));
    let mut keys =
        channels.flat_map(|channel| channel.values.chunks(channel.width())).map(|key| &key[key.len() - count..]);
    let (Some(first), Some(mesh)) = (keys.next(), scene.nodes[node].mesh) else { return };
    if keys.all(|key| key == first) {
        for weights in scene.nodes[node].weights.iter_mut().chain([&mut scene.meshes[mesh].weights]) {
            let existing = weights.len() - count;
            weights[existing..].copy_from_slice(first);
        }
    }
}
