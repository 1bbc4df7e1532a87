//! Measures baked clips as an engine with a [`Departure`] plays them. A cheap estimate for each channel picks the
//! moments most likely to be worst, and only those are played in full and compared with the rig.

use std::collections::HashSet;
use std::ops::Range;

use glam::DQuat;
use rayon::prelude::*;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Channel, Hierarchy, Posture, Scene, Target};

use super::EngineError;
use super::departure::Departure;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::measure::{ErrorMetric, WorldState};

/// A channel that the engine moves by less than this fraction of the tolerance is taken to play by glTF's rules.
const HARMLESS: f64 = 0.02;
/// How many moments are played in full, at frames and again between them.
const MOST_MEASURED: usize = 48;
/// The channels of a chain add up, so a moment may be out by this many times the estimate of its worst channel.
const CHAIN_FACTOR: f64 = 3.0;
/// Enough for that many moments, though each is suspected by dozens of channels.
const SORTED_AT_ONCE: usize = 2048;
/// Fewer are not worth handing to another thread.
const LEAST_CHANNELS_FOR_A_THREAD: usize = 64;

/// A moment that may be out, with the estimate that says so.
#[derive(Clone, Copy)]
struct Suspect {
    clip: usize,
    time: f64,
    estimate: f64,
}

pub(super) struct NodeErrors<'a> {
    context: &'a Context<'a>,
    rig_clips: &'a [&'a RigClip],
    clips: &'a [KeyedClip],
    /// As baked.
    scene: &'a Scene,
    hierarchy: Hierarchy,
    rest: Posture,
    /// Of the baked scene, when it has fitted joints, which the rig does not have to compare with.
    skin_metric: Option<ErrorMetric<'a>>,
    /// See [`ErrorMetric::radii`], at rest.
    radii: Vec<f64>,
}

