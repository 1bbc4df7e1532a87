//! Runs a Rigbake script: the Lua interface, its sandbox, the job that bakes it to a file, and watching.
//!
//! The modules form layers, each of which uses only those after it: `job` and `watch`; `export`; `run`; `lua` (the sandbox); `api`
//! (what scripts can call); `motions`; `stage` (a scene being edited); `keys`; `images`; `session`; `options`; `models`.

mod api;
mod errors;
mod export;
mod images;
mod item;
mod job;
mod keys;
mod lua;
mod models;
mod motions;
mod options;
mod quoting;
mod run;
mod session;
mod stage;
mod stamp;
mod sync;
mod watch;

pub use api::{Form, Member, members};
pub use export::Contents;
#[doc(hidden)]
pub use job::check_not_an_input;
pub use job::{Job, Outcome, write_file};
#[doc(hidden)]
pub use keys::{Key, KeyFile, KeyNames, KeyTarget, KeyedClip, NewClip, Part, SAME_TIME};
pub use models::ModelCache;
#[doc(hidden)]
pub use models::{has_model_name, is_model};
#[doc(hidden)]
pub use motions::{MapTarget, MotionImport};
pub use options::RunOptions;
pub use quoting::lua_string;
pub use run::{Loaded, load_plugins, run};
#[doc(hidden)]
pub use run::{humanoid_of, retarget};
#[doc(hidden)]
pub use stage::{ControlLook, MotionReport};
pub use watch::Watch;
