//! From a blueprint to, for each clip, a flat list of steps in the order of their dependencies.

mod blend;
mod graph;
mod key_times;
mod knots;
mod meshes;
mod mixer;
mod source;
mod sources;
mod stride;
mod timing;
mod travel;

pub(crate) use graph::{Graph, Step};
pub(crate) use key_times::KeyTimes;
pub(crate) use knots::Knot;
pub(crate) use meshes::{Contacts, Meshes};
pub(crate) use mixer::Mixer;
pub(crate) use source::Source;
pub(crate) use sources::Sources;
pub(crate) use timing::Timing;
