//! Joins lattices that meet face to face, and keeps the deformation smooth across the join.

use glam::{DVec3, Vec3};

use super::{Field, Grid, Volume};

/// Bounds the relaxation where joins cross and their ties pull on the same control points.
const MOST_SWEEPS: usize = 64;

/// A face that one grid shares with another.
pub struct Face {
    /// The axis that crosses it.
    pub axis: usize,
    /// The numbers of its control points, in the one grid and in the other.
    pub points: Vec<[usize; 2]>,
    /// The same for the next layer inside each grid.
    pub beside: Vec<[usize; 2]>,
    /// The fraction of the gap between those layers that lies in the first grid; `None` if the grids meet at an angle.
    pub share: Option<f32>,
}

impl Grid {
    /// The whole face that it has in common with another grid of the same basis and volume.
    pub fn common_face(&self, other: &Self) -> Option<Face> {
        let axes = if self.volume == Volume::Box { 0..3 } else { 1..2 };
        let mut sides = axes.flat_map(|axis| [(axis, false), (axis, true)]);
        let is_alike = self.basis == other.basis && self.volume == other.volume;
        sides.find_map(|(axis, is_high)| self.face(other, axis, is_high)).filter(|_| is_alike)
    }

    fn face(&self, other: &Self, axis: usize, is_high: bool) -> Option<Face> {
        let inward = |grid: &Self, is_high, mut index: [usize; 3], depth: usize| {
            index[axis] = if is_high { grid.size[axis] - 1 - depth } else { depth };
            index
        };
        let layer = |depth| {
            let face = self.indices().filter(|index| index[axis] == 0);
            face.map(move |index| [inward(self, is_high, index, depth), inward(other, !is_high, index, depth)])
        };
        let step = |grid: &Self| grid.from_unit.matrix3.col(axis) / (grid.size[axis] - 1) as f64;
        let (own_step, other_step) = (step(self), step(other));
        let meets = |[own, others]: [[usize; 3]; 2]| {
            let (own, others) = (self.rest(own), other.rest(others));
            own.distance(others) <= 1e-4 * own_step.length() as f32 + 4.0 * f32::EPSILON * own.length()
        };
        let is_same_size = (0..3).all(|across| across == axis || self.size[across] == other.size[across]);
        let is_opposite = self.from_unit.matrix3.determinant() * other.from_unit.matrix3.determinant() > 0.0;
        let numbers = |depth| layer(depth).map(|[own, others]| [self.number(own), other.number(others)]).collect();
        let is_straight = own_step.normalize().distance(other_step.normalize()) < 1e-4;
        let fraction = (own_step.length() / (own_step.length() + other_step.length())) as f32;
        (is_same_size && is_opposite && layer(0).all(meets)).then(|| Face {
            axis,
            points: numbers(0),
            beside: numbers(1),
            share: is_straight.then_some(fraction),
        })
    }
}

/// Three control points that must stay in line for a join to be smooth.
#[derive(Clone)]
pub struct Tie {
    /// The one on the face.
    pub middle: usize,
    /// Its neighbours on either side.
    pub ends: [usize; 2],
    /// See [`Face::share`].
    pub share: f32,
}

/// Slides the ends of each tie together until their line passes through its middle.
pub fn smooth(ties: &[Tie], offsets: &mut [Vec3]) {
    // One sweep is enough unless joins cross.
    for _ in 0..MOST_SWEEPS {
        let mut is_settled = true;
        for &Tie { middle, ends: [a, b], share: t } in ties {
            let kink = offsets[middle] - offsets[a].lerp(offsets[b], t);
            is_settled &= kink.length() <= 1e-6 * (offsets[a].length() + offsets[b].length());
            offsets[a] += kink;
            offsets[b] += kink;
        }
        if is_settled {
            break;
        }
    }
}

/// How far joined lattices move a point. Outside them all it takes a blend that favours the nearest, and that
/// fades to nothing over the distance `falloff`.
pub fn joined_shift(fields: &[Field], point: Vec3, falloff: Option<f64>) -> Vec3 {
    let nearest = fields.iter().map(|field| (field.grid.distance(point), field)).min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((gap, field)) = nearest else { return Vec3::ZERO };
    if gap == 0.0 {
        return field.shift(point);
    }
    let left = falloff.map_or(1.0, |falloff| 1.0 - gap / falloff);
    if left <= 0.0 {
        return Vec3::ZERO;
    }
    // Taking the nearest alone would crack the mesh where two are equally near.
    let (sum, total) = fields.iter().fold((DVec3::ZERO, 0.0), |(sum, total), field| {
        let weight = (gap / field.grid.distance(point)).powi(4);
        (sum + field.shift(point).as_dvec3() * weight, total + weight)
    });
    (sum / total * left * left * (3.0 - 2.0 * left)).as_vec3()
}
