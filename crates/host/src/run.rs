use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use rigbake_bake::{Baked, Control, Engine, Settings};
use rigbake_gltf::{Compression, Document, Reader};
use rigbake_rig::{Fault, Registry, Rig, Spelling};

use crate::ModelCache;
use crate::images::Film;
use crate::lua::Machine;
use crate::session::{Session, locked};
use crate::stage::Stage;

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
    /// Is told of each file that the run reads or looks for, as it does.
    pub(crate) on_read: Arc<dyn Fn(&Path) + Send + Sync>,
    /// Receives each line that the script prints.
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    /// How errors, warnings and notes name the settings.
    pub spelling: Spelling,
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
        }
    }
}

impl RunOptions {
    /// Reads a model as a script's `rig.load` would. `touched` receives its files.
    #[doc(hidden)]
    pub fn read_model(&self, path: &Path, touched: &mut Vec<PathBuf>) -> Result<Arc<Document>, Fault> {
        self.models.read_with(path, &self.allowed_folders, self.spelling, touched)
    }

    pub(crate) fn check_cancel(&self) -> Result<(), Fault> {
        if self.cancel.load(Ordering::Relaxed) { Err(Fault::cancelled()) } else { Ok(()) }
    }
}

/// A script that has run.
#[non_exhaustive]
pub struct Loaded {
    /// What it described. Evaluate it only while this lives, since its functions run in the script's Lua state.
    pub rig: Rig,
    /// The model that its scene came from.
    pub document: Arc<Document>,
    /// The caller's settings over the script's own.
    pub settings: Settings,
    /// The built-in kinds and its plugins.
    pub registry: Arc<Registry>,
    /// The nodes of skins, and those that the script added as joints.
    pub joints: BTreeSet<usize>,
    /// From reading its models.
    warnings: Vec<Fault>,
    /// Every file that it read or looked for.
    pub(crate) files: Vec<PathBuf>,
    /// The frames that it returned in place of a scene. The rig is then a quad that shows them.
    pub(crate) film: Option<Film>,
    _machine: Option<Machine>,
}

impl Loaded {
    /// What its settings ask of the writer.
    pub(crate) fn compression(&self) -> Compression {
        let mut compression = Compression::default();
        compression.quantize = self.settings.quantize.unwrap_or_default();
        compression.meshopt = self.settings.meshopt.unwrap_or_default();
        compression
    }

    /// Who is to load its output.
    pub(crate) fn reader(&self) -> Reader {
        match self.settings.engine.unwrap_or_default() {
            Engine::Portable => Reader::Any,
            Engine::Bevy => Reader::Bevy,
            _ => Reader::Engine,
        }
    }

    /// Bakes these clips, or all when there are none. `options` are those that it was run with.
    pub fn bake(&self, clips: &[String], options: &RunOptions) -> Result<Baked, Fault> {
        let mut control = Control::default();
        control.clips = clips.into();
        control.cancel = options.cancel.clone();
        control.frames = options.frames.clone();
        control.spelling = options.spelling;
        control.required_extensions = self.document.extensions_required();
        control.own_nodes = Some(self.document.own_nodes());
        control.node_pointers = self.document.node_pointers();
        let mut baked = rigbake_bake::bake(&self.rig, &self.settings, &control)?;
        baked.report.warnings.splice(0..0, self.warnings.iter().cloned());
        Ok(baked)
    }
}

/// Runs a script, or opens a plain model as if a script had loaded and returned it.
///
/// `touched` receives every file that was read or looked for, also on failure.
pub fn run(file: &Path, options: &RunOptions, touched: &mut Vec<PathBuf>) -> Result<Loaded, Fault> {
    let session = Arc::new(Session::new(file, options.clone()));
    let loaded = load(&session);
    touched.append(&mut locked(&session.touched));
    loaded
}

/// The built-in kinds, with those that the modules in the plugin folders define.
pub fn load_plugins(options: &RunOptions) -> Result<Arc<Registry>, Fault> {
    let session = Arc::new(Session::new(Path::new(""), options.clone()));
    let machine = Machine::new(session.clone())?;
    for folder in &options.plugin_folders {
        let unreadable = |error| {
            let help = format!("Give {} a folder.", options.spelling.name("plugins"));
            Fault::new(format!("cannot list {}: {error}", folder.display()), help)
        };
        let files = std::fs::read_dir(folder).map_err(unreadable)?.flatten().map(|entry| entry.path());
        let modules = files.filter(|file| file.extension().is_some_and(|extension| extension == "lua"));
        let names: BTreeSet<_> = modules.filter_map(|file| Some(file.file_stem()?.to_str()?.to_owned())).collect();
        names.iter().try_for_each(|name| machine.require(name))?;
    }
    Ok(session.registry())
}

fn load(session: &Arc<Session>) -> Result<Loaded, Fault> {
    let input_setting = session.options.spelling.name("input");
    let extension = session.script.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "glb" || extension == "gltf" {
        if let Some(input) = &session.options.input {
            return Err(Fault::new(
                format!("{} is a model itself, so {} would be ignored", session.script.display(), input.display()),
                format!(
                    "Leave out {input_setting}. To pass several models through, give a script that is \
                     `return require(\"rigbake\").load()`."
                ),
            ));
        }
        return compile(&Stage::new(session.read_model(&session.script, &None)?), session, None);
    }
    let machine = Machine::new(session.clone())?;
    let stage = machine.run_script()?;
    if let Some(input) = session.options.input.as_ref().filter(|_| !session.used_input.load(Ordering::Relaxed)) {
        return Err(Fault::new(
            format!("{} does not load a model, so {} would be ignored", session.script.display(), input.display()),
            format!("Start the script's scene with rig.load(), or leave out {input_setting}."),
        ));
    }
    compile(&*stage.read()?, session, Some(machine))
}

fn compile(stage: &Stage, session: &Session, machine: Option<Machine>) -> Result<Loaded, Fault> {
    let settings = session.options.settings.or(stage.settings);
    let mut blueprint = stage.blueprint.clone();
    let film = stage.textures.finish(&mut blueprint, &session.options)?;
    let rig = Rig::compile(blueprint, settings.fps)?;
    locked(&session.warnings).extend(rig.warnings());
    Ok(Loaded {
        rig,
        document: stage.document.clone(),
        settings,
        registry: session.registry(),
        joints: stage.joints.clone(),
        files: locked(&session.touched).clone(),
        warnings: std::mem::take(&mut locked(&session.warnings)),
        film,
        _machine: machine,
    })
}
