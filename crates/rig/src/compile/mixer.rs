//! Builds each clip's sources from its base, its layers, its own keys and its root motion, in that order.

use std::sync::Arc;

use super::travel_blend::TravelBlend;
use super::{Graph, Source, Sources, Step, Timing};
use crate::blueprint::MOST_NESTING;
use crate::pose::Rest;
use crate::{Assignment, Blueprint, ClipId, Fault, Origin, Pose, RootMode, Slot};

/// The most sources that one value may be made of. A clip that is used twice counts twice.
const MOST_WORK: usize = 10_000;

/// A clip's sources, with bounds on what it takes to evaluate one.
#[derive(Clone, Default)]
struct Mix {
    sources: Sources,
    nesting: usize,
    work: usize,
}

/// A node, with the source of its position and that source's line.
type Position = (usize, (Arc<Source>, Option<Origin>));

pub(crate) struct Mixer<'a> {
    blueprint: &'a Blueprint,
    at_rest: &'a Arc<Rest>,
    graph: &'a Graph<'a>,
    timings: &'a [Timing],
    /// Each clip as a base or a layer, once it has been one.
    parts: Vec<Option<Arc<Mix>>>,
}

impl<'a> Mixer<'a> {
    pub(crate) fn new(
        blueprint: &'a Blueprint,
        at_rest: &'a Arc<Rest>,
        graph: &'a Graph<'a>,
        timings: &'a [Timing],
    ) -> Self {
        Self { blueprint, at_rest, graph, timings, parts: vec![None; timings.len()] }
    }

    /// The sources of a clip that is played by itself.
    pub(crate) fn sources(&mut self, clip: ClipId) -> Result<Sources, Fault> {
        let blueprint = self.blueprint;
        Ok(self.mix(clip, &blueprint.drives, 0)?.sources)
    }

    /// The scene's drives run on the time of the clip being played, so they are no part of a base or a layer.
    fn part(&mut self, clip: ClipId, depth: usize) -> Result<Arc<Mix>, Fault> {
        if let Some(part) = &self.parts[clip.index()] {
            return Ok(part.clone());
        }
        let part = Arc::new(self.mix(clip, &[], depth + 1)?);
        Ok(self.parts[clip.index()].insert(part).clone())
    }

    fn mix(&mut self, clip: ClipId, drives: &[Assignment], depth: usize) -> Result<Mix, Fault> {
        let (blueprint, clip) = (self.blueprint, clip.index());
        let spec = &blueprint.clips[clip];
        let mut mix = Mix { work: 1, ..Mix::default() };
        self.check(clip, depth, 0).map_err(|fault| fault.at(&spec.origin))?;
        let traveller =
            spec.root_motion.as_ref().filter(|motion| motion.mode != RootMode::InPlace).map(|motion| motion.joint);
        if let Some(imported) = spec.imported {
            mix.sources = Sources::imported(&blueprint.scene.clips[imported], blueprint);
        } else if let Some(base) = spec.base {
            let part = self.part(ClipId::new(base), depth)?;
            let sources = self.repeat(&part.sources, base, self.timings[clip].duration, traveller)?;
            mix = Mix { sources, nesting: part.nesting + 1, work: part.work + 1 };
        }
        let mut travelling = Vec::new();
        for layer in &spec.layers {
            let part = self.part(ClipId::new(layer.clip), depth)?;
            (mix.nesting, mix.work) = (mix.nesting.max(part.nesting) + 1, mix.work + part.work + 1);
            self.check(clip, mix.nesting, mix.work).map_err(|fault| fault.at(&layer.origin))?;
            let first = layer.additive.then(|| self.pose(&part.sources, 0.0)).transpose()?;
            let period = self.timings[layer.clip].duration;
            let played = if layer.looping { (self.timings[clip].duration - layer.start) * layer.speed } else { 0.0 };
            let over = self.repeat(&part.sources, layer.clip, played, traveller)?;
            mix.sources.blend(layer, &over, period, first.as_ref(), blueprint)?;
            let carriers = traveller.into_iter().flat_map(|joint| blueprint.scene.lineage(joint));
            let positions = carriers.filter_map(|node| Some((node, mix.sources.0.get(&Slot::Position(node))?.clone())));
            travelling.push(positions.collect::<Vec<_>>());
        }
        mix.sources.assign(drives, blueprint);
        mix.sources.assign(&spec.assignments, blueprint);
        // Only now, since a layer's weight may be an avar that the clip keys.
        for positions in travelling.iter().filter(|positions| !positions.is_empty()) {
            self.blend_by_speed(positions, &mix.sources, self.timings[clip].duration)?;
        }
        if let Some(motion) = spec.root_motion.as_ref().filter(|motion| motion.mode != RootMode::Keep) {
            mix.work = mix.work.saturating_mul(3 * blueprint.scene.lineage(motion.joint).count());
            self.check(clip, mix.nesting, mix.work).map_err(|fault| fault.at(&motion.origin))?;
            let first = self.pose(&mix.sources, 0.0)?;
            mix.sources.move_travel(motion, &first, blueprint)?;
        }
        Ok(mix)
    }

