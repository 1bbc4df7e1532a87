//! The Luau sandbox, and the bridge between its values and the interface that `api` declares.

mod chunks;
mod convert;
mod errors;
mod habits;
mod key_order;
mod meshes;
mod module_paths;
mod modules;
mod purity;
mod random;
mod replicas;
mod sandbox;
mod snapshot;
mod state;
mod tokens;
mod undefined;
mod watchdog;

pub(crate) use replicas::Replicas;
pub(crate) use sandbox::Sandbox;
