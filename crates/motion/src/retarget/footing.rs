//! The target's feet: where its floor is, when each foot is on it, and how they are kept there.

use glam::{DAffine3, DQuat, DVec3};

use super::calibration::Calibration;
use super::matching::Pair;
use super::transfer::Transfer;
use crate::feet::{Planting, Sole, plant, rotation, stand, turn};
use crate::skeleton::{LocalPose, Skeleton};
use crate::{ContactLimits, Contacts, Humanoid, Leg, Role, Side};

/// A person is about this many legs tall, which sets what counts as a planted foot.
const HEIGHT_IN_LEGS: f64 = 2.1;
/// A foot that is still, but more than this fraction of the character's height above the floor, is not planted on it.
const AIRBORNE: f64 = 0.05;
/// A character that rests in mid-stride is over a floor at 0, if its lower foot is within this many legs of that.
const NEAR_ZERO: f64 = 0.5;

struct Foot {
    /// `None` when IK cannot place it.
    leg: Option<Leg>,
    /// The source joint that says when it is planted.
    source: Option<usize>,
}

#[derive(Default)]
pub(super) struct Footing {
    feet: Vec<Foot>,
    /// One for each foot.
    soles: Vec<Sole>,
    /// The joints that move a whole humanoid.
    body: Vec<usize>,
    height: f64,
}

/// One of the source's clips.
pub(super) struct Motion<'a> {
    pub(super) transfer: &'a Transfer,
    /// World poses, `step` seconds apart.
    pub(super) frames: &'a [Vec<DAffine3>],
    pub(super) step: f64,
    pub(super) is_loop: bool,
}

impl Footing {
    /// Each leg comes with its source joint, and stands on the floor at rest. The hips are `rise` above that.
    pub(super) fn of_legs(target: &Skeleton, legs: &[(Leg, usize)], rise: f64) -> Self {
        Self {
            feet: legs.iter().map(|&(leg, source)| Foot { leg: Some(leg), source: Some(source) }).collect(),
            soles: legs.iter().map(|(leg, _)| Sole::of(target, leg.ankle, leg.planted, DQuat::IDENTITY)).collect(),
            body: Vec::new(),
            height: HEIGHT_IN_LEGS * rise,
        }
    }

    /// Also gives `ours` the height of its ankles, where the rest pose does not show it.
    pub(super) fn of_humanoid(
        target: &Skeleton,
        [performer, character]: [&Humanoid; 2],
        pairs: &[Pair],
        ours: &mut Calibration,
    ) -> Self {
        let body = character.joint(Role::Hips).into_iter().chain(character.loose_feet.iter().copied()).collect();
        let mut this = Self { body, height: HEIGHT_IN_LEGS * ours.leg_length, ..Self::default() };
        let (mut flat, mut ankles) = (target.rest_pose(), Vec::new());
        for side in Side::BOTH {
            let first = |of: &Humanoid, roles: &[fn(Side) -> Role]| roles.iter().find_map(|role| of.joint(role(side)));
            let is_mapped = pairs.iter().any(|pair| Some(pair.1) == character.joint(Role::UpperLeg(side)));
            let ankle = first(character, &[Role::Foot, Role::LowerLeg, Role::UpperLeg]);
            let Some(ankle) = ankle.filter(|_| is_mapped) else { continue };
            let toes = character.joint(Role::Toes(side)).unwrap_or(ankle);
            this.feet.push(Foot { leg: character.leg(side), source: first(performer, &[Role::Toes, Role::Foot]) });
            let tilt = rotation(&target.rest[ankle]) * (ours.to_world * ours.t_pose[ankle]).inverse();
            this.soles.push(Sole::of(target, ankle, toes, tilt));
            for joint in [ankle, toes] {
                let current = rotation(&target.world(&flat, joint));
                turn(target, &mut flat, joint, ours.to_world * ours.t_pose[joint] * current.inverse());
            }
            ankles.extend(character.joint(Role::Foot(side)));
        }
        let lowest = this.soles.iter().map(|sole| sole.floor).fold(f64::INFINITY, f64::min);
        let is_posed = ours.ankle_height.is_none() && lowest.abs() < NEAR_ZERO * ours.leg_length;
        this.soles.iter_mut().for_each(|sole| sole.floor = if is_posed { 0.0 } else { lowest });
        if let (None, Some(&ankle), Some(sole)) = (ours.ankle_height, ankles.first(), this.soles.first()) {
            ours.ankle_height = Some(target.position(ankle).y - sole.clearance(target, &flat));
        }
        this
    }

    /// Plants the feet, if `locks`. Gives the mean over contacts of how far one then drifts.
    pub(super) fn settle(
        &self,
        target: &Skeleton,
        motion: &Motion,
        poses: &mut [LocalPose],
        locks: bool,
    ) -> Option<f64> {
        let contacts =
            self.feet.iter().zip(&self.soles).map(|(foot, sole)| self.contacts(target, foot, sole, motion, poses));
        let (mut plantings, mut down) = (Vec::new(), vec![false; poses.len()]);
        let last = (poses.len() - 1).max(1);
        for ((contacts, foot), sole) in contacts.zip(&self.feet).zip(&self.soles) {
            for sample in contacts.spans.iter().flat_map(|&(from, to)| from..=to) {
                down[if sample > last { sample - last } else { sample }] = true;
            }
            plantings.extend(foot.leg.map(|leg| Planting { leg, contacts, sole: Some(sole) }));
        }
        if locks && !plantings.is_empty() {
            plant(target, &plantings, poses, motion.step, motion.is_loop);
        } else if locks && !self.soles.is_empty() {
            if motion.is_loop {
                down[0] |= down[poses.len() - 1];
                down[poses.len() - 1] = down[0];
            }
            stand(target, &self.body, (&self.soles, &down), poses, motion.step, motion.is_loop);
        }
        slide(target, &plantings, poses, motion.step)
    }

    fn contacts(&self, target: &Skeleton, foot: &Foot, sole: &Sole, motion: &Motion, poses: &[LocalPose]) -> Contacts {
        let Some(source) = foot.source else { return Contacts::default() };
        let path: Vec<_> =
            motion.frames.iter().map(|frame| motion.transfer.scaled(frame[source].translation)).collect();
        let mut contacts = Contacts::find(&path, motion.step, motion.is_loop, ContactLimits::for_size(self.height));
        let clearance = |sample: usize| sole.clearance(target, &poses[sample % poses.len()]);
        contacts.spans.retain(|&(from, to)| clearance(from.midpoint(to)) < AIRBORNE * self.height);
        contacts
    }
}

fn slide(target: &Skeleton, plantings: &[Planting], poses: &[LocalPose], step: f64) -> Option<f64> {
    let slides = plantings.iter().flat_map(|planting| {
        let on_ground = move |sample: usize| {
            let position = target.world(&poses[sample], planting.leg.planted).translation;
            position.with_y(0.0) - planting.contacts.ground_velocity * (sample as f64 * step)
        };
        planting.contacts.spans.iter().map(move |&(from, to)| {
            let start = on_ground(from);
            (from..=to.min(poses.len() - 1)).map(|sample| DVec3::distance(start, on_ground(sample))).fold(0.0, f64::max)
        })
    });
    let slides: Vec<_> = slides.collect();
    (!slides.is_empty()).then(|| slides.iter().sum::<f64>() / slides.len() as f64)
}
