//! `require`: finding and running modules, and building the `rigbake` module itself.

use std::path::{Path, PathBuf};

use mlua::chunk::ChunkMode;
use mlua::{Function, Lua, Table, Value as LuaValue};
use rigbake_files::FileError;
use rigbake_rig::{Fault, FaultKind, did_you_mean};

use super::chunks::Chunks;
use super::convert::bind;
use super::errors::{raise_at_caller, to_fault};
use super::state::shared;
use crate::api::{self, Form};
use crate::errors::file_fault;
use crate::session::Session;
use crate::sync::locked;

/// Compiles a file's text and runs it.
pub(super) fn execute(lua: &Lua, path: &Path, source: &str) -> Result<LuaValue, Fault> {
    // Luau counts lines by line feeds alone, and does not accept a `#!` line.
    let mut source = source.replace("\r\n", "\n").replace('\r', "\n");
    if source.starts_with("#!") {
        source.insert_str(0, "--");
    }
    if source.contains('\0') {
        return Err(Fault::new(format!("{} is not a text file", path.display()), "Name a Lua script.")
            .of_kind(FaultKind::Input));
    }
    let chunk = lua.load(source.as_str()).set_name(Chunks::of(lua).add(path)).set_mode(ChunkMode::Text);
    chunk.call(()).map_err(|error| to_fault(lua, &error, &source))
}

pub(super) fn require(lua: &Lua, name: &str) -> Result<LuaValue, Fault> {
    let shared = shared(lua);
    if let Some(known) = locked(&shared.modules.by_name).get(name) {
        return Ok(known.clone());
    }
    shared.session.require_running()?;
    let (path, source) = find(&shared.session, name)?;
    let (file, by_file) = (rigbake_files::absolute(&path), &shared.modules.by_file);
    let known = locked(by_file).get(&file).cloned();
    let value = match known {
        Some(Some(value)) => value,
        Some(None) => {
            let help = "Move what the modules share into a third one, which requires neither.";
            return Err(Fault::new(format!("the module {name:?} requires itself"), help));
        }
        None => {
            locked(by_file).insert(file.clone(), None);
            let result = execute(lua, &path, &source);
            locked(by_file).remove(&file);
            Some(result?).filter(|value| !value.is_nil()).unwrap_or(LuaValue::Boolean(true))
        }
    };
    locked(by_file).insert(file, Some(value.clone()));
    shared.modules.provide(name, value.clone());
    Ok(value)
}

fn find(session: &Session, name: &str) -> Result<(PathBuf, String), Fault> {
    let plugins = session.options.spelling.with_value("plugins", "DIR");
    let parts: Vec<_> = name.strip_suffix(".lua").unwrap_or(name).trim_start_matches("./").split(['.', '/']).collect();
    if parts.iter().any(|part| part.is_empty() || part.contains(['\\', ':'])) {
        return Err(Fault::new(
            format!("{name:?} is not the name of a module"),
            format!("Write \"name\" or \"folder.name\". For a module in another folder, add {plugins}."),
        ));
    }
    let folders = [session.resolve(""), session.resolve("plugins")]
        .into_iter()
        .chain(session.options.plugin_folders.iter().cloned());
    let mut candidates: Vec<_> = folders.map(|folder| folder.join(parts.join("/") + ".lua")).collect();
    // A script may share its name with the plugin that it uses.
    let script = session.resolve(&session.script.file_name().unwrap_or_default().to_string_lossy());
    candidates.retain(|path| *path != script);
    for path in &candidates {
        match session.read_text(path) {
            Ok(source) => return Ok((path.clone(), source)),
            Err(FileError::Missing { .. }) => {}
            Err(error) => return Err(file_fault(error)),
        }
    }
    let tried: Vec<_> = candidates.iter().map(|path| path.display().to_string()).collect();
    Err(Fault::new(
        format!("there is no module {name:?}"),
        format!("Rigbake's own is \"rigbake\". Put yours at {}, or add {plugins}.", tried.join(" or ")),
    ))
}

/// The table that `require("rigbake")` gives.
pub(super) fn rigbake_module(lua: &Lua, vec3: &Function) -> mlua::Result<Table> {
    let module = lua.create_table()?;
    for member in api::members().iter().filter(|member| member.form == Form::Function) {
        let mut table = module.clone();
        if let Some(group) = member.class.strip_prefix("rig.") {
            table = module.raw_get::<Option<Table>>(group)?.map_or_else(|| lua.create_table(), Ok)?;
            table.set_metatable(Some(suggesting(lua, member.class)?))?;
            module.raw_set(group, &table)?;
        }
        table.raw_set(member.name, bind(lua, member)?)?;
    }
    module.raw_set("vec3", vec3)?;
    let args = lua.create_table()?;
    for (name, text) in &shared(lua).session.options.args {
        match (text.parse::<bool>(), text.parse::<f64>()) {
            (Ok(flag), _) => args.raw_set(name.as_str(), flag)?,
            (_, Ok(number)) if number.is_finite() => args.raw_set(name.as_str(), number)?,
            _ => args.raw_set(name.as_str(), text.as_str())?,
        }
    }
    module.raw_set("args", args)?;
    module.set_metatable(Some(suggesting(lua, "rig")?))?;
    Ok(module)
}

/// A metatable that turns a misspelt name into a suggestion.
fn suggesting(lua: &Lua, path: &'static str) -> mlua::Result<Table> {
    let index = lua.create_function(move |lua, (table, key): (Table, LuaValue)| -> mlua::Result<()> {
        let key = key.to_string()?;
        let mut known: Vec<String> = table.pairs::<String, LuaValue>().flatten().map(|(name, _)| name).collect();
        known.sort();
        Err(raise_at_caller(lua, Fault::new(format!("there is no {path}.{key}"), did_you_mean(&key, known))))
    })?;
    lua.create_table_from([("__index", index)])
}
