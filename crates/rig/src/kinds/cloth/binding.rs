//! Adds a cloth's joints to the scene, and skins its mesh to them.

use glam::{DAffine3, DVec3};
use rigbake_math::{Trs, invert};
use rigbake_scene::{Node, Scene, Skin, Skinning, Surface};

use super::layout::{Layout, PINNED};

/// What the cloth hangs from.
pub(super) struct Holder {
    /// The joint of its skin that carries most of its pins. `None` for a mesh with no skin.
    joint: Option<usize>,
    /// From the mesh's space to the anchor's.
    pub(super) from_mesh: DAffine3,
    pub(super) rest_world: DAffine3,
}

impl Holder {
    pub(super) fn of(scene: &Scene, node: usize, surface: &Surface, skinning: &Skinning, pins: &[f64]) -> Self {
        let Some(skin) = scene.nodes[node].skin.map(|skin| &scene.skins[skin]) else {
            return Self { joint: None, from_mesh: DAffine3::IDENTITY, rest_world: scene.rest_world(node) };
        };
        let mut loads = vec![0.0; skin.joints.len()];
        for (&vertex, pin) in surface.vertex_of.iter().zip(pins) {
            // With no pins, the rest of the mesh decides.
            skinning
                .influences(vertex as usize)
                .iter()
                .for_each(|&(joint, weight)| loads[joint as usize] += f64::from(weight) * (pin + 1e-9));
        }
        let joint = (0..loads.len()).max_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
        Self {
            joint: Some(joint),
            from_mesh: skin.inverse_bind(joint),
            rest_world: scene.rest_world(skin.joints[joint]),
        }
    }
}

/// The nodes of one cloth.
pub(super) struct Binding {
    pub(super) anchor: usize,
    /// The same, if it was added to stand in for the node of a mesh that had no skin.
    pub(super) new_anchor: Option<usize>,
    /// For each particle but the last row's, the joint that starts there.
    pub(super) joints: Vec<usize>,
    /// For each particle, the nodes that hold it, each with the particle's position in its space and a weight.
    pub(super) holds: Vec<Vec<(usize, DVec3, f64)>>,
}

impl Binding {
    /// `points` are the surface's, in the anchor's space.
    pub(super) fn new(
        scene: &mut Scene,
        node: usize,
        holder: &Holder,
        layout: &Layout,
        (surface, skinning, points, pins): (&Surface, &Skinning, &[DVec3], &[f64]),
    ) -> Self {
        let label = scene.node_label(node);
        // Engines ignore the node of a skinned mesh, so a new joint takes over its place.
        let new_anchor = holder.joint.is_none().then(|| {
            let Node { parent, rest, .. } = scene.nodes[node];
            scene.nodes.push(Node { name: Some(format!("{label}_root")), parent, rest, ..Node::default() });
            scene.nodes.len() - 1
        });
        let old = scene.nodes[node].skin.map_or_else(
            || Skin { joints: new_anchor.into_iter().collect(), ..Skin::default() },
            |skin| scene.skins[skin].clone(),
        );
        let anchor_index = holder.joint.unwrap_or(0);
        let (anchor, first) = (old.joints[anchor_index], scene.nodes.len());
        let influences = |point: usize| {
            let own = skinning
                .influences(surface.vertex_of[point] as usize)
                .iter()
                .map(|&(joint, weight)| (joint as usize, f64::from(weight)));
            own.clone().chain((own.len() == 0).then_some((anchor_index, 1.0)))
        };

        let mut inverse_binds: Vec<_> = (0..old.joints.len()).map(|joint| old.inverse_bind(joint)).collect();
        for (index, &position) in layout.particles[..layout.columns * layout.rows].iter().enumerate() {
            let above = index.checked_sub(layout.columns);
            let rest = Trs {
                translation: position - above.map_or(DVec3::ZERO, |above| layout.particles[above]),
                ..Trs::IDENTITY
            };
            let name = Some(format!("{label}_{}_{}", index % layout.columns + 1, index / layout.columns + 1));
            scene.nodes.push(Node {
                name,
                parent: Some(above.map_or(anchor, |above| first + above)),
                rest,
                ..Node::default()
            });
            inverse_binds.push(DAffine3::from_translation(-position) * holder.from_mesh);
        }
        let joints: Vec<_> = (first..scene.nodes.len()).collect();
        let to_mesh = invert(&holder.from_mesh).unwrap_or_default();
        let holds = layout.pins.iter().zip(&layout.particles).map(|(pin, &particle)| {
            let held = pin.iter().flat_map(|&pin| influences(pin));
            held.map(|(joint, weight)| {
                (old.joints[joint], (inverse_binds[joint] * to_mesh).transform_point3(particle), weight)
            })
            .collect()
        });
        let holds = holds.collect();

        let weights = |point: usize| {
            let ([left, right], s, down) = layout.locate(points[point]);
            // Each joint has full weight at the middle of its bone.
            let along = (down - 0.5).clamp(0.0, (layout.rows - 1) as f64);
            let (row, t) = (along as usize, along.fract());
            // With a straight ramp, a bend would stretch the cloth by twice as much at the middle of each bone.
            let t = t * t * (3.0 - 2.0 * t);
            let held = if pins[point] >= PINNED { 1.0 } else { pins[point] / PINNED };
            let grid = [
                (left, row, (1.0 - s) * (1.0 - t)),
                (right, row, s * (1.0 - t)),
                (left, row + 1, (1.0 - s) * t),
                (right, row + 1, s * t),
            ];
            let grid = grid
                .map(|(column, row, weight)| (old.joints.len() + layout.particle(column, row), weight * (1.0 - held)));
            let all = influences(point).map(|(joint, weight)| (joint, weight * held)).chain(grid);
            all.map(|(joint, weight)| (joint as u32, weight)).collect()
        };
        let mut vertices = surface.point_of.iter().map(|&point| weights(point as usize));
        let mesh = scene.own_mesh(node);
        for primitive in
            mesh.and_then(|mesh| scene.meshes.get_mut(mesh)).into_iter().flat_map(|mesh| &mut mesh.primitives)
        {
            let count = primitive.positions().len();
            primitive.set_influences(vertices.by_ref().take(count));
        }
        let numbers = inverse_binds.iter().flat_map(|matrix| glam::Mat4::from(matrix.as_affine3a()).to_cols_array());
        scene.nodes[node].skin = Some(scene.skins.len());
        scene.skins.push(Skin {
            name: Some(label),
            joints: [&old.joints[..], &joints].concat(),
            inverse_binds: Some(numbers.collect()),
        });
        Self { anchor, new_anchor, joints, holds }
    }

    /// Every node that the cloth reads.
    pub(super) fn holders(&self) -> impl Iterator<Item = usize> {
        let nodes: std::collections::BTreeSet<_> =
            self.holds.iter().flatten().map(|hold| hold.0).chain([self.anchor]).collect();
        nodes.into_iter()
    }
}
