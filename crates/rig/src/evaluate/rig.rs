//! Compiles a blueprint, and evaluates its clips.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rigbake_math::ik::Guide;
use rigbake_scene::{Hierarchy, Scene, Skinning, Vertices};

use super::extraction::Extraction;
use super::recording::Recording;
use crate::compile::{Graph, KeyTimes, Mixer, Source, Sources, Step, Timing, edit_imported_keys, events};
use crate::pose::Rest;
use crate::stacks::Meshes;
use crate::stacks::StackedConstraint;
use crate::traits::Simulated;
use crate::values::are_sound;
use crate::{Blueprint, ClipId, ClipSpec, Deformation, Event, Fault, MeshStack, Origin, Pose, Slot, did_you_mean};

/// A blueprint, checked and ordered for evaluation. Any thread may evaluate any frame.
pub struct Rig {
    blueprint: Blueprint,
    rest: Arc<Rest>,
    pub(crate) constraints: Vec<StackedConstraint>,
    stacks: Vec<Arc<MeshStack>>,
    /// How many vectors all simulations record.
    simulated: usize,
    clips: Vec<RigClip>,
}

/// A clip that is ready to evaluate.
pub struct RigClip {
    /// Its name, or its index after `#`.
    pub label: String,
    /// As the script described it.
    pub spec: ClipSpec,
    /// Seconds.
    pub duration: f64,
    /// Frames in a second.
    pub fps: f64,
    pub(super) id: ClipId,
    events: Vec<Event>,
    extraction: Option<Extraction>,
    sources: Sources,
    pub(crate) steps: Vec<Step>,
    /// Made when the clip is first evaluated.
    recording: OnceLock<Result<Recording, Fault>>,
    pub(super) guides: OnceLock<Arc<[Guide]>>,
}

impl RigClip {
    /// The number of frames, counting both ends. The last is at the full duration, on the grid or not.
    pub fn frame_count(&self) -> usize {
        if self.duration > 0.0 { ((self.duration * self.fps - 0.01).ceil() as usize).max(1) + 1 } else { 1 }
    }

    /// Its index in [`Blueprint::clips`].
    pub fn index(&self) -> usize {
        self.id.index()
    }

    /// Its own and those of its base, in order of time.
    #[doc(hidden)]
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The time of a frame, counted from 0.
    pub fn frame_time(&self, frame: usize) -> f64 {
        if frame + 1 >= self.frame_count() { self.duration } else { frame as f64 / self.fps }
    }

    /// The slots that are keyed, driven or imported, each with the line that assigned it.
    pub fn animated(&self) -> impl Iterator<Item = (Slot, &Option<Origin>)> {
        self.sources.0.iter().map(|(slot, (_, origin))| (*slot, origin))
    }

    /// The rising times of the keys in it, its base and its layers, or `None` when there are more than `most`.
    #[doc(hidden)]
    pub fn key_times(&self, most: usize) -> Option<Vec<f64>> {
        KeyTimes::of(&self.sources, self.duration, most)
    }

    /// Whether a slot does nothing but play this clip's own imported keys.
    pub fn plays_imported(&self, slot: Slot) -> bool {
        let is_channel = |(source, _): &(Arc<Source>, _)| matches!(**source, Source::Channel(..));
        self.spec.imported.is_some() && self.sources.0.get(&slot).is_some_and(is_channel)
    }

    /// Whether a node's rotation is given as angles, so that [`Slot::Euler`] can count whole turns.
    pub fn counts_turns(&self, node: usize) -> bool {
        self.sources.0.get(&Slot::Rotation(node)).is_some_and(|(source, _)| source.given_angles().is_some())
    }

    /// Says in which clip and frame a fault happened.
    pub fn place(&self, mut fault: Fault, time: f64) -> Fault {
        fault.message += &format!(" (clip {:?}, frame {}, {} s)", self.label, (time * self.fps).round(), time as f32);
        fault
    }
}

