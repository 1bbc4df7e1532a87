//! Lua values to `Arg`s and back.

use std::sync::Arc;

use glam::Vec3;
use mlua::{Lua, Table, Value as LuaValue};
use rigbake_rig::params::{Arg, Args};
use rigbake_rig::{Fault, Value};

use super::function::LuaFunction;
use super::handle::Handle;
use crate::api::SharedStage;

const MOST_DEPTH: usize = 32;
const MOST_VALUES: usize = 20_000_000;

/// Reads the values of one call, and notes which scene they belong to.
pub(super) struct Reader<'a> {
    lua: &'a Lua,
    pub(super) stage: Option<SharedStage>,
    depth: usize,
    values: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(lua: &'a Lua) -> Self {
        Self { lua, stage: None, depth: 0, values: 0 }
    }

    pub(super) fn read(&mut self, value: LuaValue) -> Result<Arg, Fault> {
        self.values += 1;
        Ok(match value {
            LuaValue::Nil => Arg::Nil,
            LuaValue::Boolean(flag) => flag.into(),
            LuaValue::Integer(number) => (number as f64).into(),
            LuaValue::Number(number) => number.into(),
            LuaValue::Vector(vector) => Vec3::new(vector.x(), vector.y(), vector.z()).as_dvec3().into(),
            LuaValue::String(text) => text.to_string_lossy().into(),
            LuaValue::Function(function) => Arg::Function(Arc::new(LuaFunction::new(self.lua, function))),
            LuaValue::Table(table) => Arg::Table(self.read_table(&table)?),
            LuaValue::UserData(data) if let Ok(handle) = data.borrow::<Handle>() => self.read_handle(&handle)?,
            other => {
                return Err(Fault::new(
                    format!("Rigbake cannot use a {}", other.type_name()),
                    "Give plain data or a function.",
                ));
            }
        })
    }

    pub(super) fn read_handle(&mut self, handle: &Handle) -> Result<Arg, Fault> {
        if let Some(stage) = &handle.stage
            && !self.stage.get_or_insert_with(|| stage.clone()).is(stage)
        {
            return Err(Fault::new(
                format!("{} belongs to another scene", handle.arg),
                "Use things from one scene only. scene:import brings another model into it.",
            ));
        }
        Ok(handle.arg.clone())
    }

    fn read_table(&mut self, table: &Table) -> Result<Args, Fault> {
        if self.depth >= MOST_DEPTH || self.values > MOST_VALUES {
            return Err(Fault::new(
                format!("a table is nested more than {MOST_DEPTH} deep, or holds more than {MOST_VALUES} values"),
                "Check that it does not contain itself.",
            ));
        }
        let mut args = Args::default();
        self.depth += 1;
        for pair in table.pairs::<LuaValue, LuaValue>() {
            let (key, value) = pair.map_err(|error| Fault::new(error.to_string(), ""))?;
            let value = self.read(value)?;
            // A short gap is a nil that checking will name. Anything else is no list.
            match (
                &key,
                key.as_usize().filter(|place| (1..=table.raw_len().max(args.items.len()) + 16).contains(place)),
            ) {
                (LuaValue::String(name), _) => drop(args.fields.insert(name.to_string_lossy(), value)),
                (_, Some(place)) => {
                    args.items.resize(args.items.len().max(place), Arg::Nil);
                    args.items[place - 1] = value;
                }
                _ => {
                    let key = self.read(key)?;
                    return Err(Fault::new(
                        format!("a table has the key {key}"),
                        "Keys are names, or count up from 1 with no gaps.",
                    ));
                }
            }
        }
        self.depth -= 1;
        Ok(args)
    }
}

/// What is not plain data becomes a handle that belongs to `stage`.
pub(super) fn to_lua(lua: &Lua, arg: Arg, stage: &Option<SharedStage>) -> mlua::Result<LuaValue> {
    Ok(match arg {
        Arg::Nil | Arg::Function(_) => LuaValue::Nil,
        Arg::Bool(flag) => LuaValue::Boolean(flag),
        Arg::Text(text) => LuaValue::String(lua.create_string(text)?),
        Arg::Value(Value::Number(number)) => LuaValue::Number(number),
        Arg::Value(Value::Vector(vector)) => {
            LuaValue::Vector(mlua::Vector::new(vector.x as f32, vector.y as f32, vector.z as f32))
        }
        Arg::Value(_) => Handle { arg, stage: None }.into_value(lua)?,
        Arg::Table(Args { items, fields }) => {
            let table = lua.create_table_with_capacity(items.len(), fields.len())?;
            for (item, place) in items.into_iter().zip(1usize..) {
                table.raw_set(place, to_lua(lua, item, stage)?)?;
            }
            for (name, field) in fields {
                table.raw_set(name, to_lua(lua, field, stage)?)?;
            }
            LuaValue::Table(table)
        }
        Arg::Member(node) => to_lua(lua, Arg::Node(node), stage)?,
        Arg::Node(_) | Arg::Signal(_) | Arg::Object(_) => Handle { arg, stage: stage.clone() }.into_value(lua)?,
    })
}
