//! Builds each clip's sources from its base, its layers, its own keys, its seam, its root motion and its planted
//! feet, in that order.

use std::sync::Arc;

use rigbake_motion::Cut;

use super::player::Player;
use super::travel_blend::TravelBlend;
use super::{Graph, Source, Sources, Timing};
use crate::blueprint::MOST_NESTING;
use crate::pose::Rest;
use crate::{Assignment, Blueprint, ClipId, Fault, Origin, Retime, RootMode, Slot};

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

/// The joint whose travel adds up over repeats, and whether its heading does too.
#[derive(Clone, Copy)]
struct Traveller {
    joint: usize,
    turns: bool,
}

pub(crate) struct Mixer<'a> {
    blueprint: &'a Blueprint,
    player: Player<'a>,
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
        Self {
            blueprint,
            player: Player { blueprint, rest: at_rest, graph },
            timings,
            parts: vec![None; timings.len()],
        }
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
        let (edits, duration) = (&spec.edits, self.timings[clip].duration);
        let traveller = spec.root_motion.as_ref().filter(|motion| motion.mode != RootMode::InPlace);
        let traveller = traveller.map(|motion| Traveller { joint: motion.joint, turns: edits.turns });
        if let Some(imported) = spec.imported {
            mix.sources = Sources::imported(&blueprint.scene.clips[imported], blueprint);
        } else if let Some(base) = spec.base {
            let part = self.part(ClipId::new(base), depth)?;
            let sources = self.base(clip, base, &part.sources, traveller).map_err(|fault| fault.at(&spec.origin))?;
            mix = Mix {
                sources,
                nesting: part.nesting + 1,
                work: (part.work + 1).saturating_mul(self.lap_work(traveller)),
            };
            self.check(clip, mix.nesting, mix.work).map_err(|fault| fault.at(&spec.origin))?;
        }
        let mut travelling = Vec::new();
        for (index, layer) in spec.layers.iter().enumerate() {
            let part = self.part(ClipId::new(layer.clip), depth)?;
            (mix.nesting, mix.work) = (
                mix.nesting.max(part.nesting) + 1,
                mix.work + (part.work + 1).saturating_mul(self.lap_work(traveller)),
            );
            self.check(clip, mix.nesting, mix.work).map_err(|fault| fault.at(&layer.origin))?;
            let reference = match edits.layer_references.get(&index) {
                None => part.clone(),
                Some(None) => Arc::default(),
                Some(&Some(other)) if other == clip => {
                    return Err(Fault::new("a clip cannot be its own `reference`", "Give its base, or \"rest\".")
                        .at(&layer.origin));
                }
                Some(&Some(other)) => self.part(ClipId::new(other), depth)?,
            };
            let first = layer.additive.then(|| self.player.pose(&reference.sources, 0.0)).transpose()?;
            let period = self.timings[layer.clip].duration;
            let played = if layer.looping { (duration - layer.start) * layer.speed } else { 0.0 };
            let over = self.repeat(&part.sources, layer.clip, played, traveller)?;
            mix.sources.blend(
                layer,
                &over,
                period,
                first.as_ref().map(|pose| (&reference.sources, pose)),
                blueprint,
            )?;
            let carriers = traveller.into_iter().flat_map(|it| blueprint.scene.lineage(it.joint));
            let positions = carriers.filter_map(|node| Some((node, mix.sources.0.get(&Slot::Position(node))?.clone())));
            travelling.push(positions.collect::<Vec<_>>());
        }
        mix.sources.assign(drives, blueprint);
        mix.sources.assign(&spec.assignments, blueprint);
        // Only now, since a layer's weight may be an avar that the clip keys.
        for positions in travelling.iter().filter(|positions| !positions.is_empty()) {
            self.blend_by_speed(positions, &mix.sources, duration)?;
        }
        if let Some(blend) = edits.close_loop {
            mix.sources.close_loop(spec, duration, blend, self.player)?;
        }
        if let Some(motion) = spec.root_motion.as_ref().filter(|motion| motion.mode != RootMode::Keep) {
            mix.work = mix.work.saturating_mul(3 * blueprint.scene.lineage(motion.joint).count());
            self.check(clip, mix.nesting, mix.work).map_err(|fault| fault.at(&motion.origin))?;
            let first = self.player.pose(&mix.sources, 0.0)?;
            mix.sources.move_travel(motion, edits.turns, &first, blueprint)?;
        }
        if let Some(feet) = &edits.lock_feet {
            mix.sources
                .lock_feet(spec, feet, self.timings[clip], self.player)
                .map_err(|fault| fault.at(&spec.origin))?;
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

    /// How many sources a lap reads for one value.
    fn lap_work(&self, traveller: Option<Traveller>) -> usize {
        traveller.filter(|it| it.turns).map_or(1, |it| 3 * self.blueprint.scene.lineage(it.joint).count())
    }

    /// A base's sources as a clip plays them: retimed, mirrored and repeated.
    fn base(&self, clip: usize, base: usize, part: &Sources, traveller: Option<Traveller>) -> Result<Sources, Fault> {
        let (edits, [duration, period]) =
            (&self.blueprint.clips[clip].edits, [clip, base].map(|clip| self.timings[clip].duration));
        let part = if edits.mirror { &part.mirrored(self.blueprint)? } else { part };
        match (&edits.retime, edits.retime.as_ref().and_then(|retime| retime.cut(period))) {
            (Some(Retime::Warp(time)), _) => {
                Ok(self.rounds(part, period, traveller)?.wrapped(|inner| Source::Warped(inner, time.clone())))
            }
            (_, Some(cut)) => self.rounds(&self.rounds(part, period, traveller)?.cut(cut), cut.duration(), traveller),
            _ => self.repeat(part, base, duration, traveller),
        }
    }

    /// The sources of `clip`, round after round for `seconds`.
    fn repeat(
        &self,
        part: &Sources,
        clip: usize,
        seconds: f64,
        traveller: Option<Traveller>,
    ) -> Result<Sources, Fault> {
        let to = self.timings[clip].duration;
        // Exporters that count frames from 1, or keep a take's own times, leave a wait that is no part of the cycle.
        let from = if seconds > to + 1e-6 { self.blueprint.lead_in(clip) } else { 0.0 };
        let part = if from > 0.0 { &part.cut(Cut { from, to, speed: 1.0 }) } else { part };
        self.rounds(part, to - from, traveller)
    }

    /// A `traveller` and its ancestors start each round where they ended the last.
    fn rounds(&self, part: &Sources, period: f64, traveller: Option<Traveller>) -> Result<Sources, Fault> {
        let mut repeated = part.repeated(period);
        let Some(Traveller { joint, turns }) = traveller.filter(|_| period > 0.0) else { return Ok(repeated) };
        let (first, last) = (self.player.pose(part, 0.0)?, self.player.pose(part, period)?);
        if turns {
            repeated.add_laps(joint, period, [&first, &last], self.blueprint);
            return Ok(repeated);
        }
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
        let mut playback = self.player.start(sources)?;
        let pose = playback.at(0.0)?;
        let blends = positions.iter().filter_map(|(node, (source, origin))| match &**source {
            Source::Blend(blend) if blend.travel_blend.get().is_none() => {
                Some((blend, origin, TravelBlend::new(duration, pose.parent_world(*node))))
            }
            _ => None,
        });
        let mut blends: Vec<_> = blends.collect();
        for time in TravelBlend::times(duration) {
            let pose = playback.at(time)?;
            for (blend, origin, travel_blend) in &mut blends {
                let (_, weight, gap) = blend.parts(pose, time).map_err(|fault| fault.at(origin))?;
                travel_blend.push(weight, gap);
            }
        }
        for (blend, _, travel_blend) in blends {
            blend.travel_blend.get_or_init(|| travel_blend);
        }
        Ok(())
    }
}