impl Rig {
    /// Builds every kind and orders every clip. `fps` overrides each clip's rate.
    ///
    /// A rig with no clips gets one frame called "Pose", so that what it does at rest is not lost.
    pub fn compile(mut blueprint: Blueprint, fps: Option<f64>) -> Result<Self, Fault> {
        let is_idle = blueprint.constraints.is_empty() && blueprint.deformers.is_empty() && blueprint.drives.is_empty();
        if blueprint.clips.is_empty() && !is_idle {
            blueprint.clips.push(ClipSpec { name: Some("Pose".into()), duration: Some(0.0), ..ClipSpec::default() });
        }
        edit_imported_keys(&mut blueprint)?;
        let at_rest = Arc::new(blueprint.rest());
        let rest = Pose::new(at_rest.clone(), 0);
        let meshes = Meshes::new(&blueprint, &rest);
        let stacks = meshes.stacks()?;
        let constraints = blueprint
            .constraints
            .iter()
            .map(|entry| StackedConstraint::build(entry, &at_rest.hierarchy, &rest, &meshes));
        let constraints = constraints.collect::<Result<Vec<_>, _>>()?;
        let simulated = meshes.simulated();
        let graph = Graph::new(&blueprint, &constraints, &at_rest.hierarchy);

        let (mut timings, mut clips) = (Vec::new(), Vec::new());
        for index in 0..blueprint.clips.len() {
            timings.push(Timing::of(index, &blueprint, &timings, fps)?);
        }
        let mut all_events = Vec::new();
        for index in 0..blueprint.clips.len() {
            all_events.push(events(index, &blueprint, &timings, &all_events, &rest)?);
        }
        let mut mixer = Mixer::new(&blueprint, &at_rest, &graph, &timings);
        for (index, spec) in blueprint.clips.iter().enumerate().filter(|(_, spec)| !spec.removed) {
            let (sources, timing) = (mixer.sources(ClipId::new(index))?, timings[index]);
            let (label, spec, Timing { duration, fps, .. }) = (blueprint.clip_label(index), spec.clone(), timing);
            let mut clip = RigClip {
                events: std::mem::take(&mut all_events[index]),
                extraction: Extraction::of(&spec, &blueprint, &constraints),
                label,
                spec,
                duration,
                fps,
                id: ClipId::new(index),
                sources,
                steps: Vec::new(),
                recording: OnceLock::new(),
                guides: OnceLock::new(),
            };
            let turning = (0..blueprint.scene.nodes.len()).filter(|&node| clip.counts_turns(node)).map(Slot::Euler);
            clip.steps = graph.order(
                &clip.sources,
                &turning.chain(stacks.iter().flat_map(|stack| stack.reads())).collect::<Vec<_>>(),
            )?;
            clips.push(clip);
        }
        clips.sort_by_key(|clip| clip.spec.replaces.unwrap_or(clip.id.index()));
        Ok(Self { blueprint, rest: at_rest, constraints, stacks, simulated, clips })
    }

    /// What it was compiled from.
    pub fn blueprint(&self) -> &Blueprint {
        &self.blueprint
    }

    /// The scene at rest, with its imported clips.
    pub fn scene(&self) -> &Scene {
        &self.blueprint.scene
    }

    /// The scene's node tree.
    pub fn hierarchy(&self) -> &Hierarchy {
        &self.rest.hierarchy
    }

    /// The clips that were not removed.
    pub fn clips(&self) -> &[RigClip] {
        &self.clips
    }

    /// The index in [`clips`](Self::clips) of the clip with this name, or with this index in the model.
    pub fn find_clip(&self, id: &str) -> Result<usize, Fault> {
        let numbered = || self.clips.iter().position(|clip| id.trim_start_matches('#').parse() == Ok(clip.id.index()));
        self.clips.iter().position(|clip| clip.label == id).or_else(numbered).ok_or_else(|| {
            Fault::new(
                format!("there is no clip called {id:?}"),
                did_you_mean(id, self.clips.iter().map(|clip| &clip.label)),
            )
        })
    }

    /// The nodes that constraints may move, each with the line of the constraint.
    pub fn constrained_nodes(&self) -> impl Iterator<Item = (usize, &Option<Origin>)> {
        self.constraints.iter().flat_map(|stacked| stacked.moves().iter().map(|&node| (node, &stacked.origin)))
    }

    /// The kind and node of the constraint behind a [`Miss`](crate::Miss), and its line.
    pub fn describe_miss(&self, constraint: usize) -> (&str, &Option<Origin>) {
        (&self.constraints[constraint].label, &self.constraints[constraint].origin)
    }

    /// The meshes that are deformed, by rising node.
    pub fn stacks(&self) -> &[Arc<MeshStack>] {
        &self.stacks
    }

    /// A node's stack, if its mesh is deformed.
    pub fn stack(&self, node: usize) -> Option<&MeshStack> {
        self.stacks.binary_search_by_key(&node, |stack| stack.node()).ok().map(|index| &*self.stacks[index])
    }

    /// The rest pose, to evaluate into.
    pub fn pose(&self) -> Pose {
        Pose::new(self.rest.clone(), self.simulated)
    }

    /// The memory that a clip's dynamics takes once it has been stepped.
    #[doc(hidden)]
    pub fn recording_bytes(&self, clip: &RigClip) -> usize {
        Recording::bytes(clip, self.simulated)
    }

