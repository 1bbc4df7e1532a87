//! Faults on their way through Lua, and Lua's own errors as faults.

use std::path::Path;
use std::sync::{Arc, Mutex};

use mlua::Lua;
use rigbake_rig::{Fault, Origin, Spelling};

use super::machine::{MEMORY_BYTES, shared};
use crate::session::locked;

/// The files that a state has loaded. Lua knows each by a short name, since it cuts long ones.
#[derive(Default)]
pub(super) struct Chunks(Mutex<Vec<(String, Arc<Path>)>>);

impl Chunks {
    pub(super) fn add(&self, path: &Path) -> String {
        let mut chunks = locked(&self.0);
        let mut name: String = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .chars()
            .filter(|c| !c.is_control())
            .take(40)
            .collect();
        if chunks.iter().any(|(taken, _)| *taken == name) {
            name += &format!("~{}", chunks.len());
        }
        chunks.push((name.clone(), path.into()));
        format!("={name}")
    }

    pub(super) fn origin(&self, source: &str, line: usize) -> Option<Origin> {
        let name = source.strip_prefix('=')?;
        locked(&self.0).iter().find(|(known, _)| known == name).map(|(_, file)| Origin { file: file.clone(), line })
    }

    /// The place in a line that starts `name:12`, and the rest of the line.
    fn parse<'t>(&self, text: &'t str) -> Option<(Origin, &'t str)> {
        locked(&self.0).iter().find_map(|(name, file)| {
            let numbered = text.trim_start().strip_prefix(name.as_str())?.strip_prefix(':')?;
            let rest = numbered.trim_start_matches(|c: char| c.is_ascii_digit());
            let line = numbered[..numbered.len() - rest.len()].parse().ok()?;
            Some((Origin { file: file.clone(), line }, rest.trim_start_matches([':', ' '])))
        })
    }
}

/// The innermost line of a script that is running.
pub(super) fn caller(lua: &Lua) -> Option<Origin> {
    let shared = shared(lua);
    let frames = (0..8).map_while(|level| {
        lua.inspect_stack(level, |frame| shared.chunks.origin(&frame.source().source?, frame.current_line()?))
    });
    frames.flatten().next()
}

pub(super) fn raise(fault: Fault) -> mlua::Error {
    mlua::Error::external(fault)
}

/// `source` is the text that was being compiled, if any.
pub(super) fn to_fault(lua: &Lua, error: &mlua::Error, source: &str) -> Fault {
    shared(lua).undefined.explain(translate(lua, error, source))
}

fn translate(lua: &Lua, error: &mlua::Error, source: &str) -> Fault {
    let shared = shared(lua);
    let spelling = shared.session.options.spelling;
    let in_traceback = |text: &str| text.lines().find_map(|line| Some(shared.chunks.parse(line)?.0));
    match error {
        mlua::Error::CallbackError { cause, traceback } => translate(lua, cause, source).at(&in_traceback(traceback)),
        mlua::Error::SyntaxError { message, .. } => {
            let (origin, message) =
                shared.chunks.parse(message).map_or((None, &**message), |(origin, rest)| (Some(origin), rest));
            let line = origin.as_ref().and_then(|origin| source.lines().nth(origin.line.saturating_sub(1)));
            Fault::new(format!("syntax error: {message}"), syntax_help(line.unwrap_or_default(), message)).at(&origin)
        }
        mlua::Error::RuntimeError(text) => {
            let message = text.split("\nstack traceback:").next().unwrap_or(text);
            let message = shared.chunks.parse(message).map_or(message, |(_, rest)| rest);
            let message =
                message.strip_prefix("prelude:").and_then(|rest| Some(rest.split_once(": ")?.1)).unwrap_or(message);
            Fault::new(message, runtime_help(message, spelling)).at(&in_traceback(text))
        }
        mlua::Error::MemoryError(_) => Fault::new(
            format!("{} used more than {} MiB of Lua memory", shared.session.script.display(), MEMORY_BYTES >> 20),
            "Look for a table or string that grows without end.",
        )
        .at(&shared.watchdog.last_seen()),
        other => other
            .downcast_ref::<Fault>()
            .cloned()
            .unwrap_or_else(|| Fault::new(other.to_string(), runtime_help("", spelling))),
    }
}

/// Luau is Lua 5.1 with its own additions, so people who know later versions meet these.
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
