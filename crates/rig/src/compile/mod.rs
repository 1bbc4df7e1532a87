//! From a blueprint to, for each clip, a flat list of steps in the order of their dependencies.

mod graph;
mod source;
mod sources;
mod timing;

pub(crate) use graph::{Graph, Step};
pub(crate) use source::Source;
pub(crate) use sources::Sources;
pub(crate) use timing::Timing;
