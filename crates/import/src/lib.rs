//! Reads files that are not glTF into plain data. It opens no file and knows nothing of Lua or rigs.

mod bvh;
mod error;
mod fbx;
pub mod keys;
mod model_error;

pub use error::ImportError;

#[doc(hidden)]
pub use self::{
    bvh::{is_bvh, read_bvh},
    fbx::{Fbx, is_fbx, read_fbx},
    model_error::ModelError,
};
