//! Inputs for property tests.

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The same cases on every run.
pub(crate) fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn vector() -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-3.0..3.0).prop_map(DVec3::from_array)
}

pub(crate) fn rotation() -> impl Strategy<Value = DQuat> {
    vector().prop_map(DQuat::from_scaled_axis)
}
