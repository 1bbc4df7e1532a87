//! From a blueprint to, for each clip, a flat list of steps in the order of their dependencies.

mod blend;
mod graph;
mod key_times;
mod mixer;
mod solve_groups;
mod source;
mod sources;
mod timing;
mod travel;
mod travel_blend;

pub(crate) use graph::{Graph, Step};
pub(crate) use key_times::KeyTimes;
pub(crate) use mixer::Mixer;
pub(crate) use solve_groups::SolveGroup;
pub(crate) use source::Source;
pub(crate) use sources::Sources;
pub(crate) use timing::Timing;
