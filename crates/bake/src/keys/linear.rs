//! Fits LINEAR keys: a greedy search for the longest straight segments, then a beam search that saves keys by
//! letting their values lie off the motion, inside its tolerance band.
//!
//! All tracks of a clip share its samples, so a calm track may have hundreds in a segment. The searches try such a
//! segment at a few of them, and only the segment that they choose is checked at every one.

use std::collections::BTreeSet;
use std::ops::Range;

use super::key_plan::Key;
use super::tolerance_band::{ToleranceBand, farthest};

/// A moved key stops short of its budget, to leave room for rounding.
const FARTHEST_MOVE: f64 = 0.95;
/// In samples.
const LONG_SEGMENT: usize = 4;
/// A segment with over twice this many samples is tried at about this many.
const TRIED_SAMPLES: usize = 8;

/// Where a key's value lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum KeyOffset {
    /// Toward the bulge of the segment that arrives, as far as is allowed. That is best on a steady curve.
    Outermost,
    OnSample,
    /// Where the segment that arrives has its least squared error.
    Balanced,
    /// Toward the bulge of the samples that follow.
    Ahead,
}

/// A possible key in the beam search. `previous` is the index of the candidate before it on its path.
struct Candidate {
    sample: usize,
    offset: KeyOffset,
    value: Vec<f64>,
    previous: usize,
}

/// A search for keys within a band.
pub(super) struct LinearFit<'a> {
    band: ToleranceBand<'a>,
    /// The samples that have failed a chosen segment, at which every later one is tried too.
    hard: BTreeSet<usize>,
}

impl<'a> LinearFit<'a> {
    pub(super) fn new(band: &ToleranceBand<'a>) -> Self {
        Self { band: *band, hard: BTreeSet::new() }
    }

    /// The keys after `from` up to `last`. Both ends keep their exact values, so loops close and jumps stay whole.
    /// Values leave the samples only when a search with this beam width saves a key by it.
    pub(super) fn keys(&mut self, from: usize, last: usize, beam_width: usize) -> Vec<Key> {
        let ToleranceBand { track, times, .. } = self.band;
        let (mut greedy, mut at, mut played) = (Vec::new(), from, vec![0.0; track.width()]);
        while at < last {
            let start = (at, track.sample(at));
            let to = farthest(at, last, |to| self.holds(start, (to, track.sample(to)), &mut played));
            if self.confirm(start, (to, track.sample(to)), &mut played) {
                greedy.push(to);
                at = to;
            }
        }
        // With a beam of one, the search saves keys only on long segments.
        let pays = beam_width > 1 || last - from >= LONG_SEGMENT * greedy.len();
        pays.then(|| self.search(from, last, beam_width, greedy.len() - 1)).flatten().unwrap_or_else(|| {
            greedy.into_iter().map(|sample| (times[sample], track.sample(sample).to_vec())).collect()
        })
    }

    /// The beam search: each step adds one key to every path, and keeps the paths that got farthest.
    fn search(&mut self, from: usize, last: usize, beam_width: usize, most_keys: usize) -> Option<Vec<Key>> {
        if most_keys < 2 {
            return None;
        }
        let ToleranceBand { track, times, .. } = self.band;
        let value = track.sample(from).to_vec();
        let mut candidates = vec![Candidate { sample: from, offset: KeyOffset::OnSample, value, previous: 0 }];
        let (mut front, mut played) = (0..1, vec![0.0; track.width()]);
        for _ in 0..most_keys {
            let mut next = self.next_front(&candidates, front, (last, beam_width), &mut played);
            front = candidates.len()..candidates.len() + next.len();
            candidates.append(&mut next);
            if candidates.get(front.start)?.sample == last {
                let path = std::iter::successors(Some(front.start), |&stop| Some(candidates[stop].previous));
                let path = path.take_while(|&stop| stop > 0).map(|stop| &candidates[stop]);
                let mut keys: Vec<_> = path.map(|stop| (times[stop.sample], stop.value.clone())).collect();
                keys.reverse();
                return Some(keys);
            }
        }
        None
    }

