//! The times that are sampled whatever the motion: a clip's frames, and the keys of its sources between them.

use rigbake_rig::RigClip;
use rigbake_scene::{Channel, Interpolation};

use crate::channels::key_time;
use crate::context::Context;

/// Every track is sampled at every added time. These bound their number, for each frame and as a product with the
/// scene's nodes, each of which takes some 300 bytes a sample.
const MOST_ADDED_PER_FRAME: usize = 64;
const MOST_ADDED_NODE_SAMPLES: usize = 2 << 20;
/// So that a clip of a few frames has room for the keys of a detailed base.
const LEAST_ROOM: usize = 1024;
/// When the tolerance holds at frames alone, imported keys are added only to refit them, and fewer are allowed.
const MOST_REFITTED_PER_FRAME: usize = 8;
/// Two times that differ by this fraction, a few steps of single precision, are the same moment.
const SAME_MOMENT: f64 = 3e-7;

/// Where the sampling of a clip starts.
pub(crate) struct Seeds {
    /// Rising.
    pub(crate) times: Vec<f64>,
    /// Whether the times of the imported keys are all among them.
    pub(crate) has_key_times: bool,
    /// How many more samples may be added.
    pub(crate) room: usize,
}

impl Seeds {
    pub(crate) fn of(context: &Context, clip: &RigClip) -> Self {
        let mut times: Vec<_> = (0..clip.frame_count()).map(|frame| clip.frame_time(frame)).collect();
        let (room, keys) = if context.holds_between_frames {
            let room = (LEAST_ROOM + MOST_ADDED_PER_FRAME * times.len())
                .min(MOST_ADDED_NODE_SAMPLES / context.rig.scene().nodes.len().max(1));
            (room, clip.key_times(room + times.len()).map(|keys| distinct_moments(keys, clip)))
        } else {
            (MOST_REFITTED_PER_FRAME * times.len(), Some(refitted_key_times(context, clip)))
        };
        let Some(keys) = keys.filter(|keys| keys.len() <= room) else {
            return Self { times, has_key_times: false, room };
        };
        times.extend(&keys);
        times.sort_by(f64::total_cmp);
        Self { times, has_key_times: true, room: room - keys.len() }
    }
}

fn nearest_frame(clip: &RigClip, time: f64) -> f64 {
    let frame = clip.frame_time((time * clip.fps).round() as usize);
    // The last frame is at the duration, which may be off the grid.
    if (clip.duration - time).abs() < (frame - time).abs() { clip.duration } else { frame }
}

/// Rising key times, without those that single precision cannot tell from a frame or from the key before.
fn distinct_moments(mut times: Vec<f64>, clip: &RigClip) -> Vec<f64> {
    let is_same = |a: f64, b: f64| (a - b).abs() <= SAME_MOMENT * a.max(1.0);
    times.retain(|&time| time < clip.duration && !is_same(time, nearest_frame(clip, time)));
    times.dedup_by(|later, earlier| is_same(*later, *earlier));
    times
}

fn refitted_key_times(context: &Context, clip: &RigClip) -> Vec<f64> {
    let imported = clip.spec.imported.map(|index| &context.rig.scene().clips[index]);
    let channels =
        imported.into_iter().flat_map(|imported| &imported.channels).filter(|channel| context.refits(channel));
    let mut times: Vec<_> = channels.flat_map(|channel| off_frame_keys(channel, clip)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// Whether a channel has a key that no frame stands for.
pub(crate) fn is_off_frame(channel: &Channel, clip: &RigClip) -> bool {
    off_frame_keys(channel, clip).next().is_some()
}

fn off_frame_keys(channel: &Channel, clip: &RigClip) -> impl Iterator<Item = f64> {
    let times = channel.times.iter().enumerate().filter(move |&(key, &time)| {
        let frame = clip.frame_time((f64::from(time) * clip.fps).round() as usize);
        // A time that was rounded carelessly still counts as its frame, unless the value may jump there.
        let mut neighbours = [key.wrapping_sub(1), key + 1].into_iter().filter_map(|other| channel.times.get(other));
        let may_jump = channel.interpolation == Interpolation::Step
            || neighbours.any(|other| f64::from((other - time).abs()) * clip.fps < 0.5);
        let is_near = !may_jump && (f64::from(time) - frame).abs() <= SAME_MOMENT * frame.max(1.0);
        !is_near && time != frame as f32 && time != key_time(frame)
    });
    times.map(|(_, &time)| f64::from(time)).filter(|&time| time > 0.0 && time < clip.duration)
}
