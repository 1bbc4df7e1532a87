use glam::{DVec4, Vec3};

/// Value noise over four dimensions, with features about 1 apart and two continuous derivatives. Each component
/// is within −1..1. Released rigs depend on its exact values, which are the same on every machine.
pub fn noise(seed: u32, place: DVec4) -> Vec3 {
    let cell = place.floor();
    let within = (place - cell).as_vec4();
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

/// One step of SplitMix64.
fn scramble(state: u64) -> u64 {
    let bits = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
