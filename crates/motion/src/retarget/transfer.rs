//! Moves one pose from a source skeleton to a target. Each target joint turns in the world, from its reference pose, as
//! its source joint turns from its own. The hips go where the source's do, scaled to the target's legs.

use glam::{DAffine3, DQuat, DVec3};
use rigbake_math::invert;
use rigbake_math::orientation::arc;

use super::calibration::Calibration;
use super::matching::Pair;
use crate::feet::{rotation, shift, turn};
use crate::skeleton::{LocalPose, Skeleton};
use crate::{Humanoid, Role, Side};

/// Of the frames, the ankles are taken to be on the floor in the lowest this fraction.
const FLOOR_FRACTION: f64 = 0.05;
/// A foot that tilts by up to about this many radians is rolling on the floor. Past that it follows its leg.
const ROLLING_TILT: f64 = 2.0;

struct Link {
    from: usize,
    to: usize,
    /// The target joint's world rotation is the source joint's times this.
    offset: DQuat,
    /// For a limb that is a single bone: its direction in its own space, and the source's hand or foot to point at.
    aim: Option<(DVec3, usize)>,
    /// For a foot: its up in its own space, and the fraction of a small tilt that is taken out.
    levelling: Option<(DVec3, f64)>,
}

/// A joint that is kept in its place on another, which it does not hang from directly.
struct Rider {
    joint: usize,
    carrier: usize,
    /// In the carrier's space.
    position: DVec3,
}

pub(super) struct Transfer {
    /// The target's parents first.
    links: Vec<Link>,
    riders: Vec<Rider>,
    /// From the source's world to the target's.
    pub(super) align: DQuat,
    /// Target lengths for each of the source's.
    pub(super) scale: f64,
    /// The target joint that travels.
    pub(super) root: usize,
    /// The source's and the target's joints whose mean position is matched.
    anchors: [Vec<usize>; 2],
    /// The source's ankles, when the floor has to be found from the motion, and the target's height for them.
    floor: Option<([usize; 2], f64)>,
    /// In the target's world, from the source's scaled position.
    offset: DVec3,
    /// Whether a clip is moved to start over the target, as a capture from anywhere on a stage should be.
    recentres: bool,
}

fn mean_position(worlds: &[DAffine3], joints: &[usize]) -> DVec3 {
    joints.iter().map(|&joint| worlds[joint].translation).sum::<DVec3>() / joints.len() as f64
}

impl Transfer {
    /// By roles. `pairs` may also have joints with no role, which then go by the two rest poses.
    pub(super) fn between_humanoids(
        [source, target]: [&Skeleton; 2],
        [performer, character]: [&Humanoid; 2],
        [theirs, ours]: [&Calibration; 2],
        pairs: &[Pair],
        is_y_up: bool,
    ) -> Option<Self> {
        let align = ours.to_world * theirs.to_world.inverse();
        // A long foot on a short leg would lift the ankle, and so fold the knee, far more than the source's does.
        let levelling =
            theirs.foot_length.zip(ours.foot_length).map_or(0.0, |(theirs, ours)| (1.0 - theirs / ours).max(0.0));
        let links = pairs.iter().map(|&(from, to)| {
            let role = character.joints().find(|(_, joint)| *joint == to).map(|(role, _)| role);
            let aim = match role {
                Some(Role::UpperArm(side)) => Some((DVec3::X * side.sign(), Role::LowerArm(side), Role::Hand(side))),
                Some(Role::UpperLeg(side)) => Some((DVec3::NEG_Y, Role::LowerLeg(side), Role::Foot(side))),
                _ => None,
            };
            let aim = aim.filter(|(_, lower, _)| character.joint(*lower).is_none());
            let aim = aim.and_then(|(along, _, end)| Some((ours.t_pose[to].inverse() * along, performer.joint(end)?)));
            let is_foot = matches!(role, Some(Role::Foot(_) | Role::Toes(_)));
            let levelling = is_foot.then(|| (ours.t_pose[to].inverse() * DVec3::Y, levelling));
            Link { from, to, offset: theirs.t_pose[from].inverse() * ours.t_pose[to], aim, levelling }
        });
        let both = |humanoid: &Humanoid, role: fn(Side) -> Role| {
            Some([humanoid.joint(role(Side::Left))?, humanoid.joint(role(Side::Right))?])
        };
        let anchors = [both(performer, Role::UpperLeg)?.to_vec(), both(character, Role::UpperLeg)?.to_vec()];
        let (scale, our_ankles) = (ours.leg_length / theirs.leg_length, ours.ankle_height.unwrap_or(0.0));
        let rests =
            [align * mean_position(&source.rest, &anchors[0]) * scale, mean_position(&target.rest, &anchors[1])];
        let floor =
            both(performer, Role::Foot).filter(|_| theirs.ankle_height.is_none()).map(|ankles| (ankles, our_ankles));
        let from = if theirs.ankle_height.is_some() { rests[0] } else { DVec3::ZERO };
        let offset = (rests[1] - from).with_y(our_ankles - scale * theirs.ankle_height.unwrap_or(0.0));
        let root = character.joint(Role::Hips)?;
        let riders = riders(target, character);
        Some(Self {
            links: sorted(target, links),
            riders,
            align,
            scale,
            root,
            anchors,
            floor,
            offset,
            recentres: !is_y_up,
        })
    }

