//! Mirrors motion from left to right, whatever the bones' own axes are.
//!
//! In the mirrored clip, a node's world transform is `M · W · C`: its twin's `W`, reflected by `M`, times a constant `C`
//! that takes the twin's reflected axes back to its own. Locally that is `C(parent)⁻¹ · L · C`, which is linear in each
//! of the twin's translation, rotation and scale. So keys mirror exactly, and mirroring twice gives the original.

mod channels;
mod twins;

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3, DVec4};
use rigbake_math::{Trs, invert};
use rigbake_scene::{Scene, Skinning};

use crate::names::mirrored_name;
use crate::skeleton::Skeleton;
use twins::{Plane, Twins};

/// The bind pose is used in place of the rest pose when that is more lopsided than this fraction of its size.
const LOPSIDED_REST: f64 = 1e-3;
/// A mirrored rest value is the node's own when it moves a point at a limb's length, a tenth of the skeleton's size, by
/// less than this fraction of that length.
const SAME_REST: f64 = 1e-4;

/// An affine map of a value's four components.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ValueMap {
    /// Applies to slopes too.
    pub linear: DMat4,
    /// Is added to values only.
    pub offset: DVec4,
}

impl ValueMap {
    /// The mapped value.
    pub fn apply(&self, value: DVec4) -> DVec4 {
        self.linear * value + self.offset
    }

    fn of_vectors(map: DAffine3) -> Self {
        Self { linear: DMat4::from_mat3(map.matrix3), offset: map.translation.extend(0.0) }
    }

    /// Takes `q` to `before · q · after`.
    fn of_rotations(before: DQuat, after: DQuat) -> Self {
        let [x, y, z, w] = DVec4::AXES.map(|axis| DVec4::from(before * DQuat::from_vec4(axis) * after));
        Self { linear: DMat4::from_cols(x, y, z, w), offset: DVec4::ZERO }
    }
}

/// How one node gets its mirrored motion.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MirroredNode {
    /// The node that is moved.
    pub node: usize,
    /// The node whose motion it takes, which is itself in the middle of the body.
    pub twin: usize,
    /// From the twin's translation, rotation and scale to its own.
    pub maps: [ValueMap; 3],
    /// For each of those, whether it rests while the twin's does. It must then stay unanimated, or the mirror of a
    /// wave, played as a layer, would hold the legs still.
    pub rests: [bool; 3],
}

/// The left and right of a scene.
pub struct Mirror<'a> {
    skeleton: Skeleton<'a>,
    /// The symmetric pose.
    worlds: Vec<DAffine3>,
    twins: Twins,
    /// The plane in the world that clips are mirrored in.
    upright: Plane,
}

impl<'a> Mirror<'a> {
    /// `None` when no two nodes or morph targets are each other's left and right.
    pub fn of(scene: &'a Scene) -> Option<Self> {
        let skeleton = Skeleton::new(scene);
        let find = |worlds: Vec<DAffine3>| Some((Twins::find(&skeleton, &worlds)?, worlds));
        let at_rest = find(skeleton.rest.clone());
        let asymmetry = at_rest.as_ref().map_or(f64::INFINITY, |(twins, _)| twins.asymmetry);
        let upright = at_rest.as_ref().map(|(twins, _)| twins.upright_plane(&skeleton));
        let bound = (asymmetry > LOPSIDED_REST).then(|| find(skeleton.bind_worlds()?)).flatten();
        let (twins, worlds) =
            bound.filter(|(twins, _)| twins.asymmetry < asymmetry / 2.0).or(at_rest).or_else(|| {
                let mut names = scene.meshes.iter().flat_map(|mesh| &mesh.target_names);
                names.any(|name| mirrored_name(name).is_some()).then(|| (Twins::none(&skeleton), skeleton.rest.clone()))
            })?;
        let upright = upright.unwrap_or_else(|| twins.upright_plane(&skeleton));
        Some(Self { skeleton, worlds, twins, upright })
    }

    /// The node on the other side. A node in the middle is its own, and one with no match, such as a sword, has none.
    pub fn twin(&self, node: usize) -> Option<usize> {
        self.twins.of[node]
    }

