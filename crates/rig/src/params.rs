//! Parameters declared as data, and the checking of arguments against them.
//!
//! A script's values arrive as an untyped [`Arg`]. [`check`] holds them to a list of [`Param`]s, fills in defaults,
//! and gives [`Args`] from which each can be taken at its declared type.

pub use crate::signals::{Arg, Args, Callback, FromArg, Object, Param, Presence, Shape, Type, to_value};
pub use crate::traits::check;
