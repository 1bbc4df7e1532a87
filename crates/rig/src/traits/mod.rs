//! What a kind implements, and the registry in which a script finds it. The built-in kinds use nothing else.

mod check;
mod clip_filter;
pub(crate) mod constraint;
mod curve;
pub(crate) mod deformer;
mod kind;
pub(crate) mod mask;
mod registry;
mod simulation;

pub use check::check;
pub(crate) use clip_filter::ClipFilter;
pub(crate) use kind::{Build, BuildCurve};
pub use kind::{Configured, Kind};
pub use registry::Registry;
pub use simulation::{Memory, Simulated, Start, TimeStep};
