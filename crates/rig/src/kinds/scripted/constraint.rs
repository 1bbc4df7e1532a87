//! Constraints that a script defines, by `solve` or by `step`.

use std::sync::Arc;

use glam::{DQuat, DVec3};
use rigbake_math::Trs;

use super::Stepping;
use super::params::ScriptParams;
use super::world_pose::WorldPose;
use crate::params::{Arg, Args, Callback, Param};
use crate::traits::constraint::{Constraint, Dynamic, Site, Solver};
use crate::traits::{Memory, Simulated, Start, TimeStep};
use crate::{Fault, Kind, Pose};

impl Kind {
    /// A kind of constraint whose function is given a world-space pose and its `params`, and returns the pose.
    pub fn constraint(name: String, doc: String, params: Vec<Param>, function: Arc<dyn Callback>) -> Self {
        let declared = params.clone();
        Self::new_constraint(name, doc, params, move |args, site| {
            Ok(Solver::pure(Solved { binding: Binding::new(&declared, args, site)?, solve: function.clone() }))
        })
    }

    /// A kind of constraint that a script steps through time.
    #[doc(hidden)]
    pub fn stepped_constraint(name: String, doc: String, params: Vec<Param>, stepping: Stepping) -> Self {
        let declared = params.clone();
        Self::new_constraint(name, doc, params, move |args, site| {
            Ok(Solver::dynamic(Stepped { binding: Binding::new(&declared, args, site)?, stepping: stepping.clone() }))
        })
    }
}

/// What passes between the pose and one use of a script's function.
struct Binding {
    own: WorldPose,
    params: ScriptParams,
    /// Parents first.
    moves: Vec<usize>,
}

impl Binding {
    fn new(declared: &[Param], args: &Args, site: &Site) -> Result<Self, Fault> {
        let params = ScriptParams::new(declared, args, (site.rest, site.contacts), |root| site.chain_from(root))?;
        let mut moves: Vec<_> = params.moved_nodes().chain([site.node]).collect();
        if moves.len() > 1 {
            moves.sort_unstable();
            moves = site.hierarchy.order().iter().copied().filter(|node| moves.binary_search(node).is_ok()).collect();
        }
        Ok(Self { own: WorldPose::new(site.node, site.rest), params, moves })
    }

    fn arguments(&self, pose: &Pose) -> Result<[Arg; 2], Fault> {
        Ok([self.own.table(pose), Arg::Table(self.params.at(pose)?)])
    }

    /// Moves the nodes as the function called `name` left them, in its result and its `params`.
    fn apply(&self, pose: &mut Pose, name: &str, result: &Arg, params: Option<&Arg>) -> Result<(), Fault> {
        if !matches!(result, Arg::Table(_)) {
            return Err(Fault::new(format!("`{name}` returned {result}"), "End it with `return pose`."));
        }
        let mut changes = params.map_or(Ok(Vec::new()), |params| self.params.changes(pose, params))?;
        changes.push(self.own.change(pose, result, "pose")?);
        for &node in &self.moves {
            changes.iter().filter(|change| change.node == node).for_each(|change| change.apply(pose));
        }
        Ok(())
    }
}

struct Solved {
    binding: Binding,
    solve: Arc<dyn Callback>,
}

impl Constraint for Solved {
    fn moves(&self) -> &[usize] {
        &self.binding.moves
    }

    fn reads_time(&self) -> bool {
        true
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let arguments = self.binding.arguments(pose)?;
        let (result, after) = match self.binding.params.has_nodes() {
            true => self.solve.call_in_place(&arguments, &[1])?,
            false => (self.solve.call(&arguments)?, Vec::new()),
        };
        self.binding.apply(pose, "solve", &result, after.first()).map_err(|fault| fault.at(&self.solve.origin()))?;
        Ok(0.0)
    }
}

/// It records what it did to each node, in the node's parent's space, and so needs no script to be played back.
struct Stepped {
    binding: Binding,
    stepping: Stepping,
}

/// A shift, the three imaginary parts of a turn, its real part, and a growth.
const LANES_PER_NODE: usize = 4;

impl Stepped {
    fn step(&self, pose: &mut Pose, state: &Arg, seconds: f64, recorded: &mut [DVec3]) -> Result<(), Fault> {
        let before: Vec<_> = self.binding.moves.iter().map(|&node| pose.local(node)).collect();
        let [own, params] = self.binding.arguments(pose)?;
        let (step, read_back) = (&self.stepping.step, if self.binding.params.has_nodes() { &[2][..] } else { &[] });
        let (result, after) = step.call_in_place(&[state.clone(), own, params, seconds.into()], read_back)?;
        self.binding.apply(pose, "step", &result, after.first()).map_err(|fault| fault.at(&step.origin()))?;
        for ((&node, before), lanes) in self.binding.moves.iter().zip(before).zip(recorded.as_chunks_mut().0) {
            let [shift, imaginary, real, growth]: &mut [DVec3; LANES_PER_NODE] = lanes;
            let after = pose.local(node);
            let turn = before.rotation.inverse() * after.rotation;
            // q and -q are one turn, and steps blend only if they are on the same side.
            let turn = if turn.xyz().dot(*imaginary) + turn.w * (1.0 + real.x) < 0.0 { -turn } else { turn };
            (*shift, *growth) = (after.translation - before.translation, after.scale - before.scale);
            (*imaginary, *real) = (turn.xyz(), DVec3::X * (turn.w - 1.0));
        }
        Ok(())
    }
}

impl Simulated for Stepped {
    fn state_size(&self) -> (usize, usize) {
        (LANES_PER_NODE * self.binding.moves.len(), 0)
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        self.advance_with(pose, time_step, state, &mut None)
    }

    fn advance_with(
        &self,
        pose: &mut Pose,
        time_step: TimeStep,
        recorded: &mut [DVec3],
        memory: &mut Memory,
    ) -> Result<(), Fault> {
        let arguments = |pose: &Pose| self.binding.arguments(pose);
        let step = |pose: &mut Pose, state: &Arg, seconds| self.step(pose, state, seconds, recorded);
        self.stepping.advance((pose, self.binding.own.node), time_step, memory, arguments, step)
    }

    fn is_scripted(&self) -> bool {
        true
    }

    fn start(&self) -> Start {
        self.stepping.start_mode()
    }
}

impl Dynamic for Stepped {
    fn moves(&self) -> &[usize] {
        &self.binding.moves
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        for (&node, &[shift, imaginary, real, growth]) in self.binding.moves.iter().zip(state.as_chunks().0) {
            let (local, turn) = (pose.local(node), imaginary.extend(1.0 + real.x).normalize_or(glam::DVec4::W));
            let rotation = local.rotation * DQuat::from_vec4(turn);
            pose.set_local(node, Trs { translation: local.translation + shift, rotation, scale: local.scale + growth });
        }
        Ok(())
    }
}
