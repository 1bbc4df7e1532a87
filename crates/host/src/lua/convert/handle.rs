//! The one kind of userdata, and the dispatch of its fields and methods to the declared interface.

use mlua::{Function, Lua, MetaMethod, MultiValue, UserData, UserDataMethods, Value as LuaValue};
use rigbake_rig::params::{Arg, Args, check};
use rigbake_rig::{Fault, did_you_mean};

use super::{Reader, to_lua};
use crate::api::{self, Call, Form, Member, Operator, SharedStage};
use crate::lua::chunks::caller;
use crate::lua::errors::raise_at_caller;
use crate::lua::state::shared;
use crate::sync::locked;

/// A Rigbake value that Lua has no type for, with the scene that it belongs to.
pub(in crate::lua) struct Handle {
    pub(in crate::lua) arg: Arg,
    pub(in crate::lua) stage: Option<SharedStage>,
}

impl Handle {
    /// A node or clip always has the same handle, so that it compares equal and works as a table key.
    pub(super) fn into_value(self, lua: &Lua) -> mlua::Result<LuaValue> {
        let identity = api::identity(&self.arg).zip(self.stage.as_ref());
        let Some((group, index)) = identity.map(|(index, stage)| ((stage.address(), api::class_of(&self.arg)), index))
        else {
            return lua.create_userdata(self).map(LuaValue::UserData);
        };
        let shared = shared(lua);
        let known = locked(&shared.handles).get(&group).cloned();
        let handles = known.map_or_else(|| lua.create_table(), Ok)?;
        if let Some(data) = handles.raw_get(index + 1)? {
            return Ok(LuaValue::UserData(data));
        }
        let data = lua.create_userdata(self)?;
        handles.raw_set(index + 1, &data)?;
        locked(&shared.handles).insert(group, handles);
        Ok(LuaValue::UserData(data))
    }

    fn index(&self, lua: &Lua, key: &str) -> mlua::Result<LuaValue> {
        let class = api::class_of(&self.arg);
        let of_class = || api::members().iter().filter(move |member| member.class == class);
        match of_class().find(|member| member.name == key) {
            Some(member) if member.form == Form::Field => {
                let mut reader = Reader::new(lua);
                let this = reader.read_handle(self).map_err(mlua::Error::external)?;
                invoke(lua, member, this, reader, MultiValue::new())
            }
            Some(member) => bind(lua, member).map(LuaValue::Function),
            None => {
                let help = did_you_mean(key, of_class().map(|member| member.name));
                Err(raise_at_caller(lua, Fault::new(format!("{} has no {key:?}", self.arg), help)))
            }
        }
    }
}

/// The Lua function for a declared function or method.
pub(in crate::lua) fn bind(lua: &Lua, member: &'static Member) -> mlua::Result<Function> {
    let shared = shared(lua);
    if let Some(function) = locked(&shared.functions).get(&(member.class, member.name)) {
        return Ok(function.clone());
    }
    let function = lua.create_function(move |lua, mut given: MultiValue| {
        let mut reader = Reader::new(lua);
        let mut this = Arg::Nil;
        if member.form == Form::Method {
            this = given.pop_front().and_then(|first| reader.read(first).ok()).unwrap_or_default();
            if api::class_of(&this) != member.class {
                let help = format!("Write {}(…), with a colon.", member.path());
                return Err(raise_at_caller(lua, Fault::new(format!("{} is a method", member.path()), help)));
            }
        }
        invoke(lua, member, this, reader, given)
    })?;
    locked(&shared.functions).insert((member.class, member.name), function.clone());
    Ok(function)
}

fn invoke(lua: &Lua, member: &Member, this: Arg, mut reader: Reader, given: MultiValue) -> mlua::Result<LuaValue> {
    let shared = shared(lua);
    let origin = caller(lua);
    let find = |text: &str, pattern: &str| shared.matches(lua, text, pattern);
    let run = || {
        let items = given.into_iter().map(|value| reader.read(value)).collect::<Result<_, _>>();
        let registry = shared.session.registry();
        let checked = items
            .and_then(|items| check(Args { items, ..Args::default() }, &member.params, member.params.len(), &registry));
        let args = checked.map_err(|fault| fault.within(member.path()))?;
        let mut call =
            Call { session: &shared.session, this, stage: reader.stage, origin: origin.clone(), matches: &find };
        let mut work = || (member.run)(&mut call, &args);
        // A folder of captures can take longer than any script should.
        let result = if member.name == "import_clips" { shared.watchdog.excused(work) } else { work() }?;
        api::count_addition(&shared.session, member, &result)?;
        Ok((result, call.stage))
    };
    let (result, stage) = run().map_err(|fault: Fault| mlua::Error::external(fault.at(&origin)))?;
    to_lua(lua, result, &stage)
}

impl UserData for Handle {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method(MetaMethod::Index, |lua, this, key: LuaValue| this.index(lua, &key.to_string()?));
        methods.add_meta_method(MetaMethod::NewIndex, |lua, this, key: LuaValue| -> mlua::Result<()> {
            let message = format!("{:?} of {} cannot be assigned", key.to_string()?, this.arg);
            let help = "Give a property a value with scene:drive(property, value) or clip:key(property, keys). \
                        For a rotation or colour, make a new one.";
            Err(raise_at_caller(lua, Fault::new(message, help)))
        });
        // An ease or a curve can be called as the function that it is.
        methods.add_meta_function(MetaMethod::Call, |lua, given: MultiValue| {
            let this = given.front().and_then(LuaValue::as_userdata).map(|data| data.borrow::<Self>()).transpose()?;
            let class = this.map_or("", |this| api::class_of(&this.arg));
            match api::members().iter().find(|member| member.class == class && member.name == "at") {
                Some(at) => bind(lua, at)?.call::<LuaValue>(given),
                None => Err(raise_at_caller(lua, Fault::new("this is not a function", "Leave out the brackets."))),
            }
        });
        methods.add_meta_method(MetaMethod::ToString, |_, this, ()| Ok(api::describe(&this.arg, &this.stage)));
        for (method, operator) in [
            (MetaMethod::Add, Operator::Add),
            (MetaMethod::Sub, Operator::Subtract),
            (MetaMethod::Mul, Operator::Multiply),
            (MetaMethod::Div, Operator::Divide),
            (MetaMethod::Unm, Operator::Negate),
            (MetaMethod::Eq, Operator::Equal),
        ] {
            methods.add_meta_function(method, move |lua, (left, right): (LuaValue, LuaValue)| {
                // Luau asks even when both sides are the very same handle.
                if operator == Operator::Equal && left.to_pointer() == right.to_pointer() {
                    return Ok(LuaValue::Boolean(true));
                }
                let apply = || operator.apply(&Reader::new(lua).read(left)?, &Reader::new(lua).read(right)?);
                to_lua(lua, apply().map_err(|fault| raise_at_caller(lua, fault))?, &None)
            });
        }
    }
}