    fn check(&self, clip: usize, nesting: usize, work: usize) -> Result<(), Fault> {
        if nesting <= MOST_NESTING && work <= MOST_WORK {
            return Ok(());
        }
        let label = self.blueprint.clip_label(clip);
        Err(Fault::limit(
            format!("clip {label:?} nests too many layers, bases and root motions"),
            format!(
                "The limits are {MOST_NESTING} deep and {MOST_WORK} parts. Bake the inner clips, and load the result."
            ),
        ))
    }

    /// The sources of `clip`, round after round for `seconds`. A `traveller` and its ancestors start each round where
    /// they ended the last.
    fn repeat(&self, part: &Sources, clip: usize, seconds: f64, traveller: Option<usize>) -> Result<Sources, Fault> {
        let duration = self.timings[clip].duration;
        // Exporters that count frames from 1, or keep a take's own times, leave a wait that is no part of the cycle.
        let lead_in = if seconds > duration + 1e-6 { self.blueprint.lead_in(clip) } else { 0.0 };
        let (part, period) = (&part.shifted(lead_in), duration - lead_in);
        let mut repeated = part.repeated(period);
        let Some(joint) = traveller.filter(|_| period > 0.0) else { return Ok(repeated) };
        let (first, last) = (self.pose(part, 0.0)?, self.pose(part, period)?);
        for node in self.blueprint.scene.lineage(joint) {
            if let Some((source, _)) = repeated.0.get_mut(&Slot::Position(node)) {
                let stride = last.local(node).translation - first.local(node).translation;
                *source = Arc::new(Source::Carried(source.clone(), period, stride.extend(0.0)));
            }
        }
        Ok(repeated)
    }

    /// Makes one layer blend the travel of these nodes by speed, where it has not yet.
    fn blend_by_speed(&self, positions: &[Position], sources: &Sources, duration: f64) -> Result<(), Fault> {
        let (steps, mut pose) = (self.order(sources)?, self.rest());
        play(&steps, 0.0, &mut pose)?;
        let blends = positions.iter().filter_map(|(node, (source, origin))| match &**source {
            Source::Blend(blend) if blend.travel_blend.get().is_none() => {
                Some((blend, origin, TravelBlend::new(duration, pose.parent_world(*node))))
            }
            _ => None,
        });
        let mut blends: Vec<_> = blends.collect();
        for time in TravelBlend::times(duration) {
            play(&steps, time, &mut pose)?;
            for (blend, origin, travel_blend) in &mut blends {
                let (_, weight, gap) = blend.parts(&pose, time).map_err(|fault| fault.at(origin))?;
                travel_blend.push(weight, gap);
            }
        }
        for (blend, _, travel_blend) in blends {
            blend.travel_blend.get_or_init(|| travel_blend);
        }
        Ok(())
    }

    /// The pose that sources give at a time, before constraints.
    fn pose(&self, sources: &Sources, time: f64) -> Result<Pose, Fault> {
        let mut pose = self.rest();
        play(&self.order(sources)?, time, &mut pose).map(|()| pose)
    }

    fn rest(&self) -> Pose {
        Pose::new(self.at_rest.clone(), 0)
    }

    fn order(&self, sources: &Sources) -> Result<Vec<Step>, Fault> {
        let mut all = Sources::default();
        all.assign(&self.blueprint.drives, self.blueprint);
        all.0.extend(sources.0.clone());
        self.graph.order(&all, &[])
    }
}

/// Runs the steps that are not constraints.
fn play(steps: &[Step], time: f64, pose: &mut Pose) -> Result<(), Fault> {
    pose.reset(time);
    for step in steps {
        if let Step::Set(slot, source, origin) = step {
            let lanes = source.at(pose, time).map_err(|fault| fault.at(origin))?;
            pose.set(*slot, lanes);
        }
    }
    Ok(())
}
