//! One step of extended position-based dynamics (XPBD), in world space.

use glam::{DAffine3, DVec3};

use super::contacts::Contacts;
use super::layout::Layout;

/// Passes over the constraints in a step, for a short cloth. A longer one gets one for each row.
const LEAST_PASSES: usize = 6;
/// Woven cloth shears a little before its threads lock, so a diagonal may lengthen by this factor.
const LONGEST_DIAGONAL: f64 = 1.01;
/// Folds that are finer than the grid let a row and a diagonal gather to these fractions of their lengths, in silk and in
/// firm cloth. Skinning cannot show such folds, and stretches the mesh where the grid gathers.
const SHORTEST_ROW: [f64; 2] = [0.7, 0.98];
const SHORTEST_DIAGONAL: [f64; 2] = [0.0, 0.9];
/// The stiffness from which cloth is firm.
const FIRM: f64 = 0.3;
/// Air drags along the cloth this fraction as hard as against its face.
const SKIN_DRAG: f64 = 0.1;
/// Cloth comes out of a collider at this many of its own lengths in a second.
const RECOVERY: f64 = 0.5;
/// The square of the first mode of a clamped beam, 1.875⁴.
const CANTILEVER: f64 = 12.36;

/// Two particles, and the range of their distance as multiples of that at rest.
pub(super) struct Link {
    pub(super) ends: [usize; 2],
    range: [f64; 2],
}

pub(super) struct Material {
    pub(super) stiffness: f64,
    pub(super) stretch: f64,
    pub(super) drag: f64,
    pub(super) damping: f64,
}

/// What one step takes from the pose.
pub(super) struct Surroundings {
    pub(super) seconds: f64,
    pub(super) gravity: DVec3,
    pub(super) wind: DVec3,
    /// From the anchor's space, now and a step ago.
    pub(super) anchor: [DAffine3; 2],
    /// Where each pinned particle must be.
    pub(super) held: Vec<(usize, DVec3)>,
}

pub(super) struct Solver {
    /// From the pins down, so that a pass carries their pull all the way.
    pub(super) links: Vec<Link>,
    /// Zero for a pin. A particle at an edge has half the cloth round it.
    pub(super) inverse_masses: Vec<f64>,
    /// Each particle that has a neighbour on both sides, between those two.
    bends: Vec<[usize; 3]>,
    material: Material,
}

impl Solver {
    pub(super) fn new(layout: &Layout, material: Material) -> Self {
        let firmness = (material.stiffness / FIRM).min(1.0);
        let [shortest_row, shortest_diagonal] =
            [SHORTEST_ROW, SHORTEST_DIAGONAL].map(|[silk, firm]| silk + (firm - silk) * firmness);
        let mut links = Vec::new();
        for row in 0..=layout.rows {
            let mut link = |[from, to]: [(usize, usize); 2], range| {
                links.push(Link { ends: [from, to].map(|(column, row)| layout.particle(column, row)), range })
            };
            (0..layout.gaps()).for_each(|column| link([(column, row), (column + 1, row)], [shortest_row, 1.0]));
            for column in (0..layout.gaps()).filter(|_| row < layout.rows) {
                link([(column, row), (column + 1, row + 1)], [shortest_diagonal, LONGEST_DIAGONAL]);
                link([(column + 1, row), (column, row + 1)], [shortest_diagonal, LONGEST_DIAGONAL]);
            }
            (0..layout.columns)
                .filter(|_| row < layout.rows)
                .for_each(|column| link([(column, row), (column, row + 1)], [1.0; 2]));
        }
        let lines = |particle: usize| {
            layout.neighbours(particle).into_iter().map(move |[before, after]| [before, particle, after])
        };
        let is_inner = |&[before, particle, after]: &[usize; 3]| before != particle && after != particle;
        let particles = 0..layout.particles.len();
        let inverse_mass = |particle: usize| match layout.pins[particle] {
            Some(_) => 0.0,
            None => lines(particle).map(|line| if is_inner(&line) { 1.0 } else { 2.0 }).product(),
        };
        Self {
            links,
            inverse_masses: particles.clone().map(inverse_mass).collect(),
            bends: particles.flat_map(lines).filter(is_inner).collect(),
            material,
        }
    }

    pub(super) fn stretches(&self) -> bool {
        self.material.stretch > 0.0
    }

