//! Clips and their keys.

use std::sync::Arc;

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Assignment, Blueprint, ClipSpec, Curve, Family, Fault};

use super::clip_edits::edit_base;
use super::key_lints::lint_keys;
use super::lookup::{id, pick};
use super::pointers::widen_pair;
use super::signals::{assignment, drive_method, writable};
use super::{Call, Member};
use crate::item::Item;
use crate::sync::locked;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new("Scene:add_clip", "Adds a clip. It replaces an imported clip of the same name.")
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::options(vec![
                Param::new("duration", Type::NUMBER, "Seconds. By default, up to the last key or the end of the base.")
                    .optional()
                    .range(0.0, f64::INFINITY),
                Param::new("fps", Type::NUMBER, "Frames in a second. By default the base's rate, or 30.")
                    .optional()
                    .range(1.0, 1000.0),
                Param::new("loop", Type::Bool, "Makes curves smooth across the seam, and has the bake measure it.")
                    .or(false),
                Param::new("base", clip_reference(), "A clip to start from. It repeats if it is shorter.").optional(),
                Param::new("from", Type::NUMBER, "Where the part of the base to take begins, in its seconds.")
                    .optional()
                    .range(0.0, f64::INFINITY),
                Param::new(
                    "to",
                    Type::NUMBER,
                    "Where that part ends. Past the end of a loop, it runs into the next round.",
                )
                .optional()
                .range(0.0, f64::INFINITY),
                Param::new("speed", Type::NUMBER, "2 plays the base twice as fast, and -1 plays it backward.")
                    .optional()
                    .range(-1000.0, 1000.0),
                Param::new(
                    "time",
                    Type::NUMBER_SIGNAL,
                    "In place of those three: gives the base's time at each time of this clip.",
                )
                .optional(),
                Param::new("mirror", Type::Bool, "Swaps the base's left and right.").or(false),
            ]))
            .gives("Clip")
            .runs(add_clip),
        Member::new("Scene:clip", "Finds a clip.")
            .takes(id("Its name, or the index that `inspect` prints."))
            .gives("Clip")
            .runs(|call, args| Ok(Item::arg("Clip", find_clip(&call.stage()?.blueprint, args, "id")?))),
        Member::new("Scene:clips", "Lists clips.").gives("Clip[]").runs(|call, _| {
            Ok(Arg::list(
                remaining_clips(&call.stage()?.blueprint).into_iter().map(|(clip, _)| Item::arg("Clip", clip)),
            ))
        }),
        Member::new("Clip.name", "Its name, if it has one.")
            .gives("string?")
            .runs(|call, _| Ok(call.stage()?.blueprint.clips[this_clip(call)].name.clone().into())),
        Member::new("Clip.duration", "Its length in seconds, as it stands.")
            .gives("number?")
            .runs(|call, _| Ok(call.stage()?.blueprint.clip_duration(this_clip(call)).into())),
        Member::new("Clip:key", "Moves a property through keys. It replaces what the clip had for that property.")
            .takes(Param::new("property", Type::Property, ""))
            .takes(Param::new("keys", Curve::keys_type(), "In order of time."))
            .takes(
                Param::new(
                    "options",
                    Type::KindParams(Family::Curve),
                    "`curve` names the kind, \"linear\" by default; the rest are its parameters.",
                )
                .or(Arg::record([])),
            )
            .gives("Clip")
            .runs(key),
        drive_method("Clip:drive", "Makes a property follow a signal in this clip.")
            .gives("Clip")
            .runs(|call, args| assign(call, assignment(call, args)?)),
        Member::new("Clip:loop", "Says whether the clip loops. An imported one is taken to if it ends as it starts.")
            .takes(Param::new("loops", Type::Bool, "").or(true))
            .gives("Clip")
            .runs(|call, args| {
                call.edit()?.blueprint.clips[this_clip(call)].looping = args.get("loops");
                Ok(call.this.clone())
            }),
        Member::new("Clip:remove", "Leaves the clip out of the output. It can still be another clip's base or layer.")
            .runs(|call, _| {
                call.edit()?.blueprint.clips[this_clip(call)].removed = true;
                Ok(Arg::Nil)
            }),
    ]
}

