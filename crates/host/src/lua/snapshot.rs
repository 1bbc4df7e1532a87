//! The variables of a script as its body left them, to compare with and to go back to. `snapshot.lua` does the work.

use std::ffi::c_int;

use mlua::{Function, Lua, Table, Value as LuaValue, ffi};

/// The most upvalues and table entries to copy, which keeps the copy to a small part of a state's memory.
const MAX_CELLS: usize = 2_000_000;

pub(super) struct Snapshot {
    /// The functions that the script has handed over, as weak keys.
    functions: Table,
    take: Function,
    has_changed: Function,
    rewind: Function,
    resume: Function,
}

impl Snapshot {
    pub(super) fn new(lua: &Lua) -> mlua::Result<Self> {
        let (get, set) = upvalue_functions(lua)?;
        let chunk: Table = lua.load(include_str!("snapshot.lua")).set_name("=prelude").call((get, set, MAX_CELLS))?;
        let functions = lua.create_table()?;
        functions.set_metatable(Some(lua.create_table_from([("__mode", "k")])?))?;
        Ok(Self {
            functions,
            take: chunk.get("take")?,
            has_changed: chunk.get("has_changed")?,
            rewind: chunk.get("rewind")?,
            resume: chunk.get("resume")?,
        })
    }

    /// Adds what a function can reach to what will be copied.
    pub(super) fn include(&self, function: &Function) -> mlua::Result<()> {
        self.functions.raw_set(function, true)
    }

    /// Copies what the functions, the globals and the modules reach, once. It gives their size in table
    /// entries, or `None` when they cannot be copied.
    pub(super) fn take(&self, lua: &Lua, modules: Vec<LuaValue>) -> mlua::Result<Option<usize>> {
        let roots = lua.create_sequence_from(modules)?;
        // The globals' metatable leads to the libraries, which are read-only.
        roots.raw_push(lua.globals())?;
        self.functions.for_each(|function: Function, _: bool| roots.raw_push(function))?;
        self.take.call(roots)
    }

    pub(super) fn has_changed(&self) -> mlua::Result<bool> {
        self.has_changed.call(())
    }

    /// Puts everything back as it was copied.
    pub(super) fn rewind(&self) -> mlua::Result<()> {
        self.rewind.call(())
    }

    /// Undoes [`rewind`](Self::rewind), and whatever has been changed since.
    pub(super) fn resume(&self) -> mlua::Result<()> {
        self.resume.call(())
    }
}

/// `get(function, index)`, which returns nothing past the last upvalue, and `set(function, index, value)`.
#[expect(unsafe_code, reason = "only Luau's C interface reaches upvalues")]
fn upvalue_functions(lua: &Lua) -> mlua::Result<(Function, Function)> {
    unsafe extern "C-unwind" fn get(state: *mut ffi::lua_State) -> c_int {
        // SAFETY: Luau gives a C function a valid state with room to push, and checks the type and the index itself.
        unsafe { c_int::from(!ffi::lua_getupvalue(state, 1, ffi::lua_tointeger(state, 2) as c_int).is_null()) }
    }
    unsafe extern "C-unwind" fn set(state: *mut ffi::lua_State) -> c_int {
        // SAFETY: As above. The value is one that this upvalue has held before.
        unsafe { ffi::lua_setupvalue(state, 1, ffi::lua_tointeger(state, 2) as c_int) };
        0
    }
    // SAFETY: Both follow Lua's calling convention, and no script can reach them.
    unsafe { Ok((lua.create_c_function(get)?, lua.create_c_function(set)?)) }
}
