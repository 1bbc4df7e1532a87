//! Puts the clips of one skeleton on another: copied when the two are the same, by roles between humanoids, and by
//! names and chains otherwise.

mod calibration;
mod footing;
mod frames;
mod matching;
#[cfg(test)]
mod tests;
mod transfer;

use rigbake_scene::{Channel, Clip, Scene, Target};

use crate::skeleton::Skeleton;
use crate::{Humanoid, Leg, Role};
use calibration::Calibration;
use footing::Footing;
pub use matching::Pair;
use transfer::Transfer;

/// The source is calibrated from about this many frames of its clips.
const CALIBRATION_FRAMES: usize = 240;
/// Skeletons that are no humanoids match when this fraction of the target's joints is paired.
const LEAST_PAIRED: f64 = 0.5;

/// One side of a retargeting.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Performer<'a> {
    /// With its clips, on the source side.
    pub scene: &'a Scene,
    /// The roles that its file or a script declares.
    pub declared: &'a [(Role, Option<usize>)],
    /// False for a format that does not say which way is up.
    pub is_y_up: bool,
}

impl<'a> Performer<'a> {
    /// One that declares no roles, with +y up.
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, declared: &[], is_y_up: true }
    }
}

/// How motion gets from one skeleton to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// They are the same skeleton, so keys are copied.
    Copy,
    /// Both are humanoids.
    Humanoid,
    /// Joints are paired by their names and chains, and by the map.
    Names,
}

/// Why two skeletons cannot be matched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unmatched {
    /// Whether the source is a humanoid, and whether the target is.
    pub are_humanoids: [bool; 2],
    /// The pairs that were found.
    pub pairs: Vec<Pair>,
}

/// A clip on the target.
#[non_exhaustive]
pub struct Retargeted {
    /// With no name.
    pub clip: Clip,
    /// The mean over its contacts of how far a planted foot drifts along the floor. `None` with no contacts.
    pub foot_slide: Option<f64>,
}

/// Two skeletons, matched.
pub struct Retargeter<'a> {
    source: Skeleton<'a>,
    target: Skeleton<'a>,
    method: Method,
    pairs: Vec<Pair>,
    /// `None` when keys are copied.
    transfer: Option<Transfer>,
    footing: Footing,
}

impl<'a> Retargeter<'a> {
    /// `map` gives source joints another target joint, or none, over the pairs that are found.
    pub fn new(
        source: Performer<'a>,
        target: Performer<'a>,
        map: &[(usize, Option<usize>)],
    ) -> Result<Self, Unmatched> {
        let mut this = Self {
            source: Skeleton::new(source.scene),
            target: Skeleton::new(target.scene),
            method: Method::Copy,
            pairs: Vec::new(),
            transfer: None,
            footing: Footing::default(),
        };
        this.pairs = matching::by_name(&this.source, &this.target);
        apply_map(&mut this.pairs, map);
        if source.is_y_up && matching::is_same_skeleton(&this.source, &this.target, &this.pairs) {
            return Ok(this);
        }
        let [mut performer, mut character] = [source, target].map(|side| Humanoid::find(side.scene, side.declared));
        // Where only one side is known, the map says which of the other's joints have the same roles.
        let mapped = |known: &Humanoid, flip: bool| {
            let pairs = map.iter().filter_map(|&(from, to)| Some(if flip { (to?, from) } else { (from, to?) }));
            let roles = pairs
                .filter_map(|(ours, theirs)| Some((known.joints().find(|(_, joint)| *joint == ours)?.0, Some(theirs))));
            roles.collect::<Vec<_>>()
        };
        if let (Some(known), None) = (&character, &performer) {
            performer = Humanoid::find(source.scene, &mapped(known, true));
        } else if let (Some(known), None) = (&performer, &character) {
            character = Humanoid::find(target.scene, &mapped(known, false));
        }
        let are_humanoids = [performer.is_some(), character.is_some()];
        match performer.zip(character) {
            Some((mut performer, character)) => {
                mapped(&character, true).into_iter().for_each(|(role, joint)| performer.set(role, joint));
                this.match_humanoids([&performer, &character], map, source.is_y_up);
            }
            None => this.match_names(map),
        }
        if this.transfer.is_some() { Ok(this) } else { Err(Unmatched { are_humanoids, pairs: this.pairs }) }
    }

    /// How it works.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Each source joint that is used, with the target joint that it moves.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// What turns and scales the source's world to suit the target, and the pair that travels. `None` when keys are copied.
    #[doc(hidden)]
    pub fn alignment(&self) -> Option<(glam::DMat3, Pair)> {
        let transfer = self.transfer.as_ref()?;
        let root = self.pairs.iter().find(|pair| pair.1 == transfer.root)?;
        Some((glam::DMat3::from_quat(transfer.align) * transfer.scale, *root))
    }

