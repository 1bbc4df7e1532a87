//! Notices where a constraint flips or jumps although its inputs move smoothly, and where it leaves a node sheared.
//!
//! The frames in which a constrained node moves most suddenly are bisected down to a short moment. What is left of the
//! change by then is a jump, and it is the constraint's own unless one of its inputs changed as suddenly.

use glam::{DAffine3, DVec4};
use rigbake_math::Trs;
use rigbake_math::orientation::angle_between;

use crate::stacks::StackedConstraint;
use crate::{Fault, Pose, Rig, RigClip, Slot};

/// Four halvings leave a sixteenth of a frame.
const BISECTIONS: usize = 4;
/// A turn of this many degrees in that moment is a flip. Smooth motion would have to turn 240° in a frame.
const LEAST_FLIP_DEGREES: f64 = 15.0;
/// An input has jumped too when it makes this fraction of its change over the frame in that moment.
const SUDDEN_INPUT: f64 = 0.3;
/// A move is sudden when this fraction of the frame's is made in that moment. One that speeds up evenly makes an eighth.
const SUDDEN_MOVE: f64 = 0.2;
/// A move counts only when it is this many times that of any point which the constraint reads.
const LEAST_AMPLIFICATION: f64 = 8.0;
/// How many frames of one clip are bisected.
const MOST_SUSPECTS: usize = 12;
/// Axes that are further than this from square are visibly sheared.
const LEAST_SHEAR_DEGREES: f64 = 1.0;

/// Something that a constraint did in one frame, which its user is unlikely to want.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flaw {
    /// See [`Rig::describe_miss`].
    pub constraint: usize,
    /// The node that shows it.
    pub node: usize,
    /// The first frame that shows it.
    pub frame: usize,
    /// What it is.
    pub kind: FlawKind,
}

/// What a [`Flaw`] is.
#[derive(Clone, Copy, Debug)]
pub enum FlawKind {
    /// A sudden turn, by these degrees from the frame before.
    Flip(f64),
    /// A sudden move, by this world distance from the frame before.
    Jump(f64),
    /// Axes that meet at this many degrees.
    Shear(f64),
}

/// Watches the frames of one clip.
pub struct ConstraintWatch<'a> {
    rig: &'a Rig,
    clip: &'a RigClip,
    /// The least world distance that counts as a jump.
    least_jump: f64,
    /// Indices of constraints.
    watched: Vec<usize>,
    /// For each of those, the nodes that it moves in the frame before, and its change in the frame before that.
    previous: Vec<(Vec<Placed>, f64)>,
    /// How much more a constraint's nodes changed in a frame than in the one before, the constraint, and the frame.
    suspects: Vec<(f64, usize, usize)>,
    flaws: Vec<Flaw>,
}

/// A node's local transform, and the world transform of its parent.
#[derive(Clone, Copy)]
struct Placed(Trs, DAffine3);

impl Placed {
    fn all(nodes: &[usize], pose: &Pose) -> Vec<Self> {
        nodes.iter().map(|&node| Self(pose.local(node), pose.parent_world(node))).collect()
    }

    /// In degrees and in world distance, against its parent.
    fn turn_and_move(&self, other: &Self) -> (f64, f64) {
        let shift = self.1.transform_vector3(other.0.translation - self.0.translation);
        (angle_between(self.0.rotation, other.0.rotation).to_degrees(), shift.length())
    }
}

/// One constraint at one time.
struct Trace {
    time: f64,
    /// Everything that it reads, in groups that change together.
    inputs: Vec<DVec4>,
    /// The world positions among those.
    points: Vec<DVec4>,
    outputs: Vec<Placed>,
}

impl<'a> ConstraintWatch<'a> {
    /// A move of less than `least_jump` in the world is never a jump.
    pub fn new(rig: &'a Rig, clip: &'a RigClip, least_jump: f64) -> Self {
        let watched: Vec<_> = (0..rig.constraints.len()).filter(|&index| is_watched(&rig.constraints[index])).collect();
        let previous = vec![(Vec::new(), 0.0); watched.len()];
        Self { rig, clip, least_jump, watched, previous, suspects: Vec::new(), flaws: Vec::new() }
    }

    /// Give it each frame in order.
    pub fn observe(&mut self, frame: usize, pose: &Pose) -> Result<(), Fault> {
        for (slot, &constraint) in self.watched.iter().enumerate() {
            let stacked = &self.rig.constraints[constraint];
            let now = Placed::all(stacked.moves(), pose);
            let change = self.change(&self.previous[slot].0, &now).0;
            let (_, earlier_change) = std::mem::replace(&mut self.previous[slot], (now, change));
            if change - earlier_change >= 1.0 {
                self.suspects.push((change - earlier_change, constraint, frame));
            }
            if let Some(degrees) = shear(stacked, pose)?
                && self.flaws.iter().all(|flaw| flaw.constraint != constraint)
            {
                self.flaws.push(Flaw { constraint, node: stacked.moves()[0], frame, kind: FlawKind::Shear(degrees) });
            }
        }
        Ok(())
    }

    /// What was found, by frame.
    pub fn finish(mut self) -> Result<Vec<Flaw>, Fault> {
        self.suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut pose = self.rig.pose();
        for &(_, constraint, frame) in self.suspects.iter().take(MOST_SUSPECTS) {
            let flaw = self.bisect(constraint, frame, &mut pose)?;
            self.flaws.extend(flaw);
        }
        self.flaws.sort_by_key(|flaw| flaw.frame);
        Ok(self.flaws)
    }

