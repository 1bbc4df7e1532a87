//! The one place where a file becomes a scene, with a cache in front of it.
//!
//! `rig.load`, `scene:import`, a model given as the script, `inspect`, `init` and the viewer all read through here.

mod decode;
mod fbx_images;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rigbake_files::MemoryFiles;
use rigbake_gltf::Document;
use rigbake_rig::{Fault, Spelling};

pub(crate) use self::decode::Reading;
use self::decode::decode;
pub use self::decode::{has_model_name, is_model};
use crate::stamp::{Stamp, stamp};
use crate::sync::locked;

/// Models that have been read, each kept for as long as none of its files changes. Clones share their contents.
#[derive(Clone, Default)]
pub struct ModelCache(Arc<Mutex<HashMap<(PathBuf, bool), Entry>>>);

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
        let files = &MemoryFiles::default();
        self.read_with(
            path,
            &Reading { allowed_folders, files, spelling: Spelling::default(), is_for_clips: false },
            touched,
        )
    }

    /// Drops the models that were read from any of these files, whatever their stamps say.
    pub(crate) fn forget(&self, changed: &BTreeSet<PathBuf>) {
        let is_changed = |(file, _): &(PathBuf, Stamp)| changed.contains(&rigbake_files::absolute(file));
        locked(&self.0).retain(|_, entry| !entry.files.iter().any(is_changed));
    }

    pub(crate) fn read_with(
        &self,
        path: &Path,
        reading: &Reading,
        touched: &mut Vec<PathBuf>,
    ) -> Result<Arc<Document>, Fault> {
        if !reading.files.is_empty() {
            // Nothing tells when bytes in memory have changed.
            return decode(path, reading, touched).map(Arc::new);
        }
        let key = (rigbake_files::absolute(path), reading.is_for_clips);
        let is_fresh = |entry: &&Entry| entry.files.iter().all(|(file, then)| stamp(file) == *then);
        if let Some(entry) = locked(&self.0).get(&key).filter(is_fresh) {
            touched.extend(entry.files.iter().map(|(file, _)| file.clone()));
            return Ok(entry.document.clone());
        }
        // Taken first, so that a save during the read leaves the entry stale.
        let before = (path.to_owned(), stamp(path));
        let mut files = Vec::new();
        let document = decode(path, reading, &mut files);
        touched.extend(files.iter().cloned());
        let document = Arc::new(document?);
        let files = files.iter().map(|file| (file.clone(), stamp(file))).chain([before]).collect();
        locked(&self.0).insert(key, Entry { document: document.clone(), files });
        Ok(document)
    }
}
