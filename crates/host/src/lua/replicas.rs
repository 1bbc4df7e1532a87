//! Per-vertex Lua on all cores.
//!
//! A Lua state serves one thread, and functions cannot be copied between states. So each thread that needs one gets
//! a state of its own, in which the script has run again. Scripts are repeatable, so all define the same functions.

use std::sync::{Arc, Mutex, Weak};

use glam::Vec3;
use mlua::Function;
use rigbake_rig::params::{Arg, Args};
use rigbake_rig::{Fault, PointFunction};

use super::convert::to_lua;
use super::errors::to_fault;
use super::function::LuaFunction;
use super::machine::shared;
use super::{Machine, random};
use crate::session::{Session, locked};

/// The states that no thread is using.
#[derive(Default)]
pub(crate) struct Replicas(Mutex<Vec<Machine>>);

/// The `point` function of a deformer that a script defined.
pub(crate) struct LuaDeformer {
    /// Weak, since the session's registry holds this.
    pub(crate) session: Weak<Session>,
    pub(crate) name: String,
}

impl PointFunction for LuaDeformer {
    fn move_points(&self, params: Args, points: &mut [Vec3], normals: &[Vec3]) -> Result<(), Fault> {
        let session = self.session.upgrade().ok_or_else(super::function::closed)?;
        let spare = locked(&session.replicas.0).pop();
        let machine = spare.map_or_else(|| replicate(&session), Ok)?;
        let result = machine.move_points(&self.name, params, points, normals);
        // One that has timed out is kept too, so that the other frames fail at once.
        locked(&session.replicas.0).push(machine);
        result
    }
}

fn replicate(session: &Session) -> Result<Machine, Fault> {
    let mut options = session.options.clone();
    let speaks = Arc::new(std::sync::OnceLock::new());
    let (print, is_speaking) = (options.print.clone(), speaks.clone());
    // The script's body has printed once already; its functions have not.
    options.print = Arc::new(move |line| is_speaking.get().map_or((), |()| print(line)));
    options.on_read = Arc::new(|_| {});
    let replica = Session::new(&session.script, options);
    locked(&replica.texts).clone_from(&locked(&session.texts));
    let machine = Machine::new(Arc::new(replica))?;
    machine.run_script()?;
    speaks.get_or_init(|| ());
    Ok(machine)
}

impl Machine {
    /// One call into Lua for all the points, which travel in a buffer with their normals after them.
    fn move_points(&self, name: &str, params: Args, points: &mut [Vec3], normals: &[Vec3]) -> Result<(), Fault> {
        let (lua, shared) = (&self.lua, shared(&self.lua));
        let callback =
            locked(&shared.session.point_functions).get(name).cloned().ok_or_else(super::function::closed)?;
        let origin = callback.origin();
        let point = (callback as Arc<dyn std::any::Any + Send + Sync>)
            .downcast::<LuaFunction>()
            .map_err(|_| super::function::closed())?;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(points);
        let mut call = || {
            let known = lua
                .named_registry_value::<Option<mlua::Buffer>>("points")?
                .filter(|buffer| buffer.len() == 2 * bytes.len());
            let buffer = known.map_or_else(|| lua.create_buffer_with_capacity(2 * bytes.len()), Ok)?;
            lua.set_named_registry_value("points", &buffer)?;
            buffer.write_bytes(0, bytes);
            buffer.write_bytes(bytes.len(), bytemuck::cast_slice(normals));
            let arguments = (&point.function, to_lua(lua, Arg::Table(params.clone()), &None)?, &buffer, bytes.len());
            let problem: Option<String> = lua.named_registry_value::<Function>("move_points")?.call(arguments)?;
            std::io::Read::read_exact(&mut buffer.cursor(), bytes)?;
            Ok(problem)
        };
        // Every frame draws the same random numbers, so that each vertex keeps its own.
        let problem = shared.watchdog.guard(|| random::seeded(0, &mut call).map_err(|error| to_fault(lua, &error, "")));
        match problem.map_err(|fault| fault.at(&origin))? {
            None => Ok(()),
            Some(problem) => {
                let help = "It must return the vertex's new position on every path, as a finite vector. \
                            Look for a missing `return`, or a division by zero.";
                Err(Fault::new(format!("`point` returned {problem}"), help).at(&origin))
            }
        }
    }
}
