//! Runs a script and compiles the scene that it returns into a rig.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use glam::DVec3;
use rigbake_bake::{Baked, Control, Engine, Settings};
use rigbake_gltf::{Compression, Document, Edits, Loader};
use rigbake_motion::{ContactLimits, Humanoid, Role, Side};
use rigbake_rig::{Fault, FaultKind, Pose, Registry, Rig, RigClip};

use crate::errors::loss_warning;
use crate::images::DrawnFrames;
use crate::keys::{KeyNames, LoadedKeys};
use crate::lua::{Replicas, Sandbox};
use crate::models::is_model;
use crate::motions::{Importer, MotionImport};
use crate::options::RunOptions;
use crate::session::Session;
use crate::stage::{ControlLook, MotionReport, SourceMotion, Stage, declared_roles};
use crate::sync::locked;

/// A script that has run.
#[non_exhaustive]
pub struct Loaded {
    /// What it described. Evaluate it only while this lives, since its functions run in the script's Lua state.
    pub rig: Rig,
    /// The glTF document that its scene came from, or an empty one.
    pub document: Arc<Document>,
    /// The caller's settings over the script's own.
    pub settings: Settings,
    /// The built-in kinds and its plugins.
    pub registry: Arc<Registry>,
    /// The nodes of skins, and those that the script added as joints.
    pub joints: BTreeSet<usize>,
    /// From running it and compiling its rig. A bake puts them before its own.
    warnings: Vec<Fault>,
    notes: Vec<String>,
    /// What became of each file whose clips it imported.
    #[doc(hidden)]
    pub motions: Vec<MotionReport>,
    /// By node.
    #[doc(hidden)]
    pub controls: BTreeMap<usize, ControlLook>,
    /// Locators that are only parts of a rig, and are not drawn.
    #[doc(hidden)]
    pub helpers: BTreeSet<usize>,
    /// The key file that it loaded last.
    #[doc(hidden)]
    pub key_file: Option<PathBuf>,
    /// How many of the blueprint's clips it described. A rig with none is given one for its pose.
    own_clips: usize,
    /// By the clips of the blueprint that were retargeted.
    sources: BTreeMap<usize, SourceMotion>,
    /// Clips are given by their indices in the blueprint.
    pub(crate) edits: Edits,
    /// The roles that its model and its script declare.
    roles: Vec<(Role, Option<usize>)>,
    /// Every file that it read or looked for.
    pub(crate) files: Vec<PathBuf>,
    /// The frames that it returned in place of a scene. The rig is then a quad that shows them.
    pub(crate) images: Option<DrawnFrames>,
    /// Keeps the Lua state alive for the rig's functions.
    _sandbox: Option<Sandbox>,
}

impl Loaded {
    /// What its settings ask of the writer.
    pub(crate) fn compression(&self) -> Compression {
        let mut compression = Compression::default();
        compression.quantize = self.settings.quantize.unwrap_or_default();
        compression.meshopt = self.settings.meshopt.unwrap_or_default();
        compression.repack = compression.quantize;
        compression.weld = self.settings.optimize.unwrap_or_default();
        compression
    }

