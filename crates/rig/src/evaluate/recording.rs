//! Steps all simulations through a clip at a fixed rate, and keeps their states to be read at any time.

use std::ops::Range;

use glam::DVec3;
use rigbake_scene::limits;

use crate::compile::Step;
use crate::traits::{Memory, Simulated, Start, TimeStep};
use crate::{Fault, Pose, Rig, RigClip};

/// A multiple of the usual frame rates (24, 30, 60 and 120), so that frames fall on steps.
const STEPS_PER_SECOND: f64 = 240.0;
/// The longest that simulations are given to come to rest before a clip starts.
const SETTLING_SECONDS: f64 = 20.0;
/// A loop is run in for at most this long. What is then left of the seam is spread over the clip.
const RUN_IN_SECONDS: f64 = 120.0;
/// Bounds on the rounds of that run-in, for very long and very short loops.
const LEAST_ROUNDS: f64 = 3.0;
const MOST_ROUNDS: f64 = 500.0;
/// A change of this fraction of a simulation's own motion counts as none.
const STILL: f64 = 1e-7;
const STILL_IN_SINGLE_PRECISION: f64 = 1e-4;

/// The state of every simulation at every step of one clip.
pub(crate) struct Recording {
    steps: usize,
    /// Step after step, both ends included.
    states: Vec<DVec3>,
    /// Each with the first lane of the simulation that gave it.
    pub(super) warnings: Vec<(usize, Fault)>,
}

/// The states of all simulations while they are stepped.
struct Stepper<'a> {
    rig: &'a Rig,
    clip: &'a RigClip,
    simulations: Vec<(&'a dyn Simulated, Range<usize>)>,
    /// For each simulation, once it has started.
    states: Vec<Option<Vec<DVec3>>>,
    memories: Vec<Memory>,
    pose: Pose,
}

impl Recording {
    fn steps(clip: &RigClip) -> usize {
        (clip.duration * STEPS_PER_SECOND - 1e-3).ceil().max(0.0) as usize
    }

    /// Its size, for simulations that record `width` vectors in all.
    pub(crate) fn bytes(clip: &RigClip, width: usize) -> usize {
        (Self::steps(clip) + 1).saturating_mul(width * size_of::<DVec3>())
    }

    pub(crate) fn run(rig: &Rig, clip: &RigClip) -> Result<Self, Fault> {
        let mut simulations: Vec<_> = rig.simulations().collect();
        simulations.sort_by_key(|(_, range)| range.start);
        let memories = simulations.iter().map(|_| None).collect();
        let mut stepper =
            Stepper { rig, clip, memories, states: vec![None; simulations.len()], simulations, pose: rig.pose() };
        stepper.pose.clip = Some(clip.id);
        stepper.pose.guides.clone_from(rig.guides(clip)?);
        let (steps, width) = (Self::steps(clip), stepper.pose.simulated.len());
        if Self::bytes(clip, width) as u64 > limits::DECODED_BYTES {
            let message = format!("clip {:?} has too much to simulate", clip.label);
            return Err(Fault::limit(message, "Shorten it, or use fewer particles or springs.").at(&clip.spec.origin));
        }
        stepper.settle()?;

        let mut recording = Self { steps, states: Vec::with_capacity((steps + 1) * width), warnings: Vec::new() };
        let is_loop = clip.spec.looping && steps > 0;
        for round in
            0..if is_loop { (RUN_IN_SECONDS / clip.duration).clamp(LEAST_ROUNDS, MOST_ROUNDS) as usize } else { 1 }
        {
            recording.states.clear();
            for step in 0..=steps {
                let seconds = clip.duration / steps.max(1) as f64;
                // Dividing last lands on the very time of a key, where a multiple of `seconds` can fall just short.
                let time = clip.duration * step as f64 / steps.max(1) as f64;
                stepper.step(time, if step == 0 { 0.0 } else { seconds }, |_| true)?;
                recording.states.extend(&stepper.pose.simulated);
            }
            let is_run_in = |simulation: &dyn Simulated| round as f64 * clip.duration >= simulation.settling_seconds();
            if stepper
                .carried()
                .all(|(simulation, range)| is_run_in(simulation) || recording.is_closed(simulation, range))
            {
                break;
            }
        }
        if is_loop {
            stepper.carried().for_each(|(simulation, range)| recording.close(simulation, range));
        }
        let simulations = stepper.simulations.iter().zip(&stepper.memories);
        recording.warnings.extend(
            simulations.filter_map(|((simulation, range), memory)| Some((range.start, simulation.warning(memory)?))),
        );
        Ok(recording)
    }

    fn step(&self, step: usize) -> &[DVec3] {
        let width = self.states.len() / (self.steps + 1);
        &self.states[step * width..][..width]
    }

