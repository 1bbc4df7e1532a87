//! The caller's settings for a run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use rigbake_bake::Settings;
use rigbake_files::MemoryFiles;
use rigbake_gltf::Document;
use rigbake_rig::{Fault, Registry, Spelling};

use crate::models::{ModelCache, Reading};

/// How to run a script.
#[derive(Clone)]
#[non_exhaustive]
pub struct RunOptions {
    /// The model for the script's first `rig.load`, in place of the one that it names.
    pub input: Option<PathBuf>,
    /// What `rig.args` holds, as names and unconverted values.
    pub args: Vec<(String, String)>,
    /// Where else `require` looks.
    pub plugin_folders: Vec<PathBuf>,
    /// Where else a model's buffers may be.
    pub allowed_folders: Vec<PathBuf>,
    /// The longest that Lua may run without returning.
    pub timeout: Duration,
    /// These win over the script's `scene:bake_options`.
    pub settings: Settings,
    /// Setting it stops the run, and any evaluation or bake that follows from it.
    pub cancel: Arc<AtomicBool>,
    /// Counts the frames that a bake evaluates, over all its passes.
    pub frames: Arc<AtomicUsize>,
    /// Share one between runs, so that unchanged models are not parsed again.
    pub models: ModelCache,
    /// Is called with each file that the run reads or looks for, as that happens.
    pub(crate) on_read: Arc<dyn Fn(&Path) + Send + Sync>,
    /// Receives each line that the script prints.
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    /// How errors, warnings and notes name the settings.
    pub spelling: Spelling,
    /// The kinds that a script starts with, before the standard library and its own plugins.
    pub registry: Arc<Registry>,
    /// Scripts, models and other files that are read from memory in place of the disk.
    #[doc(hidden)]
    pub files: MemoryFiles,
    /// A key file to load even if the script does not.
    #[doc(hidden)]
    pub keys: Option<PathBuf>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            input: None,
            args: Vec::new(),
            plugin_folders: Vec::new(),
            allowed_folders: Vec::new(),
            timeout: Duration::from_secs(10),
            settings: Settings::default(),
            cancel: Arc::default(),
            frames: Arc::default(),
            models: ModelCache::default(),
            on_read: Arc::new(|_| {}),
            print: Arc::new(|_| {}),
            spelling: Spelling::default(),
            registry: Arc::default(),
            files: MemoryFiles::default(),
            keys: None,
        }
    }
}

impl RunOptions {
    /// Reads a model as a script's `rig.load` would. `touched` receives its files.
    #[doc(hidden)]
    pub fn read_model(&self, path: &Path, touched: &mut Vec<PathBuf>) -> Result<Arc<Document>, Fault> {
        self.models.read_with(path, &self.reading(), touched)
    }

    pub(crate) fn reading(&self) -> Reading<'_> {
        Reading {
            allowed_folders: &self.allowed_folders,
            files: &self.files,
            spelling: self.spelling,
            is_for_clips: false,
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    pub(crate) fn check_cancel(&self) -> Result<(), Fault> {
        if self.is_cancelled() { Err(Fault::cancelled()) } else { Ok(()) }
    }
}
