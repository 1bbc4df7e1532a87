//! Value noise with quintic interpolation, hashed by SplitMix64.

use glam::{DVec4, Vec3};

use crate::SplitMix64;

/// Value noise over four dimensions, with features about 1 apart and two continuous derivatives. Each component
/// is within −1..1. Released rigs depend on its exact values, which are the same on every machine.
pub fn noise(seed: u32, position: DVec4) -> Vec3 {
    let cell = position.floor();
    let within = (position - cell).as_vec4();
    let fade = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    // The corners of the cell, doubled in number by each dimension.
    let mut corners = [(scramble(u64::from(seed)), 1.0_f32); 16];
    for dimension in 0..4 {
        let (count, low) = (1 << dimension, cell[dimension] as i64 as u64);
        for corner in 0..count {
            let (hash, weight) = corners[corner];
            corners[corner] = (scramble(hash ^ low), weight * (1.0 - fade[dimension]));
            corners[corner + count] = (scramble(hash ^ low.wrapping_add(1)), weight * fade[dimension]);
        }
    }
    let value = |hash: u64| Vec3::from([0, 16, 32].map(|shift| f32::from((hash >> shift) as i16) / 32_768.0));
    corners.iter().map(|&(hash, weight)| value(hash) * weight).sum()
}

fn scramble(state: u64) -> u64 {
    SplitMix64::new(state).next_u64()
}
