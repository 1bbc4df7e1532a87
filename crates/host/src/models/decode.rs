//! Tells a model's format by its content, and reads it.

use std::path::{Path, PathBuf};

use rigbake_files::{MemoryFiles, absolute};
use rigbake_gltf::{Document, MODEL_EXTENSIONS, ReadOptions};
use rigbake_rig::{Fault, Spelling};

use rigbake_scene::limits;

use super::fbx_images;
use crate::errors::{file_fault, gltf_fault, model_fault};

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
    format_of(path, files).is_some()
}

#[derive(Clone, Copy)]
enum Format {
    Gltf,
    Fbx,
    Bvh,
}

fn format_of(path: &Path, files: &MemoryFiles) -> Option<Format> {
    let start = files.start_of(path);
    let signs = [
        (rigbake_gltf::looks_like_gltf(&start), Format::Gltf),
        (rigbake_import::is_bvh(&start), Format::Bvh),
        (rigbake_import::is_fbx(&start) && !ends_in(path, "lua"), Format::Fbx),
        (has_model_name(path), Format::Gltf),
        (ends_in(path, "bvh"), Format::Bvh),
        (ends_in(path, "fbx"), Format::Fbx),
    ];
    signs.into_iter().find(|(is_shown, _)| *is_shown).map(|(_, format)| format)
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
    let mut bytes = || {
        touched.push(absolute(path));
        reading.files.read(path, limits::FILE_BYTES).map_err(file_fault)
    };
    let unreadable = |error| model_fault(path, error);
    match format_of(path, reading.files).unwrap_or(Format::Gltf) {
        Format::Gltf => decode_gltf(path, reading, touched),
        Format::Bvh => {
            let mut scene = rigbake_import::read_bvh(&bytes()?).map_err(unreadable)?;
            scene
                .clips
                .iter_mut()
                .for_each(|clip| clip.name = path.file_stem().map(|stem| stem.to_string_lossy().into()));
            Ok(Document::from_scene(scene, Vec::new()).with_unknown_axes())
        }
        Format::Fbx => {
            let mut fbx = rigbake_import::read_fbx(&bytes()?, reading.is_for_clips).map_err(unreadable)?;
            let warnings = fbx_images::load(&mut fbx, path, reading.files, touched);
            Ok(Document::from_scene(fbx.scene, warnings))
        }
    }
}

fn decode_gltf(path: &Path, reading: &Reading, touched: &mut Vec<PathBuf>) -> Result<Document, Fault> {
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
