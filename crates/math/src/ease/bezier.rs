//! The cubic Bézier ease, solved by bisection.

/// The height at x = `t` of the cubic Bézier from (0, 0) to (1, 1) with these handles, whose x must be in 0..1.
pub fn bezier([x1, y1, x2, y2]: [f64; 4], t: f64) -> f64 {
    if t <= 0.0 || t >= 1.0 {
        return t.clamp(0.0, 1.0);
    }
    let along = |a: f64, b: f64, u: f64| 3.0 * u * (1.0 - u) * (a * (1.0 - u) + b * u) + u * u * u;
    // Halving, because Newton's method fails where the curve stands upright.
    let (mut u, mut step) = (0.5, 0.25_f64);
    while step > f64::EPSILON {
        let short = t - along(x1, x2, u);
        if short == 0.0 {
            break;
        }
        u += step.copysign(short);
        step /= 2.0;
    }
    along(y1, y2, u)
}
