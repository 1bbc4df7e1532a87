//! Bounded reads, text decoding and atomic writes: the only code in Rigbake that touches files.

mod error;
mod read;
mod text;
mod write;

pub use error::FileError;
pub use read::{absolute, read_bounded};
pub use text::{decode_text, plain_text};
pub use write::write_atomic;