pub(super) fn this_clip(call: &Call) -> usize {
    call.this::<Arc<Item>>().index
}

/// A clip, its name or its index.
pub(super) fn clip_reference() -> Type {
    Type::OneOf(vec![Type::Object("Clip"), Type::Text, Type::Integer])
}

/// The clip that a [`clip_reference`] names. A removed one is found only when no other is.
pub(super) fn find_clip(blueprint: &Blueprint, args: &Args, name: &str) -> Result<usize, Fault> {
    if let Some(clip) = args.try_get::<Arc<Item>>(name) {
        return Ok(clip.index);
    }
    let all: Vec<_> = blueprint.clips.iter().map(|clip| clip.name.as_deref()).enumerate().collect();
    pick(&args.get(name), "clip", &remaining_clips(blueprint)).or_else(|_| pick(&args.get(name), "clip", &all))
}

/// The index and name of each clip that has not been removed.
pub(super) fn remaining_clips(blueprint: &Blueprint) -> Vec<(usize, Option<&str>)> {
    let clips = blueprint.clips.iter().enumerate().filter(|(_, clip)| !clip.removed);
    clips.map(|(index, clip)| (index, clip.name.as_deref())).collect()
}

fn add_clip(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let options: Args = args.get("options");
    let blueprint = &mut call.edit()?.blueprint;
    let mut clip = ClipSpec::default();
    clip.name = Some(args.get("name"));
    (clip.duration, clip.fps, clip.looping) = (options.get("duration"), options.get("fps"), options.get("loop"));
    clip.origin = call.origin.clone();
    if options.fields.contains_key("base") {
        clip.base = Some(find_clip(blueprint, &options, "base")?);
    }
    edit_base(blueprint, &mut clip, &options)?;
    let others = blueprint.clips.iter_mut().enumerate();
    for (index, same_name) in others.filter(|(_, other)| other.name == clip.name && !other.removed) {
        if same_name.imported.is_none() {
            let message = format!("there is already a clip called {:?}", args.get::<String>("name"));
            return Err(Fault::new(message, "Choose another name, or find it with scene:clip."));
        }
        same_name.removed = true;
        clip.replaces.get_or_insert(index);
    }
    blueprint.clips.push(clip);
    Ok(Item::arg("Clip", blueprint.clips.len() - 1))
}

fn key(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let property = writable(args)?;
    let (mut keys, mut options): (Vec<Args>, Args) = (args.get("keys"), args.get("options"));
    for value in keys.iter_mut().filter_map(|key| key.fields.get_mut("value")) {
        widen_pair(call, property, value)?;
    }
    if options.fields.contains_key("ease") {
        return Err(Fault::new(
            "`ease` belongs to a key, not to all of them",
            "Write { 0, value, ease = \"sine\" } on the key where it starts.",
        ));
    }
    let kind = match options.fields.remove("curve") {
        None => "linear".into(),
        Some(Arg::Text(kind)) => kind,
        Some(other) => {
            return Err(Fault::new(
                format!("`curve` must be a name, but it is {other}"),
                "Write { curve = \"catmull_rom\" }.",
            ));
        }
    };
    let (duration, looping) = call.stage().map(|stage| {
        let clip = &stage.blueprint.clips[this_clip(call)];
        (clip.duration, clip.looping)
    })?;
    let time = |key: Option<&Args>| key.map(|key| key.get::<f64>("time"));
    let spans_clip = time(keys.first()) == Some(0.0) && (duration.is_none() || duration == time(keys.last()));
    let curve = Curve::build(
        &call.session.registry(),
        &kind,
        options,
        &keys,
        Some(property.value_type()),
        looping && spans_clip,
    )?;
    let warning = lint_keys(&call.stage()?.blueprint, property, &keys);
    locked(&call.session.warnings).extend(warning.map(|warning| warning.at(&call.origin)));
    assign(call, Assignment { property, signal: Arc::new(curve).into(), origin: call.origin.clone() })
}

fn assign(call: &Call, assignment: Assignment) -> Result<Arg, Fault> {
    call.edit()?.blueprint.clips[this_clip(call)].assignments.push(assignment);
    Ok(call.this.clone())
}
