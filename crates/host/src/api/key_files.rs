//! Keys from files.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Value, ValueType};

use super::{Call, Member};
use crate::key_file::{self, Column, Options};

pub(super) fn members() -> Vec<Member> {
    let column = || vec![Type::Text, Type::Integer];
    let columns = Type::OneOf([column(), vec![Type::list(Type::OneOf(column()))]].concat());
    let options = vec![
        Param::new("time", Type::OneOf(column()), "A column's name, or its number from 1. By default the one called time, t, seconds or frame. A unit such as \"Time (ms)\" is obeyed.").optional(),
        Param::new("value", columns, "A column, a list of columns, or the start of their names: \"hand\" for hand_x, hand_y and hand_z. By default the only value in the file.").optional(),
        Param::new("type", Type::Choice(&["number", "vector", "euler", "rotation", "color"]), "By default x, y, z is a vector; x, y, z, w a rotation; and r, g, b a linear colour. \"euler\" is three angles in degrees for `node.euler`, which run on past ±180.").optional(),
        Param::new("fps", Type::NUMBER, "For a column of frames: how many make a second. Frame 0 is at 0 s.").positive().optional(),
        Param::new("scale", Type::NUMBER, "Multiplies each value, such as 0.001 for millimetres. Units in the names of value columns are ignored.").optional(),
        Param::new("decimal", Type::Choice(&[".", ","]), "The decimal mark, where the file leaves it in doubt.").optional(),
        Param::new("separator", Type::Choice(&[",", ";", "\t", " ", "|"]), "What is between cells. By default it is found from the file.").optional(),
        Param::new("skip_gaps", Type::Bool, "Leaves out rows whose time or value is empty, null or NaN.").or(false),
        Param::new("sort", Type::Bool, "Puts the rows in order of time.").or(false),
    ];
    vec![
        Member::new("rig.read_keys", "Keys from a CSV or JSON file, each { seconds, value }, for `clip:key` or `rig.curve`. A vector is a list of three numbers. JSON may hold a list of objects, a list of rows or an object of columns.")
            .takes(Param::new("path", Type::Text, "A .csv, .tsv, .txt or .json file, relative to the script."))
            .takes(Param::options(options))
            .gives("table[]")
            .runs(read_keys),
    ]
}

fn to_column(arg: &Arg) -> Result<Column, Fault> {
    match arg {
        Arg::Text(name) => Ok(Column::Named(name.clone())),
        Arg::Value(Value::Number(number)) if *number >= 1.0 => Ok(Column::Numbered(*number as usize)),
        _ => Err(Fault::new(format!("there is no column {arg}"), "Columns count from 1.")),
    }
}

fn read_keys(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let given: Args = args.get("options");
    let word = |name| given.get::<Option<String>>(name);
    let value = given.try_get::<Vec<Arg>>("value").unwrap_or_else(|| Vec::from_iter(given.try_get("value")));
    let options = Options {
        time: given.fields.get("time").map(to_column).transpose()?,
        value: value.iter().map(to_column).collect::<Result<_, _>>()?,
        value_type: word("type").map(|name| match &*name {
            "number" => ValueType::Number,
            "vector" | "euler" => ValueType::Vector,
            "rotation" => ValueType::Rotation,
            _ => ValueType::Color,
        }),
        fps: given.get("fps"),
        scale: given.get("scale"),
        decimal: word("decimal").and_then(|mark| mark.chars().next()),
        separator: word("separator").and_then(|mark| mark.bytes().next()),
        skip_gaps: given.get("skip_gaps"),
        sort: given.get("sort"),
    };
    let mut keys = key_file::read(call.session, &args.get::<String>("path"), &options)?;
    if word("type").is_some_and(|name| name == "euler") {
        for key in 1..keys.len() {
            let [before, angles] = [key - 1, key].map(|key| keys[key].1.lanes().truncate());
            keys[key].1 = Value::Vector(angles - ((angles - before) / 360.0).round() * 360.0);
        }
    }
    Ok(Arg::list(keys.into_iter().map(|(time, value)| Arg::list([time.into(), precise(value)]))))
}

/// A vector as a list, since Lua's own vectors have only single precision.
pub(super) fn precise(value: Value) -> Arg {
    match value {
        Value::Vector(vector) => Arg::list(vector.to_array()),
        other => other.into(),
    }
}
