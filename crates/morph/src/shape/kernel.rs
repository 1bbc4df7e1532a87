//! Finds a point in a polyhedron's kernel (behind every face, so that it sees all of them) by the ellipsoid method.

use glam::{DMat3, DVec3};

/// A guess this far inside every half-space, as a fraction of the shape's size, needs no search.
const WELL_CLEAR: f64 = 0.02;
/// Bounds the ellipsoid method, each cut of which shrinks the volume left by a fixed factor.
const MOST_CUTS: usize = 400;

/// A point on a face, and its unit outward normal.
pub(super) type HalfSpace = (DVec3, DVec3);

/// How far a point is behind the nearest face, and that face's normal.
pub(super) fn clearance(half_spaces: &[HalfSpace], point: DVec3) -> (f64, DVec3) {
    let depths = half_spaces.iter().map(|&(on, normal)| ((on - point).dot(normal), normal));
    depths.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}

/// `guess` if it is well inside the half spaces, or else the clearest point within `size` of it, if that is clear at all.
pub(super) fn center(half_spaces: &[HalfSpace], guess: DVec3, size: f64) -> Option<DVec3> {
    let first = clearance(half_spaces, guess).0;
    if first > WELL_CLEAR * size {
        return Some(guess);
    }
    // The ellipsoid method: clearance is concave, so the nearest face rules out half of what is left.
    let (mut best, mut point, mut spread) = ((first, guess), guess, DMat3::IDENTITY * size * size);
    for _ in 0..MOST_CUTS {
        let (depth, normal) = clearance(half_spaces, point);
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
