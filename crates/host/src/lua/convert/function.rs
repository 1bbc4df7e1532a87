//! A script's function as a callback that the rig can call in each frame.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use mlua::{Function, Lua, MultiValue, Value as LuaValue};
use rigbake_math::SplitMix64;
use rigbake_rig::params::{Arg, Callback};
use rigbake_rig::{Fault, Origin};

use super::retained::Retained;
use super::{Reader, to_lua};
use crate::api::too_many;
use crate::lua::chunks::Chunks;
use crate::lua::errors::to_fault;
use crate::lua::state::shared;
use crate::lua::{purity, random};
use crate::session::script_closed;

/// Rust can hold about a million Lua values at once.
const MAX_FUNCTIONS: usize = 500_000;

/// A function's first call is made again this often. It costs little, and unlike the checks in [`purity`] it is not
/// thinned out in a large script.
const CALLS_PER_REPLAY: usize = 16;

/// A function of the script, which the rig calls.
pub(in crate::lua) struct LuaFunction {
    pub(in crate::lua) function: Function,
    origin: Option<Origin>,
    calls: AtomicUsize,
    /// The arguments of its first call after the script has returned, those that were read back, and the digest of the result.
    first_call: OnceLock<(Vec<Arg>, Vec<usize>, u64)>,
    _counted: Arc<()>,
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

/// Like [`digest`], but it also tells the flags that a mask can give apart.
fn result_digest(result: &Arg) -> u64 {
    digest(u64::from(matches!(result, Arg::Bool(true))), result)
}

impl LuaFunction {
    pub(super) fn new(lua: &Lua, function: Function) -> Result<Self, Fault> {
        let shared = shared(lua);
        if Arc::strong_count(&shared.function_count) > MAX_FUNCTIONS {
            return Err(too_many("functions for Rigbake to call", MAX_FUNCTIONS));
        }
        shared.purity.snapshot.include(&function).map_err(|error| to_fault(lua, &error, ""))?;
        let info = function.info();
        let origin =
            info.source.zip(info.line_defined).and_then(|(source, line)| Chunks::of(lua).origin(&source, line));
        Ok(Self {
            function,
            origin,
            calls: AtomicUsize::new(0),
            first_call: OnceLock::new(),
            _counted: shared.function_count.clone(),
        })
    }

    fn call_and_replay(&self, lua: &Lua, arguments: &[Arg], read_back: &[usize]) -> Result<(Arg, Vec<Arg>), Fault> {
        if !shared(lua).session.is_finished() {
            // The script's body makes its calls in one order, so a single repeat is enough to point out a mistake.
            let (result, digest) = self.call_once(lua, arguments, read_back)?;
            if self.calls.fetch_add(1, Ordering::Relaxed) == 0 {
                purity::repeat(digest, &|| self.call_once(lua, arguments, read_back))?;
            }
            return Ok(result);
        }
        let call =
            |arguments: &[Arg], read_back: &[usize]| purity::checked(lua, || self.call_once(lua, arguments, read_back));
        let (result, digest) = call(arguments, read_back)?;
        let (first_arguments, first_read_back, first_digest) =
            self.first_call.get_or_init(|| (arguments.into(), read_back.into(), digest));
        if self.calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(CALLS_PER_REPLAY) {
            purity::repeat(*first_digest, &|| call(first_arguments, first_read_back))?;
        }
        Ok(result)
    }

    fn lua(&self) -> Result<Lua, Fault> {
        self.function.weak_lua().try_upgrade().ok_or_else(script_closed)
    }

    /// The result, and the arguments as Lua has them.
    fn call_raw(&self, lua: &Lua, arguments: &[Arg]) -> Result<(LuaValue, Vec<LuaValue>), Fault> {
        let line = self.origin.as_ref().map_or(0, |origin| origin.line as u64);
        let seed = arguments.iter().fold(line, digest);
        let call = || {
            let given = arguments.iter().map(|argument| to_lua(lua, argument.clone(), &None));
            let given = given.collect::<mlua::Result<Vec<_>>>()?;
            Ok((self.function.call(given.iter().cloned().collect::<MultiValue>())?, given))
        };
        shared(lua).watchdog.guard(|| random::seeded(seed, call).map_err(|error| to_fault(lua, &error, "")))
    }

    /// The result with the arguments at `read_back`, and a digest of them all.
    fn call_once(&self, lua: &Lua, arguments: &[Arg], read_back: &[usize]) -> Result<((Arg, Vec<Arg>), u64), Fault> {
        let (result, given) = self.call_raw(lua, arguments)?;
        let result = Reader::new(lua).read(result)?;
        let after = read_back.iter().map(|&index| Reader::new(lua).read(given[index].clone()));
        let after = after.collect::<Result<Vec<_>, _>>()?;
        let digest = after.iter().fold(result_digest(&result), digest);
        Ok(((result, after), digest))
    }
}

impl Callback for LuaFunction {
    fn call(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        self.call_in_place(arguments, &[]).map(|(result, _)| result)
    }

    fn call_retained(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        let lua = self.lua()?;
        let (state, _) =
            purity::once(&lua, || self.call_raw(&lua, arguments)).map_err(|fault| fault.at(&self.origin))?;
        if !state.is_table() {
            let help = "End it with a table for `step` to change, as in `return { velocity = rig.vec3(0, 0, 0) }`.";
            return Err(
                Fault::new(format!("`start` returned {}", Reader::new(&lua).read(state)?), help).at(&self.origin)
            );
        }
        Ok(Retained::arg(state, false))
    }

    fn retain(&self, table: Arg, is_constant: bool) -> Result<Arg, Fault> {
        let lua = self.lua()?;
        Ok(Retained::arg(to_lua(&lua, table, &None).map_err(|error| to_fault(&lua, &error, ""))?, is_constant))
    }

    fn call_in_place(&self, arguments: &[Arg], read_back: &[usize]) -> Result<(Arg, Vec<Arg>), Fault> {
        let lua = self.lua()?;
        let call = || self.call_once(&lua, arguments, read_back);
        if arguments.iter().any(Retained::is_state) {
            return purity::once(&lua, call).map(|(result, _)| result).map_err(|fault| fault.at(&self.origin));
        }
        self.call_and_replay(&lua, arguments, read_back).map_err(|fault| fault.at(&self.origin))
    }

    fn origin(&self) -> Option<Origin> {
        self.origin.clone()
    }
}
