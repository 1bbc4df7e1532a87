//! A Lua value that the rig holds between calls without converting it: a plugin's state, or a curve's keys.

use mlua::Value as LuaValue;
use rigbake_rig::params::{Arg, FromArg, Object};

pub(super) struct Retained {
    pub(super) value: LuaValue,
    /// Whether it has been frozen, so that no call can change it.
    is_constant: bool,
}

impl Object for Retained {
    fn class(&self) -> &'static str {
        "State"
    }
}

impl Retained {
    pub(super) fn arg(value: LuaValue, is_constant: bool) -> Arg {
        if is_constant {
            freeze(&value);
        }
        Arg::object(Self { value, is_constant })
    }

    /// Whether a call that is given this can keep state in it.
    pub(super) fn is_state(arg: &Arg) -> bool {
        std::sync::Arc::<Self>::from_arg(arg).is_some_and(|retained| !retained.is_constant)
    }
}

fn freeze(value: &LuaValue) {
    if let LuaValue::Table(table) = value {
        table.pairs::<LuaValue, LuaValue>().flatten().for_each(|(_, item)| freeze(&item));
        table.set_readonly(true);
    }
}
