//! One file for each command.

pub(crate) mod bake;
pub(crate) mod describe;
pub(crate) mod inspect;
pub(crate) mod reference;
pub(crate) mod sample;
