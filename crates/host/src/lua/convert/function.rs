//! A script's function as a callback that the rig can call in each frame.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use mlua::{Function, Lua, MultiValue};
use rigbake_math::SplitMix64;
use rigbake_rig::params::{Arg, Callback};
use rigbake_rig::{Fault, Origin};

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
    /// The arguments of its first call after the script has returned, and the digest of the result.
    first_call: OnceLock<(Vec<Arg>, u64)>,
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

    fn call_and_replay(&self, lua: &Lua, arguments: &[Arg]) -> Result<Arg, Fault> {
        if !shared(lua).session.is_finished() {
            // The script's body makes its calls in one order, so a single repeat is enough to point out a mistake.
            let (result, digest) = self.call_once(lua, arguments)?;
            if self.calls.fetch_add(1, Ordering::Relaxed) == 0 {
                purity::repeat(digest, &|| self.call_once(lua, arguments))?;
            }
            return Ok(result);
        }
        let call = |arguments: &[Arg]| purity::checked(lua, || self.call_once(lua, arguments));
        let (result, digest) = call(arguments)?;
        let (first_arguments, first_digest) = self.first_call.get_or_init(|| (arguments.into(), digest));
        if self.calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(CALLS_PER_REPLAY) {
            purity::repeat(*first_digest, &|| call(first_arguments))?;
        }
        Ok(result)
    }

    /// The result, and its digest.
    fn call_once(&self, lua: &Lua, arguments: &[Arg]) -> Result<(Arg, u64), Fault> {
        let line = self.origin.as_ref().map_or(0, |origin| origin.line as u64);
        let seed = arguments.iter().fold(line, digest);
        let call = || {
            let arguments = arguments.iter().map(|argument| to_lua(lua, argument.clone(), &None));
            self.function.call(arguments.collect::<mlua::Result<MultiValue>>()?)
        };
        let result =
            shared(lua).watchdog.guard(|| random::seeded(seed, call).map_err(|error| to_fault(lua, &error, "")))?;
        let result = Reader::new(lua).read(result)?;
        let digest = result_digest(&result);
        Ok((result, digest))
    }
}

impl Callback for LuaFunction {
    fn call(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        let lua = self.function.weak_lua().try_upgrade().ok_or_else(script_closed)?;
        self.call_and_replay(&lua, arguments).map_err(|fault| fault.at(&self.origin))
    }

    fn origin(&self) -> Option<Origin> {
        self.origin.clone()
    }
}
