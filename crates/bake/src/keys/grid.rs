//! The times at which a clip is sampled: its frames and, when imported keys are refitted, those keys' own times.

use rigbake_rig::RigClip;
use rigbake_scene::{Channel, Interpolation};

use crate::context::Context;
use crate::padding::key_time;

/// Every track is sampled at every added time, so their number is held to this many for each frame.
const MOST_ADDED_PER_FRAME: usize = 8;

/// Rising times, each with the frame that it is in, and whether the imported keys' times are all among them.
pub(super) fn sample_times(context: &Context, clip: &RigClip) -> (Vec<(f64, usize)>, bool) {
    let mut times: Vec<_> = (0..clip.frame_count()).map(|frame| (clip.frame_time(frame), frame)).collect();
    let imported = clip.spec.imported.filter(|_| context.optimize).map(|index| &context.rig.scene().clips[index]);
    let channels = imported.into_iter().flat_map(|imported| &imported.channels);
    let mut added: Vec<_> = channels.flat_map(|channel| off_grid(channel, clip)).collect();
    added.sort_by(f64::total_cmp);
    added.dedup();
    let has_all = added.len() <= MOST_ADDED_PER_FRAME * times.len();
    if has_all {
        times.extend(added.into_iter().map(|time| (time, (time * clip.fps) as usize)));
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    (times, has_all)
}

/// The times of a channel's keys that no frame stands for.
pub(super) fn off_grid(channel: &Channel, clip: &RigClip) -> impl Iterator<Item = f64> {
    let times = channel.times.iter().enumerate().filter(move |&(key, &time)| {
        let frame = clip.frame_time((f64::from(time) * clip.fps).round() as usize);
        // A time that was rounded carelessly still counts as its frame, unless the value may jump there.
        let mut neighbours = [key.wrapping_sub(1), key + 1].into_iter().filter_map(|other| channel.times.get(other));
        let may_jump = channel.interpolation == Interpolation::Step
            || neighbours.any(|other| f64::from((other - time).abs()) * clip.fps < 0.5);
        let is_near = !may_jump && (f64::from(time) - frame).abs() <= 3e-7 * frame.max(1.0);
        !is_near && time != frame as f32 && time != key_time(frame)
    });
    times.map(|(_, &time)| f64::from(time)).filter(|&time| time > 0.0 && time < clip.duration)
}
