//! Puts fitted targets on a mesh, and their weights in its clips.

use std::borrow::Borrow;

use glam::Vec3;
use rayon::prelude::*;
use rigbake_rig::MeshStack;
use rigbake_scene::{Attribute, Attributes, Clip, Mesh, Scene, Target};

use super::candidate::Carrier;
use super::motion::MeshMotion;
use super::tall_matrix::TallMatrix;

/// In a divided mesh, a vector that no weights could move by this fraction of the tolerance is left out of a sparse target.
const NEGLIGIBLE: f32 = 0.03;

/// Appends targets after those that a carrier's mesh has. Each is given as some regions, with the index of one of the `shapes`
/// of each.
pub(super) fn add_targets(
    scene: &mut Scene,
    stack: &MeshStack,
    (motion, shapes): (&MeshMotion, &[impl Borrow<TallMatrix> + Sync]),
    carrier: &Carrier,
    targets: &[Vec<(usize, usize)>],
) {
    let (Some(mesh), layout) = (scene.own_mesh(carrier.node), &motion.layout) else { return };
    scene.nodes[carrier.node].weights.iter_mut().for_each(|weights| weights.extend(vec![0.0; targets.len()]));
    let mesh = &mut scene.meshes[mesh];
    name_new_targets(mesh, targets.len());
    mesh.weights.extend(vec![0.0; targets.len()]);
    // For each vector of a whole column, its region and its index there.
    let mut homes: Vec<_> = (0..layout.rows() / 3).map(|vector| (usize::MAX, vector)).collect();
    for &region in &carrier.regions {
        match &motion.regions[region].extent.vectors {
            Some(own) => own.iter().zip(0..).for_each(|(&vector, index)| {
                homes.get_mut(vector as usize).into_iter().for_each(|home| *home = (region, index))
            }),
            None => homes.iter_mut().for_each(|home| home.0 = region),
        }
    }

    let mut first = 0;
    for primitive in &mut mesh.primitives {
        let own = first..first + primitive.positions().len();
        first = own.end;
        let vertices =
            || own.clone().map(|vertex| carrier.vertices.as_ref().map_or(vertex, |all| all[vertex] as usize));
        let from = |start: usize| vertices().map(|vertex| homes[start + vertex]).collect::<Vec<_>>();
        let parts = [
            Some((
                "POSITION",
                layout.length_unit,
                vertices().map(|vertex| homes[stack.surface().point_of[vertex] as usize]).collect(),
            )),
            (layout.normals > 0).then(|| ("NORMAL", layout.direction_unit, from(layout.points))),
            (layout.tangents > 0).then(|| ("TANGENT", layout.direction_unit, from(layout.points + layout.normals))),
        ];
        let parts: Vec<_> =
            parts.into_iter().flatten().filter(|part| primitive.attributes.contains_key(part.0)).collect();
        primitive.targets.par_extend(targets.par_iter().map(|target| {
            let mut vectors: Vec<&[Vec3]> = vec![&[]; shapes.len()];
            target.iter().for_each(|&(region, shape)| {
                vectors[region] = bytemuck::cast_slice(shapes[region].borrow().column(shape))
            });
            let offsets = parts.iter().map(|(name, unit, homes)| {
                let offset = |&(region, index): &(usize, usize)| {
                    vectors.get(region).and_then(|own| own.get(index)).map_or(Vec3::ZERO, |it| it * unit)
                };
                ((*name).to_owned(), Attribute::from_vectors(&homes.iter().map(offset).collect::<Vec<_>>()))
            });
            offsets.collect::<Attributes>()
        }));
        primitive.fill_target_gaps();
    }
}

pub(super) fn clear_negligible(shapes: &mut TallMatrix) {
    let (rows, least) = (shapes.rows(), NEGLIGIBLE / (shapes.columns() as f32).sqrt());
    let vectors = shapes.values.chunks_mut(rows).flat_map(bytemuck::cast_slice_mut::<_, Vec3>);
    // Their weights are independent, so what is left out adds up in squares.
    vectors.filter(|vector| vector.length() < least).for_each(|vector| *vector = Vec3::ZERO);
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
