//! The parts of a humanoid, as VRM 1.0 lists them.

use crate::Side;

/// A finger, from the thumb outward.
pub(crate) const FINGERS: [&str; 5] = ["thumb", "index", "middle", "ring", "little"];

/// What a joint is to a humanoid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are VRM's")]
pub enum Role {
    Hips,
    Spine,
    Chest,
    UpperChest,
    Neck,
    Head,
    Jaw,
    Eye(Side),
    Shoulder(Side),
    UpperArm(Side),
    LowerArm(Side),
    Hand(Side),
    UpperLeg(Side),
    LowerLeg(Side),
    Foot(Side),
    Toes(Side),
    /// The finger, from 0 for the thumb to 4, and its joint, from 0 at the hand to 2.
    Finger(Side, usize, usize),
}

impl Role {
    /// Parents before their children.
    pub fn all() -> impl Iterator<Item = Self> {
        let middle = [Self::Hips, Self::Spine, Self::Chest, Self::UpperChest, Self::Neck, Self::Head, Self::Jaw];
        let sided = Side::BOTH.into_iter().flat_map(|side| {
            let limbs = [
                Self::Eye,
                Self::UpperLeg,
                Self::LowerLeg,
                Self::Foot,
                Self::Toes,
                Self::Shoulder,
                Self::UpperArm,
                Self::LowerArm,
                Self::Hand,
            ];
            let fingers =
                (0..FINGERS.len()).flat_map(move |finger| (0..3).map(move |joint| Self::Finger(side, finger, joint)));
            limbs.map(|role| role(side)).into_iter().chain(fingers)
        });
        middle.into_iter().chain(sided)
    }

    /// VRM's name in snake case, such as `left_upper_leg`.
    pub fn name(self) -> String {
        let (side, part) = match self {
            Self::Hips => (None, "hips"),
            Self::Spine => (None, "spine"),
            Self::Chest => (None, "chest"),
            Self::UpperChest => (None, "upper_chest"),
            Self::Neck => (None, "neck"),
            Self::Head => (None, "head"),
            Self::Jaw => (None, "jaw"),
            Self::Eye(side) => (Some(side), "eye"),
            Self::Shoulder(side) => (Some(side), "shoulder"),
            Self::UpperArm(side) => (Some(side), "upper_arm"),
            Self::LowerArm(side) => (Some(side), "lower_arm"),
            Self::Hand(side) => (Some(side), "hand"),
            Self::UpperLeg(side) => (Some(side), "upper_leg"),
            Self::LowerLeg(side) => (Some(side), "lower_leg"),
            Self::Foot(side) => (Some(side), "foot"),
            Self::Toes(side) => (Some(side), "toes"),
            Self::Finger(side, finger, joint) => {
                let joints = if finger == 0 {
                    ["metacarpal", "proximal", "distal"]
                } else {
                    ["proximal", "intermediate", "distal"]
                };
                return format!("{}_{}_{}", side.name(), FINGERS[finger], joints[joint]);
            }
        };
        side.map_or(part.into(), |side| format!("{}_{part}", side.name()))
    }

    /// From its name, in snake case or in VRM's own camel case.
    pub fn named(name: &str) -> Option<Self> {
        let plain = name.replace('_', "").to_lowercase();
        Self::all().find(|role| role.name().replace('_', "") == plain)
    }
}
