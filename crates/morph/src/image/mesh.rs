//! The two-pass spline mesh: one pass slides pixels along rows, and the next along columns.
//!
//! The passes are composed as maps, so the image is filtered once and loses nothing between them.

use glam::{DVec2, DVec4, UVec2, Vec2Swizzles};
use rayon::prelude::*;
use rigbake_math::curve::{Hermite, Spline as _, monotone};

use super::field::Field;

pub(super) fn field(size: UVec2, columns: usize, source: &[DVec2], frame: &[DVec2]) -> Field {
    let between: Vec<_> = source.iter().zip(frame).map(|(source, frame)| DVec2::new(frame.x, source.y)).collect();
    let uprights = |grid: &[DVec2]| -> Vec<_> {
        (0..columns).map(|column| Spline::new(grid[column..].iter().step_by(columns).map(|point| point.yx()))).collect()
    };
    let levels =
        |grid: &[DVec2]| -> Vec<_> { grid.chunks(columns).map(|row| Spline::new(row.iter().copied())).collect() };
    let along_rows = pass(size.y, &uprights(source), &uprights(&between));
    let along_columns = pass(size.x, &levels(&between), &levels(frame));
    Field::new(size, |position| {
        let y = along_columns[position.x as usize].map(position.y);
        let row = (y - 0.5).clamp(0.0, f64::from(size.y - 1));
        let [above, below] = [row.floor(), row.ceil()].map(|row| along_rows[row as usize].map(position.x));
        DVec2::new(above + (below - above) * row.fract(), y)
    })
}

/// For each scan line, the map from where the later grid's splines cross it to where the earlier grid's do.
fn pass(scan_lines: u32, earlier: &[Spline], later: &[Spline]) -> Vec<Spline> {
    let crossings = |line: u32| {
        let at = f64::from(line) + 0.5;
        Spline::new(later.iter().zip(earlier).map(|(later, earlier)| DVec2::new(later.at(at), earlier.at(at))))
    };
    (0..scan_lines).into_par_iter().map(crossings).collect()
}

/// A cubic y(x) through knots. It never overshoots them, which would fold the image.
struct Spline {
    knots: Vec<f64>,
    segments: Hermite,
}

impl Spline {
    fn new(points: impl Iterator<Item = DVec2>) -> Self {
        let (mut knots, values): (Vec<_>, Vec<_>) = points.map(|point| (point.x, DVec4::splat(point.y))).unzip();
        // An ease that overshoots can push knots past one another.
        (1..knots.len()).for_each(|knot| knots[knot] = knots[knot].max(knots[knot - 1] + 1e-6));
        Self { segments: monotone(&knots, &values, false), knots }
    }

    /// Its value at the nearest x that it spans, and how far `x` is beyond that.
    fn nearest(&self, x: f64) -> (f64, f64) {
        let next = self.knots.partition_point(|knot| *knot <= x).clamp(1, self.knots.len() - 1);
        let (start, end) = (self.knots[next - 1], self.knots[next]);
        let within = x.max(start).min(end);
        (self.segments.at(next - 1, (within - start) / (end - start)).x, x - within)
    }

    /// Level beyond its ends.
    fn at(&self, x: f64) -> f64 {
        self.nearest(x).0
    }

    /// Beyond its ends, it shifts by as much as they do.
    fn map(&self, x: f64) -> f64 {
        let (value, beyond) = self.nearest(x);
        value + beyond
    }
}
