//! What a stack needs to know of its mesh at rest.

use glam::{DAffine3, Vec3};
use rigbake_math::invert;
use rigbake_scene::{Mesh, Scene, Skinning, Surface};

/// Vertices that part under a morph target or the skin, such as closed lips, stay separate points.
pub(super) fn weld(mesh: &Mesh, skinning: &Skinning) -> Surface {
    let vertices = mesh
        .primitives
        .iter()
        .flat_map(|primitive| (0..primitive.positions().len()).map(move |index| (primitive, index)));
    let vertices: Vec<_> = vertices.filter(|_| !mesh.weights.is_empty()).collect();
    let offsets = |vertex: usize| {
        let targets = vertices
            .get(vertex)
            .into_iter()
            .flat_map(|(primitive, index)| primitive.targets.iter().map(move |target| (target, *index)));
        targets.map(|(target, index)| {
            target.get("POSITION").map_or(Vec3::ZERO, |offsets| Vec3::from_slice(offsets.row(index)))
        })
    };
    Surface::weld_where(mesh, |a, b| {
        let [first, second] = [a, b].map(|vertex| skinning.influences(vertex));
        let is_in_second = |(joint, weight): &(u32, f32)| {
            second.iter().any(|other| other.0 == *joint && (other.1 - weight).abs() < 1e-5)
        };
        first.len() == second.len()
            && first.iter().all(is_in_second)
            && offsets(a).zip(offsets(b)).all(|(a, b)| a.distance(b) <= 1e-4 * a.length())
    })
}

pub(super) fn bind_placement(scene: &Scene, node: usize) -> Option<DAffine3> {
    let skin = &scene.skins[scene.nodes[node].skin?];
    skin.matrices(|joint| scene.rest_world(joint)).find(|matrix| invert(matrix).is_some()).or(Some(DAffine3::IDENTITY))
}

pub(super) fn tangents(mesh: &Mesh) -> Vec<Vec3> {
    let of = |primitive: &'_ rigbake_scene::Primitive| {
        primitive.attributes.get("TANGENT").filter(|tangents| tangents.width >= 3).cloned()
    };
    if mesh.primitives.iter().all(|primitive| of(primitive).is_none()) {
        return Vec::new();
    }
    let all = mesh.primitives.iter().flat_map(|primitive| {
        let tangents = of(primitive);
        (0..primitive.positions().len())
            .map(move |vertex| tangents.as_ref().map_or(Vec3::ZERO, |tangents| Vec3::from_slice(tangents.row(vertex))))
    });
    all.collect()
}