    /// The keys that get farthest from those of the `front`, best first.
    fn next_front(
        &mut self,
        candidates: &[Candidate],
        front: Range<usize>,
        (last, beam_width): (usize, usize),
        played: &mut [f64],
    ) -> Vec<Candidate> {
        let start_at = |index: usize| (candidates[index].sample, &candidates[index].value[..]);
        loop {
            let mut next = Vec::new();
            for previous in front.clone() {
                let start = start_at(previous);
                let mut reach = |to| self.add_ends(start, (to, last), previous, &mut next, played);
                reach(start.0 + 1);
                let far = farthest(start.0, last, &mut reach);
                if beam_width > 2 && far > start.0 + 2 {
                    reach(far - 1);
                }
            }
            next.sort_by_key(|stop| (last - stop.sample, stop.offset));
            next.dedup_by_key(|stop| (stop.sample, stop.offset));
            next.truncate(beam_width);
            if next.iter().all(|stop| self.confirm(start_at(stop.previous), (stop.sample, &stop.value), played)) {
                return next;
            }
        }
    }

    /// Adds the keys at `to` that a segment from `start` can reach, and says whether there are any.
    fn add_ends(
        &self,
        start: (usize, &[f64]),
        (to, last): (usize, usize),
        previous: usize,
        ends: &mut Vec<Candidate>,
        played: &mut [f64],
    ) -> bool {
        let (track, before) = (self.band.track, ends.len());
        let (behind, worst) = self.correction(start, to, played);
        if start.0 + 1 == to || (worst <= 1.0 && track.is_within_quarter_turn(start.1, track.sample(to))) {
            ends.push(Candidate {
                sample: to,
                offset: KeyOffset::OnSample,
                value: track.sample(to).to_vec(),
                previous,
            });
        }
        // Moving the end by its own budget cannot make up for much more than that.
        if to == last || worst > 2.0 {
            return ends.len() > before;
        }
        let ahead = self.correction((to, track.sample(to)), (to + 2).min(last), played).0;
        for (offset, correction, most) in
            [(KeyOffset::Outermost, &behind, 1e3), (KeyOffset::Balanced, &behind, 1.0), (KeyOffset::Ahead, &ahead, 1.0)]
        {
            let Some((value, is_limited)) = self.moved(to, correction, most) else { continue };
            let is_repeat = offset == KeyOffset::Balanced && is_limited;
            if !is_repeat && self.holds(start, (to, &value), played) {
                ends.push(Candidate { sample: to, offset, value, previous });
            }
        }
        ends.len() > before
    }

    /// For a segment that ends on a sample: the shift of that end with the least squared error, and the most that the
    /// segment uses of any budget.
    fn correction(&self, (from, start): (usize, &[f64]), to: usize, played: &mut [f64]) -> (Vec<f64>, f64) {
        let (track, end) = (self.band.track, self.band.track.sample(to));
        let (mut correction, mut total, mut worst) = (vec![0.0; played.len()], 1e-300, 0.0_f64);
        for sample in self.tried(from, to) {
            let (fraction, exact) = (self.band.fraction(from, to, sample), track.sample(sample));
            worst = worst.max(track.error_between(sample, [start, end], fraction, played) / self.band.budget[sample]);
            let sides = (track.side(exact, end), track.side(played, end));
            for ((correction, exact), played) in correction.iter_mut().zip(exact).zip(&*played) {
                *correction += fraction * (sides.0 * exact - sides.1 * played);
            }
            total += fraction * fraction;
        }
        correction.iter_mut().for_each(|lane| *lane /= total);
        (correction, worst)
    }

