//! Bounded reads, text decoding and atomic writes: the only code in Rigbake that touches files.

mod error;
mod memory;
mod paths;
mod read;
mod text;
mod wildcards;
mod write;

pub use error::FileError;
pub use memory::MemoryFiles;
pub use paths::{absolute, links_to, plain_windows_path, starts_with_drive};
pub use read::read_bounded;
pub use text::{decode_text, plain_text};
pub use wildcards::{expand_wildcards, has_wildcards, matches_wildcards};
pub use write::write_atomic;
