//! The Kochanek-Bartels (tension, continuity, bias) spline.

use glam::{DVec3, DVec4};

use super::{Hermite, catmull_rom_slopes, sides};

/// The Kochanek-Bartels spline. `controls` has each key's tension, continuity and bias; all zero is Catmull-Rom.
pub fn tcb(times: &[f64], values: &[DVec4], controls: &[DVec3], closed: bool) -> Hermite {
    let plain = catmull_rom_slopes(times, values, closed);
    let slopes = |side: f64| {
        let slopes = controls.iter().enumerate().map(|(key, control)| {
            let (slack, continuity, bias) = (1.0 - control.x, control.y * side, control.z);
            sides(times, values, key, closed).map_or(plain[key] * slack, |[(before, early), (after, late)]| {
                (before * ((1.0 + bias) * (1.0 + continuity)) + after * ((1.0 - bias) * (1.0 - continuity)))
                    * (slack / (early + late))
            })
        });
        slopes.collect::<Vec<_>>()
    };
    Hermite::new(times, values, &slopes(-1.0), &slopes(1.0))
}
