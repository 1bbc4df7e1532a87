//! A script's function as a callback that the rig can call in each frame.

use std::sync::atomic::{AtomicBool, Ordering};

use mlua::{Function, Lua, MultiValue};
use rigbake_math::SplitMix64;
use rigbake_rig::params::{Arg, Callback};
use rigbake_rig::{Fault, Origin};

use super::{Reader, to_lua};
use crate::lua::chunks::Chunks;
use crate::lua::errors::to_fault;
use crate::lua::random;
use crate::lua::state::shared;
use crate::session::script_closed;

/// A function of the script, which the rig calls.
pub(in crate::lua) struct LuaFunction {
    pub(in crate::lua) function: Function,
    origin: Option<Origin>,
    /// Whether it has been checked for keeping state.
    checked: AtomicBool,
}

/// Mixes every number in a value or a table into a seed.
fn digest(seed: u64, arg: &Arg) -> u64 {
    match arg {
        Arg::Value(value) => {
            value.lanes().to_array().iter().fold(seed, |seed, component| SplitMix64::mix(seed ^ component.to_bits()))
        }
        Arg::Table(table) => table.items.iter().chain(table.fields.values()).fold(seed, digest),
        _ => seed,
    }
}

impl LuaFunction {
    pub(super) fn new(lua: &Lua, function: Function) -> Self {
        let info = function.info();
        let origin =
            info.source.zip(info.line_defined).and_then(|(source, line)| Chunks::of(lua).origin(&source, line));
        Self { function, origin, checked: AtomicBool::new(false) }
    }

    fn call_once(&self, lua: &Lua, arguments: &[Arg]) -> Result<Arg, Fault> {
        let line = self.origin.as_ref().map_or(0, |origin| origin.line as u64);
        let seed = arguments.iter().fold(line, digest);
        let call = || {
            let arguments = arguments.iter().map(|argument| to_lua(lua, argument.clone(), &None));
            self.function.call(arguments.collect::<mlua::Result<MultiValue>>()?)
        };
        let result =
            shared(lua).watchdog.guard(|| random::seeded(seed, call).map_err(|error| to_fault(lua, &error, "")))?;
        Reader::new(lua).read(result)
    }
}

impl Callback for LuaFunction {
    fn call(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        let lua = self.function.weak_lua().try_upgrade().ok_or_else(script_closed)?;
        let result = self.call_once(&lua, arguments).map_err(|fault| fault.at(&self.origin))?;
        // The first call of each function is repeated, to catch one that keeps state. Its bake would differ between runs.
        if !self.checked.swap(true, Ordering::Relaxed)
            && digest(0, &self.call_once(&lua, arguments)?) != digest(0, &result)
        {
            let help = "Frames are evaluated in any order, so a function cannot remember earlier calls. \
                        Work the value out from its arguments alone.";
            return Err(Fault::new("this function gave two results for the same arguments", help).at(&self.origin));
        }
        Ok(result)
    }

    fn origin(&self) -> Option<Origin> {
        self.origin.clone()
    }
}
