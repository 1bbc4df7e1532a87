//! The whole `rigbake` command, with a "lag" constraint added. Try `cargo run -- bake follow.lua`.

use std::process::ExitCode;

use rigbake::extend::glam::DVec3;
use rigbake::extend::{Dynamic, Param, Pose, Signal, Simulated, Solver, TimeStep, Type};
use rigbake::{Fault, Kind, Registry};

struct Lag {
    node: [usize; 1],
    rate: Signal,
}

impl Simulated for Lag {
    /// The offset from the animated position is recorded. Only stepping needs the last animated position.
    fn state_size(&self) -> (usize, usize) {
        (1, 1)
    }

    fn advance(&self, pose: &mut Pose, step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        let goal = pose.world_position(self.node[0]);
        if step.seconds > 0.0 {
            let behind = state[0] + state[1] - goal;
            state[0] = behind * (-self.rate.number(pose)? * step.seconds).exp();
        }
        state[1] = goal;
        Ok(())
    }
}

impl Dynamic for Lag {
    fn moves(&self) -> &[usize] {
        &self.node
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        pose.set_world_position(self.node[0], pose.world_position(self.node[0]) + state[0]);
        Ok(())
    }
}

fn lag() -> Kind {
    let rate = Param::new("rate", Type::NUMBER_SIGNAL, "How quickly it catches up.").or(8).range(0.0, 1000.0);
    Kind::new_constraint("lag", "Trails behind its own animation.", vec![rate], |args, site| {
        Ok(Solver::dynamic(Lag { node: [site.node], rate: args.get("rate") }))
    })
}

fn main() -> Result<ExitCode, Fault> {
    let mut registry = Registry::default();
    registry.add(lag())?;
    Ok(rigbake::cli::run(registry))
}
