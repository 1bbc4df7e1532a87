//! Per-vertex Lua on all cores.
//!
//! A Lua state serves one thread, and functions cannot be copied between states. So each thread that needs one gets
//! a state of its own, in which the script has run again. Scripts are repeatable, so all define the same functions.

use std::hash::{DefaultHasher, Hasher};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use glam::Vec3;
use mlua::{Function, Lua};
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Callback};

use super::convert::{LuaFunction, to_lua};
use super::errors::to_fault;
use super::sandbox::Sandbox;
use super::state::shared;
use super::{purity, random};
use crate::session::{PointCall, PointRunner, Session, script_closed};
use crate::sync::locked;

/// The states that no thread is using.
#[derive(Default)]
pub(crate) struct Replicas(Mutex<Vec<Sandbox>>);

impl PointRunner for Replicas {
    fn move_points(&self, session: &Session, name: &str, call: PointCall, points: &mut [Vec3]) -> Result<(), Fault> {
        if !session.is_finished() {
            // The script is sampling a clip. A replica would run it too, and so need a replica of its own.
            let lua = point_function(session, name)?.function.weak_lua().try_upgrade().ok_or_else(script_closed)?;
            return move_points(&lua, name, &call, points);
        }
        let spare = locked(&self.0).pop();
        let sandbox = spare.map_or_else(|| replicate(session), Ok)?;
        let result = move_points(&sandbox.lua, name, &call, points);
        // One that has timed out is kept too, so that the other frames fail at once.
        locked(&self.0).push(sandbox);
        result
    }
}

/// A new Lua state in which the session's script has run, from the same texts.
fn replicate(session: &Session) -> Result<Sandbox, Fault> {
    let mut options = session.options.clone();
    let body_has_run = Arc::new(AtomicBool::new(false));
    let (print, may_print) = (options.print.clone(), body_has_run.clone());
    // The first run has shown what the script's body prints, so a replica prints only from its functions.
    options.print = Arc::new(move |line| {
        if may_print.load(Ordering::Relaxed) {
            print(line);
        }
    });
    options.on_read = Arc::new(|_| {});
    let replica = Session::new(&session.script, options, Box::new(Replicas::default()));
    locked(&replica.texts).clone_from(&locked(&session.texts));
    let sandbox = Sandbox::new(Arc::new(replica))?;
    sandbox.run_script()?;
    body_has_run.store(true, Ordering::Relaxed);
    Ok(sandbox)
}

fn point_function(session: &Session, name: &str) -> Result<Arc<LuaFunction>, Fault> {
    let callback = locked(&session.point_functions).get(name).cloned().ok_or_else(script_closed)?;
    (callback as Arc<dyn std::any::Any + Send + Sync>).downcast().map_err(|_| script_closed())
}

/// One call into Lua for all the points, which travel in a buffer with their normals after them.
fn move_points(lua: &Lua, name: &str, call: &PointCall, points: &mut [Vec3]) -> Result<(), Fault> {
    let shared = shared(lua);
    let point = point_function(&shared.session, name)?;
    let origin = point.origin();
    let bytes: &[u8] = bytemuck::cast_slice(points);
    let (normals, function, wanted) = match call {
        PointCall::Each(_, normals) => {
            (*normals, "point", "the vertex's new position on every path, as a finite vector")
        }
        PointCall::Whole(mesh) => (mesh.normals, "points", "as many points as it was given, each a finite vector"),
    };
    let call = || {
        let known = lua
            .named_registry_value::<Option<mlua::Buffer>>("points")?
            .filter(|buffer| buffer.len() == 2 * bytes.len());
        let buffer = known.map_or_else(|| lua.create_buffer_with_capacity(2 * bytes.len()), Ok)?;
        lua.set_named_registry_value("points", &buffer)?;
        buffer.write_bytes(0, bytes);
        buffer.write_bytes(bytes.len(), bytemuck::cast_slice(normals));
        let problem: Option<String> = match call {
            PointCall::Each(params, _) => {
                let arguments =
                    (&point.function, to_lua(lua, Arg::Table(params.clone()), &None)?, &buffer, bytes.len());
                lua.named_registry_value::<Function>("move_points")?.call(arguments)?
            }
            PointCall::Whole(mesh) => shared.meshes(lua)?.call(lua, &point.function, mesh, &buffer)?,
        };
        let mut moved = vec![0; bytes.len()];
        std::io::Read::read_exact(&mut buffer.cursor(), &mut moved)?;
        Ok((problem, moved))
    };
    let moved = purity::checked(lua, || {
        // Every frame draws the same random numbers, so that each vertex keeps its own.
        let (problem, moved) =
            shared.watchdog.guard(|| random::seeded(0, call).map_err(|error| to_fault(lua, &error, "")))?;
        if let Some(problem) = problem {
            let help = format!("It must return {wanted}. Look for a missing `return`, or a division by zero.");
            return Err(Fault::new(format!("`{function}` returned {problem}"), help));
        }
        let mut hasher = DefaultHasher::new();
        hasher.write(&moved);
        Ok((moved, hasher.finish()))
    });
    bytemuck::cast_slice_mut(points).copy_from_slice(&moved.map_err(|fault| fault.at(&origin))?.0);
    Ok(())
}
