//! Kinds of your own. The built-in ones implement the same traits.
//!
//! A [`Kind`](crate::Kind) declares its parameters, and builds a [`Constraint`], a [`Dynamic`] or a [`Deformer`] from them.
//! Checking, signals, weights, masks, `clips` and the order of evaluation come with it.
//!
//! ```
//! use rigbake::extend::{Deformer, DeformerFrame, Param, Signal, Type, glam::Vec3};
//! use rigbake::{Bake, Fault, Kind};
//!
//! struct Lean(Signal);
//!
//! impl Deformer for Lean {
//!     fn deform(&self, frame: &DeformerFrame, points: &mut [Vec3]) -> Result<(), Fault> {
//!         let slope = self.0.number(frame.pose)? as f32;
//!         points.iter_mut().for_each(|point| point.x += slope * point.y);
//!         Ok(())
//!     }
//! }
//!
//! let slope = Param::new("slope", Type::NUMBER_SIGNAL, "How far it leans for each unit of height.");
//! let lean = Kind::new_deformer("lean", "Leans a mesh along x.", vec![slope], |args, _| Ok(Box::new(Lean(args.get("slope")))));
//! let script = r#"
//!     local rig = require("rigbake")
//!     local scene = rig.scene()
//!     scene:add_mesh("Box", rig.shapes.box()):deform("lean", { slope = function(time) return time end })
//!     scene:add_clip("Lean", { duration = 1 })
//!     return scene
//! "#;
//! let baked = Bake::source(script).kind(lean).run()?;
//! assert_eq!(baked.report.meshes[0].node, "Box");
//! assert!(baked.report.meshes[0].targets > 0 && baked.report.error <= baked.report.tolerance);
//! # Ok::<(), Fault>(())
//! ```

pub use glam;
pub use rigbake_math::Trs;
pub use rigbake_rig::extend::*;
pub use rigbake_rig::params::{Arg, Args, Param, Type};
pub use rigbake_rig::{Path, Pose, Signal, Value, ValueType};
pub use rigbake_scene::{Hierarchy, Scene, Surface};
