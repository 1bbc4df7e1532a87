//! Finds a point that is behind every face of a shape, and so sees all of it.

use glam::{DMat3, DVec3};

/// A point on a face, and its unit outward normal.
pub(super) type Wall = (DVec3, DVec3);

/// How far behind the nearest wall a point is, and that wall's normal.
pub(super) fn clearance(walls: &[Wall], point: DVec3) -> (f64, DVec3) {
    let depths = walls.iter().map(|&(on, normal)| ((on - point).dot(normal), normal));
    depths.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}

/// `guess` if it is well clear of the walls, or else the clearest point within `size` of it, if that is clear at all.
pub(super) fn center(walls: &[Wall], guess: DVec3, size: f64) -> Option<DVec3> {
    let first = clearance(walls, guess).0;
    if first > 0.02 * size {
        return Some(guess);
    }
    // The ellipsoid method: clearance is concave, so the nearest wall rules out half of what is left.
    let (mut best, mut point, mut spread) = ((first, guess), guess, DMat3::IDENTITY * size * size);
    for _ in 0..400 {
        let (depth, normal) = clearance(walls, point);
        if depth > best.0 {
            best = (depth, point);
        }
        let reach = normal.dot(spread * normal).sqrt();
        if reach.is_nan() || reach < 1e-9 * size {
            break;
        }
        let step = spread * normal / reach;
        point -= step / 4.0;
        spread = (spread - DMat3::from_cols(step * step.x, step * step.y, step * step.z) * 0.5) * 1.125;
    }
    // In a long shape many points are about as clear, and the middle is the natural one.
    (best.0 > 1e-7 * size).then_some(if first > 0.5 * best.0 { guess } else { best.1 })
}
