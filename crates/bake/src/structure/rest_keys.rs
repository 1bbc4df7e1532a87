//! Keeps Godot from dropping the channels that put a node back at rest.
//!
//! Loading at run time, it drops a track whose keys are all near the rest value, and the last clip's pose then stays.
//! It tests the file's keys before it resamples them, so one key that is off for a microsecond saves the track and is
//! never played.

use std::collections::BTreeSet;

use glam::Vec4;
use rigbake_scene::{Channel, Interpolation, Scene, Target};

use super::any_player;
use crate::Engine;
use crate::channels::rest_value;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::wording::listed;

/// Godot's `is_equal_approx` allows 1e-5 in each lane, times the lane's size above 1. Its rest value has been through
/// a matrix, so this has a margin.
const NEAR: f32 = 1.5e-5;
/// Takes a key that is `NEAR` clear of that test.
const NUDGE: f32 = 4e-5;
/// In seconds: the nudged key, and the return to rest.
const NUDGE_TIMES: [f32; 2] = [2e-6, 3e-6];

/// Gives a note if a pose can still leak, through channels that `portable` copies from the input.
pub(crate) fn keep_rest_keys(context: &Context, scene: &Scene, clips: &mut [KeyedClip]) -> Option<String> {
    if !any_player(context.engine, |profile| profile.drops_rest_tracks) {
        return None;
    }
    let is_dropped = |channel: &Channel| {
        matches!(channel.target, Target::Translation(_) | Target::Rotation(_) | Target::Scale(_))
            && rest_value(context.rig.blueprint(), scene, &channel.target)
                .is_some_and(|rest| stays_near(channel, &rest))
    };
    let channels = clips.iter().flat_map(|keyed| &keyed.clip.channels);
    let moved: BTreeSet<_> = channels.filter(|it| !is_dropped(it)).map(|channel| channel.target.clone()).collect();
    let baked: BTreeSet<_> = clips.iter().flat_map(|keyed| keyed.baked.iter().cloned()).collect();
    let mut leaking = BTreeSet::new();
    for keyed in clips {
        let own: BTreeSet<_> = keyed.baked.iter().collect();
        for channel in keyed.clip.channels.iter_mut().filter(|it| moved.contains(&it.target) && is_dropped(it)) {
            if own.contains(&channel.target) || context.engine.profile().drops_rest_tracks {
                nudge(channel);
            } else if baked.contains(&channel.target) {
                leaking.extend(channel.target.node());
            }
        }
    }
    let labels = listed(leaking.iter().map(|&node| format!("{:?}", scene.node_label(node))));
    (!leaking.is_empty()).then(|| {
        format!(
            "loaded at run time, Godot drops the input's rest keys for {labels}, so a pose can stay from one clip into \
             the next; {} mends that",
            context.choosing(Engine::Godot)
        )
    })
}

fn stays_near(channel: &Channel, rest: &[f64]) -> bool {
    let is_cubic = channel.interpolation == Interpolation::CubicSpline;
    let keys = channel.values.chunks(rest.len()).skip(usize::from(is_cubic)).step_by(if is_cubic { 3 } else { 1 });
    let matches = |sign: f32| {
        let is_near = |(lane, rest): (&f32, &f64)| (lane - sign * *rest as f32).abs() < NEAR * lane.abs().max(1.0);
        keys.clone().all(|key| key.iter().zip(rest).all(is_near))
    };
    // Godot's rest rotation may have either sign.
    matches(1.0) || (matches!(channel.target, Target::Rotation(_)) && matches(-1.0))
}

/// Puts two keys before the first: its own value, and one just off it.
fn nudge(channel: &mut Channel) {
    let [nudged_time, return_time] = NUDGE_TIMES;
    if channel.times.get(1).is_some_and(|second| *second <= return_time) {
        return;
    }
    let (width, is_cubic) = (channel.width(), channel.interpolation == Interpolation::CubicSpline);
    let first = &channel.values[usize::from(is_cubic) * width..][..width];
    let mut nudged = first.to_vec();
    // The smallest lane needs the least change, and normalising a rotation takes little of that back.
    if let Some(lane) = nudged.iter_mut().min_by(|a, b| a.abs().total_cmp(&b.abs())) {
        *lane += NUDGE * lane.abs().max(1.0);
    }
    if matches!(channel.target, Target::Rotation(_)) {
        nudged = Vec4::from_slice(&nudged).normalize_or(Vec4::W).to_array().into();
    }
    let flat = &vec![0.0; width][..];
    let values = if is_cubic {
        [flat, first, flat, flat, &nudged, flat, flat, &channel.values[width..]].concat()
    } else {
        [first, &nudged, &channel.values].concat()
    };
    channel.values = values.into();
    let times = [0.0, nudged_time, return_time.max(channel.times[0])];
    channel.times = times.into_iter().chain(channel.times[1..].iter().copied()).collect();
}
