//! One bake, set up by a program.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rigbake_host::{Job, RunOptions};

use crate::{Fault, Kind, Report, Settings};

/// What a script that is given as text is called in errors. Its paths start from the working directory.
const SOURCE_NAME: &str = "script.lua";

/// A script with its inputs and settings.
///
/// ```
/// use rigbake::Bake;
///
/// let model = Bake::source("local rig = require('rigbake') local scene = rig.scene() scene:add_node('Door') return scene");
/// let script = r#"
///     local scene = require("rigbake").load("door.glb")
///     scene:add_clip("Open"):key(scene:node("Door").euler.y, { { 0, 0 }, { 1, 90 } })
///     return scene
/// "#;
/// let baked = Bake::source(script).file("door.glb", model.run()?.bytes).run()?;
/// assert_eq!(baked.report.clips[0].name, "Open");
/// # Ok::<(), rigbake::Fault>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Bake {
    job: Job,
    kinds: Vec<Kind>,
}

/// What a [`Bake`] made.
#[non_exhaustive]
pub struct Baked {
    /// The model; for a numbered sequence of images, the first.
    pub bytes: Vec<u8>,
    /// What was measured, with every warning and note.
    pub report: Report,
    /// The files on disk that it read, for a build tool to watch.
    pub inputs: Vec<PathBuf>,
}

impl Bake {
    /// A Lua script, or a plain model.
    pub fn script(path: impl Into<PathBuf>) -> Self {
        Self { job: Job::new(path.into(), PathBuf::new(), RunOptions::default()), kinds: Vec::new() }
    }

    /// A script that is given as text.
    pub fn source(text: &str) -> Self {
        Self::script(SOURCE_NAME).file(SOURCE_NAME, text.as_bytes())
    }

    /// Has the file at `path` read from these bytes, and not from the disk: a script, a module, a model, its buffers, an
    /// image or a file of keys.
    pub fn file(mut self, path: impl AsRef<Path>, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.job.options.files.insert(path.as_ref(), bytes.into());
        self
    }

    /// The model for the script's first `rig.load`, in place of the one that it names.
    pub fn input(mut self, path: impl Into<PathBuf>) -> Self {
        self.job.options.input = Some(path.into());
        self
    }

    /// A value for `rig.args`. Numbers, true and false are converted.
    pub fn arg(mut self, name: &str, value: impl ToString) -> Self {
        self.job.options.args.push((name.into(), value.to_string()));
        self
    }

    /// Another folder for `require` to look in.
    pub fn plugins(mut self, folder: impl Into<PathBuf>) -> Self {
        self.job.options.plugin_folders.push(folder.into());
        self
    }

    /// A folder outside the model's own that its buffers may be read from.
    pub fn allow_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.job.options.allowed_folders.push(folder.into());
        self
    }

    /// Adds a kind for the script to use. See [`extend`](crate::extend).
    pub fn kind(mut self, kind: Kind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// The tolerance, the engine and so on. These win over the script's `scene:bake_options`.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.job.options.settings = settings;
        self
    }

    /// Bakes only this clip. Call it again for more.
    pub fn clip(mut self, name: &str) -> Self {
        self.job.clips.push(name.into());
        self
    }

    /// Fails on a warning.
    pub fn strict(mut self) -> Self {
        self.job.strict = true;
        self
    }

    /// Receives each line that the script prints.
    pub fn on_print(mut self, print: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.job.options.print = Arc::new(print);
        self
    }

    /// Bakes to a GLB in memory, and writes nothing.
    pub fn run(&self) -> Result<Baked, Fault> {
        self.finish("baked.glb".into(), true)
    }

    /// Bakes to a file, in the format that its name ends in. Any failure leaves the earlier file as it was.
    pub fn write(&self, path: impl Into<PathBuf>) -> Result<Baked, Fault> {
        self.finish(path.into(), false)
    }

    fn finish(&self, output: PathBuf, is_in_memory: bool) -> Result<Baked, Fault> {
        let (mut job, mut inputs) = (self.job.clone(), Vec::new());
        (job.output, job.dry_run, job.overwrite_input) = (output, is_in_memory, is_in_memory);
        self.kinds.iter().try_for_each(|kind| Arc::make_mut(&mut job.options.registry).add(kind.clone()))?;
        let outcome = job.run(&mut inputs)?;
        inputs.retain(|file| file.exists() && job.options.files.get(file).is_none());
        inputs.sort();
        inputs.dedup();
        let bytes = outcome.files.into_iter().next().map(|(_, bytes)| bytes).unwrap_or_default();
        Ok(Baked { bytes, report: outcome.report, inputs })
    }
}