impl<'a> NodeErrors<'a> {
    pub(super) fn new(
        context: &'a Context,
        rig_clips: &'a [&'a RigClip],
        clips: &'a [KeyedClip],
        scene: &'a Scene,
    ) -> Self {
        let hierarchy = Hierarchy::new(&scene.nodes);
        let rest = Posture::at_rest(scene, &hierarchy);
        let has_new_nodes = scene.nodes.len() > context.rig.scene().nodes.len();
        let skin_metric =
            has_new_nodes.then(|| ErrorMetric::new(scene, context.diagonal, &context.control.instances, |_| false));
        let mut radii = Vec::new();
        skin_metric.as_ref().unwrap_or(context.metric).radii(&rest.worlds, &mut radii);
        Self { context, rig_clips, clips, scene, hierarchy, rest, skin_metric, radii }
    }

    /// The worst over some of the clips, which is no less than their error under glTF's rules.
    pub(super) fn measure(&self, departure: Departure, clips: Range<usize>) -> Result<EngineError, Fault> {
        let [at_frames, between] = self.suspects(departure, clips.clone(), self.context.holds_between_frames);
        let ideal = EngineError::of(&self.clips[clips]);
        let at_frames = self.worst(departure, at_frames, ideal.at_frames)?;
        Ok(EngineError { at_frames, between: self.worst(departure, between, ideal.between)? })
    }

    /// The worst over all clips.
    pub(super) fn error_at_frames(&self, departure: Departure) -> Result<f64, Fault> {
        let [at_frames, _] = self.suspects(departure, 0..self.clips.len(), false);
        self.worst(departure, at_frames, EngineError::of(self.clips).at_frames)
    }

    /// Those at frames, and those between them.
    fn suspects(&self, departure: Departure, clips: Range<usize>, looks_between: bool) -> [Vec<Suspect>; 2] {
        let found: Vec<_> =
            clips.into_par_iter().map(|clip| self.suspects_in(departure, clip, looks_between)).collect();
        let (at_frames, between): (Vec<_>, Vec<_>) = found.into_iter().flatten().unzip();
        [at_frames.concat(), between.concat()]
    }

    /// The same for each channel of one clip.
    fn suspects_in(&self, departure: Departure, clip: usize, looks_between: bool) -> Vec<(Vec<Suspect>, Vec<Suspect>)> {
        let (rig_clip, keyed, context) = (self.rig_clips[clip], &self.clips[clip], self.context);
        // The fit has already measured its own channels under nlerp.
        let fitted: HashSet<_> = keyed.baked.iter().filter(|_| departure == Departure::Lerp).collect();
        let moving = keyed.clip.channels.iter().filter(|channel| is_transform(channel) && channel.times.len() > 1);
        let channels: Vec<_> = moving.filter(|channel| !fitted.contains(&channel.target)).collect();
        let found = channels.into_par_iter().with_min_len(LEAST_CHANNELS_FOR_A_THREAD).map(|channel| {
            let metric = self.skin_metric.as_ref().unwrap_or(context.metric);
            let lever = metric.lever(&channel.target, &self.rest.worlds, &self.radii).max(1e-12);
            let (harmless, mut distance) = (HARMLESS * context.tolerance, departure.distances(channel, rig_clip));
            let mut suspect = |time: f64| {
                let estimate = distance(time) * lever;
                (estimate > harmless).then_some(Suspect { clip, time, estimate })
            };
            let (mut at_frames, mut between, mut last) = (Vec::new(), Vec::new(), None);
            for (span @ [start, end], worst) in departure.spans(channel, rig_clip, harmless / lever) {
                // Several keys in one cell of an import's grid give the same span.
                if last.replace(span) != Some(span) {
                    let inside =
                        (start * rig_clip.fps + 1e-3).ceil() as usize..(end * rig_clip.fps - 1e-3).ceil() as usize;
                    let inside = inside.take_while(|&frame| frame < rig_clip.frame_count());
                    at_frames.extend(inside.filter_map(|frame| suspect(rig_clip.frame_time(frame))));
                }
                if looks_between {
                    between.extend(suspect(worst));
                }
            }
            (at_frames, between)
        });
        found.collect()
    }

    fn worst(&self, departure: Departure, mut suspects: Vec<Suspect>, ideal: f64) -> Result<f64, Fault> {
        let (mut worst, mut measured) = (ideal, HashSet::new());
        for next in 0..suspects.len() {
            if next % SORTED_AT_ONCE == 0 {
                sort_first(&mut suspects[next..]);
            }
            let Suspect { clip, time, estimate } = suspects[next];
            if measured.len() == MOST_MEASURED || ideal + CHAIN_FACTOR * estimate <= worst {
                break;
            }
            if measured.insert((clip, time.to_bits())) {
                worst = worst.max(self.error_at(departure, clip, time)?);
            }
        }
        Ok(worst)
    }

    fn error_at(&self, departure: Departure, clip: usize, time: f64) -> Result<f64, Fault> {
        let (context, rig_clip, keyed) = (self.context, self.rig_clips[clip], &self.clips[clip]);
        context.control.check()?;
        let mut ideal = self.rest.clone();
        ideal.play(self.scene, &self.hierarchy, &keyed.clip.channels, time);
        let mut played = ideal.clone();
        for channel in keyed.clip.channels.iter().filter(|channel| is_transform(channel)) {
            let lanes = departure.player(channel, rig_clip)(time);
            match channel.target {
                Target::Translation(node) => played.locals[node].translation = lanes.truncate(),
                Target::Rotation(node) => played.locals[node].rotation = DQuat::from_vec4(lanes),
                Target::Scale(node) => played.locals[node].scale = lanes.truncate(),
                _ => {}
            }
        }
        played.play(self.scene, &self.hierarchy, &[], time);
        let error = context.metric.distance_at(context.rig, rig_clip, time, &played)?;
        let Some(metric) = &self.skin_metric else { return Ok(error) };
        // The fit's error and the engine's are unrelated, so they add about as their squares do.
        let [ideal, played] =
            [&ideal, &played].map(|posture| WorldState { worlds: &posture.worlds, weights: &posture.weights });
        Ok(error.max(metric.distance(ideal, played).hypot(keyed.error)))
    }
}

/// Puts the likeliest first, in order. There may be millions, of which only the first few are ever looked at.
fn sort_first(suspects: &mut [Suspect]) {
    let order = |a: &Suspect, b: &Suspect| {
        b.estimate.total_cmp(&a.estimate).then(a.clip.cmp(&b.clip)).then(a.time.total_cmp(&b.time))
    };
    let count = suspects.len().min(SORTED_AT_ONCE);
    suspects.select_nth_unstable_by(count - 1, order);
    suspects[..count].sort_unstable_by(order);
}

fn is_transform(channel: &Channel) -> bool {
    matches!(channel.target, Target::Translation(_) | Target::Rotation(_) | Target::Scale(_))
}
