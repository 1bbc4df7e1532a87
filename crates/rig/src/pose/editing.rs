//! What constraints do to a pose. All of it works through scaled and mirrored parents, and under a parent that is
//! scaled flat it changes nothing.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use rigbake_math::orientation::{arc, rotation_under};
use rigbake_math::{Trs, invert};

use super::Pose;

/// All of a node's transform into its parent's space.
#[derive(Clone, Copy)]
pub(crate) struct LocalTransform {
    local: Trs,
    shear: Option<DMat3>,
}

impl Pose {
    /// Sets a node's transform in its parent's space.
    pub fn set_local(&mut self, node: usize, local: Trs) {
        if self.edited.last() != Some(&node) {
            self.edited.push(node);
        }
        self.locals[node] = local;
        let pending = self.pending.get_mut();
        pending.push(node);
        while let Some(node) = pending.pop() {
            if self.worlds[node].take().is_some() {
                pending.extend(self.rest.hierarchy.children(node));
            }
        }
    }

    /// Sets a node's local rotation.
    pub fn set_rotation(&mut self, node: usize, rotation: DQuat) {
        self.set_local(node, Trs { rotation, ..self.locals[node] });
    }

    /// Moves a node to a point in the world.
    pub fn set_world_position(&mut self, node: usize, position: DVec3) {
        if let Some(to_parent) = self.world_to_parent(node) {
            self.set_local(node, Trs { translation: to_parent.transform_point3(position), ..self.locals[node] });
        }
    }

    /// The axes on which the scales above a node mirror it, as −1.
    pub(crate) fn signs_above(&self, node: usize) -> DVec3 {
        self.scene().lineage(node).skip(1).map(|above| self.locals[above].scale.signum()).product()
    }

    /// Turns a node so that [`world_trs`](Self::world_trs) gives this rotation.
    pub fn set_world_rotation(&mut self, node: usize, rotation: DQuat) {
        if self.world_to_parent(node).is_some() {
            self.set_rotation(node, rotation_under(self.parent_world(node).matrix3, self.signs_above(node), rotation));
        }
    }

    /// Scales a node so that [`world_trs`](Self::world_trs) gives this scale. Any shear of its own is dropped.
    pub fn set_world_scale(&mut self, node: usize, scale: DVec3) {
        if self.world_to_parent(node).is_some() {
            let (parent, local) = (self.parent_world(node).matrix3, self.locals[node]);
            let inherited = DVec3::from_array(DVec3::AXES.map(|axis| (parent * (local.rotation * axis)).length()));
            let scale = scale / (inherited * self.signs_above(node));
            self.set_local_transform(node, LocalTransform { local: Trs { scale, ..local }, shear: None });
        }
    }

    /// Turns a node the least that makes a point which it carries lie on the line from it to another point.
    pub fn swing(&mut self, node: usize, from_world: DVec3, to_world: DVec3) {
        if let Some(to_parent) = self.world_to_parent(node) {
            let Trs { translation, rotation, .. } = self.locals[node];
            let turn = arc(
                to_parent.transform_point3(from_world) - translation,
                to_parent.transform_point3(to_world) - translation,
            );
            self.set_rotation(node, (turn * rotation).normalize());
        }
    }

    /// Sets a node's whole world transform. Any shear that this needs is kept, and counts toward the bake's error.
    pub(crate) fn set_world(&mut self, node: usize, world: DAffine3) {
        let Some(wanted) = self.world_to_parent(node).map(|to_parent| to_parent * world) else { return };
        let mut local = Trs::from_affine(&wanted, &self.locals[node]);
        // A transform that is flat on two axes fits many rotations, and the node's own is the one that will not flip.
        let unturned = Trs { rotation: self.locals[node].rotation, ..local };
        if unturned.to_affine().abs_diff_eq(wanted, 1e-12 * local.scale.abs().max_element()) {
            local = unturned;
        }
        let shear = invert(&local.to_affine()).map(|back| back.matrix3 * wanted.matrix3);
        self.set_local_transform(
            node,
            LocalTransform { local, shear: shear.filter(|shear| !shear.abs_diff_eq(DMat3::IDENTITY, 1e-7)) },
        );
    }

    /// Does `work` with the whole scene moved by `shift`.
    pub(crate) fn shifted<T>(&mut self, shift: DVec3, work: impl FnOnce(&mut Self) -> T) -> T {
        if shift == DVec3::ZERO {
            return work(self);
        }
        let set = |pose: &mut Self, shift| {
            pose.origin = DAffine3::from_translation(shift);
            pose.worlds.iter().for_each(|world| world.set(None));
        };
        set(self, shift);
        let result = work(self);
        set(self, DVec3::ZERO);
        result
    }

    pub(crate) fn local_transform(&self, node: usize) -> LocalTransform {
        LocalTransform { local: self.locals[node], shear: self.shears[node].as_deref().copied() }
    }

    pub(crate) fn set_local_transform(&mut self, node: usize, transform: LocalTransform) {
        self.shears[node] = transform.shear.map(Box::new);
        self.set_local(node, transform.local);
    }

    /// Blends from an earlier transform, at a `weight` of 0, to the present one, at 1.
    pub(crate) fn blend_from(&mut self, node: usize, before: LocalTransform, weight: f64) {
        let now = self.local_transform(node);
        let [from, to] = [before, now].map(|transform| transform.shear.unwrap_or(DMat3::IDENTITY));
        let shear = before.shear.or(now.shear).map(|_| from + (to - from) * weight);
        self.set_local_transform(node, LocalTransform { local: before.local.blend(&now.local, weight), shear });
    }
}
