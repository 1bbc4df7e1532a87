//! Adaptive sampling by recursive bisection: an interval is halved until the motion in it is nearly straight.
//! A change that stays whole however short the interval gets is a jump.

use rigbake_rig::Fault;

use super::Samples;
use crate::channels::key_time;

/// An interval is halved when the motion strays from its chord by more than this fraction of the error budget.
/// A lower value takes more samples; a higher one leaves less of the budget for the keys.
const MOST_DEVIATION: f64 = 0.3;
/// A second probe, for motion that crosses its chord in the middle. An S-curve strays farthest here, and as the number
/// is irrational, no whole count of cycles or turns comes back to its start.
const OFF_CENTRE: f64 = 0.211_324_865_405_187;
/// Motion that needs more samples than this between two seeds is noise to a player, and gets none.
const MOST_SAMPLES_PER_INTERVAL: usize = 400;
/// A jump is looked for when one half of an interval has this many times the change of the other.
const LOPSIDED: f64 = 3.0;
/// The half that holds a jump keeps at least this fraction of the change. In smooth motion it keeps about half.
const JUMP_PERSISTENCE: f64 = 0.7;
/// Jumps mostly fall on a multiple of this many seconds: on a frame at any usual rate, a step of dynamics, or a
/// whole millisecond.
pub(super) const ROUND_TIME: f64 = 1.0 / 6000.0;
/// How many of the unresolved moments are handed on to be measured.
const MOST_STRAYS: usize = 32;

/// Something that changes through a clip, and will be stored as keys.
pub(crate) trait Motion {
    type Value;

    fn evaluate(&mut self, time: f64) -> Result<Self::Value, Fault>;

    /// Completes a value that becomes a sample. Most values are only probes, and never need that work.
    fn keep(&mut self, _time: f64, _value: &mut Self::Value) -> Result<(), Fault> {
        Ok(())
    }

    /// How far `exact` is from what an engine plays a `fraction` of the way between two keys, where 1 is the whole
    /// error budget. At least one of the keys has been through [`keep`](Self::keep), except when `from` and `to` are
    /// the same value, which asks for the plain distance to `exact`.
    fn deviation(&mut self, from: &Self::Value, to: &Self::Value, fraction: f64, exact: &Self::Value) -> f64;
}

/// The seconds between the two keys of a jump: too short for a display to land in, yet long enough for Godot and
/// Unity, which merge keys within a hundred-thousandth of their time. Past 50 s it stays at a millisecond, until
/// single precision needs more.
pub(super) fn jump_seconds(time: f64) -> f64 {
    (2e-5 * time).clamp(2e-5, 1e-3).max(4.0 * f64::from(f32::EPSILON) * time)
}

/// A time that a key can have exactly.
pub(super) fn storable(time: f64) -> f64 {
    key_time(time).into()
}

struct Point<V> {
    time: f64,
    value: V,
}

/// What lies between two neighbouring samples.
#[derive(Clone, Copy)]
enum Gap {
    /// With the farthest that the motion strays from the chord.
    Straight(f64),
    Jump,
}

/// The samples added between two others, and the gaps around them, of which there is one more.
struct Filling<V> {
    points: Vec<Point<V>>,
    gaps: Vec<Gap>,
}

impl<V> Filling<V> {
    fn empty(gap: Gap) -> Self {
        Self { points: Vec::new(), gaps: vec![gap] }
    }

    fn join(mut self, between: Point<V>, later: Self) -> Self {
        self.points.push(between);
        self.points.extend(later.points);
        self.gaps.extend(later.gaps);
        self
    }
}

struct Bisector<'a, M> {
    motion: &'a mut M,
    /// How many more samples the current interval between seeds may take.
    room: usize,
    /// The deviation and time of that interval's worst probe.
    worst_probe: (f64, f64),
}

