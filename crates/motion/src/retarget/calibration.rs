//! Works out how each joint of a humanoid would be turned in a T-pose, whatever its own axes and rest pose are.
//!
//! The T-pose is in the body's frame: +y up, +z forward and +x to its left. The trunk and head are taken from the most
//! upright pose to be had, and each limb is then swung straight.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use rigbake_math::orientation::{arc, twist_angle};
use rigbake_scene::{Posture, Skinning, Vertices};

use crate::feet::rotation;
use crate::skeleton::{Skeleton, nearest_axis};
use crate::{Humanoid, Role, Side};

/// A rest or bind pose that slouches by no more than this many radians is a standing one, and is used.
const STANDING: f64 = 0.3;
/// The bind pose is used in place of the rest pose when it slouches by this much less.
const BIND_ADVANTAGE: f64 = 0.06;
/// A joint that bends less than this on average, as a sine, does not show its hinge.
const LEAST_BEND: f64 = 0.15;
/// In a modelled pose, a limb's roll is trusted unless its hinge is more than this many radians from the usual one.
const TRUSTED_ROLL: f64 = 0.6;

type Worlds = [DAffine3];

pub(super) struct Calibration {
    /// From the body's frame to the world that the clips are in.
    pub(super) to_world: DQuat,
    /// For each node with a role, its rotation in the T-pose.
    pub(super) t_pose: Vec<DQuat>,
    /// The length of a leg, from hip to ankle.
    pub(super) leg_length: f64,
    /// From the ankle to the toes, as a fraction of that.
    pub(super) foot_length: Option<f64>,
    /// The ankles' height when the feet are flat on the floor, if the file's own rest pose shows it.
    pub(super) ankle_height: Option<f64>,
}

struct Body<'a> {
    skeleton: &'a Skeleton<'a>,
    humanoid: &'a Humanoid,
}

impl Calibration {
    /// `frames` are world poses from all over its motion, if it has any. `is_y_up` is false when the format does not say.
    pub(super) fn of(skeleton: &Skeleton, humanoid: &Humanoid, frames: &[Vec<DAffine3>], is_y_up: bool) -> Self {
        let (body, bind) = (Body { skeleton, humanoid }, skeleton.bind_worlds());
        let moving_up = frames.iter().map(|frame| body.up(frame)).sum::<DVec3>();
        let up = if is_y_up || frames.is_empty() { DVec3::Y } else { nearest_axis(moving_up) };
        let own_slouch = |pose: &Worlds| body.slouch(pose, nearest_axis(body.up(pose)));
        let bind = bind.filter(|bind| own_slouch(bind) + BIND_ADVANTAGE < own_slouch(&skeleton.rest));
        let modelled = bind.as_ref().unwrap_or(&skeleton.rest);
        let frame = frames.iter().min_by(|a, b| body.slouch(a, up).total_cmp(&body.slouch(b, up)));
        let frame = frame.filter(|frame| own_slouch(modelled) > STANDING.max(body.slouch(frame, up)));
        let (pose, is_modelled) = (frame.unwrap_or(modelled), frame.is_none());

        let pose_up = if is_modelled { nearest_axis(body.up(pose)) } else { up };
        let from_pose = body.frame(pose, pose_up).inverse();
        let faces_as = if is_modelled && pose_up == up { pose } else { frames.first().unwrap_or(pose) };
        let forward = nearest_axis(body.frame(faces_as, up) * DVec3::Z);
        let to_world = DQuat::from_mat3(&DMat3::from_cols(up.cross(forward), up, forward));

        let mut t_pose: Vec<_> = pose.iter().map(|world| from_pose * rotation(world)).collect();
        let posed = Posed { body: &body, pose, from_pose, frames, is_modelled, has_flat_feet: is_modelled && is_y_up };
        for side in Side::BOTH {
            posed.straighten_arm(side, &mut t_pose);
            posed.straighten_leg(side, up, &mut t_pose);
        }
        let stands = std::ptr::eq(pose, &skeleton.rest) && is_y_up && pose_up == up;
        let floor = || skeleton.scene.rest_bounds().map_or(0.0, |bounds| bounds.min.y);
        let ankle = body.position(pose, Role::Foot(Side::Left)).map_or_else(floor, |ankle| ankle.y);
        let leg = [Role::UpperLeg, Role::LowerLeg, Role::Foot].map(|role| body.position(pose, role(Side::Left)));
        let leg_length = match leg {
            [Some(hip), Some(knee), Some(ankle)] => hip.distance(knee) + knee.distance(ankle),
            [hip, ..] => hip.map_or(1.0, |hip| hip.y - ankle),
        };
        let leg_length = leg_length.max(1e-9);
        let foot = leg[2].zip(body.position(pose, Role::Toes(Side::Left)));
        let foot_length = foot.map(|(ankle, toes)| ankle.distance(toes) / leg_length);
        Self { to_world, t_pose, leg_length, foot_length, ankle_height: stands.then_some(ankle) }
    }
}

