//! `rig.read_keys`, which hands a CSV or JSON file to `rigbake_import`.

use std::path::Path;

use rigbake_import::keys::{self, Column, Format, Options};
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, FaultKind, Value, ValueType};

use super::{Call, Member};
use crate::errors::file_fault;
use crate::session::Session;

pub(super) fn members() -> Vec<Member> {
    let column = || vec![Type::Text, Type::Integer];
    let columns = Type::OneOf([column(), vec![Type::list(Type::OneOf(column()))]].concat());
    let options = vec![
        Param::new("time", Type::OneOf([column(), vec![Type::Bool]].concat()), "A column's name, or its number from 1. By default the one called time, t, seconds or frame, or the one with timecodes or clock times. A unit is obeyed, as in \"Time (ms)\" or in a row under the names. With `false`, or with no such column, each row is a frame.").optional(),
        Param::new("start", Type::Text, "The timecode or clock time that is 0 s. By default the earliest in the file.").optional(),
        Param::new("value", columns, "A column, a list of columns, or the start of their names: \"hand\" for hand_x, hand_y and hand_z. By default the only value in the file.").optional(),
        Param::new("type", Type::Choice(&["number", "vector", "euler", "rotation", "color"]), "By default x, y, z is a vector; x, y, z, w a rotation; and r, g, b a linear colour. \"euler\" is three angles in degrees for `node.euler`, which run on past ±180.").optional(),
        Param::new("fps", Type::NUMBER, "For frames, timecodes or rows with no time: how many make a second. Frame 0 is at 0 s.").positive().optional(),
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

fn to_options(given: &Args) -> Result<Options, Fault> {
    let word = |name| given.get::<Option<String>>(name);
    let value = given.try_get::<Vec<Arg>>("value").unwrap_or_else(|| Vec::from_iter(given.try_get("value")));
    let mut options = Options::default();
    match given.fields.get("time") {
        Some(Arg::Bool(has_time)) => options.timed_by_row = !has_time,
        time => options.time = time.map(to_column).transpose()?,
    }
    options.start = word("start");
    options.value = value.iter().map(to_column).collect::<Result<_, _>>()?;
    options.value_type = word("type").map(|name| match &*name {
        "number" => keys::ValueType::Number,
        "vector" | "euler" => keys::ValueType::Vector,
        "rotation" => keys::ValueType::Rotation,
        _ => keys::ValueType::Color,
    });
    options.fps = given.get("fps");
    options.scale = given.get("scale");
    options.decimal = word("decimal").and_then(|mark| mark.chars().next());
    options.separator = word("separator").and_then(|mark| mark.bytes().next());
    options.skip_gaps = given.get("skip_gaps");
    options.sort = given.get("sort");
    Ok(options)
}

/// Each key's time and value. `path` is as the script wrote it.
fn read_file(session: &Session, path: &str, options: &Options) -> Result<Vec<(f64, Value)>, Fault> {
    let format = Format::of(Path::new(path)).ok_or_else(|| {
        let message = format!("{path} is not a .csv, .tsv, .txt or .json file");
        Fault::new(message, "Save or export the keys as CSV or JSON.").of_kind(FaultKind::Input)
    })?;
    let text = session.read_text(&session.resolve(path)).map_err(file_fault)?;
    let read = keys::parse(&text, format, options).map_err(|error| {
        let location = error.line.map_or(path.into(), |line| format!("{path}, line {line}"));
        Fault::new(error.message, error.help).of_kind(FaultKind::Input).within(location)
    })?;
    let value_type = match read.value_type {
        keys::ValueType::Number => ValueType::Number,
        keys::ValueType::Vector => ValueType::Vector,
        keys::ValueType::Rotation => ValueType::Rotation,
        _ => ValueType::Color,
    };
    Ok(read.keys.iter().map(|key| (key.time, value_type.from_lanes(key.value))).collect())
}

fn read_keys(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let given: Args = args.get("options");
    let mut keys = read_file(call.session, &args.get::<String>("path"), &to_options(&given)?)?;
    if given.get::<Option<String>>("type").is_some_and(|name| name == "euler") {
        // Unwraps each angle to within half a turn of the key before.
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
