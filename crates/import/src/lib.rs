//! Reads files that are not glTF into plain data. It opens no file and knows nothing of Lua or rigs.

mod error;
pub mod keys;

pub use error::ImportError;