    /// What its constraints' dynamics have to say of a clip that has been evaluated.
    #[doc(hidden)]
    pub fn dynamics_warnings(&self, clip: &RigClip) -> Vec<Fault> {
        let warnings = clip.recording.get().into_iter().flatten().flat_map(|recording| &recording.warnings);
        let placed = warnings.filter_map(|(lane, warning)| {
            let stacked = self.constraints.iter().find(|stacked| stacked.state.contains(lane))?;
            Some(warning.clone().within(format!("{}, in clip {:?}", stacked.label, clip.label)).at(&stacked.origin))
        });
        placed.collect()
    }

    /// Each simulation with its range among the states of a pose.
    pub(crate) fn simulations(&self) -> impl Iterator<Item = (&dyn Simulated, Range<usize>)> {
        let constraints = self.constraints.iter().map(|stacked| (stacked.simulation(), &stacked.state));
        let deformers =
            self.stacks.iter().flat_map(|stack| &stack.deformers).map(|stacked| (stacked.simulation(), &stacked.state));
        constraints.chain(deformers).filter_map(|(simulation, state)| Some((simulation?, state.clone())))
    }

    /// Sets `pose` to that of one of this rig's clips at a time.
    pub fn evaluate(&self, clip: &RigClip, time: f64, pose: &mut Pose) -> Result<(), Fault> {
        self.run_clip(clip, time, pose)?;
        let first = || {
            let mut first = self.pose();
            self.run_clip(clip, 0.0, &mut first).map(|()| first)
        };
        clip.extraction.as_ref().map_or(Ok(()), |extraction| extraction.apply(pose, first))
    }

    fn run_clip(&self, clip: &RigClip, time: f64, pose: &mut Pose) -> Result<(), Fault> {
        self.start(clip, time, pose)?;
        clip.steps.iter().try_for_each(|step| self.run(step, pose)).map_err(|fault| clip.place(fault, time))
    }

    /// Whether any simulation acts in the clip of a pose.
    fn is_simulated(&self, pose: &Pose) -> bool {
        let constraints =
            self.constraints.iter().filter(|stacked| stacked.simulation().is_some()).map(|stacked| &stacked.clips);
        let deformers =
            self.stacks.iter().flat_map(|stack| &stack.deformers).filter(|stacked| stacked.simulation().is_some());
        constraints.chain(deformers.map(|stacked| &stacked.clips)).any(|clips| clips.includes(pose))
    }

    /// Makes a pose ready for a clip's steps.
    pub(super) fn start(&self, clip: &RigClip, time: f64, pose: &mut Pose) -> Result<(), Fault> {
        pose.reset(time);
        pose.clip = Some(clip.id);
        pose.guides.clone_from(self.guides(clip)?);
        if self.simulated > 0 && self.is_simulated(pose) {
            let recording = clip.recording.get_or_init(|| Recording::run(self, clip)).as_ref().map_err(Fault::clone)?;
            recording.read(self, time / clip.duration, &mut pose.simulated);
        }
        Ok(())
    }

    pub(crate) fn run(&self, step: &Step, pose: &mut Pose) -> Result<(), Fault> {
        match step {
            Step::Set(slot, source, origin) => {
                let lanes = source.at(pose, pose.time()).map_err(|fault| fault.at(origin))?;
                if !are_sound(lanes) {
                    let message = format!("{} is out of all range", self.blueprint.slot_label(*slot));
                    return Err(
                        Fault::new(message, "Look for a huge value, or keys that are very close in time.").at(origin)
                    );
                }
                pose.set(*slot, lanes);
            }
            Step::Relax(group) => self.relax(group, pose)?,
            &Step::Constrain(constraint) => {
                let guide = pose.guides.get(constraint).copied().unwrap_or_default();
                let distance = self.constraints[constraint].apply(pose, &guide)?;
                if distance > 0.0 {
                    pose.misses.push(crate::Miss { constraint, distance, is_conflict: false });
                }
            }
        }
        Ok(())
    }

    /// The world-space vertices of a node's mesh in a pose.
    pub fn vertices(&self, pose: &Pose, node: usize, vertices: &mut Vertices) -> Result<(), Fault> {
        if let Some(stack) = self.stack(node) {
            let mut deformation = Deformation::default();
            stack.deform(pose, &mut deformation)?;
            *vertices = deformation.world;
            return Ok(());
        }
        let scene = self.scene();
        let Some(mesh) = scene.nodes[node].mesh else {
            *vertices = Vertices::default();
            return Ok(());
        };
        vertices.morph(&scene.meshes[mesh], pose.weights(node));
        let skinning = Skinning::new(scene, node);
        skinning.apply(&skinning.matrices(scene, |node| pose.world(node)), vertices);
        Ok(())
    }
}
