//! `require`: finding and running modules, and building the `rigbake` module itself.

use std::path::Path;

use mlua::chunk::{ChunkMode, Compiler};
use mlua::{Function, IntoLuaMulti, Lua, Table, Value as LuaValue};
use rigbake_rig::{Fault, FaultKind, did_you_mean};

use super::chunks::{Chunks, caller, unix_lines};
use super::convert::bind;
use super::errors::{raise_at_caller, to_fault};
use super::key_order::instrument;
use super::module_paths::{find, is_relative};
use super::state::shared;
use crate::api::{self, Form};
use crate::sync::locked;

/// The libraries that `require` gives by name, as Lua 5.4's does, when no file has that name.
const LIBRARIES: [&str; 7] = ["bit32", "coroutine", "debug", "math", "string", "table", "utf8"];

pub(super) fn compiler() -> Compiler {
    Compiler::new().set_optimization_level(2).set_debug_level(1)
}

/// Compiles a file's text and runs it, with `arguments` as its `...`.
pub(super) fn execute(lua: &Lua, path: &Path, source: &str, arguments: impl IntoLuaMulti) -> Result<LuaValue, Fault> {
    let mut source = unix_lines(source);
    // Luau does not accept a `#!` line.
    if source.starts_with("#!") {
        source.insert_str(0, "--");
    }
    if source.contains('\0') {
        return Err(Fault::new(format!("{} is not a text file", path.display()), "Name a Lua script.")
            .of_kind(FaultKind::Input));
    }
    let name = Chunks::of(lua).add(path);
    let load = |text: &str| {
        // Calls to a built-in go straight to Luau's own, and these have been replaced.
        let compiler = compiler().set_disabled_builtins(["math.atan", "rawset"]);
        lua.load(text).set_name(&name).set_mode(ChunkMode::Text).set_compiler(compiler).into_function()
    };
    // A syntax error is reported from the text as it was written.
    let function = without_own_globals(lua, || load(&instrument(&source)).or_else(|_| load(&source)));
    function.and_then(|function| function.call(arguments)).map_err(|error| to_fault(lua, &error, &source))
}

/// Does `load` with the script's own globals out of sight. Luau takes a global that it finds while loading a file for a
/// constant, so the file would not see it change.
fn without_own_globals(lua: &Lua, load: impl FnOnce() -> mlua::Result<Function>) -> mlua::Result<Function> {
    let globals = lua.globals();
    let mut own: Vec<(LuaValue, LuaValue)> = globals.pairs().collect::<mlua::Result<_>>()?;
    // One that replaces a built-in must stay, or the built-in would be taken instead.
    let built_ins = &shared(lua).built_ins;
    own.retain(|(name, _)| built_ins.raw_get(name).is_ok_and(|found: LuaValue| found.is_nil()));
    own.iter().try_for_each(|(name, _)| globals.raw_set(name, LuaValue::Nil))?;
    let function = load();
    own.iter().try_for_each(|(name, value)| globals.raw_set(name, value))?;
    function
}

pub(super) fn require(lua: &Lua, name: &str) -> Result<LuaValue, Fault> {
    let shared = shared(lua);
    let requirer = caller(lua).map_or_else(|| shared.session.script.as_path().into(), |origin| origin.file);
    let folder = requirer.parent().unwrap_or(Path::new(""));
    let full_name = if is_relative(name) { format!("{}:{name}", folder.display()) } else { name.into() };
    if let Some(known) = locked(&shared.modules.by_name).get(&full_name) {
        return Ok(known.clone());
    }
    if let Some(source) = rigbake_stdlib::source(name) {
        shared.session.require_running()?;
        // It has no file, so its errors are told at the line of the script that called it.
        let module: LuaValue =
            lua.load(source).set_name("=prelude").call(()).map_err(|error| to_fault(lua, &error, ""))?;
        shared.modules.provide(name, module.clone());
        return Ok(module);
    }
    let found = shared.session.require_running().and_then(|()| find(&shared.session, name, folder));
    if found.is_err() && LIBRARIES.contains(&name) {
        return shared.built_ins.raw_get(name).map_err(|error| to_fault(lua, &error, ""));
    }
    let (path, source) = found?;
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
            let result = execute(lua, &path, &source, (name, path.display().to_string()));
            locked(by_file).remove(&file);
            Some(result?).filter(|value| !value.is_nil()).unwrap_or(LuaValue::Boolean(true))
        }
    };
    locked(by_file).insert(file, Some(value.clone()));
    shared.modules.provide(&full_name, value.clone());
    Ok(value)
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
