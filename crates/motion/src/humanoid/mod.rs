//! Finds which joint is which in a two-legged skeleton: from what the file declares, then from names, then from shape.

mod bones;
mod fingers;
mod limbs;
mod partial;
mod roles;
mod shape;

use glam::DVec3;
use rigbake_scene::Scene;

use crate::names::side_of;
use crate::skeleton::Skeleton;
use crate::{Leg, Side};
use bones::Bones;
use limbs::Limb;
pub use roles::Role;

/// A head is at least this many times as long as the bone below it. A shorter bone is more of the neck.
const SHORTEST_HEAD: f64 = 1.3;

/// The joints of a humanoid. Only the hips and the upper arms and legs are sure to be among them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Humanoid {
    joints: Vec<(Role, usize)>,
    /// The feet that do not hang from their legs.
    pub(crate) loose_feet: Vec<usize>,
}

impl Humanoid {
    /// `declared` roles win over those that are found, and `None` takes a role away. If they name the hips and all four
    /// limbs, as a VRM's do, nothing is looked for. `None` for a skeleton that is not a humanoid.
    pub fn find(scene: &Scene, declared: &[(Role, Option<usize>)]) -> Option<Self> {
        let mut humanoid = Self::default();
        declared.iter().for_each(|&(role, joint)| humanoid.set(role, joint));
        if !humanoid.is_whole() {
            humanoid = Self::search(&Bones::new(&Skeleton::new(scene))).unwrap_or_default();
            declared.iter().for_each(|&(role, joint)| humanoid.set(role, joint));
        }
        let loose_feet = Side::BOTH.into_iter().filter_map(|side| {
            let (knee, foot) = (humanoid.joint(Role::LowerLeg(side))?, humanoid.joint(Role::Foot(side))?);
            scene.lineage(foot).all(|above| above != knee).then_some(foot)
        });
        humanoid.loose_feet = loose_feet.collect();
        humanoid.is_whole().then_some(humanoid)
    }

    /// The joint that has a role.
    pub fn joint(&self, role: Role) -> Option<usize> {
        self.joints.iter().find(|(known, _)| *known == role).map(|(_, joint)| *joint)
    }

    /// Every role that has a joint, parents first.
    pub fn joints(&self) -> impl Iterator<Item = (Role, usize)> {
        Role::all().filter_map(|role| Some((role, self.joint(role)?)))
    }

    /// `None` for a leg with no knee, or no foot that hangs from it.
    pub fn leg(&self, side: Side) -> Option<Leg> {
        let [hip, knee, ankle] = [Role::UpperLeg, Role::LowerLeg, Role::Foot].map(|role| self.joint(role(side)));
        let ankle = ankle.filter(|ankle| !self.loose_feet.contains(ankle));
        Some(Leg { hip: hip?, knee: knee?, ankle: ankle?, planted: self.joint(Role::Toes(side)).or(ankle)? })
    }

    /// Gives a role to a joint, which loses any other.
    pub(crate) fn set(&mut self, role: Role, joint: Option<usize>) {
        self.joints.retain(|&(known, holder)| known != role && Some(holder) != joint);
        self.joints.extend(joint.map(|joint| (role, joint)));
    }

    fn is_whole(&self) -> bool {
        let limbs = Side::BOTH.into_iter().flat_map(|side| [Role::UpperArm(side), Role::UpperLeg(side)]);
        limbs.chain([Role::Hips]).all(|role| self.joint(role).is_some())
    }

    fn search(bones: &Bones) -> Option<Self> {
        let skeleton = bones.skeleton;
        let [legs, arms] = limbs::find(bones).or_else(|| shape::find(bones))?;
        if is_on_all_fours(skeleton, &legs, &arms) {
            return None;
        }
        let [pelvis, chest] = [legs, arms].map(|[left, right]| skeleton.common_ancestor(left.upper, right.upper));
        let (fork, chest) = (skeleton.common_ancestor(pelvis?, chest?)?, chest?);
        // In a 3ds Max biped the thighs hang from the first joint of the spine.
        let is_hips = |&node: &usize| bones.is_called(node, &["hips", "hip", "pelvis"]);
        let between_thighs = skeleton.position(legs[0].upper).midpoint(skeleton.position(legs[1].upper));
        let gap = |node: usize| skeleton.position(node).distance(between_thighs);
        let nearer = skeleton.parent(fork).filter(|&parent| gap(parent) < 0.25 * gap(fork));
        let hips = skeleton.scene.lineage(fork).take(2).find(is_hips).or(nearer).unwrap_or(fork);
        let mut humanoid = Self::default();
        humanoid.add_trunk(bones, hips, chest, &arms);
        for (side, (leg, arm)) in Side::BOTH.into_iter().zip(legs.into_iter().zip(arms)) {
            let shoulder = bones.path(chest, arm.upper).first().copied().filter(|&node| node != arm.upper);
            let toes = leg.end.and_then(|foot| {
                let chain = bones.chain(foot);
                chain
                    .iter()
                    .copied()
                    .find(|&node| bones.is_called(node, &["toe", "toes", "toebase", "ball"]))
                    .or(chain.get(1).copied())
            });
            let joints = [Some(leg.upper), leg.lower, leg.end, toes, shoulder, Some(arm.upper), arm.lower, arm.end];
            let roles = [
                Role::UpperLeg,
                Role::LowerLeg,
                Role::Foot,
                Role::Toes,
                Role::Shoulder,
                Role::UpperArm,
                Role::LowerArm,
                Role::Hand,
            ];
            roles.into_iter().zip(joints).for_each(|(role, joint)| humanoid.set(role(side), joint));
            for (finger, joints) in arm.end.map(|hand| fingers::find(bones, hand)).into_iter().flatten().enumerate() {
                for (index, joint) in joints.into_iter().enumerate() {
                    humanoid.set(Role::Finger(side, finger, index), Some(joint));
                }
            }
        }
        Some(humanoid)
    }