impl Body<'_> {
    fn position(&self, pose: &Worlds, role: Role) -> Option<DVec3> {
        Some(pose[self.humanoid.joint(role)?].translation)
    }

    /// From one joint to another, as a unit vector.
    fn direction(&self, pose: &Worlds, from: Role, to: Role) -> Option<DVec3> {
        (self.position(pose, to)? - self.position(pose, from)?).try_normalize()
    }

    fn across(&self, pose: &Worlds, role: fn(Side) -> Role) -> DVec3 {
        self.direction(pose, role(Side::Right), role(Side::Left)).unwrap_or_default()
    }

    /// From between the hips to between the shoulders.
    fn up(&self, pose: &Worlds) -> DVec3 {
        let rise = |side| Some(self.position(pose, Role::UpperArm(side))? - self.position(pose, Role::UpperLeg(side))?);
        Side::BOTH.into_iter().filter_map(rise).sum::<DVec3>().normalize_or(DVec3::Y)
    }

    /// From the body's frame to the pose's world, given that world's up.
    fn frame(&self, pose: &Worlds, up: DVec3) -> DQuat {
        let left = self.across(pose, Role::UpperLeg) + self.across(pose, Role::UpperArm);
        let left = left.reject_from_normalized(up).normalize_or(up.any_orthonormal_vector());
        DQuat::from_mat3(&DMat3::from_cols(left, up, left.cross(up)))
    }

    /// How far a pose is from standing straight and square, in radians.
    fn slouch(&self, pose: &Worlds, world_up: DVec3) -> f64 {
        let (up, left) = (self.up(pose), self.across(pose, Role::UpperLeg));
        let bones = Side::BOTH
            .into_iter()
            .flat_map(|side| [(Role::UpperLeg(side), Role::LowerLeg(side)), (Role::LowerLeg(side), Role::Foot(side))]);
        let legs = bones.filter_map(|(from, to)| self.direction(pose, from, to)).map(|bone| {
            // Legs that stand apart are still straight.
            (bone - left * bone.dot(left) * 0.7).angle_between(-up) / 4.0
        });
        let twist = self.across(pose, Role::UpperArm).dot(left).clamp(-1.0, 1.0).acos();
        legs.sum::<f64>() + twist / 2.0 + up.angle_between(world_up) / 2.0
    }

    /// Where the flesh of a bone with no joint below it lies, at rest.
    fn flesh_direction(&self, joint: usize) -> Option<DVec3> {
        let scene = self.skeleton.scene;
        let (posture, mut vertices) = (Posture::at_rest(scene, &self.skeleton.hierarchy), Vertices::default());
        let mut sum = DVec3::ZERO;
        for (node, skin) in
            (0..scene.nodes.len()).filter_map(|node| Some((node, &scene.skins[scene.nodes[node].skin?])))
        {
            posture.vertices(scene, node, &mut vertices);
            let skinning = Skinning::new(scene, node);
            for (vertex, position) in vertices.positions.iter().enumerate() {
                let own = skinning.influences(vertex).iter().filter(|(index, _)| skin.joints[*index as usize] == joint);
                sum += (position.as_dvec3() - self.skeleton.position(joint))
                    * own.map(|(_, weight)| f64::from(*weight)).sum::<f64>();
            }
        }
        sum.try_normalize()
    }
}

/// The pose that the calibration starts from.
struct Posed<'a> {
    body: &'a Body<'a>,
    pose: &'a Worlds,
    /// From its world to the body's frame.
    from_pose: DQuat,
    frames: &'a [Vec<DAffine3>],
    /// Whether it is the rest or bind pose, and not a frame.
    is_modelled: bool,
    /// Whether it is a character's own standing pose. A capture's zero pose may have its legs splayed.
    has_flat_feet: bool,
}