    /// The nodes that change in a clip which animates those for which `is_animated` holds. Any other keeps its own
    /// local motion, and follows its parent.
    pub fn nodes(&self, is_animated: impl Fn(usize) -> bool) -> Vec<MirroredNode> {
        let (skeleton, reflection) = (&self.skeleton, self.twins.plane.reflection());
        let is_joint = skeleton.skin_joints();
        let (in_world, is_one_sided) = (self.upright.reflection(), self.one_sided(&is_joint));
        let (mut corrections, mut mirrored) = (vec![DAffine3::IDENTITY; is_joint.len()], Vec::new());
        for &node in skeleton.hierarchy.order() {
            // What moves freely about the body with no twin, such as a ball or a point to look at, crosses over itself.
            let is_loose =
                is_animated(node) && skeleton.parent(node).is_none_or(|parent| self.twin(parent) == Some(parent));
            let Some(twin) = self.twin(node).or(is_loose.then_some(node)) else { continue };
            let above = skeleton.parent(node).map_or(in_world, |parent| corrections[parent]);
            let [own_rest, twin_rest] = [node, twin].map(|node| skeleton.scene.nodes[node].rest);
            if !is_joint[node] && !is_animated(node) && !is_animated(twin) {
                // It stays as it is, so its correction is whatever makes that so.
                corrections[node] = invert(&twin_rest.to_affine()).unwrap_or_default() * above * own_rest.to_affine();
                continue;
            }
            let axes = |world: DAffine3| {
                let [x, y, z] = [0, 1, 2].map(|axis| world.matrix3.col(axis).normalize_or(DVec3::AXES[axis]));
                DMat3::from_cols(x, y, z)
            };
            let correction = axes(reflection * self.worlds[twin]).transpose() * axes(self.worlds[node]);
            corrections[node] = DAffine3::from_mat3(correction);
            let [own_signs, twin_signs] = [own_rest, twin_rest].map(|rest| DMat3::from_diagonal(rest.scale.signum()));
            // An uneven scale follows the axes that it stretches.
            let squares = DMat3::from_cols_array(&correction.to_cols_array().map(|entry| entry * entry));
            let back = invert(&above).unwrap_or_default();
            let rest = own_rest.translation;
            let stay = if is_one_sided[node] { rest - back.transform_point3(rest) } else { DVec3::ZERO };
            let maps = [
                ValueMap::of_vectors(DAffine3::from_translation(stay) * back),
                ValueMap::of_rotations(rotation_of(axes(back)), rotation_of(twin_signs * correction * own_signs)),
                ValueMap::of_vectors(DAffine3::from_mat3(own_signs * squares.transpose() * twin_signs)),
            ];
            let rests = [0, 1, 2].map(|part| {
                let (own, mapped) = (parts(own_rest)[part], maps[part].apply(parts(twin_rest)[part]));
                match part {
                    0 => self.parent_scale(node) * mapped.distance(own) <= SAME_REST * self.twins.size / 10.0,
                    1 => mapped.distance(own).min(mapped.distance(-own)) <= SAME_REST,
                    _ => mapped.distance(own) <= SAME_REST * own.length(),
                }
            });
            mirrored.push(MirroredNode { node, twin, maps, rests });
        }
        mirrored
    }

    fn parent_scale(&self, node: usize) -> f64 {
        let world = self.skeleton.parent(node).map_or(DMat3::IDENTITY, |parent| self.worlds[parent].matrix3);
        (0..3).map(|axis| world.col(axis).length()).fold(0.0, f64::max)
    }

    /// For each node, whether it is part of something that grows from one side of the skin alone, such as a side
    /// ponytail. Crossing over would drag the skin through the body, so it makes the mirrored motion where it is.
    fn one_sided(&self, is_joint: &[bool]) -> Vec<bool> {
        let (skeleton, count) = (&self.skeleton, is_joint.len());
        let order = skeleton.hierarchy.order();
        let mut holds_pair = vec![false; count];
        for &node in order.iter().rev() {
            holds_pair[node] = self.twin(node).is_some_and(|twin| twin != node)
                || skeleton.hierarchy.children(node).iter().any(|&child| holds_pair[child]);
        }
        let (carries_skin, mut is_one_sided) =
            (std::cell::LazyCell::new(|| weighted(skeleton.scene)), vec![false; count]);
        for &node in order.iter().filter(|&&node| is_joint[node] && !holds_pair[node]) {
            is_one_sided[node] = skeleton.parent(node).is_some_and(|parent| {
                is_one_sided[parent] || (self.twins.is_aside(self.worlds[node].translation) && carries_skin[parent])
            });
        }
        is_one_sided
    }

    /// The node and morph target whose weight a target takes: the one with the other side's name, on the twin mesh if
    /// there is one.
    pub fn morph_twin(&self, node: usize, target: usize) -> (usize, usize) {
        let scene = self.skeleton.scene;
        let names = |node: usize| scene.nodes[node].mesh.map_or(&[][..], |mesh| &scene.meshes[mesh].target_names[..]);
        let Some(name) = names(node).get(target) else { return (node, target) };
        let wanted = [mirrored_name(name), Some(name.clone())];
        let mut found = [self.twin(node), Some(node)].into_iter().flatten().flat_map(|holder| {
            wanted
                .iter()
                .flatten()
                .filter_map(move |name| Some((holder, names(holder).iter().position(|it| it == name)?)))
        });
        found.next().unwrap_or((node, target))
    }
}

/// A translation, rotation and scale as four components each.
fn parts(local: Trs) -> [DVec4; 3] {
    [local.translation.extend(0.0), local.rotation.into(), local.scale.extend(0.0)]
}

/// For each node, whether a vertex has weight on it.
fn weighted(scene: &Scene) -> Vec<bool> {
    let mut is_weighted = vec![false; scene.nodes.len()];
    for (index, node) in scene.nodes.iter().enumerate() {
        let Some((mesh, skin)) = node.mesh.zip(node.skin) else { continue };
        let skinning = Skinning::new(scene, index);
        let influences = (0..scene.meshes[mesh].vertex_count()).flat_map(|vertex| skinning.influences(vertex));
        let joints = influences.filter_map(|&(joint, _)| scene.skins[skin].joints.get(joint as usize));
        joints.for_each(|&joint| is_weighted[joint] = true);
    }
    is_weighted
}

/// A reflection is minus a rotation, and the two minus signs on either side of a local rotation cancel.
fn rotation_of(axes: DMat3) -> DQuat {
    DQuat::from_mat3(&(axes * axes.determinant().signum())).normalize()
}
