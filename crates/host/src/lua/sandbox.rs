//! Sets up a Luau state with no access to files or clocks, and runs a script in it.

use std::sync::{Arc, Mutex, OnceLock};

use mlua::{Function, Lua, LuaOptions, MultiValue, StdLib, Table, Value as LuaValue};
use rigbake_rig::params::FromArg;
use rigbake_rig::{Fault, FaultKind, Origin};

use super::chunks::Chunks;
use super::convert::Handle;
use super::errors::{raise_at_caller, to_fault};
use super::key_order::KeyOrder;
use super::purity::{self, Purity};
use super::state::{MEMORY_BYTES, Modules, StateData, shared};
use super::undefined::{self, UndefinedGlobals};
use super::watchdog::Watchdog;
use super::{modules, random};
use crate::api::{SharedStage, class_of};
use crate::errors::file_fault;
use crate::session::Session;
use crate::stage::{Texture, quad_stage};

/// A sandboxed Lua state, for one run of one script.
pub(crate) struct Sandbox {
    pub(super) lua: Lua,
}

impl Sandbox {
    pub(crate) fn new(session: Arc<Session>) -> Result<Self, Fault> {
        let sandbox = Self::set_up(session).map_err(|error| {
            Fault::new(format!("cannot start Lua: {error}"), "Free some memory, and try again.")
                .of_kind(FaultKind::Limit)
        })?;
        rigbake_stdlib::PRELOADED.iter().try_for_each(|name| sandbox.require(name))?;
        Ok(sandbox)
    }

    fn set_up(session: Arc<Session>) -> mlua::Result<Self> {
        // A panic is a fault in Rigbake, which a script's `pcall` must not hide.
        let lua = Lua::new_with(StdLib::ALL_SAFE, LuaOptions::new().catch_rust_panics(false))?;
        lua.set_compiler(modules::compiler());
        lua.set_memory_limit(MEMORY_BYTES)?;
        let globals = lua.globals();
        let undefined = Arc::new(UndefinedGlobals::new(session.clone()));
        lua.set_app_data(Arc::new(Chunks::default()));
        // Builtins compile to fast calls only in an environment that is marked safe.
        globals.set_safeenv(true);
        let purity = Purity::new(&lua)?;
        let key_order = KeyOrder::install(&lua)?;
        lua.load(include_str!("lua54.lua")).set_name("=prelude").exec()?;
        lua.set_app_data(Arc::new(StateData {
            purity,
            key_order,
            built_ins: globals.clone(),
            find: globals.get::<Table>("string")?.get("find")?,
            watchdog: Watchdog::start(&lua, &session.options)?,
            session,
            modules: Modules::default(),
            meshes: OnceLock::new(),
            undefined: undefined.clone(),
            handles: Mutex::default(),
            functions: Mutex::default(),
            function_count: Arc::default(),
        }));
        let sandbox = Self { lua: lua.clone() };

        // A clock would make bakes differ, and the rest load code or reach into other functions.
        for name in ["os", "loadstring", "getfenv", "setfenv"] {
            globals.raw_remove(name)?;
        }
        globals.set("print", lua.create_function(print)?)?;
        let require =
            |lua: &Lua, name: String| modules::require(lua, &name).map_err(|fault| raise_at_caller(lua, fault));
        globals.set("require", lua.create_function(require)?)?;

        let next_random = lua.create_function(|_, ()| Ok(random::next()))?;
        let prelude: Table = lua.load(include_str!("prelude.lua")).set_name("=prelude").call(next_random)?;
        lua.set_type_metatable::<mlua::Vector>(prelude.get("vector_metatable")?);
        lua.set_named_registry_value("move_points", prelude.get::<Function>("move_points")?)?;
        let math: Table = globals.get("math")?;
        math.set("random", prelude.get::<Function>("random")?)?;
        let reseed = |_: &Lua, seed: Option<f64>| {
            random::reseed(seed.unwrap_or_default().to_bits());
            Ok(())
        };
        math.set("randomseed", lua.create_function(reseed)?)?;
        shared(&lua).modules.provide("rigbake", LuaValue::Table(modules::rigbake_module(&lua, &prelude.get("vec3")?)?));
        globals.set_metatable(Some(undefined.metatable(&lua)?))?;
        lua.sandbox(true)?;
        Ok(sandbox)
    }

    /// Runs a module, as `require` would.
    pub(crate) fn require(&self, name: &str) -> Result<(), Fault> {
        shared(&self.lua).watchdog.guard(|| modules::require(&self.lua, name)).map(drop)
    }

    /// Whether a text matches a Lua pattern.
    pub(crate) fn matches(&self, text: &str, pattern: &str) -> Result<bool, Fault> {
        let shared = shared(&self.lua);
        shared.watchdog.guard(|| shared.matches(&self.lua, text, pattern))
    }

    /// Runs the session's script, and gives the scene that it returns, or one that shows the images that it returns.
    pub(crate) fn run_script(&self) -> Result<SharedStage, Fault> {
        let shared = shared(&self.lua);
        let script = &shared.session.script;
        let source = shared.session.read_text(script).map_err(file_fault)?;
        let result =
            shared.watchdog.guard(|| random::seeded(0, || modules::execute(&self.lua, script, &source, ())))?;
        shared.watchdog.unwatched(|| shared.key_order.finish()).map_err(|error| to_fault(&self.lua, &error, ""))?;
        shared.session.finish();
        undefined::check_args(&shared.session);
        let handle = result.as_userdata().and_then(|data| data.borrow::<Handle>().ok());
        let end = Some(Origin { file: script.as_path().into(), line: source.trim_end().lines().count().max(1) });
        if let Some(texture) = handle.as_ref().and_then(|handle| Texture::from_arg(&handle.arg)) {
            let stage = quad_stage(texture, &shared.session.registry(), &end);
            return stage.map(SharedStage::new).map_err(|fault| fault.at(&end));
        }
        let stage = handle.filter(|handle| class_of(&handle.arg) == "Scene").and_then(|scene| scene.stage.clone());
        stage.ok_or_else(|| Fault::new("the script does not return a scene", "End it with `return scene`.").at(&end))
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        shared(&self.lua).watchdog.close();
    }
}

fn print(lua: &Lua, values: MultiValue) -> mlua::Result<()> {
    if purity::is_repeating() {
        return Ok(());
    }
    let words = values.iter().map(LuaValue::to_string).collect::<mlua::Result<Vec<_>>>();
    (shared(lua).session.options.print)(
        &words.map_err(|error| mlua::Error::external(to_fault(lua, &error, "")))?.join("\t"),
    );
    Ok(())
}
