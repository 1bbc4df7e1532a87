//! From the names that Lua gives its chunks, in stack frames and messages, back to files and lines.

use std::path::Path;
use std::sync::{Arc, Mutex};

use mlua::Lua;
use rigbake_rig::Origin;

use crate::sync::locked;

/// Lua cuts long chunk names short in its messages, where they could then not be recognised.
const MAX_NAME_CHARS: usize = 40;
/// How many stack frames are searched for a script's. Only a few of Rigbake's own can come before it.
const MAX_CALLER_DEPTH: usize = 8;

/// The files that a Lua state has loaded, each with its short and unique chunk name.
#[derive(Default)]
pub(super) struct Chunks(Mutex<Vec<(String, Arc<Path>)>>);

impl Chunks {
    pub(super) fn of(lua: &Lua) -> Arc<Self> {
        lua.app_data_ref::<Arc<Self>>().expect("set when the state was made").clone()
    }

    /// Registers a file, and gives the chunk name to load it under.
    pub(super) fn add(&self, path: &Path) -> String {
        let mut chunks = locked(&self.0);
        let mut name: String = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .chars()
            .filter(|c| !c.is_control())
            .take(MAX_NAME_CHARS)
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

    /// Splits a line of a message that starts `name:12` into that origin and the rest.
    pub(super) fn parse<'t>(&self, text: &'t str) -> Option<(Origin, &'t str)> {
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
    let chunks = Chunks::of(lua);
    let frames = (0..MAX_CALLER_DEPTH).map_while(|level| {
        lua.inspect_stack(level, |frame| chunks.origin(&frame.source().source?, frame.current_line()?))
    });
    frames.flatten().next()
}

/// A text with every kind of line ending as a line feed, by which alone Luau counts lines.
pub(super) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