/// Adds at most `room` samples between the `seeds`, whose values are complete. Gives the value of every sample.
pub(crate) fn sample_adaptively<M: Motion>(
    motion: &mut M,
    seeds: Vec<(f64, M::Value)>,
    mut room: usize,
) -> Result<(Samples, Vec<M::Value>), Fault> {
    let (mut points, mut gaps, mut strays) = (Vec::<Point<M::Value>>::new(), Vec::new(), Vec::new());
    for (time, value) in seeds {
        let end = Point { time, value };
        if let Some(start) = points.last() {
            let mut bisector = Bisector { motion, room: room.min(MOST_SAMPLES_PER_INTERVAL), worst_probe: (0.0, 0.0) };
            let filling = bisector.fill(start, &end, true)?.unwrap_or_else(|| {
                strays.push(bisector.worst_probe);
                // The work was done all the same, and noise must not cost it again in every frame.
                room = room.saturating_sub(MOST_SAMPLES_PER_INTERVAL);
                Filling::empty(Gap::Straight(0.0))
            });
            room -= filling.points.len();
            points.extend(filling.points);
            gaps.extend(filling.gaps);
        }
        points.push(end);
    }

    let mut samples = Samples::unprobed(points.iter().map(|point| point.time).collect());
    for (index, gap) in gaps.into_iter().enumerate() {
        match gap {
            Gap::Jump => samples.jumps.push(index),
            Gap::Straight(deviation) => {
                samples.margins[index] = samples.margins[index].max(deviation);
                samples.margins[index + 1] = deviation;
            }
        }
    }
    strays.sort_by(|a, b| b.0.total_cmp(&a.0));
    samples.is_resolved = strays.is_empty();
    samples.strays = strays.into_iter().take(MOST_STRAYS).map(|(_, time)| time).collect();
    Ok((samples, points.into_iter().map(|point| point.value).collect()))
}

