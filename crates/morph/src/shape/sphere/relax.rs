//! Moves one point so that its triangles are less distorted, without ever folding one.

use glam::{DMat2, DVec2, DVec3};

/// The line search, in Newton steps. Over-relaxing first spreads a change across the mesh in fewer sweeps.
const STEP_LENGTHS: [f64; 5] = [1.7, 0.8, 0.3, 0.1, 0.01];

/// One triangle at the point. It costs `spread × (stretch + squash / area²)`, where `spread` is a weighted sum of its
/// squared sides. The cost has no bound as the area goes to zero, which is what keeps folds out.
pub(super) struct Wedge {
    /// The two fixed corners, in winding order.
    pub(super) others: [DVec3; 2],
    /// What the area is measured along.
    pub(super) up: DVec3,
    /// Of the side that faces the point, and of those that face each of `others`.
    pub(super) weights: [f64; 3],
    pub(super) stretch: f64,
    pub(super) squash: f64,
}

impl Wedge {
    fn area_gradient(&self) -> DVec3 {
        self.up.cross(self.others[1] - self.others[0]) / 2.0
    }

    pub(super) fn area(&self, point: DVec3) -> f64 {
        self.area_gradient().dot(point - self.others[0])
    }

    fn spread(&self, point: DVec3) -> f64 {
        let ([b, c], [facing, facing_b, facing_c]) = (self.others, self.weights);
        facing * b.distance_squared(c) + facing_b * point.distance_squared(c) + facing_c * point.distance_squared(b)
    }

    fn cost(&self, point: DVec3) -> f64 {
        let area = self.area(point);
        if area > 0.0 { self.spread(point) * (self.stretch + self.squash / (area * area)) } else { f64::INFINITY }
    }
}

/// One damped Newton step along `axes`, of which the second may be zero. `project` puts a position back on the surface.
pub(super) fn step(wedges: &[Wedge], point: DVec3, axes: [DVec3; 2], project: impl Fn(DVec3) -> DVec3) -> DVec3 {
    let flatten = |vector: DVec3| DVec2::new(vector.dot(axes[0]), vector.dot(axes[1]));
    let (mut cost, mut gradient, mut hessian) = (0.0, DVec2::ZERO, DMat2::ZERO);
    for wedge in wedges {
        let ([b, c], [_, facing_b, facing_c]) = (wedge.others, wedge.weights);
        let (area, spread) = (wedge.area(point), wedge.spread(point));
        let barrier = wedge.squash / (area * area);
        let (factor, growth) = (wedge.stretch + barrier, flatten(wedge.area_gradient()) / area);
        cost += spread * factor;
        gradient += 2.0 * factor * flatten(facing_b * (point - c) + facing_c * (point - b));
        gradient -= 2.0 * spread * barrier * growth;
        // The mixed terms are left out, which keeps this positive definite.
        hessian += DMat2::IDENTITY * (2.0 * factor * (facing_b + facing_c));
        hessian += DMat2::from_cols(growth * growth.x, growth * growth.y) * (6.0 * spread * barrier);
    }
    let newton = -(hessian.inverse_or_zero() * gradient);
    let way = axes[0] * newton.x + axes[1] * newton.y;
    let mut positions = STEP_LENGTHS.into_iter().map(|length| project(point + way * length));
    positions.find(|&position| wedges.iter().map(|wedge| wedge.cost(position)).sum::<f64>() < cost).unwrap_or(point)
}
