//! Length by adaptive Gauss-Legendre quadrature, and its inverse by Newton's method.

use glam::DVec3;

use crate::curve::Spline;

/// A stretch of one segment over which the quadrature is accurate.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) segment: usize,
    /// Fractions of the segment.
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) start_distance: f64,
    pub(super) end_distance: f64,
}

/// The five-point rule on −1..1.
const RULE: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];

/// Per unit of the segment's parameter. A central difference serves every kind, and is good to about 1e-10.
pub(super) fn velocity(spline: &dyn Spline, segment: usize, u: f64) -> DVec3 {
    const STEP: f64 = 1e-5;
    let change = (spline.at(segment, u + STEP) - spline.at(segment, u - STEP)).truncate();
    // What is only rounding would give a path of repeated points some length.
    if change.length() > 1e-14 * spline.at(segment, u).length() { change / (2.0 * STEP) } else { DVec3::ZERO }
}

fn length(spline: &dyn Spline, segment: usize, from: f64, to: f64) -> f64 {
    let half = (to - from) / 2.0;
    RULE.iter()
        .map(|(node, weight)| velocity(spline, segment, from + half * (1.0 + node)).length() * weight)
        .sum::<f64>()
        * half
}

/// The spans from one position to another, each a segment and a fraction of it.
pub(super) fn measure(spline: &dyn Spline, start: (usize, f64), end: (usize, f64)) -> Vec<Span> {
    let (mut spans, mut distance) = (Vec::new(), 0.0);
    for segment in start.0..=end.0 {
        let (from, to) = (if segment == start.0 { start.1 } else { 0.0 }, if segment == end.0 { end.1 } else { 1.0 });
        let whole = length(spline, segment, from, to);
        // Far from the origin the differences are coarser, and asking for more would only split without end.
        let bound = 1e-9 * whole + 1e-10 * spline.at(segment, from).length();
        let mut pending = vec![(from, to, whole)];
        while let Some((from, to, rough)) = pending.pop() {
            let middle = from.midpoint(to);
            let halves = [(from, middle), (middle, to)].map(|(from, to)| (from, to, length(spline, segment, from, to)));
            if (halves[0].2 + halves[1].2 - rough).abs() > bound && to - from > 1e-3 {
                pending.extend(halves.into_iter().rev());
                continue;
            }
            for (from, to, length) in halves {
                spans.push(Span { segment, from, to, start_distance: distance, end_distance: distance + length });
                distance += length;
            }
        }
    }
    spans
}

impl Span {
    /// The fraction of its segment at a distance along the path, held to the span.
    pub(super) fn parameter_at(&self, spline: &dyn Spline, distance: f64) -> f64 {
        let (wanted, whole) = (distance - self.start_distance, self.end_distance - self.start_distance);
        if wanted <= 0.0 || wanted >= whole {
            return if wanted <= 0.0 { self.from } else { self.to };
        }
        let (mut low, mut high) = (self.from, self.to);
        let mut u = low + (high - low) * wanted / whole;
        for _ in 0..50 {
            let excess = length(spline, self.segment, self.from, u) - wanted;
            if excess.abs() <= 1e-9 * whole {
                break;
            }
            if excess > 0.0 {
                high = u;
            } else {
                low = u;
            }
            // Bisection takes over wherever Newton's step would leave the bracket, as it does near a cusp.
            let next = u - excess / velocity(spline, self.segment, u).length();
            u = if next > low && next < high { next } else { low.midpoint(high) };
        }
        u
    }
}