    /// The spine, neck and head. `chest` is the joint that both arms hang from.
    fn add_trunk(&mut self, bones: &Bones, hips: usize, chest: usize, arms: &[Limb; 2]) {
        let skeleton = bones.skeleton;
        let is_arm = |branch: usize| arms.iter().any(|arm| skeleton.hierarchy.contains(branch, arm.upper));
        let below = |top: usize| {
            skeleton.hierarchy.order().iter().copied().filter(move |&node| skeleton.hierarchy.contains(top, node))
        };
        let head = below(chest).find(|&node| bones.is_called(node, &["head", "頭"])).or_else(|| {
            // The branch that goes on up from the spine: its first joint that forks, or else the one after the neck.
            let up = skeleton.position(chest) - skeleton.position(hips);
            let rise = |branch: &usize| {
                bones
                    .chain(*branch)
                    .last()
                    .map_or(0.0, |&top| (skeleton.position(top) - skeleton.position(chest)).dot(up))
            };
            let neck = bones.branches(chest).filter(|&it| !is_arm(it)).max_by(|a, b| rise(a).total_cmp(&rise(b)))?;
            let chain = bones.chain(neck);
            let length = |first: usize| skeleton.position(chain[first]).distance(skeleton.position(chain[first + 1]));
            let has_two_necks = chain.get(2).is_some_and(|&third| {
                !skeleton.hierarchy.children(third).is_empty() && length(1) < SHORTEST_HEAD * length(0)
            });
            chain
                .iter()
                .copied()
                .find(|&node| bones.branches(node).count() > 1)
                .or(chain.get(1 + usize::from(has_two_necks)).or(chain.first()).copied())
        });
        let mut trunk = bones.path(hips, head.unwrap_or(chest));
        trunk.retain(|&node| Some(node) != head);
        let is_neck = |&node: &usize| {
            bones.is_called(node, &["neck"]) || (node != chest && skeleton.hierarchy.contains(chest, node))
        };
        let (spine, neck) = trunk.split_at(trunk.iter().position(is_neck).unwrap_or(trunk.len()));
        self.set(Role::Hips, Some(hips));
        self.set(Role::Spine, spine.first().copied());
        self.set(Role::Chest, spine.get(spine.len() / 2).copied().filter(|_| spine.len() >= 2));
        self.set(Role::UpperChest, spine.last().copied().filter(|_| spine.len() >= 3));
        self.set(Role::Neck, neck.first().copied());
        self.set(Role::Head, head);
        for node in head.into_iter().flat_map(below) {
            let role = match side_of(skeleton.name(node)) {
                Some(side) if bones.is_called(node, &["eye"]) => Role::Eye(side),
                None if bones.is_called(node, &["jaw"]) => Role::Jaw,
                _ => continue,
            };
            if self.joint(role).is_none() {
                self.set(role, Some(node));
            }
        }
    }
}

/// Whether all four limbs point the same way, square to the spine.
fn is_on_all_fours(skeleton: &Skeleton, legs: &[Limb; 2], arms: &[Limb; 2]) -> bool {
    let direction = |limb: &Limb| {
        (skeleton.position(limb.end.or(limb.lower).unwrap_or(limb.upper)) - skeleton.position(limb.upper))
            .normalize_or_zero()
    };
    let spine = arms
        .iter()
        .zip(legs)
        .map(|(arm, leg)| skeleton.position(arm.upper) - skeleton.position(leg.upper))
        .sum::<DVec3>();
    let is_down = |limb: &Limb| {
        direction(limb).dot(direction(&legs[0])) > 0.7 && direction(limb).dot(spine.normalize_or_zero()).abs() < 0.6
    };
    legs.iter().chain(arms).all(is_down)
}
