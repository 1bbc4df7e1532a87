//! Fits LINEAR keys: a greedy search for the longest straight segments, then a beam search that saves keys by
//! letting their values lie off the motion, inside its tolerance band.

use super::key_plan::Key;
use super::tolerance_band::{ToleranceBand, farthest};

/// A moved key stops short of its budget, to leave room for rounding.
const FARTHEST_MOVE: f64 = 0.95;
/// In samples.
const LONG_SEGMENT: usize = 4;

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

impl ToleranceBand<'_> {
    /// The keys after `from` up to `last`. Both ends keep their exact values, so loops close and jumps stay whole.
    /// Values leave the samples only when a search with this beam width saves a key by it.
    pub(super) fn keys(&self, from: usize, last: usize, beam_width: usize) -> Vec<Key> {
        let (mut greedy, mut at, mut played) = (Vec::new(), from, vec![0.0; self.track.width()]);
        while at < last {
            let start = (at, self.track.sample(at));
            at = farthest(at, last, |to| self.holds(start, (to, self.track.sample(to)), &mut played));
            greedy.push(at);
        }
        // With a beam of one, the search saves keys only on long segments.
        let pays = beam_width > 1 || last - from >= LONG_SEGMENT * greedy.len();
        pays.then(|| self.search(from, last, beam_width, greedy.len() - 1)).flatten().unwrap_or_else(|| {
            greedy.into_iter().map(|sample| (self.times[sample], self.track.sample(sample).to_vec())).collect()
        })
    }

    /// The beam search: each step adds one key to every path, and keeps the paths that got farthest.
    fn search(&self, from: usize, last: usize, beam_width: usize, most_keys: usize) -> Option<Vec<Key>> {
        if most_keys < 2 {
            return None;
        }
        let value = self.track.sample(from).to_vec();
        let mut candidates = vec![Candidate { sample: from, offset: KeyOffset::OnSample, value, previous: 0 }];
        let (mut front, mut next, mut played) = (0..1, Vec::new(), vec![0.0; self.track.width()]);
        for _ in 0..most_keys {
            for previous in front {
                let start = (candidates[previous].sample, &candidates[previous].value[..]);
                let mut reach = |to| self.add_ends(start, (to, last), previous, &mut next, &mut played);
                reach(start.0 + 1);
                let far = farthest(start.0, last, &mut reach);
                if beam_width > 2 && far > start.0 + 2 {
                    reach(far - 1);
                }
            }
            next.sort_by_key(|stop| (last - stop.sample, stop.offset));
            next.dedup_by_key(|stop| (stop.sample, stop.offset));
            next.truncate(beam_width);
            front = candidates.len()..candidates.len() + next.len();
            candidates.append(&mut next);
            if candidates.get(front.start)?.sample == last {
                let path = std::iter::successors(Some(front.start), |&stop| Some(candidates[stop].previous));
                let path = path.take_while(|&stop| stop > 0).map(|stop| &candidates[stop]);
                let mut keys: Vec<_> = path.map(|stop| (self.times[stop.sample], stop.value.clone())).collect();
                keys.reverse();
                return Some(keys);
            }
        }
        None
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
        let (track, before) = (self.track, ends.len());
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
        let (track, end) = (self.track, self.track.sample(to));
        let (mut correction, mut total, mut worst) = (vec![0.0; played.len()], 1e-300, 0.0_f64);
        for sample in from + 1..to {
            let (fraction, exact) = (self.fraction(from, to, sample), track.sample(sample));
            worst = worst.max(track.error_between(sample, [start, end], fraction, played) / self.budget[sample]);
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
        let (track, exact) = (self.track, self.track.sample(sample));
        let mut value = vec![0.0; exact.len()];
        track.shift(exact, correction, 1.0, &mut value);
        let room = FARTHEST_MOVE * self.budget[sample] / track.distance(exact, &value);
        if !room.is_normal() {
            return None;
        }
        track.shift(exact, correction, room.min(most), &mut value);
        (track.distance(exact, &value) <= self.budget[sample]).then_some((value, room < most))
    }

    fn holds(&self, (from, start): (usize, &[f64]), (to, end): (usize, &[f64]), played: &mut [f64]) -> bool {
        self.track.is_within_quarter_turn(start, end)
            && (from + 1..to).all(|sample| {
                let fraction = self.fraction(from, to, sample);
                self.track.error_between(sample, [start, end], fraction, played) <= self.budget[sample]
            })
    }
}