    /// A sample moved by up to `most` times `correction`, and whether its budget stopped it.
    fn moved(&self, sample: usize, correction: &[f64], most: f64) -> Option<(Vec<f64>, bool)> {
        let (track, exact) = (self.band.track, self.band.track.sample(sample));
        let mut value = vec![0.0; exact.len()];
        track.shift(exact, correction, 1.0, &mut value);
        let room = FARTHEST_MOVE * self.band.budget[sample] / track.distance(exact, &value);
        if !room.is_normal() {
            return None;
        }
        track.shift(exact, correction, room.min(most), &mut value);
        (track.distance(exact, &value) <= self.band.budget[sample]).then_some((value, room < most))
    }

    /// The samples between two at which a segment is tried.
    fn tried(&self, from: usize, to: usize) -> impl Iterator<Item = usize> {
        let (times, is_short) = (&self.band.times[from..to], to - from <= 2 * TRIED_SAMPLES);
        let seconds = self.band.times[to] - times[0];
        // Samples crowd round the corners of other tracks, so these are spread evenly in time.
        let spread = (0..if is_short { 0 } else { TRIED_SAMPLES }).map(move |step| {
            let wanted = times[0] + seconds * (step as f64 + 0.5) / TRIED_SAMPLES as f64;
            from + times.partition_point(|time| *time < wanted).clamp(1, times.len() - 1)
        });
        let (all, hard) = if is_short { (from + 1..to, 0..0) } else { (0..0, from + 1..to) };
        all.chain(self.hard.range(hard).copied()).chain(spread)
    }

    fn error(
        &self,
        (from, start): (usize, &[f64]),
        (to, end): (usize, &[f64]),
        sample: usize,
        played: &mut [f64],
    ) -> f64 {
        self.band.track.error_between(sample, [start, end], self.band.fraction(from, to, sample), played)
    }

    /// At the samples that are tried.
    fn holds(&self, start: (usize, &[f64]), end: (usize, &[f64]), played: &mut [f64]) -> bool {
        self.band.track.is_within_quarter_turn(start.1, end.1)
            && self
                .tried(start.0, end.0)
                .all(|sample| self.error(start, end, sample, played) <= self.band.budget[sample])
    }

    /// Whether a segment that was tried holds at the other samples too. If not, the worst is tried from now on.
    fn confirm(&mut self, start: (usize, &[f64]), end: (usize, &[f64]), played: &mut [f64]) -> bool {
        let others = (start.0 + 1..end.0).filter(|_| end.0 - start.0 > 2 * TRIED_SAMPLES);
        let excesses = others.map(|sample| (self.error(start, end, sample, played) - self.band.budget[sample], sample));
        let worst = excesses.filter(|(excess, _)| *excess > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
        // One that is known has passed already, but for rounding.
        worst.is_none_or(|(_, sample)| !self.hard.insert(sample))
    }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn keys_hold_at_a_spike_among_hundreds_of_calm_samples(spike in 1_usize..599, beam_width in 1_usize..5) {
        let times: Vec<_> = (0..600).map(|sample| f64::from(sample) / 600.0).collect();
        let mut values: Vec<_> = times.iter().map(|time| (3.0 * time).sin()).collect();
        values[spike] += 0.05;
        let (track, budget) = (super::Track::of_weights(0, values.clone(), vec![1.0]), [0.01; 600]);
        let band = ToleranceBand { track: &track, times: &times, budget: &budget, bulge: &[] };
        let keys = [vec![(0.0, vec![0.0])], LinearFit::new(&band).keys(0, 599, beam_width)].concat();
        proptest::prop_assert!(keys.len() <= 13, "{} keys", keys.len());
        for (time, value) in times.iter().zip(values).skip(1) {
            let next = keys.partition_point(|key| key.0 < *time);
            let (from, to) = (&keys[next - 1], &keys[next]);
            let played = from.1[0] + (to.1[0] - from.1[0]) * (time - from.0) / (to.0 - from.0);
            proptest::prop_assert!((played - value).abs() <= 0.01 + 1e-12, "{played} for {value} at {time} s");
        }
    }
}
