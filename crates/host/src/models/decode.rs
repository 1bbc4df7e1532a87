//! Tells a model's format by its content, and reads it.

use std::path::{Path, PathBuf};

use rigbake_files::MemoryFiles;
use rigbake_gltf::{Document, MODEL_EXTENSIONS, ReadOptions};
use rigbake_rig::{Fault, Spelling};

use crate::errors::gltf_fault;

/// How to read a model.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub(crate) allowed_folders: &'a [PathBuf],
    pub(crate) files: &'a MemoryFiles,
    pub(crate) spelling: Spelling,
    /// Whether only its skeleton and clips are wanted, so that a reader may skip the rest.
    pub(crate) is_for_clips: bool,
}

/// Whether a file that is given in place of a script is a model. A model's name counts too, so that one which is
/// missing or damaged gets a model's error.
#[doc(hidden)]
pub fn is_model(path: &Path, files: &MemoryFiles) -> bool {
    has_model_name(path) || rigbake_gltf::looks_like_gltf(&files.start_of(path))
}

/// Whether a file's name ends as that of a model which Rigbake can write.
#[doc(hidden)]
pub fn has_model_name(path: &Path) -> bool {
    MODEL_EXTENSIONS.iter().any(|known| ends_in(path, known))
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(super) fn decode(path: &Path, reading: &Reading, touched: &mut Vec<PathBuf>) -> Result<Document, Fault> {
    let (options, spelling) = (ReadOptions { allowed_folders: reading.allowed_folders.into() }, reading.spelling);
    rigbake_gltf::read_with(
        path,
        &options,
        reading.files,
        &|setting, value| spelling.with_value(setting, value),
        touched,
    )
    .map_err(|error| gltf_fault(error, spelling))
}
