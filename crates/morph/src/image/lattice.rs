//! A Bézier patch: a pixel finds its parameters in the frame's patch, and shows that position in the source's.

use glam::{DMat2, DVec2, UVec2};

use super::field::Field;

const MOST_POINTS: usize = 16;
const MOST_STEPS: usize = 40;
const CLOSE_PIXELS: f64 = 1e-4;

struct Patch<'a> {
    points: &'a [DVec2],
    columns: usize,
    /// Pixels for each unit of parameter outside the patch, where its edges carry the plane along.
    beyond: DVec2,
}

pub(super) fn field(size: UVec2, columns: usize, source: &[DVec2], frame: &[DVec2]) -> Field {
    let [source, frame] = [source, frame].map(|points| Patch { points, columns, beyond: size.as_dvec2() });
    Field::new(size, |position| source.at(frame.parameters_of(position)).0)
}

/// The Bernstein weight of each of `count` points, with its derivative.
fn basis(count: usize, t: f64) -> [(f64, f64); MOST_POINTS] {
    let mut weights = [(0.0, 0.0); MOST_POINTS];
    weights[0].0 = 1.0;
    for degree in 1..count {
        let mut before = 0.0;
        for weight in &mut weights[..=degree] {
            let own = weight.0;
            *weight = (own * (1.0 - t) + before * t, degree as f64 * (before - own));
            before = own;
        }
    }
    weights
}

impl Patch<'_> {
    /// A position, and its derivatives.
    fn at(&self, parameters: DVec2) -> (DVec2, DMat2) {
        let inside = parameters.clamp(DVec2::ZERO, DVec2::ONE);
        let (across, down) = (basis(self.columns, inside.x), basis(self.points.len() / self.columns, inside.y));
        let (mut position, mut slopes) = ((parameters - inside) * self.beyond, DMat2::ZERO);
        for (row, (row_weight, row_slope)) in self.points.chunks(self.columns).zip(down) {
            for (point, (weight, slope)) in row.iter().zip(&across) {
                position += *point * (weight * row_weight);
                slopes.x_axis += *point * (slope * row_weight);
                slopes.y_axis += *point * (weight * row_slope);
            }
        }
        for axis in (0..2).filter(|&axis| inside[axis] != parameters[axis]) {
            *slopes.col_mut(axis) = DVec2::AXES[axis] * self.beyond;
        }
        (position, slopes)
    }

    /// Newton's method, with each step halved until it helps. At a fold it ends on the nearest that it found.
    fn parameters_of(&self, position: DVec2) -> DVec2 {
        let (mut best, mut best_miss, mut step) = (position / self.beyond, f64::INFINITY, DVec2::ZERO);
        for _ in 0..MOST_STEPS {
            let (found, slopes) = self.at(best + step);
            let miss = position - found;
            if miss.length() >= best_miss {
                step /= 2.0;
                continue;
            }
            (best, best_miss) = (best + step, miss.length());
            if best_miss < CLOSE_PIXELS {
                break;
            }
            let is_regular = slopes.determinant().abs() > 1e-6;
            step = if is_regular { slopes.inverse() * miss } else { miss / self.beyond }.clamp_length_max(1.0);
        }
        best
    }
}
