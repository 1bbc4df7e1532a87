use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rigbake_files::FileError;
use rigbake_gltf::Document;
use rigbake_rig::params::Callback;
use rigbake_rig::{Fault, Origin, Registry};

use crate::RunOptions;
use crate::lua::Replicas;

/// The most bytes in a script, a module or a file of keys.
pub(crate) const TEXT_FILE_BYTES: u64 = 256 << 20;

/// What one run of a script has done so far.
pub(crate) struct Session {
    pub(crate) script: PathBuf,
    pub(crate) options: RunOptions,
    pub(crate) registry: Mutex<Arc<Registry>>,
    /// Every file that was read or looked for.
    pub(crate) touched: Mutex<Vec<PathBuf>>,
    pub(crate) warnings: Mutex<Vec<Fault>>,
    /// Whether a `rig.load` has taken the model from the command line.
    pub(crate) used_input: AtomicBool,
    /// The texts that were read, so that a replica runs the same ones even if the files have changed since.
    pub(crate) texts: Mutex<HashMap<PathBuf, String>>,
    /// The `point` of each deformer that the script defined.
    pub(crate) point_functions: Mutex<HashMap<String, Arc<dyn Callback>>>,
    pub(crate) replicas: Replicas,
    finished: AtomicBool,
}

/// None of this crate's locks guards an invariant that a panic could break.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn file_fault(error: FileError) -> Fault {
    Fault::new(error.to_string(), error.help())
}

impl Session {
    pub(crate) fn new(script: &Path, options: RunOptions) -> Self {
        Self {
            script: script.into(),
            options,
            registry: Mutex::default(),
            touched: Mutex::default(),
            warnings: Mutex::default(),
            used_input: AtomicBool::new(false),
            texts: Mutex::default(),
            point_functions: Mutex::default(),
            replicas: Replicas::default(),
            finished: AtomicBool::new(false),
        }
    }

    pub(crate) fn registry(&self) -> Arc<Registry> {
        locked(&self.registry).clone()
    }

    /// A path as a script wrote it, from the working directory.
    pub(crate) fn resolve(&self, path: &str) -> PathBuf {
        self.script.parent().unwrap_or(Path::new("")).join(path.replace('\\', "/"))
    }

    pub(crate) fn read_text(&self, path: &Path) -> Result<String, FileError> {
        (self.options.on_read)(path);
        locked(&self.touched).push(path.into());
        if let Some(text) = locked(&self.texts).get(path) {
            return Ok(text.clone());
        }
        let text = rigbake_files::decode_text(&rigbake_files::read_bounded(path, TEXT_FILE_BYTES)?).into_owned();
        locked(&self.texts).insert(path.into(), text.clone());
        Ok(text)
    }

    pub(crate) fn read_bytes(&self, path: &Path, limit: u64) -> Result<Vec<u8>, Fault> {
        (self.options.on_read)(path);
        locked(&self.touched).push(path.into());
        rigbake_files::read_bounded(path, limit).map_err(file_fault)
    }

    pub(crate) fn read_model(&self, path: &Path, origin: &Option<Origin>) -> Result<Arc<Document>, Fault> {
        (self.options.on_read)(path);
        let mut files = Vec::new();
        let document = self.options.read_model(path, &mut files);
        files.iter().for_each(|file| (self.options.on_read)(file));
        locked(&self.touched).extend(files);
        let document = document?;
        let warnings = document.warnings().iter().map(|warning| Fault::new(warning, "").at(origin));
        locked(&self.warnings).extend(warnings);
        Ok(document)
    }

    /// Marks that the script has returned. From here on only its functions run, and they may change nothing.
    pub(crate) fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    pub(crate) fn require_running(&self) -> Result<(), Fault> {
        if self.finished.load(Ordering::Relaxed) {
            return Err(Fault::new(
                "the rig cannot be changed from a function that runs in each frame",
                "Move this call out of the function, into the body of the script.",
            ));
        }
        Ok(())
    }
}
