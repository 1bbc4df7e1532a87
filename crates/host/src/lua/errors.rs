//! Faults on their way through Lua, and Lua's own errors as faults with help.

use mlua::Lua;
use rigbake_rig::{Fault, FaultKind};

use super::chunks::{Chunks, caller, unix_lines};
use super::habits::{missing_name_help, syntax_help};
use super::state::{MEMORY_BYTES, shared};
use crate::sync::locked;

/// A Lua error that carries a fault, blamed on the line that is running unless it already has one.
pub(super) fn raise_at_caller(lua: &Lua, fault: Fault) -> mlua::Error {
    mlua::Error::external(fault.at(&caller(lua)))
}

/// The fault that a Lua error stands for. `source` is the text that was being compiled, if any.
pub(super) fn to_fault(lua: &Lua, error: &mlua::Error, source: &str) -> Fault {
    let shared = shared(lua);
    let mut fault = shared.undefined.explain(translate(lua, error, source));
    let habit = fault.origin.as_ref().and_then(|origin| {
        let text = unix_lines(locked(&shared.session.texts).get(&*origin.file)?);
        missing_name_help(
            text.lines().nth(origin.line.checked_sub(1)?)?,
            &fault.message,
            shared.session.options.spelling,
        )
    });
    fault.help = habit.unwrap_or(fault.help);
    fault
}

fn translate(lua: &Lua, error: &mlua::Error, source: &str) -> Fault {
    let shared = shared(lua);
    let chunks = Chunks::of(lua);
    let in_traceback = |text: &str| text.lines().find_map(|line| Some(chunks.parse(line)?.0));
    match error {
        mlua::Error::CallbackError { cause, traceback } => translate(lua, cause, source).at(&in_traceback(traceback)),
        mlua::Error::SyntaxError { message, .. } => {
            let (origin, message) =
                chunks.parse(message).map_or((None, &**message), |(origin, rest)| (Some(origin), rest));
            let line = origin.as_ref().and_then(|origin| source.lines().nth(origin.line.saturating_sub(1)));
            Fault::new(format!("syntax error: {message}"), syntax_help(line.unwrap_or_default(), message)).at(&origin)
        }
        mlua::Error::RuntimeError(text) => {
            let message = text.split("\nstack traceback:").next().unwrap_or(text);
            let message = chunks.parse(message).map_or(message, |(_, rest)| rest);
            let message =
                message.strip_prefix("prelude:").and_then(|rest| Some(rest.split_once(": ")?.1)).unwrap_or(message);
            Fault::new(message, runtime_help(message)).at(&in_traceback(text))
        }
        mlua::Error::MemoryError(_) => Fault::new(
            format!("{} used more than {} MiB of Lua memory", shared.session.script.display(), MEMORY_BYTES >> 20),
            "Look for a table or string that grows without end.",
        )
        .of_kind(FaultKind::Limit)
        .at(&shared.watchdog.last_seen()),
        other => {
            other.downcast_ref::<Fault>().cloned().unwrap_or_else(|| Fault::new(other.to_string(), runtime_help("")))
        }
    }
}

fn runtime_help(message: &str) -> String {
    let help = if message.contains("nil") {
        "Something on this line is nil. Check the spelling of its names, and that each is set before it is used."
    } else if message.contains("stack overflow") {
        "Look for a function that calls itself without end."
    } else if message.contains("userdata") {
        "An avar or property is a signal, not a number. Read it in each frame with rig.driver({ it }, function(value) … end)."
    } else {
        "Check the values on this line; print shows them."
    };
    help.into()
}
