//! Lua values to `Arg`s and back.

mod function;
mod handle;
mod retained;

use std::sync::Arc;

use glam::Vec3;
use mlua::{Lua, Table, Value as LuaValue};
use rigbake_rig::params::{Arg, Args, FromArg};
use rigbake_rig::{Fault, FaultKind, Value};

pub(super) use self::function::LuaFunction;
pub(super) use self::handle::{Handle, bind};
use self::retained::Retained;
use crate::api::SharedStage;

/// These two limits stop the reading of a table that contains itself.
const MAX_DEPTH: usize = 32;
const MAX_VALUES: usize = 20_000_000;
/// How far past the end of a list an index may be.
const MAX_GAP: usize = 16;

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
            LuaValue::Function(function) => Arg::Function(Arc::new(LuaFunction::new(self.lua, function)?)),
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
        if self.depth >= MAX_DEPTH || self.values > MAX_VALUES {
            return Err(Fault::new(
                format!("a table is nested more than {MAX_DEPTH} deep, or holds more than {MAX_VALUES} values"),
                "Check that it does not contain itself.",
            )
            .of_kind(FaultKind::Limit));
        }
        let mut args = Args::default();
        self.depth += 1;
        for pair in table.pairs::<LuaValue, LuaValue>() {
            let (key, value) = pair.map_err(|error| Fault::new(error.to_string(), ""))?;
            let value = self.read(value)?;
            // A short gap is filled with nils, which argument checking then reports. A longer one is an error here.
            match (
                &key,
                key.as_usize().filter(|index| (1..=table.raw_len().max(args.items.len()) + MAX_GAP).contains(index)),
            ) {
                (LuaValue::String(name), _) => drop(args.fields.insert(name.to_string_lossy(), value)),
                (_, Some(index)) => {
                    args.items.resize(args.items.len().max(index), Arg::Nil);
                    args.items[index - 1] = value;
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
            for (item, index) in items.into_iter().zip(1usize..) {
                table.raw_set(index, to_lua(lua, item, stage)?)?;
            }
            for (name, field) in fields {
                table.raw_set(name, to_lua(lua, field, stage)?)?;
            }
            LuaValue::Table(table)
        }
        Arg::Object(_) if let Some(retained) = Arc::<Retained>::from_arg(&arg) => retained.value.clone(),
        Arg::Member(node) => to_lua(lua, Arg::Node(node), stage)?,
        Arg::Node(_) | Arg::Signal(_) | Arg::Object(_) => Handle { arg, stage: stage.clone() }.into_value(lua)?,
    })
}
