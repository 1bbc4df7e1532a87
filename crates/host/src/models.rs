//! The one place where a file becomes a scene, with a cache in front of it.
//!
//! `rig.load`, `scene:import`, a model given as the script, `inspect`, `init` and the viewer all read through here.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rigbake_gltf::{Document, MODEL_EXTENSIONS, ReadOptions};
use rigbake_rig::{Fault, Spelling};

use crate::errors::gltf_fault;
use crate::stamp::{Stamp, stamp};
use crate::sync::locked;

/// Whether a file that is given in place of a script is a model. A model's name counts too, so that one which is
/// missing or damaged gets a model's error.
#[doc(hidden)]
pub fn is_model(path: &Path) -> bool {
    has_model_name(path) || rigbake_gltf::looks_like_gltf(path)
}

/// Whether a file's name ends as a model's does.
#[doc(hidden)]
pub fn has_model_name(path: &Path) -> bool {
    path.extension().is_some_and(|found| MODEL_EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// Reads a model of any format. The reader of one that is not glTF wraps its scene with [`Document::from_scene`].
fn decode(
    path: &Path,
    allowed_folders: &[PathBuf],
    spelling: Spelling,
    touched: &mut Vec<PathBuf>,
) -> Result<Document, Fault> {
    let options = ReadOptions { allowed_folders: allowed_folders.into() };
    rigbake_gltf::read_with(path, &options, &|setting, value| spelling.with_value(setting, value), touched)
        .map_err(|error| gltf_fault(error, spelling))
}

/// Models that have been read, each kept for as long as none of its files changes. Clones share their contents.
#[derive(Clone, Default)]
pub struct ModelCache(Arc<Mutex<HashMap<PathBuf, Entry>>>);

struct Entry {
    document: Arc<Document>,
    /// As they were when it was read.
    files: Vec<(PathBuf, Stamp)>,
}

impl ModelCache {
    /// Reads a model. `touched` receives its files, whether or not they were read again.
    pub fn read(
        &self,
        path: &Path,
        allowed_folders: &[PathBuf],
        touched: &mut Vec<PathBuf>,
    ) -> Result<Arc<Document>, Fault> {
        self.read_with(path, allowed_folders, Spelling::default(), touched)
    }

    /// Drops the models that were read from any of these files, whatever their stamps say.
    pub(crate) fn forget(&self, changed: &BTreeSet<PathBuf>) {
        let is_changed = |(file, _): &(PathBuf, Stamp)| changed.contains(&rigbake_files::absolute(file));
        locked(&self.0).retain(|_, entry| !entry.files.iter().any(is_changed));
    }

    pub(crate) fn read_with(
        &self,
        path: &Path,
        allowed_folders: &[PathBuf],
        spelling: Spelling,
        touched: &mut Vec<PathBuf>,
    ) -> Result<Arc<Document>, Fault> {
        let key = rigbake_files::absolute(path);
        let is_fresh = |entry: &&Entry| entry.files.iter().all(|(file, then)| stamp(file) == *then);
        if let Some(entry) = locked(&self.0).get(&key).filter(is_fresh) {
            touched.extend(entry.files.iter().map(|(file, _)| file.clone()));
            return Ok(entry.document.clone());
        }
        // Taken first, so that a save during the read leaves the entry stale.
        let before = (path.to_owned(), stamp(path));
        let mut files = Vec::new();
        let document = decode(path, allowed_folders, spelling, &mut files);
        touched.extend(files.iter().cloned());
        let document = Arc::new(document?);
        let files = files.iter().map(|file| (file.clone(), stamp(file))).chain([before]).collect();
        locked(&self.0).insert(key, Entry { document: document.clone(), files });
        Ok(document)
    }
}