impl<M: Motion> Bisector<'_, M> {
    fn point(&mut self, time: f64) -> Result<Point<M::Value>, Fault> {
        Ok(Point { time, value: self.motion.evaluate(time)? })
    }

    fn distance(&mut self, a: &Point<M::Value>, b: &Point<M::Value>) -> f64 {
        self.motion.deviation(&a.value, &a.value, 0.0, &b.value)
    }

    fn probe(
        &mut self,
        start: &Point<M::Value>,
        end: &Point<M::Value>,
        time: f64,
    ) -> Result<(Point<M::Value>, f64), Fault> {
        let probe = self.point(storable(time))?;
        let fraction = (probe.time - start.time) / (end.time - start.time);
        let deviation = self.motion.deviation(&start.value, &end.value, fraction, &probe.value);
        if deviation > self.worst_probe.0 {
            self.worst_probe = (deviation, probe.time);
        }
        Ok((probe, deviation))
    }

    /// `None` when there is no room for all that the interval needs.
    fn fill(
        &mut self,
        start: &Point<M::Value>,
        end: &Point<M::Value>,
        probes_twice: bool,
    ) -> Result<Option<Filling<M::Value>>, Fault> {
        let seconds = end.time - start.time;
        if seconds <= 2.0 * jump_seconds(end.time) {
            let change = self.distance(start, end);
            return Ok(Some(Filling::empty(if change > MOST_DEVIATION { Gap::Jump } else { Gap::Straight(change) })));
        }
        let (middle, mut deviation) = self.probe(start, end, start.time + seconds / 2.0)?;
        let looks_straight = deviation <= MOST_DEVIATION;
        if looks_straight && probes_twice {
            deviation = deviation.max(self.probe(start, end, start.time + seconds * OFF_CENTRE)?.1);
        }
        if deviation <= MOST_DEVIATION {
            return Ok(Some(Filling::empty(Gap::Straight(deviation))));
        }
        if self.room < 2 {
            return Ok(None);
        }
        let changes = [self.distance(start, &middle), self.distance(&middle, end)];
        let is_lopsided = changes[0].max(changes[1]) > LOPSIDED * changes[0].min(changes[1]);
        let jump = match (is_lopsided, changes[0] > changes[1]) {
            (false, _) => None,
            (true, true) => self.find_jump(start, &middle)?,
            (true, false) => self.find_jump(&middle, end)?,
        };
        let Some(time) = jump else {
            // Where the middle alone was fooled, it may be again.
            return self.fill_around(start, vec![middle], end, looks_straight);
        };
        let instant = jump_seconds(time);
        let after = time.max(start.time + instant);
        let before = storable(after - instant);
        let times = [before, after].into_iter();
        let inside = times.filter(|&time| time > start.time + instant / 4.0 && time < end.time - instant / 4.0);
        let points = inside.map(|time| self.point(time)).collect::<Result<Vec<_>, _>>()?;
        self.fill_around(start, points, end, true)
    }

    /// Makes samples of `points`, and fills the intervals around them.
    fn fill_around(
        &mut self,
        start: &Point<M::Value>,
        mut points: Vec<Point<M::Value>>,
        end: &Point<M::Value>,
        probes_twice: bool,
    ) -> Result<Option<Filling<M::Value>>, Fault> {
        let Some(mut last) = points.pop() else { return self.fill(start, end, probes_twice) };
        let Some(room) = self.room.checked_sub(1) else { return Ok(None) };
        self.room = room;
        self.motion.keep(last.time, &mut last.value)?;
        let Some(earlier) = self.fill_around(start, points, &last, probes_twice)? else { return Ok(None) };
        let later = self.fill(&last, end, probes_twice)?;
        Ok(later.map(|later| earlier.join(last, later)))
    }

    /// The first time after a jump, if the change between two points is one.
    fn find_jump(&mut self, start: &Point<M::Value>, end: &Point<M::Value>) -> Result<Option<f64>, Fault> {
        let (mut early, mut late) = (None, None);
        let mut change = self.distance(start, end);
        loop {
            let (from, to) = (early.as_ref().unwrap_or(start), late.as_ref().unwrap_or(end));
            if to.time - from.time <= jump_seconds(to.time) {
                // A point's time may have been rounded down to just before the round time of the jump.
                let round = (to.time / ROUND_TIME).floor() * ROUND_TIME;
                if round < from.time || to.time == end.time && to.time != storable(to.time) {
                    return Ok(Some(to.time));
                }
                let at_round = self.point(round)?;
                let has_jumped = self.distance(from, &at_round) > change / 2.0;
                return Ok(Some(if has_jumped { round } else { to.time }));
            }
            let middle = self.point(from.time.midpoint(to.time))?;
            let halves = [self.distance(from, &middle), self.distance(&middle, to)];
            if halves[0].max(halves[1]) < JUMP_PERSISTENCE * change || change <= MOST_DEVIATION {
                return Ok(None);
            }
            change = halves[0].max(halves[1]);
            if halves[0] > halves[1] {
                late = Some(middle);
            } else {
                early = Some(middle);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: f64 = 1e-3;

    struct Function<F>(F);

    impl<F: Fn(f64) -> f64> Motion for Function<F> {
        type Value = f64;

        fn evaluate(&mut self, time: f64) -> Result<f64, Fault> {
            Ok(self.0(time))
        }

        fn deviation(&mut self, from: &f64, to: &f64, fraction: f64, exact: &f64) -> f64 {
            (from + (to - from) * fraction - exact).abs() / BUDGET
        }
    }

    /// One second at 30 frames.
    fn sampled(function: impl Fn(f64) -> f64) -> (Samples, Vec<f64>) {
        let seeds = (0..=30).map(|frame| f64::from(frame) / 30.0).map(|time| (time, function(time))).collect();
        sample_adaptively(&mut Function(function), seeds, 10_000).unwrap()
    }

    #[test]
    fn lines_between_the_samples_follow_waves_and_corners_of_any_rate() {
        // 30 and 60 cycles a second are still at every frame, and the second at every half frame too.
        for cycles in [0.3, 1.0, 2.7, 7.0, 15.0, 30.0, 60.0] {
            let wave = |time: f64| (std::f64::consts::TAU * cycles * time).sin() / (1.0 + cycles);
            for function in [&wave as &dyn Fn(f64) -> f64, &|time| wave(time).abs()] {
                let (samples, values) = sampled(function);
                assert!(samples.is_resolved && samples.jumps.is_empty(), "{cycles}");
                for (times, values) in samples.times.windows(2).zip(values.windows(2)) {
                    for fraction in (1..10).map(|tenth| f64::from(tenth) / 10.0) {
                        let exact = function(times[0] + (times[1] - times[0]) * fraction);
                        let error = (values[0] + (values[1] - values[0]) * fraction - exact).abs();
                        assert!(error <= 2.0 * MOST_DEVIATION * BUDGET, "{error} at {cycles} cycles");
                    }
                }
            }
        }
    }

    #[test]
    fn straight_motion_gets_no_samples() {
        assert_eq!(sampled(|time| 5.0 * time).0.times.len(), 31);
    }

    #[test]
    fn a_jump_is_found_to_an_instant_wherever_it_is() {
        for moment in [0.77, 0.5, 0.500_001, 0.123_456_7, 7.0 / 240.0, 0.999_999] {
            let (samples, values) = sampled(|time| time + if time >= moment { 3.0 } else { 0.0 });
            let &[jump] = &samples.jumps[..] else { panic!("{:?} for {moment}", samples.jumps) };
            let (before, after) = (samples.times[jump], samples.times[jump + 1]);
            assert!(before < moment && moment <= after && after - before < 5e-5, "{before}..{after} for {moment}");
            assert!(values[jump + 1] - values[jump] >= 3.0 && samples.times.len() <= 33);
        }
    }

    #[test]
    fn noise_keeps_its_frames_and_is_marked() {
        let (samples, _) = sampled(|time| (time * 1e9).sin());
        assert_eq!((samples.times.len(), samples.is_resolved, samples.strays.len()), (31, false, 30));
    }
}
