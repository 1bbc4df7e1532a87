//! Data for the game: events and extras.

use std::collections::BTreeMap;

use rigbake_gltf::merge_json;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Event, Fault, Value};
use serde_json::{Value as Json, json};

use super::clips::this_clip;
use super::{Call, Member, class_of};
use crate::stage::EventEntry;

/// Whole numbers up to this size are exact, and are written with no point.
const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;

pub(super) fn members() -> Vec<Member> {
    let set_extras = |path| {
        Member::new(path, "Merges a table into its `extras`, which engines hand to the game.").takes(Param::new(
            "table",
            Type::Any,
            "Names with numbers, strings, booleans, vectors and tables.",
        ))
    };
    vec![
        Member::new(
            "Clip:add_event",
            "Marks a moment in the animation's `extras.events`. It follows cuts, speed and mirroring.",
        )
        .takes(Param::new("time", Type::NUMBER, "Seconds.").range(0.0, f64::INFINITY))
        .takes(Param::new("name", Type::Text, ""))
        .takes(Param::new("data", Type::Any, "A number, string, boolean, vector or table.").optional())
        .gives("Clip")
        .runs(add_event),
        set_extras("Clip:set_extras").gives("Clip").runs(|call, args| {
            merge(&mut call.edit()?.edits.clip_extras, this_clip(call), args)?;
            Ok(call.this.clone())
        }),
        set_extras("Node:set_extras").gives("Node").runs(|call, args| {
            merge(&mut call.edit()?.edits.node_extras, call.this(), args)?;
            Ok(call.this.clone())
        }),
    ]
}

fn add_event(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let mut entry = json!({ "time": args.get::<f64>("time"), "name": args.get::<String>("name") });
    if let Some(data) = args.fields.get("data") {
        entry["data"] = to_json(data, "data")?;
    }
    let event = EventEntry::event(&entry).map(|event| Event { origin: call.origin.clone(), ..event });
    call.edit()?.blueprint.clips[this_clip(call)].edits.events.extend(event);
    Ok(call.this.clone())
}

fn merge(all: &mut BTreeMap<usize, Json>, index: usize, args: &Args) -> Result<(), Fault> {
    let extras = to_json(&args.get("table"), "table")?;
    if !extras.is_object() {
        return Err(Fault::new("extras must be a table of names", "Write { speed = 1.5, tags = { \"run\" } }."));
    }
    merge_json(all.entry(index).or_default(), &extras);
    Ok(())
}

/// `path` names the value in an error. An empty table becomes an object.
fn to_json(arg: &Arg, path: &str) -> Result<Json, Fault> {
    let unfit = |what: &str, help| Err(Fault::new(format!("`{path}` is {what}, which JSON cannot hold"), help));
    Ok(match arg {
        Arg::Nil => Json::Null,
        Arg::Bool(flag) => (*flag).into(),
        Arg::Text(text) => text.as_str().into(),
        Arg::Value(value) if !value.lanes().is_finite() => return unfit("not finite", "Look for a division by zero."),
        Arg::Value(Value::Number(number)) if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT => {
            (*number as i64).into()
        }
        Arg::Value(Value::Number(number)) => (*number).into(),
        Arg::Value(value) => {
            // Lua's vectors are single precision, so more digits than that would be noise.
            let short = |lane: &f64| (*lane as f32).to_string().parse().unwrap_or(*lane);
            value.lanes().to_array()[..value.value_type().width()].iter().map(short).collect::<Vec<f64>>().into()
        }
        Arg::Table(table) if table.items.is_empty() => {
            let members = table
                .fields
                .iter()
                .map(|(name, field)| Ok((name.to_string(), to_json(field, &format!("{path}.{name}"))?)));
            Json::Object(members.collect::<Result<_, Fault>>()?)
        }
        Arg::Table(table) if table.fields.is_empty() => {
            let items = table.items.iter().zip(1..).map(|(item, number)| to_json(item, &format!("{path}[{number}]")));
            items.collect::<Result<_, _>>()?
        }
        Arg::Table(_) => return unfit("both a list and a table of names", "Put the list under a name of its own."),
        Arg::Function(_) => return unfit("a function", "Give its result."),
        _ => return unfit(&format!("a {}", class_of(arg)), "Give plain data, such as its name."),
    })
}
