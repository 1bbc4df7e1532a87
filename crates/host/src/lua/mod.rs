//! The Luau sandbox, and the bridge between its values and the interface that `api` declares.

mod chunks;
mod convert;
mod errors;
mod modules;
mod random;
mod replicas;
mod sandbox;
mod state;
mod undefined;
mod watchdog;

pub(crate) use replicas::Replicas;
pub(crate) use sandbox::Sandbox;
