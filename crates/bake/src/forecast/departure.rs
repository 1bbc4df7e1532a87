//! The ways in which an engine plays a node's keys other than by glTF's rules, and the moments at which that shows.

use glam::{DQuat, DVec4};
use rigbake_math::orientation::angle_between;
use rigbake_rig::RigClip;
use rigbake_scene::{Channel, Interpolation, Target};

use crate::engines::{ImportGrid, WORST_LERP_FRACTION, lerp_error, rotation_key, sample_lanes, sample_lerped};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Departure {
    /// Rotations are blended by nlerp.
    Lerp,
    /// Tracks are resampled at this many frames a second.
    Resample(f64),
}

impl Departure {
    /// A translation, rotation or scale channel as the engine plays it at any time.
    pub(super) fn player(self, channel: &Channel, clip: &RigClip) -> impl FnMut(f64) -> DVec4 {
        let mut resampled = match self {
            Self::Resample(fps) => Some(ImportGrid { fps, duration: clip.duration }.player(channel)),
            Self::Lerp => None,
        };
        move |time| match (&mut resampled, &channel.target) {
            (Some(player), _) => player(time),
            (None, Target::Rotation(_)) => {
                sample_lerped(channel, time).map_or_else(|| sample_lanes(channel, time), DVec4::from)
            }
            (None, _) => sample_lanes(channel, time),
        }
    }

    /// How far that is from glTF's rules: a length in the parent's space, an angle, or a fraction of the scale.
    pub(super) fn distances(self, channel: &Channel, clip: &RigClip) -> impl FnMut(f64) -> f64 {
        let mut player = self.player(channel, clip);
        move |time| {
            let (ideal, played) = (sample_lanes(channel, time), player(time));
            match channel.target {
                Target::Rotation(_) => angle_between(DQuat::from_vec4(ideal), DQuat::from_vec4(played)),
                Target::Scale(_) => {
                    (ideal - played).abs().max_element() / ideal.abs().max(played.abs()).max_element().max(1e-12)
                }
                _ => ideal.distance(played),
            }
        }
    }

    /// The spans of a channel, in seconds, outside which the engine is within `harmless` of glTF's rules. Each comes
    /// with the moment at which it is likely to be farthest out.
    pub(super) fn spans(self, channel: &Channel, clip: &RigClip, harmless: f64) -> Vec<([f64; 2], f64)> {
        let times = || channel.times.iter().map(|&time| f64::from(time));
        match self {
            Self::Lerp if channel.interpolation != Interpolation::Linear => Vec::new(),
            Self::Lerp if matches!(channel.target, Target::Rotation(_)) => {
                // Up to a half turn, the lag is below this multiple of the cube of the chord between the keys.
                const LAG_BY_CHORD: f64 = 0.06;
                let harmless_chord = (harmless / LAG_BY_CHORD).cbrt() as f32;
                let keys: &[[f32; 4]] = bytemuck::cast_slice(&channel.values);
                let is_wide = |&next: &usize| {
                    glam::Vec4::from(keys[next - 1]).distance_squared(keys[next].into()) > harmless_chord.powi(2)
                        && lerp_error(rotation_key(channel, next - 1), rotation_key(channel, next)) > harmless
                };
                let spans = (1..keys.len()).filter(is_wide).map(|next| {
                    let [start, end] = [next - 1, next].map(|key| f64::from(channel.times[key]));
                    ([start, end], start + (end - start) * WORST_LERP_FRACTION)
                });
                spans.collect()
            }
            Self::Lerp => Vec::new(),
            Self::Resample(fps) => {
                let grid = ImportGrid { fps, duration: clip.duration };
                let cell = |time: f64| ([(time * fps).floor() / fps, (time * fps + 1.0).floor() / fps], time);
                let off_grid = times().filter(|&time| !grid.contains(time));
                // A cubic curves in every cell, not just in those that hold a key.
                let curved =
                    if channel.interpolation == Interpolation::CubicSpline { clip.duration * fps } else { 0.0 };
                let middles = (0..curved.ceil() as usize).map(|cell| (cell as f64 + 0.5) / fps);
                off_grid.chain(middles.filter(|&time| time < clip.duration)).map(cell).collect()
            }
        }
    }
}
