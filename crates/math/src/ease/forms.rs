//! Between an ease that shapes both ends and one that shapes only one.

/// The first half of a symmetric ease, stretched over 0..1.
pub fn in_only(ease: impl Fn(f64) -> f64, t: f64) -> f64 {
    2.0 * ease(t / 2.0)
}

/// The second half of a symmetric ease, stretched over 0..1.
pub fn out_only(ease: impl Fn(f64) -> f64, t: f64) -> f64 {
    1.0 - in_only(ease, 1.0 - t)
}

/// The symmetric ease whose first half is `start`.
pub(super) fn both_ends(start: impl Fn(f64) -> f64, t: f64) -> f64 {
    if t <= 0.5 { start(2.0 * t) / 2.0 } else { 1.0 - start(2.0 - 2.0 * t) / 2.0 }
}
