//! Finding positions on a path.

use glam::DVec3;

use super::Path;

/// Each step of the ternary search keeps 55% of the interval, so these leave under 1e-11 of it.
const SEARCH_STEPS: usize = 44;
/// Bounds the search for a chord, which a small loop may not have.
const MOST_ADVANCES: usize = 200;
/// Narrows a bracket to a billionth of its width.
const BISECTIONS: usize = 30;

impl Path {
    /// The point on it that is nearest to another.
    pub fn nearest(&self, point: DVec3) -> DVec3 {
        self.minimize(|on_path| on_path.distance(point))
    }

    /// The point on it that is most nearly as far along a unit `axis` as another; of several, the nearest.
    pub fn abreast(&self, point: DVec3, axis: DVec3) -> DVec3 {
        self.minimize(|on_path| 0.9999 * (on_path - point).dot(axis).abs() + 0.0001 * on_path.distance(point))
    }

    /// `cost` must change no faster than the point moves, so that far spans can be passed over.
    fn minimize(&self, cost: impl Fn(DVec3) -> f64) -> DVec3 {
        const PIECES: u32 = 4;
        let at = |segment: usize, u: f64| self.spline.at(segment, u).truncate();
        let starts: Vec<_> = self.spans.iter().map(|span| cost(at(span.segment, span.from))).collect();
        let bound = starts.iter().copied().fold(f64::INFINITY, f64::min);
        let mut best = self.at(0.0);
        for (span, start) in self.spans.iter().zip(starts) {
            if start - (span.end_distance - span.start_distance) > bound {
                continue;
            }
            let width = (span.to - span.from) / f64::from(PIECES);
            for from in (0..PIECES).map(|piece| span.from + width * f64::from(piece)) {
                let (mut low, mut high) = (from, from + width);
                for _ in 0..SEARCH_STEPS {
                    let [left, right] = [0.45, 0.55].map(|t| low + (high - low) * t);
                    if cost(at(span.segment, left)) <= cost(at(span.segment, right)) {
                        high = right;
                    } else {
                        low = left;
                    }
                }
                let found = at(span.segment, low.midpoint(high));
                if cost(found) < cost(best) {
                    best = found;
                }
            }
        }
        best
    }

    /// The first distance past `from` whose [`extended`](Self::extended) point is `chord` away in a straight line.
    /// Where a loop is too small to have one, it is `chord` further along.
    pub fn stride(&self, from: f64, chord: f64) -> f64 {
        let start = self.extended(from);
        let lack = |distance: f64| chord - self.extended(distance).distance(start);
        let mut low = from + chord;
        for _ in 0..MOST_ADVANCES {
            let short = lack(low);
            if short <= 1e-9 * chord {
                return low;
            }
            // No arc is shorter than its chord, so a step of `short` cannot pass the answer.
            let mut high = low + (2.0 * short).max(chord / 32.0);
            if lack(high) <= 0.0 {
                for _ in 0..BISECTIONS {
                    let middle = low.midpoint(high);
                    if lack(middle) > 0.0 {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                return low.midpoint(high);
            }
            low = high;
        }
        from + chord
    }
}
