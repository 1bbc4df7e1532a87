//! Small facts about channels that every stage of the bake needs.

use rigbake_rig::{Blueprint, Role};
use rigbake_scene::{Channel, Interpolation, Scene, Target};

/// A time as glTF stores it. It is rounded down, so that a player at a frame's exact time has reached its key.
pub(crate) fn key_time(time: f64) -> f32 {
    let nearest = time as f32;
    if f64::from(nearest) > time { nearest.next_down() } else { nearest }
}

/// Keys that are closer than this many seconds are the two sides of a jump.
const JUMP_GAP: f64 = 2e-3;

/// The stored time of one of some linear keys. The key before a jump is rounded up, since a player at its exact time
/// would otherwise be some way into the jump already.
pub(crate) fn linear_key_time(times: &[f64], key: usize) -> f32 {
    let (time, down) = (times[key], key_time(times[key]));
    let gap = |other: Option<&f64>| other.map_or(f64::INFINITY, |other| (other - time).abs());
    let (before, after) = (gap(times.get(key.wrapping_sub(1))), gap(times.get(key + 1)));
    let starts_jump = after < JUMP_GAP && after < before && down.next_up() < key_time(time + after);
    if starts_jump && f64::from(down) < time { down.next_up() } else { down }
}

/// A channel with one key.
pub(crate) fn held_channel(target: Target, value: &[f64]) -> Channel {
    let values = value.iter().map(|&lane| lane as f32 + 0.0).collect();
    Channel { target, interpolation: Interpolation::Step, times: [0.0].into(), values, source: None }
}

/// A target's value when nothing animates it, if that is known.
pub(crate) fn rest_value(blueprint: &Blueprint, scene: &Scene, target: &Target) -> Option<Vec<f64>> {
    Some(match target {
        &Target::Translation(node) => scene.nodes[node].rest.translation.to_array().into(),
        &Target::Rotation(node) => scene.nodes[node].rest.rotation.to_array().into(),
        &Target::Scale(node) => scene.nodes[node].rest.scale.to_array().into(),
        &Target::Weights(node) => scene.rest_weights(node).iter().copied().map(f64::from).collect(),
        Target::Pointer(pointer) => {
            let variable = &blueprint.variables[blueprint.pointer_variable(pointer)?];
            let Role::Pointer(width) = variable.role else { return None };
            variable.rest.lanes().to_array()[..width].into()
        }
        Target::Foreign => return None,
    })
}
