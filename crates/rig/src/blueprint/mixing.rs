//! What a clip takes from other clips, and what it does with its travel.

use std::collections::{BTreeMap, VecDeque};

use crate::{Blueprint, ClipSpec, Fault, Origin, Signal};

/// Another clip, blended over one.
#[derive(Clone)]
pub struct Layer {
    /// The other clip.
    pub clip: usize,
    /// A number from 0 to 1, on the time of the clip beneath.
    pub weight: Signal,
    /// Whether it adds its change since its first frame, rather than replacing what is beneath.
    pub additive: bool,
    /// Weights by node. Each holds for all below it, down to the next that is listed.
    pub mask: Option<BTreeMap<usize, f64>>,
    /// When it begins, in seconds of the clip beneath.
    pub start: f64,
    /// Its seconds for each second of the clip beneath. Not negative.
    pub speed: f64,
    /// Whether it repeats, rather than playing once.
    pub looping: bool,
    /// The seconds that it takes to come in, and to go out at the end of a single play.
    pub fade: f64,
    /// Where it was added.
    pub origin: Option<Origin>,
}

impl Layer {
    /// How much of its weight it has at a time of the clip beneath, given the length of its own clip.
    pub(crate) fn presence(&self, time: f64, duration: f64) -> f64 {
        let elapsed = time - self.start;
        let left = if self.looping || self.speed == 0.0 { f64::INFINITY } else { duration / self.speed - elapsed };
        // A frame's time may round to just outside an end that was meant to be on it.
        if elapsed < -1e-9 || left < -1e-6 {
            return 0.0;
        }
        if self.fade > 0.0 { (elapsed.min(left) / self.fade).clamp(0.0, 1.0) } else { 1.0 }
    }
}

/// What a clip does with a joint's travel.
#[derive(Clone)]
pub struct RootMotion {
    /// The node that travels.
    pub joint: usize,
    /// Where its travel goes.
    pub mode: RootMode,
    /// Where it was asked for.
    pub origin: Option<Origin>,
}

/// Where a joint's horizontal travel goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RootMode {
    /// It stays on the joint.
    Keep,
    /// It is removed.
    InPlace,
    /// It moves to this ancestor.
    Extract(usize),
}

impl Blueprint {
    /// Lays a clip over another, unless that would close a circle.
    pub fn add_layer(&mut self, clip: usize, layer: Layer) -> Result<(), Fault> {
        // For each clip that the layer is made of: the clip that uses it, as what, and where.
        let mut users = BTreeMap::from([(layer.clip, (clip, "layer", &layer.origin))]);
        let mut waiting = VecDeque::from([layer.clip]);
        while let Some(user) = waiting.pop_front() {
            let spec = &self.clips[user];
            let layers = spec.layers.iter().map(|layer| (layer.clip, "layer", &layer.origin));
            for (part, role, origin) in layers.chain(spec.base.map(|base| (base, "base", &spec.origin))) {
                users.entry(part).or_insert_with(|| {
                    waiting.push_back(part);
                    (user, role, origin)
                });
            }
        }
        if !users.contains_key(&clip) {
            self.clips[clip].layers.push(layer);
            return Ok(());
        }
        let (mut lines, mut part) = (Vec::new(), clip);
        while lines.is_empty() || part != clip {
            let (user, role, origin) = users[&part];
            let line = origin.as_ref().map(|origin| format!(" ({origin})")).unwrap_or_default();
            lines.push(format!("\n  {:?} has the {role} {:?}{line}", self.clip_label(user), self.clip_label(part)));
            part = user;
        }
        lines.reverse();
        Err(Fault::new(
            format!("the clips form a circle:{}", lines.concat()),
            "A clip cannot be part of itself. Put the shared motion in a clip of its own.",
        ))
    }

    /// Has a clip's latest layer measured from another clip's first frame or, with `None`, from the rest pose.
    #[doc(hidden)]
    pub fn set_layer_reference(&mut self, clip: usize, reference: Option<usize>) {
        let spec = &mut self.clips[clip];
        spec.edits.layer_references.insert(spec.layers.len().saturating_sub(1), reference);
    }

