//! Rig glTF models in Lua, and bake animation that any engine plays.
//!
//! [`Bake`] runs a script, from a file or from memory, and gives the model's bytes with a [`Report`].
//!
//! ```
//! let script = r#"
//!     local rig = require("rigbake")
//!     local scene = rig.scene()
//!     local box = scene:add_mesh("Box", rig.shapes.box())
//!     scene:add_clip("Hop"):key(box.position.y, { { 0, 0, ease = "sine" }, { 1, rig.args.height } })
//!     return scene
//! "#;
//! let baked = rigbake::Bake::source(script).arg("height", 2).run()?;
//! assert!(baked.bytes.starts_with(b"glTF"));
//! assert!(baked.report.error <= baked.report.tolerance);
//! # Ok::<(), rigbake::Fault>(())
//! ```
//!
//! To add a constraint, a deformer or a simulation, see [`extend`].
//!
//! # Features
//!
//! Both are on by default. With `default-features = false` there is no graphics dependency.
//!
//! - `cli`: `rigbake::cli::run`, which runs the whole command line with your kinds added.
//! - `viewer`: the `view` and `render` commands.

mod bake;
#[cfg(feature = "cli")]
pub mod cli;
pub mod extend;

pub use bake::{Bake, Baked};
pub use rigbake_bake::{ClipReport, Engine, EngineReport, MeshReport, Report, Settings, Tolerance, ToleranceAt};
pub use rigbake_rig::{Fault, FaultKind, Kind, Origin, Registry};
