use std::sync::atomic::{AtomicBool, Ordering};

use mlua::{Function, Lua, MultiValue};
use rigbake_rig::params::{Arg, Callback};
use rigbake_rig::{Fault, Origin};

use super::convert::{Reader, to_lua};
use super::errors::to_fault;
use super::machine::shared;
use super::random;

/// A function of the script, which the rig calls.
pub(super) struct LuaFunction {
    pub(super) function: Function,
    origin: Option<Origin>,
    checked: AtomicBool,
}

pub(super) fn closed() -> Fault {
    Fault::new("the script has been closed", "Run it again.")
}

/// Mixes every number in a value or a table into a seed.
fn digest(seed: u64, arg: &Arg) -> u64 {
    match arg {
        Arg::Value(value) => value
            .lanes()
            .to_array()
            .iter()
            .fold(seed, |seed, lane| rigbake_math::SplitMix64::mix(seed ^ lane.to_bits())),
        Arg::Table(table) => table.items.iter().chain(table.fields.values()).fold(seed, digest),
        _ => seed,
    }
}

impl LuaFunction {
    pub(super) fn new(lua: &Lua, function: Function) -> Self {
        let info = function.info();
        let origin =
            info.source.zip(info.line_defined).and_then(|(source, line)| shared(lua).chunks.origin(&source, line));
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
        let lua = self.function.weak_lua().try_upgrade().ok_or_else(closed)?;
        let result = self.call_once(&lua, arguments).map_err(|fault| fault.at(&self.origin))?;
        // A function that keeps state would give a different bake on every run, so each is tried twice, once.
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
