//! Adaptive quadratic interpolation, for motion that is costly to evaluate, such as a whole deformed mesh.
//!
//! A span between two knots is probed, and split again until its neighbours foretell the probe. A parabola then
//! stands for the motion in it, and the close samples that straight lines need are read off that parabola for free.
//! All probes of one round are evaluated together.

use rigbake_rig::{Fault, RigClip};

use super::bisection::{ROUND_TIME, jump_seconds, storable};
use super::{Samples, Seeds};
use crate::context::Context;

// Distances are fractions of the error budget.
/// How far a probe may be from the curves through its neighbours. The parabola through the probe itself is then some
/// five times closer to smooth motion, and about this close at a corner.
const MOST_CURVE_MISS: f64 = 0.2;
/// How far a probe may be from the chord of a straight span. An S-curve may cross its chord at the probe by chance, so
/// it takes a second probe to confirm that, unless the neighbours nearly agree or the first is all but exact.
const MOST_CHORD_MISS: f64 = 0.1;
const NEARLY_AGREED: f64 = 1.0;
const ALL_BUT_EXACT: f64 = 0.003;
/// Frames are calm where each is this near the cubic through the four around it. A corner or a jump that hides among
/// them is then no larger than [`MOST_CURVE_MISS`].
const MOST_CALM_MISS: f64 = 0.08;
/// How far the curves may be from the straight lines between the samples.
const MOST_DEVIATION: f64 = 0.05;
const MOST_SAMPLES_PER_SPAN: f64 = 64.0;

/// Where a span is probed. It is irrational, so that no whole count of cycles comes back to its start there.
const PROBE_FRACTION: f64 = std::f64::consts::SQRT_2 - 1.0;
/// A jump is suspected when one part of a span has this many times the change of the other.
const LOPSIDED: f64 = 8.0;
/// Motion with more spans than this in doubt at once between two seeds is noise to a player, and keeps only its seeds.
const MOST_DOUBTS_PER_INTERVAL: usize = 128;
/// A clip's probes may cost this many numbers, but it has room for between these two counts of them for each frame.
const MOST_PROBED_NUMBERS: usize = 1 << 28;
const PROBES_PER_FRAME: [usize; 2] = [8, 64];
/// Where a probe in every calm span would cost more numbers than this, only one in `SCOUT_STRIDE` gets one.
const CHEAP_NUMBERS: usize = 1 << 22;
const SCOUT_STRIDE: usize = 8;
/// The keys of a clip's sources are seeds unless there are more than this for each frame, and more than the second.
const MOST_SEEDS_PER_FRAME: usize = 4;
const FEW_SEEDS: usize = 256;

/// Motion whose value is a list of numbers that blend linearly. Those missing from the end of a list are zero.
pub(crate) trait CostlyMotion {
    /// About how many numbers one evaluation works through.
    fn cost(&self) -> usize;

    fn evaluate(&mut self, times: &[f64]) -> Result<Vec<Vec<f64>>, Fault>;

    /// Of the difference between two values, where 1 is the whole error budget.
    fn length(&self, difference: &[f64]) -> f64;
}

/// Where a sample's value comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Frame,
    Probe,
    Interpolation,
}

/// A clip's motion at samples so close that straight lines between them follow it.
pub(crate) struct Traced {
    /// Its `strays` are the moments at which the samples are least sure, the worst first.
    pub(crate) samples: Samples,
    pub(crate) values: Vec<Vec<f64>>,
    pub(crate) sources: Vec<Source>,
}

/// An evaluated moment.
struct Knot {
    time: f64,
    value: Vec<f64>,
    source: Source,
}

/// What is known of the motion in a span.
#[derive(Clone)]
enum Shape {
    /// It is to be probed `at` a likely jump, or else at the usual fraction.
    Doubtful {
        at: Option<f64>,
        seemed_straight: bool,
    },
    /// The cubic through these frames, if a probe bears that out.
    Calm(Vec<usize>),
    /// The polynomial through these knots, and how far the probe was from what was foretold.
    Curve(Vec<usize>, f64),
    Jump,
    /// Noise, or more detail than there was room to probe.
    Unresolved,
}

const DOUBTFUL: Shape = Shape::Doubtful { at: None, seemed_straight: false };

#[derive(Clone)]
struct Span {
    /// Knots.
    ends: [usize; 2],
    /// It lies between this seed and the next. Seeds are the first knots.
    interval: usize,
    shape: Shape,
}

