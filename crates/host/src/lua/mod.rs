//! Everything that touches the Lua state. The interface itself is declared in `api`, which sees only `Arg`s.

mod convert;
mod errors;
mod function;
mod handle;
mod machine;
mod modules;
mod random;
mod replicas;
mod undefined;
mod watchdog;

pub(crate) use machine::Machine;
pub(crate) use replicas::{LuaDeformer, Replicas};
