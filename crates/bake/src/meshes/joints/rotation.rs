//! The rotation that best takes some points to others, from the sum of each goal times its source transposed.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

/// Horn's method: the quaternion is a matrix's main eigenvector, found here by squaring it again and again.
pub(super) fn best(covariance: DMat3) -> DQuat {
    let size = covariance.to_cols_array().iter().map(|lane| lane * lane).sum::<f64>().sqrt();
    if !size.is_normal() {
        return DQuat::IDENTITY;
    }
    let unit = covariance * size.recip();
    let (trace, torque) = (trace(unit), torque(unit));
    let block = unit + unit.transpose() - DMat3::IDENTITY * trace;
    let column = |axis: usize| block.col(axis).extend(torque[axis]);
    // The shift makes every eigenvalue positive.
    let mut power = DMat4::from_cols(column(0), column(1), column(2), torque.extend(trace)) + DMat4::IDENTITY * 2.0;
    let diagonal = |matrix: &DMat4| DVec4::new(matrix.x_axis.x, matrix.y_axis.y, matrix.z_axis.z, matrix.w_axis.w);
    for _ in 0..24 {
        power *= power;
        power *= diagonal(&power).element_sum().recip();
    }
    DQuat::from_vec4(power.col(diagonal(&power).max_position()).normalize_or(DVec4::W))
}

/// One step of Newton's method from `rotation`, lengthened by `over_relaxation`; or the best, when that is not near.
pub(super) fn improved(rotation: DQuat, covariance: DMat3, over_relaxation: f64) -> DQuat {
    let left = covariance * DMat3::from_quat(rotation).transpose();
    let curvature = DMat3::IDENTITY * trace(left) - (left + left.transpose()) * 0.5;
    let minor = curvature.x_axis.x * curvature.y_axis.y - curvature.x_axis.y * curvature.y_axis.x;
    if curvature.x_axis.x > 0.0 && minor > 0.0 && curvature.determinant() > 0.0 {
        let step = curvature.inverse() * torque(left);
        if step.length_squared() < 0.25 {
            return (DQuat::from_vec4((step * (over_relaxation / 2.0)).extend(1.0)) * rotation).normalize();
        }
    }
    best(covariance)
}

pub(super) fn trace(matrix: DMat3) -> f64 {
    matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z
}

fn torque(matrix: DMat3) -> DVec3 {
    DVec3::X.cross(matrix.x_axis) + DVec3::Y.cross(matrix.y_axis) + DVec3::Z.cross(matrix.z_axis)
}

#[test]
fn recovers_any_turn_of_solid_and_flat_shapes() {
    for step in 0..=40 {
        let angle = f64::from(step) * std::f64::consts::PI / 40.0;
        let turn = DQuat::from_axis_angle(DVec3::new(angle.sin(), (7.0 * angle).cos(), 0.4).normalize(), angle);
        for source_moment in [DVec3::new(3.0, 1.0, 0.2), DVec3::new(1.0, 0.0, 0.01)] {
            let covariance = DMat3::from_quat(turn) * DMat3::from_diagonal(source_moment);
            let stepped = (0..4).fold(DQuat::from_rotation_x(0.1) * turn, |near, _| improved(near, covariance, 1.0));
            assert!([best(covariance), stepped].iter().all(|found| found.dot(turn).abs() > 1.0 - 1e-12));
        }
    }
}
