//! Animation clips, and what their keys imply about frame rate and looping.

use crate::Channel;

/// An animation as glTF stores it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clip {
    /// Need not be unique.
    pub name: Option<String>,
    /// At most one for each target.
    pub channels: Vec<Channel>,
    /// The animation of the source document whose extensions and extras this one carries.
    pub source: Option<usize>,
}

/// Frame rates in the order to try them. Keys that fit several, such as whole seconds, take the first.
const USUAL_RATES: [f64; 10] = [30.0, 24.0, 25.0, 60.0, 48.0, 50.0, 30_000.0 / 1001.0, 24_000.0 / 1001.0, 120.0, 100.0];

impl Clip {
    /// The time of the last key.
    pub fn duration(&self) -> f64 {
        self.channels.iter().filter_map(|channel| channel.times.last()).fold(0.0, |end, &last| f64::from(last).max(end))
    }

    /// Over all channels.
    pub fn key_count(&self) -> usize {
        self.channels.iter().map(|channel| channel.times.len()).sum()
    }

    /// Whether it has a length, and every channel ends where it starts.
    pub fn is_closed(&self) -> bool {
        let duration = self.duration();
        let closes = |channel: &Channel| {
            let [mut first, mut last] = [(); 2].map(|()| vec![0.0; channel.width()]);
            channel.sample(0.0, &mut first);
            channel.sample(duration, &mut last);
            let size = first.iter().fold(1.0, |size, lane| lane.abs().max(size));
            let is_near =
                |sign: f64| first.iter().zip(&last).all(|(first, last)| (first - sign * last).abs() <= 1e-3 * size);
            is_near(1.0) || (matches!(channel.target, crate::Target::Rotation(_)) && is_near(-1.0))
        };
        duration > 0.0 && self.channels.iter().filter(|channel| channel.target != crate::Target::Foreign).all(closes)
    }

    /// The usual frame rate that the most keys sit on.
    pub fn inferred_fps(&self) -> f64 {
        let mut grids: Vec<&[f32]> = self.channels.iter().map(|channel| &*channel.times).collect();
        grids.sort_by_key(|times| times.as_ptr());
        grids.dedup_by_key(|times| times.as_ptr());
        let off_grid = |fps: f64| {
            let frames = grids.iter().flat_map(|times| times.iter()).map(|&time| f64::from(time) * fps);
            frames.filter(|frame| (frame - frame.round()).abs() > 0.002 + frame * 1e-6).count()
        };
        let mut best = (usize::MAX, USUAL_RATES[0]);
        for fps in USUAL_RATES {
            let misses = off_grid(fps);
            // A later rate must be clearly better, or one stray key would choose it.
            if misses < best.0 - best.0 / 2 && (best.0 > 1 || misses == 0) {
                best = (misses, fps);
            }
            if misses == 0 {
                break;
            }
        }
        best.1
    }
}

#[test]
fn infers_the_rate_that_made_the_keys() {
    for fps in [24.0, 25.0, 30.0, 60.0, 120.0] {
        let times: std::sync::Arc<[f32]> = (0..50).map(|frame| frame as f32 / fps).collect();
        let (target, interpolation) = (crate::Target::Weights(0), crate::Interpolation::Linear);
        let channel = Channel { target, interpolation, values: times.clone(), times, source: None };
        assert_eq!(Clip { channels: vec![channel], ..Clip::default() }.inferred_fps(), f64::from(fps));
    }
}
