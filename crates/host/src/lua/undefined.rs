//! Warns of undefined globals. Lua reads a misspelt variable as nil, and an optional parameter would then silently take
//! its default.

use std::sync::{Arc, Mutex};

use mlua::{Lua, Table, Value as LuaValue};
use rigbake_rig::{Fault, Origin};

use super::chunks::Chunks;
use crate::session::Session;
use crate::sync::locked;

/// Portable Lua looks for these to tell which Lua it is on.
const PROBED: [&str; 12] =
    ["_ENV", "arg", "bit", "dofile", "getfenv", "io", "jit", "load", "loadstring", "os", "package", "setfenv"];
const MAX_NOTED: usize = 20;
/// An undefined variable is offered as the cause of an error at most this many lines away.
const NEARBY_LINES: usize = 10;

/// The variables that were read without being defined, each as a warning.
pub(super) struct UndefinedGlobals {
    session: Arc<Session>,
    noted: Mutex<Vec<Fault>>,
}

impl UndefinedGlobals {
    pub(super) fn new(session: Arc<Session>) -> Self {
        Self { session, noted: Mutex::default() }
    }

    /// A metatable for the globals, which notes each read of one that is missing.
    pub(super) fn metatable(self: Arc<Self>, lua: &Lua) -> mlua::Result<Table> {
        let index = lua.create_function(move |lua, (_, name): (LuaValue, LuaValue)| {
            let name = name.as_string().map(|name| name.to_string_lossy());
            if let Some(name) = name.filter(|name| !PROBED.contains(&name.as_str())) {
                self.note(lua, &name);
            }
            Ok(())
        })?;
        lua.create_table_from([("__index", index)])
    }

    /// Puts the latest undefined variable in the help of a fault on a nearby line, since it is the likely cause.
    pub(super) fn explain(&self, mut fault: Fault) -> Fault {
        let noted = locked(&self.noted);
        let Some(Fault { message, help, origin: Some(origin), .. }) = noted.last() else { return fault };
        let is_near = |at: &Origin| at.file == origin.file && at.line.abs_diff(origin.line) <= NEARBY_LINES;
        if fault.origin.as_ref().is_some_and(is_near) && !fault.help.is_empty() && !fault.help.contains(message) {
            fault.help = format!("On line {}, {message}. {help}", origin.line);
        }
        fault
    }

    fn note(&self, lua: &Lua, name: &str) {
        let chunks = Chunks::of(lua);
        // Luau also looks every global up as it loads a file. Then the frame above is not a script's.
        let reader = lua.inspect_stack(1, |frame| chunks.origin(&frame.source().source?, frame.current_line()?));
        let Some(origin) = reader.flatten() else { return };
        let (message, mut noted) = (format!("`{name}` is not defined, so it is nil"), locked(&self.noted));
        if noted.len() >= MAX_NOTED || noted.iter().any(|known| known.message == message) {
            return;
        }
        let help = match locked(&self.session.texts).get(&*origin.file).and_then(|source| nearest(name, words(source)))
        {
            Some(word) => format!("Did you mean `{word}`?"),
            None => "Check its spelling, and that its `local` comes before this line.".into(),
        };
        let warning = Fault::new(message, help).at(&Some(origin));
        locked(&self.session.warnings).push(warning.clone());
        noted.push(warning);
    }
}

/// Warns of each of `rig.args` whose name is nowhere in the scripts, but looks like a typo of one that they read.
pub(super) fn check_args(session: &Session) {
    let texts = locked(&session.texts);
    let mut read: Vec<_> =
        texts.values().flat_map(|text| text.split("args.").skip(1)).filter_map(|rest| words(rest).next()).collect();
    read.sort_unstable();
    for (name, _) in &session.options.args {
        let is_named = || texts.values().any(|text| words(text).any(|word| word == name));
        if let Some(meant) = nearest(name, read.iter().copied()).filter(|_| !is_named()) {
            let set = session.options.spelling.name("set");
            let message = format!("{} does not read `{name}`, which {set} gives", session.script.display());
            locked(&session.warnings).push(Fault::new(message, format!("Did you mean `{meant}`?")));
        }
    }
}

fn words(source: &str) -> impl Iterator<Item = &str> {
    source.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
}

/// The word that `name` is most likely a typo of, by Damerau-Levenshtein distance.
fn nearest<'s>(name: &str, words: impl Iterator<Item = &'s str>) -> Option<&'s str> {
    let words = words.filter(|word| *word != name && word.len().abs_diff(name.len()) <= 2 && word.len() <= 100);
    let edits = words.map(|word| (strsim::damerau_levenshtein(word, name), word));
    edits.filter(|(edits, _)| *edits <= (name.len() / 3).min(2)).min_by_key(|(edits, _)| *edits).map(|(_, word)| word)
}
