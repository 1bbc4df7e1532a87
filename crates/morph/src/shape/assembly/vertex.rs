//! A new vertex as one row of numbers: its attributes in order, then those of each morph target.

use glam::{DVec3, Vec3};
use rigbake_scene::{Attribute, Attributes, Primitive};

use super::surface_index::{SurfaceIndex, SurfacePoint, blend};

/// `surface_point` is on the face's side of any seam. `anchor` is the same for all vertices at a point, and gives whatever
/// moves them, so that the surface cannot crack.
pub(super) fn write(
    surface_index: &SurfaceIndex,
    position: DVec3,
    surface_point: &SurfacePoint,
    anchor: &SurfacePoint,
    row: &mut Vec<f32>,
) {
    let [own, anchored] =
        [surface_point, anchor].map(|surface_point| &surface_index.mesh.primitives[surface_point.primitive]);
    let normal = surface_point.normal.as_vec3();
    let slots = 4 * own.attributes.keys().filter(|name| name.starts_with("JOINTS_")).count();
    let joint_weights = Some(influences(anchored, anchor, slots)).filter(|joint_weights| !joint_weights.is_empty());
    let joint_weights = joint_weights.unwrap_or_else(|| influences(own, surface_point, slots));
    for (name, attribute) in &own.attributes {
        let mut blended = blend(attribute, surface_point.vertices, surface_point.barycentric);
        let (kind, set) = name.split_once('_').unwrap_or((name, ""));
        let joint_weights = joint_weights.iter().copied().skip(set.parse().unwrap_or(0usize).saturating_mul(4));
        let joint_weights = joint_weights.chain(std::iter::repeat((0.0, 0.0))).take(attribute.width);
        match (kind, attribute.width) {
            ("POSITION", 3) => row.extend(position.as_vec3().to_array()),
            ("NORMAL", 3) => row.extend(normal.to_array()),
            ("TANGENT", 4) => {
                let [x, y, z, w] = [(); 4].map(|()| blended.next().unwrap_or_default());
                let tangent = Vec3::new(x, y, z).normalize_or(normal.any_orthonormal_vector());
                row.extend(tangent.extend(w.signum()).to_array());
            }
            ("TEXCOORD", _) => row.extend(blend(attribute, surface_point.vertices, surface_point.extended)),
            ("JOINTS", _) => row.extend(joint_weights.map(|(joint, _)| joint)),
            ("WEIGHTS", _) => row.extend(joint_weights.map(|(_, weight)| weight)),
            _ if Attribute::is_identifier(name) => {
                let corners = surface_point.vertices.into_iter().zip(surface_point.barycentric);
                let nearest = corners.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(vertex, _)| vertex);
                row.extend(attribute.row(nearest as usize));
            }
            _ => row.extend(blended),
        }
    }
    for (index, target) in own.targets.iter().enumerate() {
        for (name, attribute) in target {
            let shared = anchored.targets.get(index).and_then(|it| it.get(name)).filter(|_| name == "POSITION");
            let (attribute, surface_point) = shared.map_or((attribute, surface_point), |shared| (shared, anchor));
            row.extend(blend(attribute, surface_point.vertices, surface_point.barycentric));
        }
    }
}

/// The strongest joints at a surface point, with weights that sum to 1.
fn influences(primitive: &Primitive, surface_point: &SurfacePoint, slots: usize) -> Vec<(f32, f32)> {
    let mut joint_weights: Vec<(f32, f32)> = Vec::new();
    for set in 0..slots / 4 {
        let [joints, weights] = ["JOINTS", "WEIGHTS"].map(|kind| primitive.attributes.get(&format!("{kind}_{set}")));
        let Some((joints, weights)) = joints.zip(weights) else { break };
        for (vertex, corner_weight) in surface_point.vertices.into_iter().zip(surface_point.barycentric) {
            for (&joint, &weight) in joints.row(vertex as usize).iter().zip(weights.row(vertex as usize)) {
                match joint_weights.iter_mut().find(|(known, _)| *known == joint) {
                    Some(entry) => entry.1 += weight * corner_weight as f32,
                    None => joint_weights.push((joint, weight * corner_weight as f32)),
                }
            }
        }
    }
    joint_weights.retain(|(_, weight)| *weight > 1e-6);
    joint_weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    joint_weights.truncate(slots);
    let total: f32 = joint_weights.iter().map(|(_, weight)| weight).sum();
    joint_weights.into_iter().map(|(joint, weight)| (joint, weight / total)).collect()
}

/// The attributes and targets of `like`, filled from rows of `width` numbers.
pub(super) fn columns(like: &Primitive, rows: &[f32], width: usize) -> (Attributes, Vec<Attributes>) {
    let mut first = 0;
    let mut take = |set: &Attributes| -> Attributes {
        let filled = set.iter().map(|(name, attribute)| {
            let lanes = first..first + attribute.width;
            first = lanes.end;
            let values = rows.chunks(width).flat_map(|row| &row[lanes.clone()]).copied().collect();
            (name.clone(), Attribute { width: attribute.width, values })
        });
        filled.collect()
    };
    (take(&like.attributes), like.targets.iter().map(take).collect())
}