    /// Leaves one clip to compile. Those that it is not made of are emptied, since the script may not have finished them.
    #[doc(hidden)]
    pub fn keep_only(&mut self, clip: usize) {
        let (mut is_part, mut waiting) = (vec![false; self.clips.len()], vec![clip]);
        while let Some(part) = waiting.pop() {
            if !std::mem::replace(&mut is_part[part], true) {
                let spec = &self.clips[part];
                waiting.extend(spec.layers.iter().map(|layer| layer.clip).chain(spec.base));
                waiting.extend(spec.edits.layer_references.values().flatten());
            }
        }
        for (index, spec) in self.clips.iter_mut().enumerate() {
            if !is_part[index] {
                *spec = ClipSpec { duration: Some(0.0), ..ClipSpec::default() };
            }
            spec.removed = index != clip;
            spec.edits.events.clear();
        }
    }

    /// The time before the first key of an imported clip that a script has not added to.
    pub(crate) fn lead_in(&self, clip: usize) -> f64 {
        let spec = &self.clips[clip];
        let untouched =
            spec.imported.filter(|_| spec.assignments.is_empty() && spec.layers.is_empty() && spec.duration.is_none());
        let channels = untouched.iter().flat_map(|&index| &self.scene.clips[index].channels);
        let moving = channels.filter(|channel| channel.times.first() < channel.times.last());
        moving.map(|channel| f64::from(channel.times[0])).reduce(f64::min).unwrap_or(0.0).max(0.0)
    }

    /// A clip's length in seconds, or `None` while nothing gives it one. Layers count only when nothing else does.
    pub fn clip_duration(&self, clip: usize) -> Option<f64> {
        self.layered_duration(clip, 0, &mut BTreeMap::new())
    }

    /// A clip's length in seconds, without its layers.
    fn keyed_duration(&self, clip: usize, depth: usize, known: &mut BTreeMap<usize, Option<f64>>) -> Option<f64> {
        let mut longest = None;
        for spec in std::iter::successors(Some(&self.clips[clip]), |spec| Some(&self.clips[spec.base?])) {
            let retimed = spec.edits.retime.as_ref().zip(spec.base).filter(|_| depth <= MOST_NESTING);
            let retimed = retimed
                .and_then(|(retime, base)| Some(retime.duration(self.layered_duration(base, depth + 1, known)?)));
            let last_keys = spec.assignments.iter().filter_map(|assignment| Some(assignment.signal.as_curve()?.end()));
            let ends = last_keys.chain(spec.imported.map(|index| self.scene.clips[index].duration())).chain(retimed);
            longest = spec.duration.or(ends.reduce(f64::max)).into_iter().chain(longest).reduce(f64::max);
            if spec.duration.is_some() || spec.edits.retime.is_some() {
                break;
            }
        }
        longest.map(|end| end.max(0.0))
    }

    fn layered_duration(&self, clip: usize, depth: usize, known: &mut BTreeMap<usize, Option<f64>>) -> Option<f64> {
        if let Some(duration) = known.get(&clip) {
            return *duration;
        }
        // Compiling refuses a clip that is this deep.
        let duration =
            self.keyed_duration(clip, depth, known).or((depth > MOST_NESTING).then_some(0.0)).or_else(|| {
                let spec = &self.clips[clip];
                let base = spec.base.and_then(|base| self.layered_duration(base, depth + 1, known));
                let ends = spec.layers.iter().filter(|layer| layer.speed > 0.0).filter_map(|layer| {
                    Some((layer.start + self.layered_duration(layer.clip, depth + 1, known)? / layer.speed).max(0.0))
                });
                base.or(ends.reduce(f64::max))
            });
        known.insert(clip, duration);
        duration
    }
}

/// The most layers and bases that may lie on one another, which bounds the recursion of their sources.
pub(crate) const MOST_NESTING: usize = 200;
