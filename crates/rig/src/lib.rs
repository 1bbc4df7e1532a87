//! Signals, constraints, deformers and clips; the registry of their kinds; and their evaluation.
//!
//! A script fills in a [`Blueprint`]. [`Rig::compile`] orders its work by dependency, after which a [`Pose`] is a
//! pure function of clip and time.

mod blueprint;
mod compile;
mod constraints;
mod contact;
mod curves;
mod deformers;
mod eases;
mod fault;
mod idle;
mod inputs;
mod lattices;
mod link;
mod mesh;
mod mixing;
pub mod params;
mod pose;
mod property;
mod recent;
mod registry;
mod relax;
mod rig;
mod signal;
mod simulation;
mod spelling;
mod value;

pub use blueprint::{Assignment, Blueprint, ClipSpec, MeshOutput, Role, StackEntry, Together, Variable};
pub use curves::{Curve, Path};
pub use deformers::PointFunction;
pub use eases::Ease;
pub use fault::{Fault, FaultKind, Origin, did_you_mean};
pub use lattices::{Lattice, LatticeId, LatticeLinks};
pub use link::Link;
pub use mesh::{Deformation, MeshStack};
pub use mixing::{Layer, RootMode, RootMotion};
pub use pose::{Miss, Pose};
pub use property::{Property, Slot};
pub use registry::{Configured, Family, Kind, Registry};
pub use rig::{Rig, RigClip};
pub use signal::Signal;
pub use spelling::Spelling;
pub use value::{Value, ValueType};
