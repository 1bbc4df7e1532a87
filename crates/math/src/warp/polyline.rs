//! A 2D skeleton warp: the plane follows the segments of a polyline.

use glam::DVec2;

/// The least 1 + cos(turn) at a corner, a turn of 151°. It holds a mitre to four times the width.
const SHARPEST: f64 = 0.125;

/// A skeleton line at rest. The bisectors of its corners divide the plane among its segments, and a point keeps
/// its distance from its segment and its fraction of the way between the two bisectors.
pub struct Polyline(Vec<Segment>);

struct Segment {
    ends: [DVec2; 2],
    direction: DVec2,
    /// At each end, the step along the bisector that goes 1 to the left of the segment.
    mitres: [DVec2; 2],
}

impl Segment {
    /// The ends of the parallel line that is `side` to the left.
    fn parallel(&self, side: f64) -> [DVec2; 2] {
        [0, 1].map(|end| self.ends[end] + self.mitres[end] * side)
    }

    /// A point's distance to the left, its fraction of the way between the bisectors, and its distance past them.
    fn locate(&self, point: DVec2) -> [f64; 3] {
        let side = self.direction.perp_dot(point - self.ends[0]);
        let [start, end] = self.parallel(side);
        let (along, width) = ((point - start).dot(self.direction), (end - start).dot(self.direction));
        let t = if width > 0.0 { (along / width).clamp(0.0, 1.0) } else { 0.5 };
        [side, t, along - t * width]
    }

    fn position(&self, [side, t, past]: [f64; 3]) -> DVec2 {
        let [start, end] = self.parallel(side);
        start.lerp(end, t) + self.direction * past
    }

    fn distance_squared(&self, point: DVec2) -> f64 {
        let [start, end] = self.ends;
        let along = (point - start).dot(self.direction).min((end - start).dot(self.direction)).max(0.0);
        point.distance_squared(start + self.direction * along)
    }
}

fn segments(points: &[DVec2], directions: &[DVec2]) -> Vec<Segment> {
    let mitre = |corner: usize| {
        let (before, after) = (directions[corner.saturating_sub(1)], directions[corner.min(directions.len() - 1)]);
        (before + after).perp() / (1.0 + before.dot(after)).max(SHARPEST)
    };
    let segment = |(index, &direction): (usize, &DVec2)| Segment {
        ends: [points[index], points[index + 1]],
        direction,
        mitres: [mitre(index), mitre(index + 1)],
    };
    directions.iter().enumerate().map(segment).collect()
}

impl Polyline {
    /// `None` with fewer than two points, with two neighbours that coincide, or with a turn of more than 151°.
    pub fn new(rest: &[DVec2]) -> Option<Self> {
        let directions: Vec<_> =
            rest.windows(2).map(|pair| (pair[1] - pair[0]).try_normalize()).collect::<Option<_>>()?;
        let is_open = directions.windows(2).all(|pair| 1.0 + pair[0].dot(pair[1]) >= SHARPEST);
        (is_open && !directions.is_empty()).then(|| Self(segments(rest, &directions)))
    }

    /// The change at each position when the line's points are at `moved`, one for each rest point.
    pub fn change(&self, moved: &[DVec2]) -> impl Fn(DVec2) -> DVec2 {
        let directions =
            moved.windows(2).zip(&self.0).map(|(pair, rest)| (pair[1] - pair[0]).normalize_or(rest.direction));
        let moved = segments(moved, &directions.collect::<Vec<_>>());
        move |point| {
            let index = self.segment_of(point);
            let located = self.0[index].locate(point);
            moved[index].position(located) - self.0[index].position(located)
        }
    }

    /// The nearest segment whose region holds the point, or else the nearest of all.
    fn segment_of(&self, point: DVec2) -> usize {
        let mut best = ((true, f64::INFINITY), 0);
        for (index, segment) in self.0.iter().enumerate() {
            let [.., past] = segment.locate(point);
            let is_off_an_end = if past < 0.0 { index == 0 } else { index + 1 == self.0.len() };
            let distance_squared = segment.distance_squared(point);
            let rank = (!is_off_an_end && past * past > 1e-18 * distance_squared + 1e-24, distance_squared);
            if rank < best.0 {
                best = (rank, index);
            }
        }
        best.1
    }
}
