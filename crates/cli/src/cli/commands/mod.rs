//! One file for each command.

pub(crate) mod bake;
pub(crate) mod completions;
pub(crate) mod describe;
pub(crate) mod init;
pub(crate) mod inspect;
pub(crate) mod reference;
#[cfg(feature = "viewer")]
pub(crate) mod render;
pub(crate) mod retarget;
pub(crate) mod sample;
#[cfg(feature = "viewer")]
pub(crate) mod view;
pub(crate) mod watch;
