//! Parameters declared as data, and the checking of arguments against them.
//!
//! A script's values arrive as an untyped [`Arg`]. [`check`] holds them to a list of [`Param`]s, fills in defaults,
//! and gives [`Args`] from which each can be taken at its declared type.

mod arg;
mod args;
mod check;
mod param;
mod to_value;

pub use arg::{Arg, Callback, Object, Shape};
pub use args::{Args, FromArg};
pub use check::check;
pub use param::{Param, Presence, Type};
pub use to_value::to_value;
