//! The bounce ease: parabolic hops that lose speed at each landing.

use super::forms::both_ends;

/// Hops ever higher off the start, crosses over, and bounces to rest on the end.
///
/// Each half has this many `bounces`, and each bounce keeps the fraction `restitution` of its speed.
pub fn bounce(bounces: usize, restitution: f64, t: f64) -> f64 {
    both_ends(|t| height(bounces, restitution, 1.0 - t), t)
}

/// Of a ball that is dropped from 1 at time 0 and lands for the last time at 1.
fn height(bounces: usize, restitution: f64, t: f64) -> f64 {
    if t >= 1.0 {
        return 0.0;
    }
    // In units of the first fall, a hop at speed s lasts 2s and is s² high.
    let speeds = std::iter::successors(Some(1.0), |speed| Some(speed * restitution)).take(bounces + 1);
    let mut since_landing = 1.0 + t * (2.0 * speeds.clone().sum::<f64>() - 1.0);
    for speed in speeds {
        if since_landing <= 2.0 * speed {
            return since_landing * (2.0 * speed - since_landing);
        }
        since_landing -= 2.0 * speed;
    }
    0.0
}
