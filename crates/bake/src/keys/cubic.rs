//! Fits CUBICSPLINE keys. A key's two slopes are independent, so each segment is a least-squares problem of its own.

use rigbake_scene::{Channel, Interpolation, Target};

use super::Track;
use super::tolerance_band::ToleranceBand;
use super::tolerance_band::farthest;
use crate::channels::key_time;

/// Pulls a segment toward its chord, which settles it when it spans too few samples.
const STIFFNESS: f64 = 1e-6;
/// Between two samples, the curve may bulge by this fraction of its budget more than the track itself does.
const SPARE_BULGE: f64 = 0.15;

/// A cubic channel within the band, if there is one of less than `most_numbers` times and values.
pub(super) fn to_channel(band: &ToleranceBand, most_numbers: usize) -> Option<Channel> {
    let ToleranceBand { track, times, .. } = *band;
    let (width, last, curvatures) = (track.width(), times.len() - 1, track.curvatures(times));
    let (mut key_times, mut values) = (vec![key_time(times[0])], vec![0.0; width]);
    let (mut from, mut start) = (0, track.sample(0).to_vec());
    values.extend(&start);
    while from < last {
        let to = farthest(from, last, |to| Segment::fit(band, from, &start, to).holds(band, &curvatures));
        let Segment { points: [first, second, third, end], .. } = Segment::fit(band, from, &start, to);
        let span = f64::from(key_time(times[to])) - f64::from(key_time(times[from]));
        key_times.push(key_time(times[to]));
        if span <= 0.0
            || !track.is_within_quarter_turn(&start, &end)
            || key_times.len() * (1 + 3 * width) >= most_numbers
        {
            return None;
        }
        for (early, late) in [(&first, &second), (&third, &end)] {
            values.extend(early.iter().zip(late).map(|(early, late)| 3.0 * (late - early) / span));
        }
        values.extend(&end);
        (from, start) = (to, end);
    }
    values.resize(values.len() + width, 0.0);
    let channel = Channel {
        target: track.target.clone(),
        interpolation: Interpolation::CubicSpline,
        times: key_times.into(),
        values: values.into_iter().map(|lane| lane as f32 + 0.0).collect(),
        source: None,
    };
    (last > 0 && channel.values.iter().all(|lane| lane.is_finite())).then_some(channel)
}

/// A Bézier curve between two samples.
struct Segment {
    from: usize,
    to: usize,
    points: [Vec<f64>; 4],
}

fn basis(fraction: f64) -> [f64; 4] {
    let rest = 1.0 - fraction;
    [rest * rest * rest, 3.0 * rest * rest * fraction, 3.0 * rest * fraction * fraction, fraction * fraction * fraction]
}

impl Segment {
    fn fit(band: &ToleranceBand, from: usize, start: &[f64], to: usize) -> Self {
        let track = band.track;
        let side = track.side(track.sample(to), start);
        let end: Vec<_> = track.sample(to).iter().map(|lane| side * lane).collect();
        let chord = |lane: usize, fraction: f64| start[lane] + (end[lane] - start[lane]) * fraction;

        // The normal equations for how far the two inner points are from the chord.
        let (mut early, mut mixed, mut late) = (STIFFNESS, 0.0, STIFFNESS);
        let (mut second, mut third) = (vec![0.0; start.len()], vec![0.0; start.len()]);
        for sample in from + 1..to {
            let (fraction, exact) = (band.fraction(from, to, sample), track.sample(sample));
            let ([_, a, b, _], side) = (basis(fraction), track.side(exact, start));
            (early, mixed, late) = (early + a * a, mixed + a * b, late + b * b);
            for (lane, exact) in exact.iter().enumerate() {
                let gap = side * exact - chord(lane, fraction);
                second[lane] += a * gap;
                third[lane] += b * gap;
            }
        }
        let determinant = early * late - mixed * mixed;
        for (lane, (second, third)) in second.iter_mut().zip(&mut third).enumerate() {
            (*second, *third) = (
                chord(lane, 1.0 / 3.0) + (late * *second - mixed * *third) / determinant,
                chord(lane, 2.0 / 3.0) + (early * *third - mixed * *second) / determinant,
            );
            // The curve stays among its points, so this keeps weights within 0..1 between frames too.
            if matches!(track.target, Target::Weights(_)) {
                let (low, high) = track.bounds()[lane];
                let (low, high) = (if low < 0.0 { f64::MIN } else { 0.0 }, if high > 1.0 { f64::MAX } else { 1.0 });
                (*second, *third) = (second.clamp(low, high), third.clamp(low, high));
            }
        }
        Self { from, to, points: [start.to_vec(), second, third, end] }
    }

    fn play(&self, track: &Track, fraction: f64, value: &mut [f64]) {
        let basis = basis(fraction);
        for (lane, value) in value.iter_mut().enumerate() {
            *value = self.points.iter().zip(basis).map(|(point, weight)| point[lane] * weight).sum();
        }
        track.normalize(value);
    }

    fn holds(&self, band: &ToleranceBand, curvatures: &[f64]) -> bool {
        let ToleranceBand { track, budget, .. } = *band;
        let mut played = vec![0.0; track.width()];
        let is_near = |sample: usize| {
            self.play(track, band.fraction(self.from, self.to, sample), &mut played);
            track.distance(track.sample(sample), &played) <= budget[sample]
        };
        track.is_within_quarter_turn(&self.points[0], &self.points[3])
            && (self.from + 1..self.to).all(is_near)
            && if band.bulge.is_empty() { self.follows_curvature(band, curvatures) } else { self.stays_straight(band) }
    }

    /// With nothing known between samples: halfway, it may leave their chord by about as much as they bend.
    fn follows_curvature(&self, band: &ToleranceBand, curvatures: &[f64]) -> bool {
        let ToleranceBand { track, budget, .. } = *band;
        let [mut played, mut halfway] = [(); 2].map(|()| vec![0.0; track.width()]);
        let fraction = |sample| band.fraction(self.from, self.to, sample);
        (self.from..self.to).all(|sample| {
            track.interpolate(track.sample(sample), track.sample(sample + 1), 0.5, &mut halfway);
            self.play(track, fraction(sample).midpoint(fraction(sample + 1)), &mut played);
            let room = budget[sample].max(budget[sample + 1]) + 0.5 * curvatures[sample].max(curvatures[sample + 1]);
            track.distance(&halfway, &played) <= room
        })
    }

    /// Whether it is about as straight between every two samples as the track is, so that its error there is no more
    /// than at the samples. Two points inside bound a cubic's distance from its chord.
    fn stays_straight(&self, band: &ToleranceBand) -> bool {
        let ToleranceBand { track, budget, bulge, .. } = *band;
        let [mut start, mut end, mut played, mut chord] = [(); 4].map(|()| self.points[0].clone());
        (self.from..self.to).all(|sample| {
            let [early, late] = [sample, sample + 1].map(|sample| band.fraction(self.from, self.to, sample));
            std::mem::swap(&mut start, &mut end);
            self.play(track, late, &mut end);
            let room = bulge[sample].min(bulge[sample + 1]) + SPARE_BULGE * budget[sample].min(budget[sample + 1]);
            [1.0 / 3.0, 2.0 / 3.0].into_iter().all(|fraction| {
                self.play(track, early + (late - early) * fraction, &mut played);
                track.interpolate(&start, &end, fraction, &mut chord);
                track.distance(&chord, &played) <= room
            })
        })
    }
}
