//! The state of one run of a script: the files that it has read, its plugins and its warnings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use glam::Vec3;
use rigbake_files::FileError;
use rigbake_gltf::Document;
use rigbake_rig::params::{Args, Callback};
use rigbake_rig::{Family, Fault, FaultKind, MeshCall, Origin, Registry};

use crate::errors::file_fault;
use crate::models::Reading;
use crate::options::RunOptions;
use crate::sync::locked;

/// The most bytes in a script, a module or a file of keys.
pub(crate) const TEXT_FILE_BYTES: u64 = 256 << 20;

/// What a script's deformer is told, besides its points.
pub(crate) enum PointCall<'a> {
    /// For `point`: the parameters and the normals.
    Each(Args, &'a [Vec3]),
    /// For `points`.
    Whole(MeshCall<'a>),
}

/// Calls the `point` or `points` function of a script's deformer, from any thread.
pub(crate) trait PointRunner: Send + Sync {
    /// Moves each point by the deformer called `name`.
    fn move_points(&self, session: &Session, name: &str, call: PointCall, points: &mut [Vec3]) -> Result<(), Fault>;
}

/// What one run of a script has done so far.
pub(crate) struct Session {
    pub(crate) script: PathBuf,
    pub(crate) options: RunOptions,
    pub(crate) registry: Mutex<Arc<Registry>>,
    /// The kinds of the standard library that need no `require`. A plugin may take one of their names.
    pub(crate) replaceable: Mutex<Vec<(Family, String)>>,
    /// Every file that was read or looked for.
    pub(crate) touched: Mutex<Vec<PathBuf>>,
    pub(crate) warnings: Mutex<Vec<Fault>>,
    /// For the report.
    pub(crate) notes: Mutex<Vec<String>>,
    /// Whether a `rig.load` has taken [`RunOptions::input`].
    pub(crate) used_input: AtomicBool,
    /// The texts that were read, so that a replica runs the same ones even if the files have changed since.
    pub(crate) texts: Mutex<HashMap<PathBuf, String>>,
    /// The `point` or `points` of each deformer that the script defined.
    pub(crate) point_functions: Mutex<HashMap<String, Arc<dyn Callback>>>,
    pub(crate) point_runner: Box<dyn PointRunner>,
    /// How many of each thing it has added, by the name that messages give them.
    pub(crate) added: Mutex<HashMap<&'static str, usize>>,
    finished: AtomicBool,
}

/// The fault of calling a script's function after its Lua state has been dropped.
pub(crate) fn script_closed() -> Fault {
    Fault::new("the script has been closed", "Run it again.")
}

impl Session {
    pub(crate) fn new(script: &Path, options: RunOptions, point_runner: Box<dyn PointRunner>) -> Self {
        Self {
            script: script.into(),
            registry: Mutex::new(options.registry.clone()),
            options,
            replaceable: Mutex::default(),
            touched: Mutex::default(),
            warnings: Mutex::default(),
            notes: Mutex::default(),
            used_input: AtomicBool::new(false),
            texts: Mutex::default(),
            point_functions: Mutex::default(),
            point_runner,
            added: Mutex::default(),
            finished: AtomicBool::new(false),
        }
    }

    pub(crate) fn registry(&self) -> Arc<Registry> {
        locked(&self.registry).clone()
    }

    /// Turns a path that is relative to the script into one that is relative to the working directory.
    pub(crate) fn resolve(&self, path: &str) -> PathBuf {
        self.script.parent().unwrap_or(Path::new("")).join(path.replace('\\', "/"))
    }

    pub(crate) fn read_text(&self, path: &Path) -> Result<String, FileError> {
        (self.options.on_read)(path);
        locked(&self.touched).push(path.into());
        if let Some(text) = locked(&self.texts).get(path) {
            return Ok(text.clone());
        }
        let text = rigbake_files::decode_text(&self.options.files.read(path, TEXT_FILE_BYTES)?).into_owned();
        locked(&self.texts).insert(path.into(), text.clone());
        Ok(text)
    }

    pub(crate) fn read_bytes(&self, path: &Path, limit: u64) -> Result<Vec<u8>, Fault> {
        (self.options.on_read)(path);
        locked(&self.touched).push(path.into());
        self.options.files.read(path, limit).map_err(file_fault)
    }

    pub(crate) fn read_model(&self, path: &Path, origin: &Option<Origin>) -> Result<Arc<Document>, Fault> {
        let document = self.read_document(path, &self.options.reading())?;
        let warnings =
            document.warnings().iter().map(|warning| Fault::new(warning, "").of_kind(FaultKind::Input).at(origin));
        locked(&self.warnings).extend(warnings);
        Ok(document)
    }

    /// A model whose skeleton and clips alone are wanted, so that what is wrong with the rest does not matter.
    pub(crate) fn read_motion(&self, path: &Path) -> Result<Arc<Document>, Fault> {
        self.read_document(path, &Reading { is_for_clips: true, ..self.options.reading() })
    }

    fn read_document(&self, path: &Path, reading: &Reading) -> Result<Arc<Document>, Fault> {
        (self.options.on_read)(path);
        let mut files = Vec::new();
        let document = self.options.models.read_with(path, reading, &mut files);
        files.iter().for_each(|file| (self.options.on_read)(file));
        locked(&self.touched).extend(files);
        document
    }

    /// The files that a path stands for: itself, or those that match its wildcards.
    pub(crate) fn expand(&self, path: &Path) -> Result<Vec<PathBuf>, Fault> {
        if !rigbake_files::has_wildcards(path) {
            return Ok(vec![path.into()]);
        }
        (self.options.on_read)(path);
        let files = rigbake_files::expand_wildcards(path);
        // A build tool sees a new file as a change to its folder.
        let folders =
            files.iter().filter_map(|file| file.parent()).chain(path.ancestors().find(|folder| folder.is_dir()));
        locked(&self.touched).extend(folders.map(rigbake_files::absolute));
        if files.is_empty() {
            let help = "Check the folder and the ending. A path in a script is relative to the script.";
            return Err(Fault::new(format!("no file matches {}", path.display()), help).of_kind(FaultKind::File));
        }
        Ok(files)
    }

    /// Marks that the script has returned. From here on only its functions run, and they may change nothing.
    pub(crate) fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.finished.load(Ordering::Relaxed)
    }

    pub(crate) fn require_running(&self) -> Result<(), Fault> {
        if self.is_finished() {
            return Err(Fault::new(
                "the rig cannot be changed from a function that runs in each frame",
                "Move this call out of the function, into the body of the script.",
            ));
        }
        Ok(())
    }
}