    pub(super) fn step(
        &self,
        layout: &Layout,
        around: &Surroundings,
        contacts: &mut Contacts,
        positions: &mut [DVec3],
        velocities: &mut [DVec3],
    ) {
        let (Material { stiffness, stretch, drag, damping }, seconds) = (&self.material, around.seconds);
        let rest: Vec<_> = layout.particles.iter().map(|point| around.anchor[0].transform_point3(*point)).collect();
        let normal = |points: &[DVec3], particle: usize| {
            let [along, across] = layout.neighbours(particle).map(|[before, after]| points[after] - points[before]);
            along.cross(across).normalize_or_zero()
        };
        let length: f64 =
            (0..layout.rows).map(|row| rest[layout.particle(0, row)].distance(rest[layout.particle(0, row + 1)])).sum();
        // Stiffness is measured against its weight or, with no gravity, against a fall of its own length in about half a second.
        let weight = Some(around.gravity.length()).filter(|weight| *weight > 0.0).unwrap_or(10.0 * length);
        let is_held = !around.held.is_empty();
        let spring = if is_held { CANTILEVER * stiffness.powi(3) * weight / length } else { 0.0 };
        let carried_back = around.anchor[1] * rigbake_math::invert(&around.anchor[0]).unwrap_or_default();
        let fade = |rate: f64| 1.0 - (-rate * seconds).exp();

        let before = positions.to_vec();
        let normals: Vec<_> = (0..rest.len()).map(|particle| normal(positions, particle)).collect();
        for (particle, (position, velocity)) in positions.iter_mut().zip(velocities.iter_mut()).enumerate() {
            let air = around.wind - *velocity;
            *velocity += air * fade(SKIN_DRAG * drag) + normals[particle] * (air.dot(normals[particle]) * fade(*drag));
            if is_held {
                // Against the anchor's own motion, so that neither travel nor a spin is braked.
                let carried = (*position - carried_back.transform_point3(*position)) / seconds;
                *velocity += (carried - *velocity) * fade(*damping);
            }
            *velocity += (around.gravity
                + (carried_back.transform_point3(rest[particle]) - *position) * spring.min(1.0 / (seconds * seconds)))
                * seconds;
            *position += *velocity * seconds;
        }
        around.held.iter().for_each(|&(particle, target)| positions[particle] = target);
        for &line in &self.bends {
            let height = |points: &[DVec3], normal: DVec3| {
                (points[line[1]] - points[line[0]].midpoint(points[line[2]])).dot(normal)
            };
            let spacing = rest[line[0]].distance(rest[line[2]]) / 2.0;
            let compliance = spacing.powi(4) / (4.0 * (stiffness * length).powi(3) * weight * seconds * seconds);
            let error = height(positions, normals[line[1]]) - height(&rest, normal(&rest, line[1]));
            self.correct(positions, line.into_iter().zip([-0.5, 1.0, -0.5]), normals[line[1]] * -error, compliance);
        }

        contacts.find(self, positions, &before, RECOVERY * length * seconds);
        let lengths: Vec<_> = self.links.iter().map(|link| rest[link.ends[0]].distance(rest[link.ends[1]])).collect();
        // A column's links carry half of its weight on average.
        let compliance = 2.0 * stretch * length / (weight * (layout.rows as f64 * seconds).powi(2));
        let mut pulls = vec![0.0; self.links.len()];
        for _ in 0..LEAST_PASSES.max(layout.rows) {
            for ((Link { ends: [a, b], range }, length), pull) in self.links.iter().zip(&lengths).zip(&mut pulls) {
                let (direction, distance) = (positions[*b] - positions[*a]).normalize_and_length();
                let excess = distance - distance.clamp(range[0] * length, range[1] * length);
                if excess != 0.0 && distance > 0.0 {
                    let excess = excess - compliance * *pull;
                    *pull += excess
                        * self.correct(positions, [(*a, 1.0), (*b, -1.0)].into_iter(), direction * excess, compliance);
                }
            }
            contacts.resolve(self, positions);
        }
        contacts.rub(self, positions, &before);
        for ((velocity, position), before) in velocities.iter_mut().zip(positions).zip(before) {
            *velocity = (*position - before) / seconds;
        }
    }

    /// Moves particles so that a weighted sum of them changes by `shift`, less what `compliance` gives way. Gives the
    /// factor that was applied to it.
    pub(super) fn correct(
        &self,
        positions: &mut [DVec3],
        terms: impl Iterator<Item = (usize, f64)> + Clone,
        shift: DVec3,
        compliance: f64,
    ) -> f64 {
        let total =
            terms.clone().map(|(particle, factor)| self.inverse_masses[particle] * factor * factor).sum::<f64>()
                + compliance;
        if !total.is_normal() {
            return 0.0;
        }
        terms.for_each(|(particle, factor)| {
            positions[particle] += shift * (self.inverse_masses[particle] * factor / total)
        });
        total.recip()
    }
}