    /// What will load its output.
    pub(crate) fn loader(&self) -> Loader {
        match self.settings.engine.unwrap_or_default() {
            Engine::Portable => Loader::Any,
            Engine::Bevy => Loader::Bevy,
            _ => Loader::Engine,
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
        control.channels_with_extras = self.document.channels_with_extras();
        control.fixed_meshes = self.document.fixed_meshes();
        control.instances = self.document.instances().clone();
        let mut baked = rigbake_bake::bake(&self.rig, &self.settings, &control)?;
        baked.report.warnings.splice(0..0, self.warnings.iter().cloned());
        baked.report.warnings.extend(self.document.losses(&baked.scene).into_iter().map(loss_warning));
        baked.report.notes.extend(self.notes.iter().cloned());
        Ok(baked)
    }

    /// Whether the script removed a node, which the rig still holds as an empty one.
    #[doc(hidden)]
    pub fn is_removed(&self, node: usize) -> bool {
        self.edits.removed.contains_key(&node)
    }

    /// What a key file calls its nodes, avars, lattice points and clips.
    #[doc(hidden)]
    pub fn key_names(&self) -> KeyNames {
        let is_control = |node| (!self.is_removed(node)).then(|| self.controls.contains_key(&node));
        KeyNames::new(self.rig.blueprint(), self.own_clips, is_control)
    }

    /// The bones of the skeleton that a clip was retargeted from, in the world, `aside` from the character in a pose.
    #[doc(hidden)]
    pub fn source_bones(&self, clip: &RigClip, pose: &Pose, aside: DVec3) -> Vec<[DVec3; 2]> {
        let (clips, scene) = (&self.rig.blueprint().clips, self.rig.scene());
        let plain_base = |&clip: &usize| {
            clips[clip].base.filter(|_| clips[clip].edits.retime.is_none() && !clips[clip].edits.mirror)
        };
        let found = std::iter::successors(Some(clip.index()), plain_base)
            .find_map(|clip| Some((self.sources.get(&clip)?, &scene.clips[clips[clip].imported?])));
        let Some((source, retargeted)) = found else { return Vec::new() };
        let (time, period) = (pose.time(), retargeted.duration());
        let time = if time > period && period > 0.0 { time % period } else { time };
        source.bones(time, pose.world_position(source.root.1) + aside, scene, retargeted)
    }

    /// The first and last second of each contact, for each foot that is locked, or else for a humanoid's.
    #[doc(hidden)]
    pub fn foot_contacts(&self, clip: &RigClip) -> Result<Vec<Vec<[f64; 2]>>, Fault> {
        let scene = self.rig.scene();
        let legs: Vec<_> = match &clip.spec.edits.lock_feet {
            Some((legs, _)) => legs.clone(),
            None => Humanoid::find(scene, &self.roles)
                .iter()
                .flat_map(|body| Side::BOTH.map(|side| body.leg(side)))
                .flatten()
                .collect(),
        };
        let feet: Vec<_> = legs.iter().map(|leg| leg.planted).collect();
        if feet.is_empty() { Ok(Vec::new()) } else { self.rig.contacts(clip, &feet, ContactLimits::for_scene(scene)) }
    }
}

/// Runs a script, or opens a plain model as if a script had loaded and returned it.
///
/// `touched` receives every file that was read or looked for, also on failure.
pub fn run(file: &Path, options: &RunOptions, touched: &mut Vec<PathBuf>) -> Result<Loaded, Fault> {
    let session = Arc::new(Session::new(file, options.clone(), Box::new(Replicas::default())));
    let loaded = load(&session);
    touched.append(&mut locked(&session.touched));
    loaded
}

/// Opens a model as if a script had loaded it, imported clips onto it and returned it. A pattern of takes is plain text.
pub fn retarget(
    model: &Path,
    request: &MotionImport,
    options: &RunOptions,
    touched: &mut Vec<PathBuf>,
) -> Result<Loaded, Fault> {
    let session = Session::new(model, options.clone(), Box::new(Replicas::default()));
    let loaded = session.read_model(model, &None).and_then(|document| {
        let mut stage = Stage::new(document);
        Importer { session: &session, request, matches: &|name, text| Ok(name.contains(text)), origin: None }
            .run(&mut stage)?;
        compile(&stage, &session, None)
    });
    touched.append(&mut locked(&session.touched));
    loaded
}

/// The name of each role that a model has a joint for, with the joint. It is empty for a model that is no humanoid.
pub fn humanoid_of(document: &Document) -> Vec<(String, usize)> {
    let humanoid = Humanoid::find(document.scene(), &declared_roles(document));
    humanoid.iter().flat_map(Humanoid::joints).map(|(role, joint)| (role.name(), joint)).collect()
}

/// The built-in kinds, with those that the modules in the plugin folders define.
pub fn load_plugins(options: &RunOptions) -> Result<Arc<Registry>, Fault> {
    let session = Arc::new(Session::new(Path::new(""), options.clone(), Box::new(Replicas::default())));
    let sandbox = Sandbox::new(session.clone())?;
    for folder in &options.plugin_folders {
        let unreadable = |error| {
            let help = format!("Give {} a folder.", options.spelling.name("plugins"));
            Fault::new(format!("cannot list {}: {error}", folder.display()), help).of_kind(FaultKind::File)
        };
        let files = std::fs::read_dir(folder).map_err(unreadable)?.flatten().map(|entry| entry.path());
        let modules = files.filter(|file| file.extension().is_some_and(|extension| extension == "lua"));
        let names: BTreeSet<_> = modules.filter_map(|file| Some(file.file_stem()?.to_str()?.to_owned())).collect();
        names.iter().try_for_each(|name| sandbox.require(name))?;
    }
    Ok(session.registry())
}

fn load(session: &Arc<Session>) -> Result<Loaded, Fault> {
    let input_setting = session.options.spelling.name("input");
    if is_model(&session.script, &session.options.files) {
        if let Some(input) = &session.options.input {
            return Err(Fault::new(
                format!("{} is a model itself, so {} would be ignored", session.script.display(), input.display()),
                format!(
                    "Leave out {input_setting}. To pass several models through, give a script that is \
                     `return require(\"rigbake\").load()`."
                ),
            )
            .of_kind(FaultKind::Setting));
        }
        return compile(&Stage::new(session.read_model(&session.script, &None)?), session, None);
    }
    let sandbox = Sandbox::new(session.clone())?;
    let stage = sandbox.run_script()?;
    if let Some(input) = session.options.input.as_ref().filter(|_| !session.used_input.load(Ordering::Relaxed)) {
        return Err(Fault::new(
            format!("{} does not load a model, so {} would be ignored", session.script.display(), input.display()),
            format!("Start the script's scene with rig.load(), or leave out {input_setting}."),
        )
        .of_kind(FaultKind::Setting));
    }
    compile(&*stage.read()?, session, Some(sandbox))
}

fn compile(stage: &Stage, session: &Session, sandbox: Option<Sandbox>) -> Result<Loaded, Fault> {
    let settings = session.options.settings.or(stage.settings);
    let matches = |text: &str, pattern: &str| sandbox.as_ref().map_or(Ok(false), |lua| lua.matches(text, pattern));
    let mut warnings = Vec::new();
    let mut keys = stage.keys.clone();
    let is_new = |path: &&PathBuf| stage.keys.iter().all(|keys| keys.path != **path);
    keys.extend(
        session.options.keys.as_ref().filter(is_new).map(|path| LoadedKeys::read(session, path, &None)).transpose()?,
    );
    let mut blueprint = stage.finished_blueprint(&keys, &session.registry(), &matches, &mut warnings)?;
    let own_clips = blueprint.clips.len();
    let images = stage.textures.finish(&mut blueprint, &session.options)?;
    let rig = Rig::compile(blueprint, settings.fps)?;
    locked(&session.warnings).extend(warnings.into_iter().chain(rig.warnings()));
    Ok(Loaded {
        rig,
        document: stage.document.clone(),
        settings,
        registry: session.registry(),
        joints: stage.joints.iter().map(|joint| joint.index()).collect(),
        files: locked(&session.touched).clone(),
        warnings: std::mem::take(&mut locked(&session.warnings)),
        notes: std::mem::take(&mut locked(&session.notes)),
        motions: stage.motions.clone(),
        controls: stage.controls.clone(),
        helpers: stage.helpers.iter().map(|node| node.index()).collect(),
        key_file: stage.keys.last().map(|keys| keys.path.clone()),
        own_clips,
        sources: stage.sources.clone(),
        edits: stage.edits.clone(),
        roles: stage.roles.clone(),
        images,
        _sandbox: sandbox,
    })
}
