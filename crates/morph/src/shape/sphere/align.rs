//! Rotates a spherical map to line up with its shape, by Horn's quaternion method.
//! Two maps turned like this pair top with top and front with front.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

use super::solid::{Solid, area_vector};

/// The rotation of `positions` that best fits both the solid's normals and its directions from its centre.
pub(super) fn best_rotation(solid: &Solid, positions: &[DVec3]) -> DQuat {
    let patches = (0..solid.triangles.len()).map(|triangle| {
        let corners = solid.corners(triangle);
        let position: DVec3 = solid.triangles[triangle].iter().map(|&point| positions[point as usize]).sum();
        (area_vector(corners), corners.iter().sum::<DVec3>() / 3.0, position.normalize_or_zero())
    });
    let moments: DVec4 = patches.clone().map(|(area, middle, _)| middle.extend(1.0) * area.length()).sum();
    let centre = moments.truncate() / moments.w;
    let mut covariance = DMat3::ZERO;
    for (area, middle, position) in patches {
        let wanted = area + (middle - centre).normalize_or_zero() * area.length();
        covariance +=
            DMat3::from_cols(wanted * position.x, wanted * position.y, wanted * position.z) * moments.w.recip();
    }

    // Horn's method: the rotation is the leading eigenvector of this matrix. No eigenvalue is below -2, so after the
    // shift it is also the largest in size, and repeated squaring leaves only it.
    let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = covariance.to_cols_array_2d();
    let mut power = DMat4::from_cols_array_2d(&[
        [xx - yy - zz, xy + yx, zx + xz, yz - zy],
        [xy + yx, yy - xx - zz, yz + zy, zx - xz],
        [zx + xz, yz + zy, zz - xx - yy, xy - yx],
        [yz - zy, zx - xz, xy - yx, xx + yy + zz],
    ]) + DMat4::IDENTITY * 2.0;
    for _ in 0..24 {
        power = power * power;
        power *= (0..4).map(|index| power.col(index)[index]).sum::<f64>().recip();
    }
    let longest = (0..4).map(|index| power.col(index)).max_by(|a, b| a.length().total_cmp(&b.length()));
    longest.and_then(DVec4::try_normalize).map_or(DQuat::IDENTITY, DQuat::from_vec4)
}
