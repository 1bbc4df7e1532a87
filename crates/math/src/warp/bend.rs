//! Barr's bend deformer.

use glam::{DVec2, Vec2, Vec3};

use super::Span;
use super::span::look_up;
use super::trig::sin_versine;

/// Barr's bend: curls the axis through `angle` to the side of `toward`, a unit vector at right angles to it.
/// The axis keeps its length, and what is outside the span stays rigid.
pub fn bend(span: Span, toward: Vec3, angle: f32, points: &mut [Vec3]) {
    // Below this the radius could overflow, and the change is far too small for an f32 to show.
    if angle.abs() < 1e-12 {
        return;
    }
    let (forward, length) = (span.axis * (span.to - span.from).signum(), (span.to - span.from).abs());
    let start = span.axis * span.from;
    // `shift` is how far the centre line has moved at `progress`, forward and toward.
    let change = move |point: Vec3, progress: f32, (sin, versine): (f32, f32), shift: Vec2| {
        let (beyond, side) = ((point - start).dot(forward) - progress * length, point.dot(toward));
        forward * (shift.x - side * sin - beyond * versine) + toward * (shift.y - side * versine + beyond * sin)
    };
    if let Some(profile) = span.profile {
        let shifts = profile.integral(|fraction| DVec2::from_angle(f64::from(angle) * fraction) - DVec2::X);
        for point in points {
            let progress = span.progress(*point);
            let shift = look_up::<_, f64>(&shifts, progress).as_vec2() * length;
            *point += change(*point, progress, sin_versine(angle * span.strength(*point)), shift);
        }
    } else {
        let radius = length / angle;
        crate::wide(
            #[inline(always)]
            move || {
                // Copies, which no store to a point could change, so that the loop vectorises.
                let (span, change, angle, radius) = (span, change, angle, radius);
                for point in points {
                    let progress = span.progress(*point);
                    let turn = angle * progress;
                    let (sin, versine) = sin_versine(turn);
                    *point += change(*point, progress, (sin, versine), Vec2::new(sin - turn, versine) * radius);
                }
            },
        );
    }
}
