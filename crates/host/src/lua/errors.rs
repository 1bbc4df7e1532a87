//! Faults on their way through Lua, and Lua's own errors as faults with help.

use mlua::Lua;
use rigbake_rig::{Fault, FaultKind, Spelling};

use super::chunks::{Chunks, caller};
use super::state::{MEMORY_BYTES, shared};

/// A Lua error that carries a fault, blamed on the line that is running unless it already has one.
pub(super) fn raise_at_caller(lua: &Lua, fault: Fault) -> mlua::Error {
    mlua::Error::external(fault.at(&caller(lua)))
}

/// The fault that a Lua error stands for. `source` is the text that was being compiled, if any.
pub(super) fn to_fault(lua: &Lua, error: &mlua::Error, source: &str) -> Fault {
    shared(lua).undefined.explain(translate(lua, error, source))
}

fn translate(lua: &Lua, error: &mlua::Error, source: &str) -> Fault {
    let shared = shared(lua);
    let chunks = Chunks::of(lua);
    let spelling = shared.session.options.spelling;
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
            Fault::new(message, runtime_help(message, spelling)).at(&in_traceback(text))
        }
        mlua::Error::MemoryError(_) => Fault::new(
            format!("{} used more than {} MiB of Lua memory", shared.session.script.display(), MEMORY_BYTES >> 20),
            "Look for a table or string that grows without end.",
        )
        .of_kind(FaultKind::Limit)
        .at(&shared.watchdog.last_seen()),
        other => other
            .downcast_ref::<Fault>()
            .cloned()
            .unwrap_or_else(|| Fault::new(other.to_string(), runtime_help("", spelling))),
    }
}

/// Luau is based on Lua 5.1, so syntax from later versions and from C gets help of its own.
fn syntax_help(line: &str, message: &str) -> &'static str {
    let code = line.split("--").next().unwrap_or(line);
    let has_word = |word| code.split(|c: char| !c.is_alphanumeric() && c != '_').any(|found| found == word);
    if has_word("goto") || code.trim_start().starts_with("::") {
        "Luau has no goto or labels. Write `continue` or `break`, or put the rest of the loop in an `if`."
    } else if code.contains("<const>") || code.contains("<close>") {
        "Luau has no <const> or <close>. Write a plain `local`."
    } else if code.contains("!=") || code.contains("&&") || code.contains("||") {
        "Lua writes these as ~=, and, or."
    } else if ["'&'", "'|'", "'~'"].iter().any(|token| message.contains(token))
        || code.contains("<<")
        || code.contains(">>")
    {
        "Luau has no bit operators. Write bit32.band, bit32.bor, bit32.bxor, bit32.bnot, bit32.lshift or bit32.rshift."
    } else {
        "Look on this line and the one before for a missing comma, bracket, quote, `then` or `end`."
    }
}

fn runtime_help(message: &str, spelling: Spelling) -> String {
    let sandboxed =
        ["'open'", "'execute'", "'popen'", "'getenv'", "'lines'", "'write'", "'remove'", "'time'", "'clock'"];
    if message.contains("index nil") && sandboxed.iter().any(|name| message.contains(name)) {
        let set = spelling.name("set");
        return format!("Scripts have no `io` or `os`. Pass values in with {set}, and write text with print.");
    }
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
