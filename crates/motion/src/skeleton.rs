//! A scene's nodes as a skeleton: who hangs from whom, and where each is in a pose.

use glam::{DAffine3, DVec3};
use rigbake_math::Trs;
use rigbake_scene::{Hierarchy, Scene};

/// Every node's local transform at one moment.
pub type LocalPose = Vec<Trs>;

pub(crate) struct Skeleton<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) hierarchy: Hierarchy,
    /// Each node's world transform at rest.
    pub(crate) rest: Vec<DAffine3>,
}

impl<'a> Skeleton<'a> {
    pub(crate) fn new(scene: &'a Scene) -> Self {
        let mut skeleton = Self { scene, hierarchy: Hierarchy::new(&scene.nodes), rest: Vec::new() };
        skeleton.rest = skeleton.worlds(&skeleton.rest_pose());
        skeleton
    }

    pub(crate) fn rest_pose(&self) -> LocalPose {
        self.scene.nodes.iter().map(|node| node.rest).collect()
    }

    pub(crate) fn name(&self, node: usize) -> &str {
        self.scene.nodes[node].name.as_deref().unwrap_or_default()
    }

    pub(crate) fn parent(&self, node: usize) -> Option<usize> {
        self.scene.nodes[node].parent
    }

    /// In the world, at rest.
    pub(crate) fn position(&self, node: usize) -> DVec3 {
        self.rest[node].translation
    }

    pub(crate) fn worlds(&self, pose: &[Trs]) -> Vec<DAffine3> {
        let mut worlds = vec![DAffine3::IDENTITY; pose.len()];
        for &node in self.hierarchy.order() {
            let local = pose[node].to_affine();
            worlds[node] = self.parent(node).map_or(local, |parent| worlds[parent] * local);
        }
        worlds
    }

    /// One node's world transform, without working out the rest.
    pub(crate) fn world(&self, pose: &[Trs], node: usize) -> DAffine3 {
        self.scene.lineage(node).fold(DAffine3::IDENTITY, |below, node| pose[node].to_affine() * below)
    }

    /// The lowest node that both hang from, which may be one of them.
    pub(crate) fn common_ancestor(&self, a: usize, b: usize) -> Option<usize> {
        self.scene.lineage(a).find(|&above| self.hierarchy.contains(above, b))
    }

    /// The nodes below `top`, down to and with `bottom`.
    pub(crate) fn path(&self, top: usize, bottom: usize) -> Vec<usize> {
        let mut path: Vec<_> = self.scene.lineage(bottom).take_while(|&node| node != top).collect();
        path.reverse();
        path
    }

    /// For each node, whether a skin has it as a joint.
    pub(crate) fn skin_joints(&self) -> Vec<bool> {
        let mut is_joint = vec![false; self.scene.nodes.len()];
        self.scene.skins.iter().flat_map(|skin| &skin.joints).for_each(|&joint| is_joint[joint] = true);
        is_joint
    }

    /// The worlds of the pose that the skins were bound in, set where the topmost joint rests but square to the axes,
    /// since that joint may be posed too. Other nodes follow their parents. `None` when there is no skin with bind matrices.
    pub(crate) fn bind_worlds(&self) -> Option<Vec<DAffine3>> {
        let skin =
            self.scene.skins.iter().filter(|skin| skin.inverse_binds.is_some()).max_by_key(|skin| skin.joints.len())?;
        let top = (0..skin.joints.len()).min_by_key(|&index| self.scene.lineage(skin.joints[index]).count())?;
        let to_world = self.rest[skin.joints[top]] * skin.inverse_bind(top);
        let [x, y, z] = [0, 1, 2].map(|axis| to_world.matrix3.col(axis)).map(|axis| nearest_axis(axis) * axis.length());
        let is_square = x.cross(y).dot(z) != 0.0;
        let to_world = if is_square { DAffine3::from_cols(x, y, z, to_world.translation) } else { to_world };
        let mut bound = vec![None; self.rest.len()];
        for (index, &joint) in skin.joints.iter().enumerate() {
            bound[joint] = rigbake_math::invert(&skin.inverse_bind(index)).map(|bind| to_world * bind);
        }
        let mut worlds = self.rest.clone();
        for &node in self.hierarchy.order() {
            let follows = |parent: usize| worlds[parent] * self.scene.nodes[node].rest.to_affine();
            worlds[node] = bound[node].or(self.parent(node).map(follows)).unwrap_or(self.rest[node]);
        }
        Some(worlds)
    }
}

/// The signed axis that a direction is nearest to.
pub(crate) fn nearest_axis(direction: DVec3) -> DVec3 {
    let axis = direction.abs().max_position();
    DVec3::AXES[axis] * direction[axis].signum()
}
