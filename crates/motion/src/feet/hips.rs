//! How the hips give way to planted feet.

use glam::DVec3;

use super::smoothing::Window;

/// The hips' own correction is smoothed over this many seconds on each side.
const HIP_SECONDS: f64 = 0.12;
/// No leg is straightened past this fraction of its length, unless it was so already. Near full length, the least
/// stretch swings the knee a long way, which shows as a pop.
const STRAIGHTEST: f64 = 0.995;
/// What planting adds to a knee's bend is smoothed over this many seconds on each side, in this many rounds.
const KNEE_SECONDS: f64 = 0.07;
const KNEE_ROUNDS: usize = 3;
/// Moving the hips by a leg's length counts as much as this many radians of unevenness in a knee.
const HIP_STIFFNESS: f64 = 4.0;

/// One leg through a clip.
pub(super) struct Stride {
    /// The hip, knee and ankle in each sample, before planting.
    pub(super) points: Vec<[DVec3; 3]>,
    /// How far the ankle must move.
    pub(super) corrections: Vec<DVec3>,
}

impl Stride {
    fn bones(&self, sample: usize) -> [f64; 2] {
        let [hip, knee, ankle] = self.points[sample];
        [hip.distance(knee), knee.distance(ankle)]
    }

    /// From the ankle to the hip, before planting.
    fn span(&self, sample: usize) -> DVec3 {
        self.points[sample][0] - self.points[sample][2]
    }

    /// The same afterward, with the hips shifted.
    fn planted_span(&self, sample: usize, shift: DVec3) -> DVec3 {
        self.span(sample) + shift - self.corrections[sample]
    }

    /// The knee's bend for a span, in radians from straight.
    fn bend(&self, sample: usize, span: DVec3) -> f64 {
        let [thigh, shin] = self.bones(sample);
        let cosine =
            (span.length_squared() - thigh * thigh - shin * shin) / (2.0 * thigh * shin).max(f64::MIN_POSITIVE);
        cosine.clamp(-1.0, 1.0).acos()
    }

    /// How far the hips may rise before the leg is too straight. Negative when they have to come down.
    fn headroom(&self, sample: usize, shift: DVec3) -> f64 {
        let [thigh, shin] = self.bones(sample);
        let longest = self.span(sample).length().max(STRAIGHTEST * (thigh + shin));
        height_change(self.planted_span(sample, shift), longest).unwrap_or(0.0)
    }
}

/// What makes a span this long. `None` for a leg that lies flat or points up, which the hips' height does not help.
fn height_change(span: DVec3, length: f64) -> Option<f64> {
    let room = length * length - span.with_y(0.0).length_squared();
    (span.y > length / 2.0).then(|| room.max(length * length / 4.0).sqrt() - span.y)
}

/// The hips follow the feet's common correction, come down until every leg reaches, and then steady the knees.
pub(super) fn shifts(legs: &[Stride], step: f64, is_loop: bool) -> Vec<DVec3> {
    let count = legs[0].points.len();
    let window = Window::new(HIP_SECONDS, step, count, is_loop);
    let mean = |sample: usize| legs.iter().map(|leg| leg.corrections[sample]).sum::<DVec3>() / legs.len() as f64;
    let common = (0..count).map(|sample| window.around(sample).map(|(at, weight)| mean(at) * weight).sum::<DVec3>());
    let common: Vec<_> = common.collect();
    let drop_for = |sample: usize| legs.iter().map(|leg| -leg.headroom(sample, common[sample])).fold(0.0, f64::max);
    let drops: Vec<_> = (0..count).map(drop_for).collect();
    // Widening each dip before smoothing it keeps its full depth.
    let widened: Vec<_> =
        (0..count).map(|sample| window.around(sample).map(|(at, _)| drops[at]).fold(0.0, f64::max)).collect();
    let mut shifts: Vec<_> = (0..count).map(|at| common[at] - DVec3::Y * window.mean(&widened, at)).collect();
    for _ in 0..KNEE_ROUNDS {
        steady_knees(legs, &mut shifts, Window::new(KNEE_SECONDS, step, count, is_loop));
    }
    shifts
}

/// A millimetre at the foot of a nearly straight leg is degrees at its knee, so the hips take such unevenness instead.
/// Their height is the least-squares balance of each knee's wish against staying where they are.
fn steady_knees(legs: &[Stride], shifts: &mut [DVec3], window: Window) {
    let added = |leg: &Stride| {
        let added = |at: usize| leg.bend(at, leg.planted_span(at, shifts[at])) - leg.bend(at, leg.span(at));
        (0..shifts.len()).map(added).collect::<Vec<_>>()
    };
    let added: Vec<_> = legs.iter().map(added).collect();
    for (sample, shift) in shifts.iter_mut().enumerate() {
        let (mut sum, mut total, mut headroom) = (0.0, HIP_STIFFNESS * HIP_STIFFNESS, f64::INFINITY);
        for (leg, added) in legs.iter().zip(&added) {
            let (span, [thigh, shin]) = (leg.planted_span(sample, *shift), leg.bones(sample));
            let wanted = (leg.bend(sample, leg.span(sample)) + window.mean(added, sample)).max(0.0);
            let length = (thigh * thigh + shin * shin + 2.0 * thigh * shin * wanted.cos()).max(0.0).sqrt();
            headroom = headroom.min(leg.headroom(sample, *shift));
            if let Some(change) = height_change(span, length) {
                // A knee turns by 2 / sin(bend / 2) radians for each leg's length that its span changes.
                let weight = (2.0 / ((wanted + leg.bend(sample, span)) / 4.0).sin().max(1e-3)).powi(2);
                (sum, total) = (sum + weight * change, total + weight);
            }
        }
        shift.y += (sum / total).min(headroom.max(0.0));
    }
}

#[test]
fn jitter_at_the_foot_of_a_nearly_straight_leg_stays_out_of_its_knee() {
    let (count, sway) = (60, 0.1_f64);
    let points = [DVec3::Y * sway.cos(), DVec3::new(0.0, sway.cos(), sway.sin()) / 2.0, DVec3::ZERO];
    let corrections = (0..count).map(|sample| DVec3::Y * 0.004 * (sample % 2) as f64).collect();
    let legs = [Stride { points: vec![points; count], corrections }];
    let jerk = |shifts: &[DVec3]| {
        let bend = |sample: usize| legs[0].bend(sample, legs[0].planted_span(sample, shifts[sample]));
        (10..50).map(|sample| (bend(sample + 1) - bend(sample)).abs().to_degrees()).fold(0.0, f64::max)
    };
    assert!(jerk(&vec![DVec3::ZERO; count]) > 3.0);
    assert!(jerk(&shifts(&legs, 1.0 / 60.0, false)) < 0.5);
}