struct Tracer<'a, M> {
    motion: &'a mut M,
    knots: Vec<Knot>,
    /// In order of time.
    spans: Vec<Span>,
}

/// Follows a motion between the `frames` of a clip, if the tolerance is to hold there. `nodes` are the samples of the
/// clip's node motion, whose jumps this motion is likely to have too.
pub(crate) fn trace(
    context: &Context,
    clip: &RigClip,
    nodes: &Samples,
    motion: &mut impl CostlyMotion,
    frames: Vec<Vec<f64>>,
) -> Result<Traced, Fault> {
    let times: Vec<_> = (0..frames.len()).map(|frame| clip.frame_time(frame)).collect();
    if !context.holds_between_frames {
        return Ok(Traced {
            sources: vec![Source::Frame; times.len()],
            samples: Samples::unprobed(times),
            values: frames,
        });
    }
    let mut seeds = Seeds::of(context, clip).times;
    if seeds.len() > FEW_SEEDS.max(MOST_SEEDS_PER_FRAME * times.len()) {
        seeds.clear();
    }
    seeds.extend(nodes.jumps.iter().flat_map(|&jump| [nodes.times[jump], nodes.times[jump + 1]]));
    seeds.sort_by(f64::total_cmp);
    seeds.dedup();
    seeds.retain(|seed| times.binary_search_by(|time| time.total_cmp(seed)).is_err());
    trace_from(motion, times.into_iter().zip(frames).collect(), &seeds)
}

/// `seeds` are the times between the frames that must be knots.
fn trace_from(motion: &mut impl CostlyMotion, frames: Vec<(f64, Vec<f64>)>, seeds: &[f64]) -> Result<Traced, Fault> {
    let [least, most] = PROBES_PER_FRAME.map(|probes| probes * frames.len());
    let mut room = (MOST_PROBED_NUMBERS / motion.cost().max(1)).clamp(least, most);
    let stride = if frames.len().saturating_mul(motion.cost()) <= CHEAP_NUMBERS { 1 } else { SCOUT_STRIDE };
    let frames = frames.into_iter().map(|(time, value)| Knot { time, value, source: Source::Frame });
    let seeds = seeds.iter().zip(motion.evaluate(seeds)?);
    let mut knots: Vec<_> =
        frames.chain(seeds.map(|(&time, value)| Knot { time, value, source: Source::Probe })).collect();
    knots.sort_by(|a, b| a.time.total_cmp(&b.time));

    let mut tracer = Tracer { motion, knots, spans: Vec::new() };
    tracer.start();
    loop {
        tracer.close_instants();
        tracer.give_up_on_noise(room);
        let probes = tracer.probe(stride)?;
        if probes == 0 {
            return Ok(tracer.sample());
        }
        room = room.saturating_sub(probes);
    }
}

