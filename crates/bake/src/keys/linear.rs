//! Searches for few straight segments through a run of samples.

use super::Track;
use super::between::Key;
use super::reduce::farthest;

/// A moved key stops short of its allowance, to leave room for rounding.
const FARTHEST_MOVE: f64 = 0.95;

/// What the segments have to stay near.
pub(super) struct Corridor<'a> {
    pub(super) track: &'a Track,
    pub(super) times: &'a [f64],
    pub(super) allowance: &'a [f64],
    /// See [`Allowance::bulge`](super::leverage::Allowance::bulge).
    pub(super) bulge: &'a [f64],
}

/// Where a key's value lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Placing {
    /// Toward the bulge of the segment that arrives, as far as is allowed. That is best on a steady curve.
    Outermost,
    OnSample,
    /// Where the segment that arrives has its least squared error.
    Balanced,
    /// Toward the bulge of the samples that follow.
    Ahead,
}

/// A key, and through `previous` the way to it.
struct Stop {
    sample: usize,
    placing: Placing,
    value: Vec<f64>,
    previous: usize,
}

impl Corridor<'_> {
    /// The keys after `from` up to `last`. Both ends keep their exact values, so loops close and jumps stay whole.
    /// Values leave the samples only when a search of `breadth` ways at a time saves a key by it.
    pub(super) fn keys(&self, from: usize, last: usize, breadth: usize) -> Vec<Key> {
        let (mut greedy, mut at, mut played) = (Vec::new(), from, vec![0.0; self.track.width()]);
        while at < last {
            let start = (at, self.track.sample(at));
            at = farthest(at, last, |to| self.holds(start, (to, self.track.sample(to)), &mut played));
            greedy.push(at);
        }
        // A narrow search pays only on long segments.
        let pays = breadth > 1 || last - from >= 4 * greedy.len();
        pays.then(|| self.search(from, last, breadth, greedy.len() - 1)).flatten().unwrap_or_else(|| {
            greedy.into_iter().map(|sample| (self.times[sample], self.track.sample(sample).to_vec())).collect()
        })
    }

    /// Adds one key at a time, and goes on from the few that got farthest.
    fn search(&self, from: usize, last: usize, breadth: usize, most_keys: usize) -> Option<Vec<Key>> {
        if most_keys < 2 {
            return None;
        }
        let value = self.track.sample(from).to_vec();
        let mut stops = vec![Stop { sample: from, placing: Placing::OnSample, value, previous: 0 }];
        let (mut front, mut next, mut played) = (0..1, Vec::new(), vec![0.0; self.track.width()]);
        for _ in 0..most_keys {
            for previous in front {
                let start = (stops[previous].sample, &stops[previous].value[..]);
                let mut reach = |to| self.add_ends(start, (to, last), previous, &mut next, &mut played);
                reach(start.0 + 1);
                let far = farthest(start.0, last, &mut reach);
                if breadth > 2 && far > start.0 + 2 {
                    reach(far - 1);
                }
            }
            next.sort_by_key(|stop| (last - stop.sample, stop.placing));
            next.dedup_by_key(|stop| (stop.sample, stop.placing));
            next.truncate(breadth);
            front = stops.len()..stops.len() + next.len();
            stops.append(&mut next);
            if stops.get(front.start)?.sample == last {
                let way = std::iter::successors(Some(front.start), |&stop| Some(stops[stop].previous));
                let way = way.take_while(|&stop| stop > 0).map(|stop| &stops[stop]);
                let mut keys: Vec<_> = way.map(|stop| (self.times[stop.sample], stop.value.clone())).collect();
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
        ends: &mut Vec<Stop>,
        played: &mut [f64],
    ) -> bool {
        let (track, before) = (self.track, ends.len());
        let (behind, worst) = self.pull(start, to, played);
        if start.0 + 1 == to || (worst <= 1.0 && track.is_narrow(start.1, track.sample(to))) {
            ends.push(Stop { sample: to, placing: Placing::OnSample, value: track.sample(to).to_vec(), previous });
        }
        // Moving the end by its own allowance cannot make up for much more than that.
        if to == last || worst > 2.0 {
            return ends.len() > before;
        }
        let ahead = self.pull((to, track.sample(to)), (to + 2).min(last), played).0;
        for (placing, pull, most) in
            [(Placing::Outermost, &behind, 1e3), (Placing::Balanced, &behind, 1.0), (Placing::Ahead, &ahead, 1.0)]
        {
            let Some((value, is_limited)) = self.moved(to, pull, most) else { continue };
            let is_repeat = placing == Placing::Balanced && is_limited;
            if !is_repeat && self.holds(start, (to, &value), played) {
                ends.push(Stop { sample: to, placing, value, previous });
            }
        }
        ends.len() > before
    }

    /// For a segment that ends on a sample: the shift of that end with the least squared error, and the most that the
    /// segment uses of any allowance.
    fn pull(&self, (from, start): (usize, &[f64]), to: usize, played: &mut [f64]) -> (Vec<f64>, f64) {
        let (track, end) = (self.track, self.track.sample(to));
        let (mut pull, mut total, mut worst) = (vec![0.0; played.len()], 1e-300, 0.0_f64);
        for sample in from + 1..to {
            let (share, exact) = (self.share(from, to, sample), track.sample(sample));
            worst = worst.max(track.error_between(sample, [start, end], share, played) / self.allowance[sample]);
            let sides = (track.side(exact, end), track.side(played, end));
            for ((pull, exact), played) in pull.iter_mut().zip(exact).zip(&*played) {
                *pull += share * (sides.0 * exact - sides.1 * played);
            }
            total += share * share;
        }
        pull.iter_mut().for_each(|lane| *lane /= total);
        (pull, worst)
    }

    /// A sample moved by up to `most` times `pull`, and whether its allowance stopped it.
    fn moved(&self, sample: usize, pull: &[f64], most: f64) -> Option<(Vec<f64>, bool)> {
        let (track, exact) = (self.track, self.track.sample(sample));
        let mut value = vec![0.0; exact.len()];
        track.shift(exact, pull, 1.0, &mut value);
        let room = FARTHEST_MOVE * self.allowance[sample] / track.distance(exact, &value);
        if !room.is_normal() {
            return None;
        }
        track.shift(exact, pull, room.min(most), &mut value);
        (track.distance(exact, &value) <= self.allowance[sample]).then_some((value, room < most))
    }

    fn holds(&self, (from, start): (usize, &[f64]), (to, end): (usize, &[f64]), played: &mut [f64]) -> bool {
        self.track.is_narrow(start, end)
            && (from + 1..to).all(|sample| {
                let fraction = self.share(from, to, sample);
                self.track.error_between(sample, [start, end], fraction, played) <= self.allowance[sample]
            })
    }

    pub(super) fn share(&self, from: usize, to: usize, sample: usize) -> f64 {
        (self.times[sample] - self.times[from]) / (self.times[to] - self.times[from])
    }
}