    fn is_closed(&self, simulation: &dyn Simulated, range: Range<usize>) -> bool {
        let still = if simulation.is_scripted() { STILL_IN_SINGLE_PRECISION } else { STILL };
        let size = (0..=self.steps).map(|step| largest(&self.step(step)[range.clone()])).fold(0.0, f64::max);
        range.into_iter().all(|lane| self.step(0)[lane].distance(self.step(self.steps)[lane]) <= still * size)
    }

    fn close(&mut self, simulation: &dyn Simulated, range: Range<usize>) {
        let width = self.step(0).len();
        for lane in range {
            let gap = self.step(self.steps)[lane] - self.step(0)[lane];
            let swing =
                || (0..=self.steps).map(|step| self.step(step)[lane].distance(self.step(0)[lane])).fold(0.0, f64::max);
            // What ends about as far away as it ever gets is counting up, as a phase does. Closing it would stop it.
            if simulation.counts_up() && gap.length() > 0.5 * swing() {
                continue;
            }
            for step in 0..=self.steps {
                self.states[step * width + lane] -= gap * (step as f64 / self.steps as f64);
            }
        }
    }

    /// The states at `t`, which runs from 0 to 1 over the clip.
    pub(crate) fn read(&self, rig: &Rig, t: f64, states: &mut [DVec3]) {
        let position = if self.steps == 0 { 0.0 } else { t.clamp(0.0, 1.0) * self.steps as f64 };
        let step = ((position + 1e-6) as usize).min(self.steps);
        let (before, after, t) =
            (self.step(step), self.step((step + 1).min(self.steps)), (position - step as f64).max(0.0));
        for (simulation, range) in rig.simulations() {
            let t = if simulation.jumps(&before[range.clone()], &after[range.clone()]) { 0.0 } else { t };
            range.for_each(|lane| states[lane] = before[lane].lerp(after[lane], t));
        }
    }
}

fn largest(state: &[DVec3]) -> f64 {
    state.iter().fold(0.0, |largest, lane| lane.length().max(largest))
}

impl Stepper<'_> {
    /// The states that run on from one round of a loop into the next.
    fn carried(&self) -> impl Iterator<Item = (&dyn Simulated, Range<usize>)> {
        self.simulations.iter().filter(|(simulation, _)| simulation.start() != Start::Fresh).cloned()
    }

    /// Holds the first pose until nothing moves.
    fn settle(&mut self) -> Result<(), Fault> {
        self.step(0.0, 0.0, |_| true)?;
        for step in 0..(SETTLING_SECONDS * STEPS_PER_SECOND) as usize {
            let before = self.pose.simulated.clone();
            self.step(0.0, 1.0 / STEPS_PER_SECOND, |start| start == Start::Settled)?;
            let bound = 1e-2 * STILL * largest(&before) + 1e-12;
            let is_settled = |(simulation, range): &(&dyn Simulated, Range<usize>)| {
                step as f64 >= simulation.settling_seconds() * STEPS_PER_SECOND
                    || range.clone().all(|lane| before[lane].distance(self.pose.simulated[lane]) <= bound)
            };
            if self.simulations.iter().all(is_settled) {
                break;
            }
        }
        Ok(())
    }

    /// Evaluates the clip at a time. Each simulation that `advances` accepts is stepped just before it is used.
    fn step(&mut self, time: f64, seconds: f64, advances: fn(Start) -> bool) -> Result<(), Fault> {
        let Self { rig, clip, simulations, states, memories, pose } = self;
        let mut advance = |pose: &mut Pose, first_lane: usize| {
            let index = simulations.partition_point(|(_, range)| range.start < first_lane);
            let (simulation, range) = &simulations[index];
            if !advances(simulation.start()) {
                return Ok(());
            }
            let is_first = states[index].is_none() || (seconds == 0.0 && simulation.start() == Start::Fresh);
            let state = states[index].take().filter(|_| !is_first);
            let state = states[index]
                .insert(state.unwrap_or_else(|| vec![DVec3::ZERO; range.len() + simulation.state_size().1]));
            simulation.advance_with(
                pose,
                TimeStep { seconds, is_first, period: clip.spec.looping.then_some(clip.duration) },
                state,
                &mut memories[index],
            )?;
            if !state.iter().all(|lane| lane.abs().max_element() < 1e15 && lane.is_finite()) {
                return Err(Fault::new("the simulation has run away", "Add damping, or weaken its forces."));
            }
            pose.simulated[range.clone()].copy_from_slice(&state[..range.len()]);
            Ok(())
        };
        pose.reset(time);
        let mut run = || {
            for step in &clip.steps {
                if let &Step::Constrain(index) = step {
                    rig.constraints[index].advance(pose, &mut advance)?;
                }
                rig.run(step, pose)?;
            }
            rig.stacks()
                .iter()
                .flat_map(|stack| &stack.deformers)
                .try_for_each(|stacked| stacked.advance(pose, &mut advance))
        };
        run().map_err(|fault| clip.place(fault, time))
    }
}
