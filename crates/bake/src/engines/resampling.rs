//! Godot's importer keeps none of a node's keys: it samples each track at the import rate, and plays those samples.

use glam::{DQuat, DVec4};
use rigbake_math::orientation::slerp;
use rigbake_scene::{Channel, Interpolation, Target};

/// The import rates to try. Godot's default comes first, as it needs no change, and its editor allows none above 120.
pub(crate) const IMPORT_RATES: [f64; 8] = [30.0, 24.0, 25.0, 48.0, 50.0, 60.0, 100.0, 120.0];

/// The samples that an import takes of one clip: at each multiple of the rate, and at the end.
#[derive(Clone, Copy)]
pub(crate) struct ImportGrid {
    pub(crate) fps: f64,
    pub(crate) duration: f64,
}

impl ImportGrid {
    /// Whether a time is that of a sample, to within single precision.
    pub(crate) fn contains(self, time: f64) -> bool {
        let rounding = 3e-7 * time.max(1.0);
        time >= self.duration - rounding || (time - (time * self.fps).round() / self.fps).abs() <= rounding
    }

    /// A translation, rotation or scale channel as it plays after the import. The samples around the last time are kept,
    /// so rising times cost the least.
    pub(crate) fn player(self, channel: &Channel) -> impl FnMut(f64) -> DVec4 {
        let mut known = [(f64::NAN, DVec4::ZERO); 2];
        move |time| {
            let cell = (time * self.fps + 1e-9).floor();
            let (start, end) = (cell / self.fps, ((cell + 1.0) / self.fps).min(self.duration));
            if channel.interpolation == Interpolation::Step || end <= start {
                return sample_lanes(channel, if time >= end { end } else { start });
            }
            known = [start, end].map(|edge| {
                known.into_iter().find(|(time, _)| *time == edge).unwrap_or_else(|| (edge, sample_lanes(channel, edge)))
            });
            let ([(_, from), (_, to)], fraction) = (known, ((time - start) / (end - start)).clamp(0.0, 1.0));
            match channel.target {
                Target::Rotation(_) => slerp(DQuat::from_vec4(from), DQuat::from_vec4(to), fraction).into(),
                _ => from.lerp(to, fraction),
            }
        }
    }
}

/// A translation, rotation or scale channel by glTF's rules. A vector's last lane is 0.
pub(crate) fn sample_lanes(channel: &Channel, time: f64) -> DVec4 {
    let mut lanes = [0.0; 4];
    channel.sample(time, &mut lanes[..if matches!(channel.target, Target::Rotation(_)) { 4 } else { 3 }]);
    lanes.into()
}

#[test]
fn plays_straight_lines_between_its_samples_in_any_order() {
    let (times, values) = ([0.0, 0.25, 1.0].into(), [0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0].into());
    let channel =
        Channel { target: Target::Translation(0), interpolation: Interpolation::Linear, times, values, source: None };
    let mut player = ImportGrid { fps: 2.0, duration: 1.0 }.player(&channel);
    assert_eq!([0.25, 0.125, 0.75, 1.0, 0.25].map(|time| player(time).x), [1.0, 0.5, 1.0, 0.0, 1.0]);
}
