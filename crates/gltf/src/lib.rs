//! Reads and writes glTF for Rigbake, keeping the source document.
//!
//! [`read`] checks a file and decodes it into a scene. [`encode`] takes a changed clone of that scene and patches the
//! differences into the kept JSON, so whatever Rigbake does not understand comes out as it went in.
//!
//! Throughout, `kept` is JSON as the file had it, `old` is what was decoded from that, and `new` is the changed version.

mod accessor;
mod bevy;
mod document;
mod error;
mod extensions;
mod glb;
mod import;
mod interactivity;
mod json;
mod media_type;
mod pointer;
mod properties;
mod read;
mod references;
mod uri;
mod vrm;
mod write;

pub use document::Document;
pub use error::GltfError;
pub use import::{ImportError, Imported};
pub use read::{ReadOptions, read};
#[doc(hidden)]
pub use read::{looks_like_gltf, read_with};
pub use write::{Compression, encode, encode_with};
#[doc(hidden)]
pub use write::{Edits, Loader, Loss, MODEL_EXTENSIONS, encode_edited, encode_for, merge_json};