impl<M: CostlyMotion> Tracer<'_, M> {
    /// Lagrange's polynomial through some knots.
    fn interpolate(&self, knots: &[usize], time: f64) -> Vec<f64> {
        let knots = || knots.iter().map(|&knot| &self.knots[knot]);
        let mut value = vec![0.0; knots().map(|knot| knot.value.len()).max().unwrap_or(0)];
        for (index, knot) in knots().enumerate() {
            let others = knots().enumerate().filter(|(other, _)| *other != index);
            let weight: f64 = others.map(|(_, other)| (time - other.time) / (knot.time - other.time)).product();
            value.iter_mut().zip(&knot.value).for_each(|(sum, lane)| *sum += weight * lane);
        }
        value
    }

    fn distance(&self, mut from: Vec<f64>, to: &[f64]) -> f64 {
        from.resize(from.len().max(to.len()), 0.0);
        from.iter_mut().zip(to).for_each(|(from, to)| *from -= to);
        self.motion.length(&from)
    }

    /// How far a knot is from the polynomial through some others.
    fn miss(&self, others: &[usize], knot: usize) -> f64 {
        self.distance(self.interpolate(others, self.knots[knot].time), &self.knots[knot].value)
    }

    fn times(&self, span: &Span) -> [f64; 2] {
        span.ends.map(|knot| self.knots[knot].time)
    }

    fn is_instant(&self, span: &Span) -> bool {
        let [start, end] = self.times(span);
        end - start <= 2.0 * jump_seconds(end)
    }

    /// Makes a span between each two seeds.
    fn start(&mut self) {
        let seeds = self.knots.len();
        let is_calm = |knot: usize| {
            (2..seeds.saturating_sub(2)).contains(&knot)
                && self.knots[knot - 2..=knot + 2].iter().all(|knot| knot.source == Source::Frame)
                && self.miss(&[knot - 2, knot - 1, knot + 1, knot + 2], knot) <= MOST_CALM_MISS
        };
        let is_calm: Vec<_> = (0..seeds).map(is_calm).collect();
        let spans = (1..seeds).map(|end| {
            let shape =
                if is_calm[end - 1] && is_calm[end] { Shape::Calm((end - 2..end + 2).collect()) } else { DOUBTFUL };
            Span { ends: [end - 1, end], interval: end - 1, shape }
        });
        self.spans = spans.collect();
    }

    fn close_instants(&mut self) {
        for index in 0..self.spans.len() {
            let span = &self.spans[index];
            if matches!(span.shape, Shape::Doubtful { .. }) && self.is_instant(span) {
                let is_jump = self.miss(&span.ends[..1], span.ends[1]) > MOST_CURVE_MISS;
                self.spans[index].shape = if is_jump { Shape::Jump } else { Shape::Curve(span.ends.into(), 0.0) };
            }
        }
    }

    /// The intervals with the most doubts go first, until there is `room` to probe the rest.
    fn give_up_on_noise(&mut self, room: usize) {
        let intervals = || self.spans.chunk_by(|a, b| a.interval == b.interval);
        let doubts = |spans: &[Span]| spans.iter().filter(|span| matches!(span.shape, Shape::Doubtful { .. })).count();
        let mut most = MOST_DOUBTS_PER_INTERVAL;
        while intervals().map(doubts).filter(|&doubts| doubts <= most).sum::<usize>() > room {
            most /= 2;
        }
        let close = |span: &Span| match span.shape {
            Shape::Doubtful { .. } => Span { shape: Shape::Unresolved, ..*span },
            _ => span.clone(),
        };
        let kept = intervals().flat_map(|spans| match spans[0].interval {
            _ if doubts(spans) <= most => spans.to_vec(),
            // Most of it has settled, so it is no noise, and its probes are worth keeping.
            _ if 2 * doubts(spans) < spans.len() => spans.iter().map(close).collect(),
            interval => vec![Span { ends: [interval, interval + 1], interval, shape: Shape::Unresolved }],
        });
        self.spans = kept.collect();
    }

    /// One round, which splits each span in doubt and every `stride`th calm one. Gives how many it split.
    fn probe(&mut self, stride: usize) -> Result<usize, Fault> {
        let mut calm = 0;
        let times = self.spans.iter().map(|span| {
            let [start, end] = self.times(span);
            let usual = storable(start + (end - start) * PROBE_FRACTION);
            match span.shape {
                Shape::Doubtful { at, .. } => Some(at.unwrap_or(usual)),
                Shape::Calm(_) if !self.is_instant(span) => {
                    calm += 1;
                    ((calm - 1) % stride == 0).then_some(usual)
                }
                _ => None,
            }
        });
        let times: Vec<_> = times.collect();
        let mut values = self.motion.evaluate(&times.iter().flatten().copied().collect::<Vec<_>>())?.into_iter();
        let (mut spans, mut is_calm_true, known) = (Vec::new(), true, self.knots.len());
        for (index, time) in times.into_iter().enumerate() {
            let span = self.spans[index].clone();
            let Some((time, value)) = time.and_then(|time| Some((time, values.next()?))) else {
                spans.push(span);
                continue;
            };
            let probe = self.knots.len();
            self.knots.push(Knot { time, value, source: Source::Probe });
            let [earlier, later] = self.judge(index, probe);
            is_calm_true &= !matches!((&span.shape, &earlier), (Shape::Calm(_), Shape::Doubtful { .. }));
            spans.push(Span { ends: [span.ends[0], probe], interval: span.interval, shape: earlier });
            spans.push(Span { ends: [probe, span.ends[1]], interval: span.interval, shape: later });
        }
        // If calm frames hid motion at one time, they may anywhere.
        for span in &mut spans {
            if let Shape::Calm(frames) = &span.shape {
                span.shape = if is_calm_true { Shape::Curve(frames.clone(), 0.0) } else { DOUBTFUL };
            }
        }
        self.spans = spans;
        Ok(self.knots.len() - known)
    }

    /// The shapes of a span's two parts, before and after its probe.
    fn judge(&self, index: usize, probe: usize) -> [Shape; 2] {
        let Span { ends: [start, end], ref shape, .. } = self.spans[index];
        let curve = |knots: Vec<usize>, miss| [Shape::Curve(knots.clone(), miss), Shape::Curve(knots, miss)];
        let seemed_straight = match shape {
            Shape::Calm(frames) => {
                let miss = self.miss(frames, probe);
                return if miss <= MOST_CURVE_MISS {
                    curve([&frames[..], &[probe]].concat(), miss)
                } else {
                    [DOUBTFUL; 2]
                };
            }
            // So near an end, a probe says nothing of the rest.
            Shape::Doubtful { at: Some(_), .. } => return self.doubts(index, probe, false),
            _ => matches!(shape, Shape::Doubtful { seemed_straight: true, .. }),
        };
        // One parabola alone may foretell a corner by chance.
        let neighbours = [(index.wrapping_sub(1), 0), (index + 1, 1)].into_iter().filter_map(|(other, side)| {
            Some(self.spans.get(other).filter(|other| !self.is_instant(other))?.ends[side])
        });
        let curve_miss = neighbours.map(|knot| self.miss(&[start, end, knot], probe)).reduce(f64::max);
        let (curve_miss, chord_miss) = (curve_miss.unwrap_or(f64::INFINITY), self.miss(&[start, end], probe));
        let is_straight = chord_miss <= MOST_CHORD_MISS;
        let is_confirmed = seemed_straight || curve_miss <= NEARLY_AGREED || chord_miss <= ALL_BUT_EXACT;
        if curve_miss <= MOST_CURVE_MISS || (is_straight && is_confirmed) {
            return curve(vec![start, probe, end], curve_miss.min(chord_miss));
        }
        self.doubts(index, probe, is_straight)
    }

    /// Both parts of a span stay in doubt. Where one has nearly all the change, its next probe is where jumps mostly
    /// are: at a seed or at a round time.
    fn doubts(&self, index: usize, probe: usize, seemed_straight: bool) -> [Shape; 2] {
        let span = &self.spans[index];
        let ([start, end], middle) = (self.times(span), self.knots[probe].time);
        let (changes, instant) = (span.ends.map(|knot| self.miss(&[knot], probe)), jump_seconds(end));
        let is_whole = span.ends == [span.interval, span.interval + 1];
        [(0, start, middle), (1, middle, end)].map(|(part, from, to)| {
            let is_inside = |time: &f64| *time > from + instant / 4.0 && *time < to - instant / 4.0;
            let round = (to / ROUND_TIME + 1e-6).floor() * ROUND_TIME;
            let likely = match part {
                _ if to - from < ROUND_TIME => [round, storable(round - instant)].into_iter().find(is_inside),
                0 if is_whole => Some(storable(from + instant)).filter(is_inside),
                1 if is_whole => Some(storable(to - instant)).filter(is_inside),
                _ => None,
            };
            Shape::Doubtful { at: likely.filter(|_| changes[part] > LOPSIDED * changes[1 - part]), seemed_straight }
        })
    }

    fn sample(self) -> Traced {
        let (mut samples, mut values, mut sources) = (Samples::default(), Vec::new(), Vec::new());
        let mut push = |samples: &mut Samples, time: f64, value: Vec<f64>, source: Source, margin: f64| {
            samples.times.push(time);
            samples.margins.push(margin);
            values.push(value);
            sources.push(source);
        };
        if let Some(first) = self.knots.first() {
            push(&mut samples, first.time, first.value.clone(), first.source, 0.0);
        }
        let mut unsure = Vec::new();
        for span in &self.spans {
            let ([start, end], last, mut margin) = (self.times(span), samples.times.len() - 1, 0.0);
            let middle = start.midpoint(end);
            match &span.shape {
                Shape::Curve(knots, miss) if !self.is_instant(span) => {
                    let deviation =
                        self.distance(self.interpolate(knots, middle), &self.interpolate(&span.ends, middle));
                    // A parabola's distance from its chord falls with the square of the chord's length.
                    let most = MOST_SAMPLES_PER_SPAN.min((end - start) / jump_seconds(end));
                    let parts = (deviation / MOST_DEVIATION).sqrt().ceil().min(most.floor()).max(1.0);
                    margin = deviation / (parts * parts);
                    for time in (1..parts as usize).map(|part| storable(start + (end - start) * part as f64 / parts)) {
                        push(&mut samples, time, self.interpolate(knots, time), Source::Interpolation, margin);
                    }
                    unsure.push((*miss, middle));
                }
                Shape::Jump => samples.jumps.push(last),
                Shape::Unresolved => unsure.push((f64::INFINITY, storable(start + (end - start) * PROBE_FRACTION))),
                _ => {}
            }
            samples.margins[last] = samples.margins[last].max(margin);
            let knot = &self.knots[span.ends[1]];
            push(&mut samples, knot.time, knot.value.clone(), knot.source, margin);
        }
        unsure.sort_by(|a, b| b.0.total_cmp(&a.0));
        samples.is_resolved = unsure.first().is_none_or(|(miss, _)| miss.is_finite());
        samples.strays = unsure.into_iter().map(|(_, time)| time).collect();
        Traced { samples, values, sources }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    struct Function<F> {
        function: F,
        cost: usize,
        probes: usize,
    }

    impl<F: Fn(f64) -> f64> CostlyMotion for Function<F> {
        fn cost(&self) -> usize {
            self.cost
        }

        fn evaluate(&mut self, times: &[f64]) -> Result<Vec<Vec<f64>>, Fault> {
            self.probes += times.len();
            Ok(times.iter().map(|&time| vec![(self.function)(time)]).collect())
        }

        fn length(&self, difference: &[f64]) -> f64 {
            difference[0].abs()
        }
    }

    /// Two seconds at 30 frames, and the probes that it took.
    fn traced(function: impl Fn(f64) -> f64, cost: usize) -> (Traced, usize) {
        let frames = (0..=60).map(|frame| f64::from(frame) / 30.0).map(|time| (time, vec![function(time)])).collect();
        let mut motion = Function { function, cost, probes: 0 };
        (trace_from(&mut motion, frames, &[]).unwrap(), motion.probes)
    }

    fn worst_error(Traced { samples, values, .. }: &Traced, function: impl Fn(f64) -> f64) -> f64 {
        let lines = (1..values.len()).filter(|end| !samples.jumps.contains(&(end - 1)));
        let errors =
            lines.flat_map(|end| (0..8).map(move |part| (end, f64::from(part) / 8.0))).map(|(end, fraction)| {
                let blend = |from: f64, to: f64| from + (to - from) * fraction;
                (blend(values[end - 1][0], values[end][0])
                    - function(blend(samples.times[end - 1], samples.times[end])))
                .abs()
            });
        errors.fold(0.0, f64::max)
    }

    #[test]
    fn lines_between_the_samples_follow_waves_and_corners_of_any_rate() {
        // 30 cycles a second are still at every frame.
        for (cycles, cost) in [0.3, 1.1, 2.7, 7.0, 15.0, 30.0].into_iter().flat_map(|it| [(it, 1), (it, 100_000)]) {
            let wave = |time: f64| 300.0 * (TAU * cycles * time + 0.4).sin() / (1.0 + cycles);
            for function in [&wave as &dyn Fn(f64) -> f64, &|time| wave(time).abs()] {
                let (traced, _) = traced(function, cost);
                let error = worst_error(&traced, function);
                // Two corners in every frame take all the probes that a large mesh has room for.
                let has_room = cycles < 30.0 || cost == 1;
                assert!(error < 0.5 && (traced.samples.is_resolved || !has_room), "{error} at {cycles} cycles");
            }
        }
    }

    #[test]
    fn a_large_mesh_in_smooth_motion_takes_few_probes() {
        let wave = |time: f64| 1000.0 * (3.0 * time).sin();
        let (traced, probes) = traced(wave, 100_000);
        assert!(probes <= 20 && worst_error(&traced, wave) < 0.1, "{probes}");
    }

    #[test]
    fn a_jump_is_found_to_an_instant_wherever_it_is() {
        for moment in [0.75, 0.5, 0.500_001, 0.123_456_7, 1.999_999] {
            let function = |time: f64| 20.0 * time + if time >= moment { 300.0 } else { 0.0 };
            let (traced, probes) = traced(function, 1);
            let &[jump] = &traced.samples.jumps[..] else { panic!("{:?} for {moment}", traced.samples.jumps) };
            let (before, after) = (traced.samples.times[jump], traced.samples.times[jump + 1]);
            assert!(before < moment && moment <= after && after - before < 1e-4, "{before}..{after} for {moment}");
            assert!(moment != 0.75 || after - moment < 1e-9, "{after}");
            assert!(worst_error(&traced, function) < 1e-6 && probes < 100, "{probes}");
        }
    }

    #[test]
    fn noise_keeps_its_frames_and_is_marked() {
        let (traced, _) = traced(|time| 100.0 * (time * 1e9).sin(), 1);
        assert_eq!((traced.samples.times.len(), traced.samples.is_resolved), (61, false));
    }
}
