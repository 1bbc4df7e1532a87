//! Runs a Rigbake script: the Lua interface, its sandbox, and the way from a script to a baked file.

mod api;
mod job;
mod key_file;
mod legal_range;
mod lua;
mod models;
mod run;
mod session;
mod stage;

pub use api::{Form, Member, members};
pub use job::{Job, Outcome};
pub use models::ModelCache;
pub use run::{Loaded, RunOptions, load_plugins, run};
