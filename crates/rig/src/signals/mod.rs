//! Values that change with time, and the arguments that carry them from a script to a kind.

mod arg;
mod args;
mod color;
mod curve;
mod ease;
mod family;
mod inputs;
mod keys;
mod param;
mod signal;
mod to_value;

pub use arg::{Arg, Callback, Object, Shape};
pub use args::{Args, FromArg};
pub use curve::Curve;
pub(crate) use curve::{Beyond, Segments};
pub use ease::Ease;
pub use family::Family;
pub(crate) use inputs::CacheKey;
pub use inputs::Inputs;
pub(crate) use keys::{BuiltSpline, Keys};
pub use param::{Param, Presence, Type};
pub use signal::Signal;
pub(crate) use to_value::mismatch;
pub use to_value::to_value;