impl Posed<'_> {
    fn direction(&self, from: Role, to: Role) -> Option<DVec3> {
        Some(self.from_pose * self.body.direction(self.pose, from, to)?)
    }

    fn correct(&self, role: Role, correction: DQuat, t_pose: &mut [DQuat]) {
        if let Some(joint) = self.body.humanoid.joint(role) {
            t_pose[joint] = correction * t_pose[joint];
        }
    }

    /// Swings a limb's two bones to point `along`, and rolls them so that it bends about `hinge`. Gives the correction of
    /// the lower bone.
    fn straighten(&self, [upper, lower, end]: [Role; 3], along: DVec3, hinge: DVec3, t_pose: &mut [DQuat]) -> DQuat {
        let Some(joint) = self.body.humanoid.joint(upper) else { return DQuat::IDENTITY };
        // A leg of one bone already stands straight, and its foot would pull the flesh's direction forward.
        let is_arm = matches!(upper, Role::UpperArm(_));
        let flesh = || Some(self.from_pose * self.body.flesh_direction(is_arm.then_some(joint)?)?);
        let mut correction = arc(self.direction(upper, lower).or_else(flesh).unwrap_or(along), along);
        let poses = || self.frames.iter().map(Vec::as_slice).chain([self.pose]);
        let bend = |pose: &Worlds| {
            let cross = self.body.direction(pose, upper, lower)?.cross(self.body.direction(pose, lower, end)?);
            Some(rotation(&pose[joint]).inverse() * cross)
        };
        let mean_bend = poses().filter_map(bend).sum::<DVec3>() / poses().count() as f64;
        if mean_bend.length() > LEAST_BEND {
            let found = (correction * t_pose[joint] * mean_bend).reject_from_normalized(along);
            let roll = found.cross(hinge).dot(along).atan2(found.dot(hinge));
            if !self.is_modelled || roll.abs() > TRUSTED_ROLL {
                correction = DQuat::from_axis_angle(along, roll) * correction;
            }
        }
        self.correct(upper, correction, t_pose);
        correction = arc(self.direction(lower, end).map_or(along, |bone| correction * bone), along) * correction;
        self.correct(lower, correction, t_pose);
        correction
    }

    fn straighten_arm(&self, side: Side, t_pose: &mut [DQuat]) {
        let (along, hand) = (DVec3::X * side.sign(), Role::Hand(side));
        let roles = [Role::UpperArm(side), Role::LowerArm(side), hand];
        let mut correction = self.straighten(roles, along, DVec3::NEG_Y * side.sign(), t_pose);
        let knuckle = |finger: usize| Role::Finger(side, finger, 0);
        if let Some(palm) = self.direction(hand, knuckle(2)) {
            correction = arc(correction * palm, along) * correction;
        }
        // Across the knuckles, from the little finger to the index, is forward when the palm is down.
        if let Some(across) = self.direction(knuckle(4), knuckle(1)).map(|across| correction * across) {
            let flat = across.reject_from_normalized(along);
            correction = DQuat::from_axis_angle(along, flat.cross(DVec3::Z).dot(along).atan2(flat.z)) * correction;
        }
        self.correct(hand, correction, t_pose);
        for finger in 0..5 {
            let mut correction = correction;
            for joint in 0..3 {
                let bone = self.direction(Role::Finger(side, finger, joint), Role::Finger(side, finger, joint + 1));
                // A thumb lies off the line of the arm in any pose.
                if let Some(bone) = bone.filter(|_| finger > 0) {
                    correction = arc(correction * bone, along) * correction;
                }
                self.correct(Role::Finger(side, finger, joint), correction, t_pose);
            }
        }
    }

    /// `up` is that of the frames.
    fn straighten_leg(&self, side: Side, up: DVec3, t_pose: &mut [DQuat]) {
        let (foot, toes) = (Role::Foot(side), Role::Toes(side));
        self.straighten([Role::UpperLeg(side), Role::LowerLeg(side), foot], DVec3::NEG_Y, DVec3::X, t_pose);
        // A foot is flat in the frames in which it is lowest.
        let height = |frame: &Worlds| {
            [foot, toes].into_iter().filter_map(|role| self.body.position(frame, role)).sum::<DVec3>().dot(up)
        };
        let mut lowest: Vec<_> = self.frames.iter().filter(|_| !self.has_flat_feet).collect();
        lowest.sort_by(|a, b| height(a).total_cmp(&height(b)));
        let flat = lowest.get(lowest.len() / 10).map(|frame| (&frame[..], self.body.frame(frame, up).inverse()));
        let (pose, from_pose) = flat.unwrap_or((self.pose, self.from_pose));
        let pointing = self.body.direction(pose, foot, toes).map(|toes| (from_pose * toes).with_y(0.0));
        let turned_out = pointing.map_or(0.0, |pointing| twist_angle(arc(DVec3::Z, pointing), DVec3::Y));
        for joint in [foot, toes].into_iter().filter_map(|role| self.body.humanoid.joint(role)) {
            t_pose[joint] = DQuat::from_rotation_y(-turned_out) * from_pose * rotation(&pose[joint]);
        }
    }
}
