//! Signals, constraints and clips; the registry of their kinds; and their evaluation.
//!
//! A script fills in a [`Blueprint`]. [`Rig::compile`] orders its work by dependency, after which a [`Pose`] is a
//! pure function of clip and time.

mod blueprint;
mod compile;
mod constraints;
mod curves;
mod eases;
mod fault;
pub mod params;
mod pose;
mod property;
mod registry;
mod rig;
mod signal;
mod value;

pub use blueprint::{Assignment, Blueprint, ClipSpec, Role, StackEntry, Variable};
pub use curves::Curve;
pub use eases::Ease;
pub use fault::{Fault, Origin, did_you_mean};
pub use pose::{Miss, Pose};
pub use property::{Property, Slot};
pub use registry::{Configured, Family, Kind, Registry};
pub use rig::{Rig, RigClip};
pub use signal::Signal;
pub use value::{Value, ValueType};
