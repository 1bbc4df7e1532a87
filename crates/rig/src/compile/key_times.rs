//! The times of the keys behind a clip's sources, where its motion may turn a corner or jump.

use std::collections::HashSet;

use super::{Source, Sources};

/// How many sources and keys may be visited for each time that the caller has room for. Most of them repeat.
const VISITS_PER_TIME: usize = 64;

/// A stretch of a source's own time, from 0 to `end`, which the clip plays at `start + time * scale`.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) start: f64,
    pub(crate) scale: f64,
    pub(crate) end: f64,
}

/// Gathers key times, in the clip's seconds.
pub(crate) struct KeyTimes {
    times: Vec<f64>,
    /// The address of each list that was added, with its window. Most channels of a clip share one list.
    added: HashSet<(usize, [u64; 3])>,
    visits_left: usize,
}

impl KeyTimes {
    /// Rising, and within the duration. `None` when there are more than `most`.
    pub(crate) fn of(sources: &Sources, duration: f64, most: usize) -> Option<Vec<f64>> {
        let visits_left = (most + sources.0.len()).saturating_mul(VISITS_PER_TIME);
        let mut found = Self { times: Vec::new(), added: HashSet::new(), visits_left };
        for (source, _) in sources.0.values() {
            found.visit(source, Window { start: 0.0, scale: 1.0, end: duration })?;
        }
        // A layer may start before the clip does, and a base runs on past both ends of a cut.
        found.times.retain(|time| (0.0..=duration + 1e-9).contains(time));
        found.times.sort_by(f64::total_cmp);
        found.times.dedup();
        (found.times.len() <= most).then_some(found.times)
    }

    pub(crate) fn add<T: Copy + Into<f64>>(&mut self, times: &[T], window: Window) -> Option<()> {
        let Window { start, scale, end } = window;
        // A short list may be a temporary, whose address says nothing.
        if times.len() <= 4 || self.added.insert((times.as_ptr().addr(), [start, scale, end].map(f64::to_bits))) {
            self.visits_left = self.visits_left.checked_sub(times.len())?;
            let inside = times.iter().map(|&time| time.into()).filter(|time| (0.0..=end).contains(time));
            self.times.extend(inside.map(|time| start + time * scale));
        }
        Some(())
    }

    pub(crate) fn visit(&mut self, source: &Source, window: Window) -> Option<()> {
        self.visits_left = self.visits_left.checked_sub(1)?;
        match source {
            Source::Constant(_) => Some(()),
            Source::Channel(channel, _) => self.add(&channel.times, window),
            Source::Signal(signal, _) => signal.key_times(&mut |times| self.add(times, window)),
            Source::Repeated(inner, period) => {
                let starts = (0..).map(|round| f64::from(round) * period).take_while(|start| *start < window.end);
                for start in starts {
                    let end = period.min(window.end - start);
                    let round = Window { start: window.start + start * window.scale, end, ..window };
                    self.add(&[0.0], round)?;
                    self.visit(inner, round)?;
                }
                Some(())
            }
            Source::Retimed { inner, origin, speed, end } => {
                let scale = window.scale / speed;
                self.visit(inner, Window { start: window.start - origin * scale, scale, end: *end })
            }
            // Where the base's keys fall is left to the probes between frames.
            Source::Warped(_, signal) => signal.key_times(&mut |times| self.add(times, window)),
            Source::Lapped { laps, .. } => laps.sources().try_for_each(|source| self.visit(source, window)),
            Source::Mirrored(inner, _) | Source::Closed(inner, _) => self.visit(inner, window),
            Source::Blend(blend) => blend.key_times(self, window),
            Source::Travelled { travel, .. } => travel.sources().try_for_each(|source| self.visit(source, window)),
            Source::Components(whole, parts) => {
                parts.iter().flatten().chain([whole]).try_for_each(|part| self.visit(part, window))
            }
            Source::Carried(inner, ..) | Source::FromEuler(inner) | Source::ToEuler(inner) => self.visit(inner, window),
        }
    }
}
