//! The copies of a mesh that EXT_mesh_gpu_instancing draws.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{BVec3, DAffine3, DVec3};
use rigbake_scene::{Bounds, Scene};

/// By node, the transforms of its instances into its space.
pub(super) type Instances = BTreeMap<usize, Arc<[DAffine3]>>;

/// A skinned mesh is placed by its joints alone, so it has none.
pub(super) fn of_node<'a>(scene: &Scene, instances: &'a Instances, node: usize) -> &'a [DAffine3] {
    instances.get(&node).filter(|_| scene.nodes[node].skin.is_none()).map_or(&[], |list| list)
}

/// As [`Scene::rest_diagonal`], of a box that holds the instances too.
pub(crate) fn rest_diagonal(scene: &Scene, instances: &Instances) -> f64 {
    let boxes = instances.keys().filter_map(|&node| {
        let Bounds { min, max } = scene.meshes[scene.nodes.get(node)?.mesh?].bounds()?;
        let corner = |bits: u8| DVec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), min, max);
        let (corners, world) = ([0, 1, 2, 3, 4, 5, 6, 7].map(corner), scene.rest_world(node));
        let placed = of_node(scene, instances, node).iter().map(|instance| world * *instance);
        Bounds::of(placed.flat_map(|transform| corners.map(|corner| transform.transform_point3(corner))))
    });
    let mut boxes: Vec<_> = boxes.collect();
    if !boxes.is_empty() {
        boxes.extend(scene.rest_bounds());
    }
    let whole = Bounds::of(boxes.iter().flat_map(|bounds| [bounds.min, bounds.max]));
    whole.map(|bounds| bounds.diagonal()).filter(|diagonal| *diagonal > 0.0).unwrap_or_else(|| scene.rest_diagonal())
}
