//! From a blueprint to, for each clip, a flat list of steps in the order of their dependencies.

mod blend;
mod events;
mod graph;
mod groups;
mod heading;
mod key_times;
mod laps;
mod lock_feet;
mod lossless;
mod mirror;
mod mixer;
mod player;
mod seam;
mod solve_groups;
mod source;
mod sources;
mod timing;
mod travel;
mod travel_blend;

pub(crate) use events::events;
pub(crate) use graph::{Graph, Step};
pub(crate) use key_times::KeyTimes;
pub(crate) use lossless::edit_imported_keys;
pub(crate) use mixer::Mixer;
pub(crate) use solve_groups::SolveGroup;
pub(crate) use source::Source;
pub(crate) use sources::Sources;
pub(crate) use timing::Timing;
pub(crate) use travel::TravelStart;
