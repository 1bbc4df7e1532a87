//! Cutting, renaming and looping clips.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Blueprint, ClipSpec, Fault, Retime};

use super::clips::{remaining_clips, this_clip};
use super::{Call, Member};

/// Key times are single precision, so a time this near to a clip's end is on it.
const END_SLACK: f64 = 1e-4;

pub(super) fn members() -> Vec<Member> {
    let blend = "The seconds over which the difference is spread, half on each side of the seam. By default, 0.5.";
    vec![
        Member::new("Clip.fps", "Its frames in a second.")
            .gives("number")
            .runs(|call, _| Ok(call.stage()?.blueprint.clip_fps(this_clip(call)).into())),
        Member::new("Clip:frame", "The seconds of a frame.")
            .takes(Param::new("n", Type::NUMBER, "Counted from 0."))
            .gives("number")
            .runs(|call, args| Ok((args.get::<f64>("n") / call.stage()?.blueprint.clip_fps(this_clip(call))).into())),
        Member::new("Clip:rename", "Gives it another name. Its keys are copied as they are.")
            .takes(Param::new("name", Type::Text, ""))
            .gives("Clip")
            .runs(rename),
        Member::new(
            "Clip:close_loop",
            "Makes it a loop whose pose and speed meet across the seam. Its travel is kept.",
        )
        .takes(Param::options(vec![Param::new("blend", Type::NUMBER, blend).optional().range(1e-3, f64::INFINITY)]))
        .gives("Clip")
        .runs(|call, args| {
            let spec = &mut call.edit()?.blueprint.clips[this_clip(call)];
            (spec.looping, spec.edits.close_loop) = (true, Some(args.get::<Args>("options").get("blend")));
            Ok(call.this.clone())
        }),
    ]
}

fn rename(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (blueprint, clip, name): (_, _, String) = (&mut call.edit()?.blueprint, this_clip(call), args.get("name"));
    if remaining_clips(blueprint).iter().any(|&(other, taken)| other != clip && taken == Some(&name)) {
        let help = "Choose another name, or first rename or remove the other clip.";
        return Err(Fault::new(format!("there is already a clip called {name:?}"), help));
    }
    if let Some(imported) = blueprint.clips[clip].imported {
        blueprint.scene.clips[imported].name = Some(name.clone());
    }
    blueprint.clips[clip].name = Some(name);
    Ok(call.this.clone())
}

/// Reads the options of `add_clip` that say how the base is played.
pub(super) fn edit_base(blueprint: &Blueprint, clip: &mut ClipSpec, options: &Args) -> Result<(), Fault> {
    let given = |names: &[&'static str]| names.iter().copied().find(|name| options.fields.contains_key(*name));
    let (cut, warp) = (given(&["from", "to", "speed"]), given(&["time"]));
    clip.edits.mirror = options.get("mirror");
    let Some(option) = cut.or(warp).or(clip.edits.mirror.then_some("mirror")) else { return Ok(()) };
    let Some(base) = clip.base else {
        return Err(Fault::new(
            format!("`{option}` needs a `base`"),
            "Name the clip to take it from, as in base = \"Walk\".",
        ));
    };
    clip.edits.retime = match (cut, warp) {
        (Some(cut), Some(_)) => {
            return Err(Fault::new(
                format!("it has both `time` and `{cut}`"),
                "Give one. `time` can do all that the others do.",
            ));
        }
        (Some(_), None) => Some(cut_of(blueprint, base, options)?),
        (None, Some(_)) => Some(Retime::Warp(options.get("time"))),
        (None, None) => None,
    };
    // The whole of a loop is a loop, whichever way and side it is played.
    clip.looping |= blueprint.clips[base].looping && given(&["from", "to", "time", "duration"]).is_none();
    Ok(())
}

fn cut_of(blueprint: &Blueprint, base: usize, options: &Args) -> Result<Retime, Fault> {
    let (from, speed) = (options.try_get("from").unwrap_or(0.0), options.try_get::<f64>("speed").unwrap_or(1.0));
    let (mut to, label): (Option<f64>, _) = (options.get("to"), blueprint.clip_label(base));
    if speed.abs() < 1e-6 {
        return Err(Fault::new("`speed` is 0", "To hold one pose, give its `time` and a `duration`."));
    }
    if let Some(to) = to.filter(|to| *to <= from) {
        let problem = if to < from { "runs backward" } else { "is empty" };
        let help = "Give a `to` that is later than `from`. To play it backward, add speed = -1.";
        return Err(Fault::new(format!("the range from {from} s to {to} s {problem}"), help));
    }
    if let Some(end) = blueprint.clip_duration(base) {
        to = to.filter(|to| (to - end).abs() > END_SLACK);
        let starts_late = from > 0.0 && from >= end - END_SLACK;
        let late_end = to.filter(|to| *to > end && !blueprint.clips[base].looping);
        if let Some((name, time)) = starts_late.then_some(("from", from)).or(late_end.map(|to| ("to", to))) {
            let message = format!("`{name}` is {time} s, but clip {label:?} ends at {} s", end as f32);
            return Err(Fault::new(message, "Times are in seconds. For a frame, write clip:frame(n)."));
        }
    }
    Ok(Retime::Cut { from, to, speed })
}
