//! Signals, constraints, deformers and clips; the registry of their kinds; and their evaluation.
//!
//! A script fills in a [`Blueprint`]. [`Rig::compile`] orders its work by dependency, after which a [`Pose`] is a
//! pure function of clip and time.
//!
//! The folders are layers, each using only those before it: `values`, `pose`, `signals`, `lattices` and `contact`,
//! `traits` (what a kind implements), `kinds`, `blueprint`, `stacks`, `compile` and `evaluate`.

mod blueprint;
mod cache;
mod compile;
mod contact;
mod evaluate;
pub mod extend;
mod fault;
mod kinds;
mod lattices;
pub mod params;
mod pose;
mod signals;
mod spelling;
mod stacks;
mod synonyms;
mod traits;
mod values;

pub use blueprint::{
    Assignment, Blueprint, ClipSpec, Layer, Link, MeshOutput, RootMode, RootMotion, StackEntry, Together,
};
#[doc(hidden)]
pub use blueprint::{ClipEdits, Event, MeshMethod, Retime};
#[doc(hidden)]
pub use evaluate::{ColliderShape, ConstraintWatch, Flaw, FlawKind};
pub use evaluate::{Rig, RigClip};
pub use fault::{Fault, FaultKind, Origin, did_you_mean};
#[doc(hidden)]
pub use kinds::{Cloth, MeshCall, MeshFunction, Stepping, Topology};
pub use kinds::{Path, PointFunction};
pub use lattices::{Lattice, LatticeId, LatticeLinks};
pub use pose::{Miss, Pose};
pub use signals::{Curve, Ease, Family, Signal};
pub use spelling::Spelling;
#[doc(hidden)]
pub use stacks::Activity;
pub use stacks::{Deformation, MeshStack};
pub use traits::{Configured, Kind, Registry};
#[doc(hidden)]
pub use values::{ClipId, VariableId};
pub use values::{Property, Role, Slot, Value, ValueType, Variable};
