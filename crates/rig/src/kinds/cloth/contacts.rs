//! Keeps a cloth's edges and faces out of capsules, and its particles off planes and meshes.

use glam::DVec3;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations_nD;

use super::layout::Layout;
use super::solver::Solver;
use crate::contact::Solid;

/// A contact this near a pin would need a huge swing of the free end, so its leverage is held to this.
const LEAST_LEVER: f64 = 0.3;

/// Up to three particles: a single one, an edge or a face.
#[derive(Clone, Copy)]
pub(super) struct Feature {
    corners: [usize; 3],
    count: usize,
    /// How far the mesh stands off it, in the anchor's space.
    margin: f64,
}

/// The place where a feature is nearest to a solid.
#[derive(Clone, Copy)]
struct Nearest {
    weights: [f64; 3],
    /// Out of the solid.
    normal: DVec3,
    /// From its surface, and negative inside.
    distance: f64,
    /// How far along a capsule.
    along: f64,
}

impl Feature {
    pub(super) fn all(layout: &Layout, solver: &Solver) -> Vec<Self> {
        let feature = |particles: &[usize]| Self {
            corners: [0, 1, 2].map(|corner| particles[corner % particles.len()]),
            count: particles.len(),
            margin: particles.iter().map(|&particle| layout.margins[particle]).fold(0.0, f64::max),
        };
        let cells = (0..layout.rows).flat_map(|row| (0..layout.gaps()).map(move |column| (column, row)));
        let faces = cells.flat_map(|(column, row)| {
            let [a, b, c, d] =
                [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(right, down)| layout.particle(column + right, row + down));
            [feature(&[a, b, c]), feature(&[a, c, d])]
        });
        let points = (0..layout.particles.len()).map(|particle| feature(&[particle]));
        let all = points.chain(solver.links.iter().map(|link| feature(&link.ends))).chain(faces);
        all.filter(|feature| feature.corners.iter().any(|&particle| solver.inverse_masses[particle] > 0.0)).collect()
    }

    /// A capsule's side meets an edge first, and only its caps can meet the inside of a face.
    fn nearest(&self, positions: &[DVec3], solid: &Solid) -> Option<Nearest> {
        let [a, b, c] = self.corners.map(|particle| positions[particle]);
        let Solid::Capsule { ends, radius } = solid else {
            let weights = match (self.count, solid) {
                (1, _) => [1.0, 0.0, 0.0],
                (3, Solid::Mesh(_)) => [1.0 / 3.0; 3],
                _ => return None,
            };
            let (normal, distance) = solid.clearance(a * weights[0] + b * weights[1] + c * weights[2], 0.0)?;
            return Some(Nearest { weights, normal, distance, along: 0.0 });
        };
        let between = |weights: [f64; 3], along: f64| {
            let away = a * weights[0] + b * weights[1] + c * weights[2] - ends[0].lerp(ends[1], along);
            Some(Nearest { weights, normal: away.try_normalize()?, distance: away.length() - radius, along })
        };
        match self.count {
            1 => {
                let axis = ends[1] - ends[0];
                between(
                    [1.0, 0.0, 0.0],
                    ((a - ends[0]).dot(axis) / axis.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
                )
            }
            2 => {
                let (on_edge, on_capsule) =
                    closest_points_segment_segment_with_locations_nD((&a, &b), (&ends[0], &ends[1]));
                let [first, second] = on_edge.barycentric_coordinates();
                between([first, second, 0.0], on_capsule.barycentric_coordinates()[1])
            }
            _ => {
                let normal = (b - a).cross(c - a);
                let under = |end: usize| {
                    let area = |from: DVec3, to: DVec3| {
                        (from - ends[end]).cross(to - ends[end]).dot(normal) / normal.length_squared()
                    };
                    between(
                        Some([area(b, c), area(c, a), area(a, b)])
                            .filter(|it| it.iter().all(|weight| *weight >= 0.0))?,
                        end as f64,
                    )
                };
                under(0).into_iter().chain(under(1)).min_by(|a, b| a.distance.total_cmp(&b.distance))
            }
        }
    }

    /// Its distance from a solid, or infinity where they cannot meet. A face's edges count, so that this does not jump as
    /// a capsule's cap slides in under the face.
    pub(super) fn clearance(&self, positions: &[DVec3], solid: &Solid) -> f64 {
        let ([a, b, c], own) = (self.corners, self.nearest(positions, solid).map(|nearest| nearest.distance));
        let edges = [[a, b, a], [b, c, b], [c, a, c]].into_iter().filter(|_| self.count == 3);
        let edges = edges.map(|corners| Self { corners, count: 2, ..*self }.clearance(positions, solid));
        edges.fold(own.unwrap_or(f64::INFINITY), f64::min)
    }
}

/// The contacts of one step.
pub(super) struct Contacts<'a> {
    pub(super) features: &'a [Feature],
    /// Now, and a step ago.
    pub(super) solids: [&'a [Solid]; 2],
    /// By solid and then feature, the clearance at rest. Cloth that was modelled close to a body, or in it, may stay so.
    pub(super) rest_clearances: &'a [Vec<f64>],
    /// From the anchor's units to the world's.
    pub(super) scale: f64,
    pub(super) thickness: f64,
    pub(super) friction: f64,
    pub(super) candidates: Vec<Candidate>,
}

/// A feature and a solid that are close.
pub(super) struct Candidate {
    feature: usize,
    solid: usize,
    /// The clearance to keep.
    wanted: f64,
    /// Its latest touch, and how far it has been pushed in this step.
    touch: Option<(Nearest, f64)>,
}

impl Contacts<'_> {
    /// Lists the pairs that the passes of this step could bring together. An overlap that was there `before` the step is
    /// eased by no more than `recovery`, since to end it at once would fling the cloth.
    pub(super) fn find(&mut self, solver: &Solver, positions: &[DVec3], before: &[DVec3], recovery: f64) {
        for (index, feature) in self.features.iter().enumerate() {
            let corners = feature.corners.map(|particle| positions[particle]);
            let center = corners[..feature.count].iter().sum::<DVec3>() / feature.count as f64;
            let size = corners.iter().map(|corner| corner.distance_squared(center)).fold(0.0, f64::max).sqrt();
            for (solid, shape) in self.solids[0].iter().enumerate() {
                let at_rest = self.rest_clearances[solid][index];
                let wanted = (self.thickness + feature.margin * self.scale).min(at_rest);
                if let Solid::Capsule { radius, .. } = shape {
                    let clearance = |point| shape.clearance(point, 0.0).map_or(f64::INFINITY, |(_, distance)| distance);
                    let reach = wanted.max(0.0) + 0.25 * radius;
                    // An edge or a face that cannot get clear would lever the cloth about, so its free corners collide alone.
                    let mut pins = feature.corners.iter().filter(|&&particle| solver.inverse_masses[particle] == 0.0);
                    if clearance(center) > size + reach
                        || (feature.count > 1 && at_rest < 0.0)
                        || pins.any(|&pin| clearance(positions[pin]) < wanted)
                        || feature.nearest(positions, shape).is_none_or(|nearest| nearest.distance > reach)
                    {
                        continue;
                    }
                }
                let wanted = wanted.min(feature.clearance(before, &self.solids[1][solid]) + recovery);
                self.candidates.push(Candidate { feature: index, solid, wanted, touch: None });
            }
        }
    }