    fn match_humanoids(
        &mut self,
        [performer, character]: [&Humanoid; 2],
        map: &[(usize, Option<usize>)],
        is_y_up: bool,
    ) {
        let clips = &self.source.scene.clips;
        let each = (CALIBRATION_FRAMES / clips.len().max(1)).max(2);
        let spread = |clip: &Clip| {
            frames::sample(&self.source, clip, (0..each).map(|step| clip.duration() * step as f64 / (each - 1) as f64))
        };
        let frames: Vec<_> = clips.iter().flat_map(spread).collect();
        let theirs = Calibration::of(&self.source, performer, &frames, is_y_up);
        let mut ours = Calibration::of(&self.target, character, &[], true);

        let top_of_spine = |humanoid: &Humanoid| {
            [Role::UpperChest, Role::Chest, Role::Spine].into_iter().find(|&role| humanoid.joint(role).is_some())
        };
        let pairs = character.joints().filter_map(|(role, joint)| match role {
            // The arms hang from the top of the spine, however many joints it has.
            _ if Some(role) == top_of_spine(character) => Some((performer.joint(top_of_spine(performer)?)?, joint)),
            // A capture's single finger joint is mostly noise.
            Role::Finger(side, finger, _) => {
                performer.joint(Role::Finger(side, finger, 1)).and(Some((performer.joint(role)?, joint)))
            }
            _ => Some((performer.joint(role)?, joint)),
        });
        self.pairs = pairs.collect();
        apply_map(&mut self.pairs, map);
        self.footing = Footing::of_humanoid(&self.target, [performer, character], &self.pairs, &mut ours);
        let skeletons = [&self.source, &self.target];
        self.transfer =
            Transfer::between_humanoids(skeletons, [performer, character], [&theirs, &ours], &self.pairs, is_y_up);
        self.method = Method::Humanoid;
    }

    fn match_names(&mut self, map: &[(usize, Option<usize>)]) {
        let (source, target) = (&self.source, &self.target);
        let joints = matching::joints(target);
        self.pairs.retain(|pair| joints.contains(&pair.1) || map.contains(&(pair.0, Some(pair.1))));
        matching::extend_chains(source, target, &mut self.pairs);
        apply_map(&mut self.pairs, map);
        self.method = Method::Names;
        let is_enough =
            self.pairs.len() as f64 >= LEAST_PAIRED * joints.len() as f64 || map.iter().any(|(_, to)| to.is_some());
        // The body hangs from the lowest pair that most others are below.
        let carries = |pair: &&Pair| {
            10 * self.pairs.iter().filter(|other| target.hierarchy.contains(pair.1, other.1)).count()
                >= 8 * self.pairs.len()
        };
        let root = self
            .pairs
            .iter()
            .filter(carries)
            .max_by_key(|pair| target.scene.lineage(pair.1).count())
            .or(self.pairs.first());
        let Some(&root) = root.filter(|_| is_enough) else { return };
        self.transfer = Some(Transfer::between_rests([source, target], &self.pairs, root));

        let floor = self.pairs.iter().map(|pair| target.position(pair.1).y).fold(f64::INFINITY, f64::min);
        let rise = target.position(root.1).y - floor;
        let is_foot = |&&(_, to): &&Pair| {
            crate::side_of(target.name(to)).is_some()
                && target.hierarchy.children(to).is_empty()
                && target.position(to).y < floor + 0.1 * rise
        };
        let legs = self.pairs.iter().filter(is_foot).filter_map(|&(from, to)| {
            let chain: Vec<_> =
                target.scene.lineage(to).take_while(|&node| crate::side_of(target.name(node)).is_some()).collect();
            let length = |a: usize, b: usize| target.position(a).distance(target.position(b));
            let shorter = |joints: &[usize]| length(joints[0], joints[1]).min(length(joints[1], joints[2]));
            let &[ankle, knee, hip] = chain.windows(3).max_by(|a, b| shorter(a).total_cmp(&shorter(b)))? else {
                return None;
            };
            Some((Leg { hip, knee, ankle, planted: to }, from))
        });
        let mut legs: Vec<_> = legs.collect();
        legs.dedup_by_key(|(leg, _)| leg.hip);
        self.footing = Footing::of_legs(target, &legs, rise);
    }

    /// One of the source's clips, sampled at `fps` unless its keys are copied.
    pub fn clip(&self, clip: &Clip, fps: f64, locks_feet: bool) -> Retargeted {
        let Some(transfer) = &self.transfer else { return Retargeted { clip: self.copied(clip), foot_slide: None } };
        let steps = if clip.duration() > 0.0 { ((clip.duration() * fps).round() as usize).max(1) } else { 0 };
        let step = clip.duration() / steps.max(1) as f64;
        let times: Vec<_> = (0..=steps).map(|frame| frame as f64 * step).collect();
        let mut frames = frames::sample(&self.source, clip, times.iter().copied());
        frames::drop_calibration_pose(&mut frames);
        let mut poses = transfer.poses(&self.target, &frames);
        let motion = footing::Motion { transfer, frames: &frames, step, is_loop: clip.is_closed() };
        let foot_slide = self.footing.settle(&self.target, &motion, &mut poses, locks_feet);
        let mut channels = frames::channels(&self.target, &poses, &times);
        channels.extend(
            self.copied(clip).channels.into_iter().filter(|channel| matches!(channel.target, Target::Weights(_))),
        );
        Retargeted { clip: Clip { channels, ..Clip::default() }, foot_slide }
    }

    /// The clip's own keys, on the paired nodes.
    fn copied(&self, clip: &Clip) -> Clip {
        let channels = clip.channels.iter().filter_map(|channel| {
            let &(_, to) = self.pairs.iter().find(|pair| Some(pair.0) == channel.target.node())?;
            let target = match channel.target {
                Target::Translation(_) => Target::Translation(to),
                Target::Rotation(_) => Target::Rotation(to),
                Target::Scale(_) => Target::Scale(to),
                _ => (self.target.scene.rest_weights(to).len() == channel.width()).then_some(Target::Weights(to))?,
            };
            Some(Channel { target, source: None, ..channel.clone() })
        });
        Clip { channels: channels.collect(), ..Clip::default() }
    }
}

fn apply_map(pairs: &mut Vec<Pair>, map: &[(usize, Option<usize>)]) {
    pairs.retain(|&(from, to)| map.iter().all(|&(source, target)| source != from && target != Some(to)));
    pairs.extend(map.iter().filter_map(|&(from, to)| Some((from, to?))));
}
