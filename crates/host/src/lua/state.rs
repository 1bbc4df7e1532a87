//! The data that goes with one Lua state, which any of its callbacks can reach.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use mlua::{Function, Lua, Table, Value as LuaValue};

use super::key_order::KeyOrder;
use super::meshes::Meshes;
use super::purity::Purity;
use super::undefined::UndefinedGlobals;
use super::watchdog::Watchdog;
use crate::session::Session;
use crate::sync::locked;

/// The most memory that one Lua state may hold.
pub(super) const MEMORY_BYTES: usize = 1 << 30;

/// What the state's callbacks share.
pub(super) struct StateData {
    pub(super) session: Arc<Session>,
    pub(super) watchdog: Arc<Watchdog>,
    pub(super) modules: Modules,
    /// Made when a deformer first needs it.
    pub(super) meshes: OnceLock<Meshes>,
    pub(super) undefined: Arc<UndefinedGlobals>,
    pub(super) purity: Purity,
    pub(super) key_order: KeyOrder,
    /// The globals that every script starts with. Its own are in a table in front of this one.
    pub(super) built_ins: Table,
    /// The one handle of each node, clip and the like: by its scene's address and its class, a table by index. Rust can
    /// hold fewer Lua values than a scene can have nodes.
    pub(super) handles: Mutex<HashMap<(usize, &'static str), Table>>,
    /// The Lua function of each declared function or method, by its class and name.
    pub(super) functions: Mutex<HashMap<(&'static str, &'static str), Function>>,
    /// Cloned by each function that the script has handed over, to count those that are alive.
    pub(super) function_count: Arc<()>,
    /// `string.find`.
    pub(super) find: Function,
}

impl StateData {
    /// Whether a text matches a Lua pattern.
    pub(super) fn matches(&self, lua: &Lua, text: &str, pattern: &str) -> Result<bool, rigbake_rig::Fault> {
        let found = self.find.call::<mlua::Value>((text, pattern));
        Ok(!found.map_err(|error| super::errors::to_fault(lua, &error, ""))?.is_nil())
    }

    pub(super) fn meshes(&self, lua: &Lua) -> mlua::Result<&Meshes> {
        if let Some(meshes) = self.meshes.get() {
            return Ok(meshes);
        }
        let meshes = Meshes::new(lua)?;
        Ok(self.meshes.get_or_init(|| meshes))
    }
}

pub(super) fn shared(lua: &Lua) -> Arc<StateData> {
    lua.app_data_ref::<Arc<StateData>>().expect("set when the state was made").clone()
}

/// What each module returned.
#[derive(Default)]
pub(super) struct Modules {
    pub(super) by_name: Mutex<HashMap<String, LuaValue>>,
    /// Several names can lead to one file, which must still run once. It is `None` while it runs.
    pub(super) by_file: Mutex<HashMap<PathBuf, Option<LuaValue>>>,
}

impl Modules {
    pub(super) fn provide(&self, name: &str, value: LuaValue) {
        locked(&self.by_name).insert(name.into(), value);
    }
}