    pub(super) fn resolve(&mut self, solver: &Solver, positions: &mut [DVec3]) {
        for candidate in &mut self.candidates {
            let feature = &self.features[candidate.feature];
            let Some(nearest) = feature.nearest(positions, &self.solids[0][candidate.solid]) else { continue };
            let (depth, terms) =
                (candidate.wanted - nearest.distance, feature.corners.into_iter().zip(nearest.weights));
            if depth > 0.0 {
                let lever: f64 = terms
                    .clone()
                    .filter(|(particle, _)| solver.inverse_masses[*particle] > 0.0)
                    .map(|(_, weight)| weight)
                    .sum();
                let depth = depth * (lever / LEAST_LEVER).min(1.0).powi(2);
                solver.correct(positions, terms, nearest.normal * depth, 0.0);
                candidate.touch = Some((nearest, candidate.touch.map_or(0.0, |(_, pushed)| pushed) + depth));
            }
        }
    }

    /// Coulomb friction: takes back a touch's slide over its solid, by up to the coefficient times the push.
    pub(super) fn rub(&self, solver: &Solver, positions: &mut [DVec3], before: &[DVec3]) {
        for candidate in &self.candidates {
            let Some((nearest, pushed)) = candidate.touch else { continue };
            let terms = self.features[candidate.feature].corners.into_iter().zip(nearest.weights);
            let [now, then] = self.solids.map(|solids| match &solids[candidate.solid] {
                Solid::Capsule { ends, .. } => ends[0].lerp(ends[1], nearest.along),
                Solid::Plane { point, .. } => *point,
                Solid::Mesh(_) => DVec3::ZERO,
            });
            let moved: DVec3 =
                terms.clone().map(|(particle, weight)| (positions[particle] - before[particle]) * weight).sum();
            let slide = (moved - (now - then)).reject_from_normalized(nearest.normal);
            // The compliance keeps a touch beside a pin from flinging the free end.
            solver.correct(positions, terms, -slide.clamp_length_max(self.friction * pushed), LEAST_LEVER.powi(2));
        }
    }
}