    /// The largest change among some nodes, where 1 is just enough to count, and which of them made it.
    fn change(&self, from: &[Placed], to: &[Placed]) -> (f64, usize) {
        let changes = from.iter().zip(to).map(|(from, to)| from.turn_and_move(to));
        let sizes = changes.map(|(turn, shift)| (turn / LEAST_FLIP_DEGREES).max(shift / self.least_jump));
        sizes.zip(0..).fold((0.0, 0), |largest, next| if next.0 > largest.0 { next } else { largest })
    }

    fn bisect(&self, constraint: usize, frame: usize, pose: &mut Pose) -> Result<Option<Flaw>, Fault> {
        let mut trace = |time| self.trace(constraint, time, pose);
        let (start, end) = (trace(self.clip.frame_time(frame - 1))?, trace(self.clip.frame_time(frame))?);
        let (mut early, mut late) = (None, None);
        for _ in 0..BISECTIONS {
            let (from, to): (&Trace, &Trace) = (early.as_ref().unwrap_or(&start), late.as_ref().unwrap_or(&end));
            let middle = trace(from.time.midpoint(to.time))?;
            if self.change(&from.outputs, &middle.outputs).0 > self.change(&middle.outputs, &to.outputs).0 {
                late = Some(middle);
            } else {
                early = Some(middle);
            }
        }
        let (from, to) = (early.as_ref().unwrap_or(&start), late.as_ref().unwrap_or(&end));
        let is_sudden = |input: usize| {
            let sudden = from.inputs[input].distance(to.inputs[input]);
            sudden > 1e-9 * (1.0 + from.inputs[input].length())
                && sudden > SUDDEN_INPUT * start.inputs[input].distance(end.inputs[input])
        };
        let (size, index) = self.change(&from.outputs, &to.outputs);
        if size < 1.0 || (0..from.inputs.len()).any(is_sudden) {
            return Ok(None);
        }
        let (turn, shift) = from.outputs[index].turn_and_move(&to.outputs[index]);
        let (whole_turn, whole_shift) = start.outputs[index].turn_and_move(&end.outputs[index]);
        let input_shift = from.points.iter().zip(&to.points).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
        let kind = if turn >= LEAST_FLIP_DEGREES {
            FlawKind::Flip(whole_turn)
        } else if shift > LEAST_AMPLIFICATION * input_shift && shift > SUDDEN_MOVE * whole_shift {
            FlawKind::Jump(whole_shift)
        } else {
            return Ok(None);
        };
        Ok(Some(Flaw { constraint, node: self.rig.constraints[constraint].moves()[index], frame, kind }))
    }

    /// Evaluates the clip as far as one constraint.
    fn trace(&self, constraint: usize, time: f64, pose: &mut Pose) -> Result<Trace, Fault> {
        let stacked = &self.rig.constraints[constraint];
        let mut trace = Trace { time, inputs: Vec::new(), points: Vec::new(), outputs: Vec::new() };
        self.rig.start(self.clip, time, pose)?;
        for step in &self.clip.steps {
            let is_it = step.constraints().any(|index| index == constraint);
            if is_it {
                trace.read_inputs(stacked, pose)?;
            }
            self.rig.run(step, pose).map_err(|fault| self.clip.place(fault, time))?;
            if is_it {
                break;
            }
        }
        trace.outputs = Placed::all(stacked.moves(), pose);
        Ok(trace)
    }
}

impl Trace {
    fn read_inputs(&mut self, stacked: &StackedConstraint, pose: &Pose) -> Result<(), Fault> {
        let moved = stacked.moves().iter().map(|&node| Slot::WorldPosition(node));
        for slot in stacked.reads.iter().copied().chain(moved) {
            if let Slot::WorldPosition(node) = slot {
                let world = pose.world(node);
                self.inputs.extend([world.x_axis, world.y_axis, world.z_axis].map(|axis| axis.extend(0.0)));
                self.points.push(world.translation.extend(0.0));
            } else {
                self.inputs.push(pose.lanes(slot));
            }
        }
        for signal in &stacked.signals {
            let value = signal.value(pose)?;
            if matches!(value, crate::Value::Vector(_)) { &mut self.points } else { &mut self.inputs }
                .push(value.lanes());
        }
        self.inputs.extend(&self.points);
        Ok(())
    }
}

/// Dynamics may jump by design, and so may a plugin that has nothing but the time to go by.
fn is_watched(stacked: &StackedConstraint) -> bool {
    stacked.pure().is_some_and(|constraint| !constraint.reads_time() || !stacked.reads.is_empty())
}

/// The least angle between the world axes of a constraint's node, if it should have squared them and has not.
fn shear(stacked: &StackedConstraint, pose: &Pose) -> Result<Option<f64>, Fault> {
    if !stacked.pure().is_some_and(|constraint| constraint.sets_world_axes()) {
        return Ok(None);
    }
    let world = pose.world(stacked.moves()[0]);
    let [x, y, z] = [world.x_axis, world.y_axis, world.z_axis].map(|axis| axis.normalize_or_zero());
    let degrees = x.dot(y).abs().max(y.dot(z).abs()).max(z.dot(x).abs()).min(1.0).acos().to_degrees();
    Ok((degrees < 90.0 - LEAST_SHEAR_DEGREES && stacked.weight(pose)? > 0.0).then_some(degrees))
}