    /// For any other skeletons, whose rest poses are taken to be alike. `root` is the pair that travels.
    pub(super) fn between_rests([source, target]: [&Skeleton; 2], pairs: &[Pair], root: Pair) -> Self {
        let rest_offsets = || {
            pairs.iter().map(|&(from, to)| {
                (source.position(from) - source.position(root.0), target.position(to) - target.position(root.1))
            })
        };
        // The quarter turn about y that lines the two up best.
        let fit = |turn: &DQuat| rest_offsets().map(|(theirs, ours)| (*turn * theirs).dot(ours)).sum::<f64>();
        let turns =
            (0..4).rev().map(|quarter| DQuat::from_rotation_y(f64::from(quarter) * std::f64::consts::FRAC_PI_2));
        let align = turns.max_by(|a, b| fit(a).total_cmp(&fit(b))).unwrap_or_default();
        let (their_drop, our_drop) =
            rest_offsets().fold((0.0, 0.0), |(a, b): (f64, f64), (theirs, ours)| (a.max(-theirs.y), b.max(-ours.y)));
        let (their_size, our_size) =
            rest_offsets().fold((0.0, 0.0), |(a, b), (theirs, ours)| (a + theirs.length(), b + ours.length()));
        // Travel goes with the legs, if it stands on any.
        let has_legs = their_drop * pairs.len() as f64 > 0.2 * their_size && our_drop > 0.0;
        let scale = if has_legs {
            our_drop / their_drop
        } else if their_size > 0.0 {
            our_size / their_size
        } else {
            1.0
        };
        let links = pairs.iter().map(|&(from, to)| Link {
            from,
            to,
            offset: (align * rotation(&source.rest[from])).inverse() * rotation(&target.rest[to]),
            aim: None,
            levelling: None,
        });
        let offset = target.position(root.1) - align * source.position(root.0) * scale;
        let anchors = [vec![root.0], vec![root.1]];
        Self {
            links: sorted(target, links),
            riders: Vec::new(),
            align,
            scale,
            root: root.1,
            anchors,
            floor: None,
            offset,
            recentres: false,
        }
    }

    /// A source position in the target's world, but for a constant shift.
    pub(super) fn scaled(&self, position: DVec3) -> DVec3 {
        self.align * position * self.scale
    }

    /// The target's pose for each of the source's `frames`, which are world poses.
    pub(super) fn poses(&self, target: &Skeleton, frames: &[Vec<DAffine3>]) -> Vec<LocalPose> {
        let anchor = |frame: &[DAffine3]| self.scaled(mean_position(frame, &self.anchors[0]));
        let mut offset = self.offset;
        if let Some((ankles, height)) = self.floor {
            let lower = |frame: &Vec<DAffine3>| {
                ankles.map(|ankle| self.scaled(frame[ankle].translation).y).into_iter().fold(f64::MAX, f64::min)
            };
            let mut heights: Vec<_> = frames.iter().map(lower).collect();
            heights.sort_by(f64::total_cmp);
            offset.y = height - heights[(FLOOR_FRACTION * heights.len() as f64) as usize];
        }
        if self.recentres {
            offset = (mean_position(&target.rest, &self.anchors[1]) - anchor(&frames[0])).with_y(offset.y);
        }
        let pose = |frame: &Vec<DAffine3>| {
            let mut pose = target.rest_pose();
            for link in &self.links {
                let mut wanted = self.align * rotation(&frame[link.from]) * link.offset;
                if let Some((along, end)) = link.aim {
                    wanted = arc(wanted * along, self.align * (frame[end].translation - frame[link.from].translation))
                        * wanted;
                }
                if let Some((up, fraction)) = link.levelling {
                    let tilt = arc(wanted * up, DVec3::Y).to_scaled_axis();
                    wanted = DQuat::from_scaled_axis(tilt * fraction * (-(tilt.length() / ROLLING_TILT).powi(4)).exp())
                        * wanted;
                }
                let current = rotation(&target.world(&pose, link.to));
                turn(target, &mut pose, link.to, wanted * current.inverse());
            }
            self.seat_riders(target, &mut pose);
            let reached = self.anchors[1].iter().map(|&joint| target.world(&pose, joint).translation).sum::<DVec3>();
            shift(target, &mut pose, self.root, anchor(frame) + offset - reached / self.anchors[1].len() as f64);
            // Those outside the hips have been left behind.
            self.seat_riders(target, &mut pose);
            pose
        };
        frames.iter().map(pose).collect()
    }

    fn seat_riders(&self, target: &Skeleton, pose: &mut LocalPose) {
        for rider in &self.riders {
            let seat = target.world(pose, rider.carrier).transform_point3(rider.position);
            let gap = seat - target.world(pose, rider.joint).translation;
            shift(target, pose, rider.joint, gap);
        }
    }
}

/// A 3ds Max biped hangs its thighs from the spine and its collarbones from the neck, which would swing them out of
/// their sockets. Other rigs hang their feet from the root.
fn riders(target: &Skeleton, character: &Humanoid) -> Vec<Rider> {
    let hangs_from = |joint, role| character.joint(role).is_some_and(|above| target.hierarchy.contains(above, joint));
    let riders = character.joints().filter_map(|(role, joint)| {
        let carrier = match role {
            Role::UpperLeg(_) if hangs_from(joint, Role::Spine) => character.joint(Role::Hips),
            Role::Shoulder(_) if hangs_from(joint, Role::Neck) => target.parent(character.joint(Role::Neck)?),
            Role::Foot(side) if character.loose_feet.contains(&joint) => character.joint(Role::LowerLeg(side)),
            _ => None,
        }?;
        Some(Rider {
            joint,
            carrier,
            position: invert(&target.rest[carrier])?.transform_point3(target.position(joint)),
        })
    });
    riders.collect()
}

fn sorted(target: &Skeleton, links: impl Iterator<Item = Link>) -> Vec<Link> {
    let mut links: Vec<_> = links.collect();
    links.sort_by_key(|link| target.scene.lineage(link.to).count());
    links
}
