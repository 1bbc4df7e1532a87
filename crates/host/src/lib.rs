//! Runs a Rigbake script: the Lua interface, its sandbox, and the way from a script to a baked file.

mod api;
mod images;
mod job;
mod key_file;
mod legal_range;
mod lua;
mod models;
mod quoting;
mod run;
mod session;
mod stage;
mod watch;

pub use api::{Form, Member, members};
pub use job::{Job, Outcome, write_file};
pub use models::ModelCache;
pub use quoting::lua_string;
pub use run::{Loaded, RunOptions, load_plugins, run};
pub use watch::Watch;
