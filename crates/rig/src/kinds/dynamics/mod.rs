//! The physics that springs, chains, particles and jiggle have in common.

mod forces;
mod spring;

pub(super) use forces::Forces;
pub(super) use spring::Spring;
