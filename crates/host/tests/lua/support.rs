//! Runs scripts whose body has `rig`, `vec3` and an empty `scene`. The body starts on line 1.

use glam::{DQuat, DVec3};
use rigbake_bake::{Baked, Control};
use rigbake_host::{Loaded, RunOptions};
use rigbake_rig::{Fault, Pose, Spelling, Value};
use rigbake_scene::{Channel, Posture, Target, Vertices};

/// A script that has run. Times are in its last clip.
pub(crate) struct Script(pub(crate) Loaded);

/// Names settings as the command line does.
const FLAGS: Spelling = Spelling::new(|setting, value| {
    let flag = format!("--{}", setting.replace('_', "-"));
    match value {
        None | Some("true") => flag,
        Some("false") => flag + "=false",
        Some(value) => format!("{flag} {value}"),
    }
});

/// The default options, with settings named by their flags.
pub(crate) fn options() -> RunOptions {
    let mut options = RunOptions::default();
    options.spelling = FLAGS;
    options
}

/// `files` are written beside the script first.
pub(crate) fn try_run(body: &str, files: &[(&str, &[u8])], options: &RunOptions) -> Result<Script, Fault> {
    let folder = tempfile::tempdir().unwrap();
    let source =
        format!("local rig = require('rigbake') local vec3, scene = rig.vec3, rig.scene() {body}\nreturn scene");
    for (name, contents) in files.iter().copied().chain([("main.lua", source.as_bytes())]) {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    rigbake_host::run(&folder.path().join("main.lua"), options, &mut Vec::new()).map(Script)
}

#[track_caller]
pub(crate) fn run(body: &str) -> Script {
    try_run(body, &[], &options()).unwrap()
}

/// Runs `body` on the file that `source` bakes to.
pub(crate) fn on_output_of(source: &str, body: &str) -> Script {
    let source = run(source);
    let model = rigbake_gltf::encode(&source.0.document, &source.bake().scene, "in.glb".as_ref()).unwrap();
    let body = format!("scene:import('in.glb') {body}");
    try_run(&body, &[("in.glb", &model)], &options()).unwrap()
}

/// Running or baking fails on this line, with each of the words in its message or its help.
#[track_caller]
pub(crate) fn assert_fails(body: &str, line: usize, words: &[&str]) {
    let fault = try_run(body, &[], &options()).and_then(|script| script.try_bake()).err();
    assert_fault(&fault.unwrap_or_else(|| panic!("this did not fail: {body}")), line, words);
}

#[track_caller]
pub(crate) fn assert_fault(fault: &Fault, line: usize, words: &[&str]) {
    let text = format!("{} {}", fault.message, fault.help);
    assert!(!fault.help.is_empty() && words.iter().all(|word| text.contains(word)), "wanted {words:?} in {fault:#?}");
    assert_eq!(fault.origin.as_ref().map(|origin| origin.line), Some(line), "{fault:#?}");
}

#[track_caller]
pub(crate) fn assert_near(found: impl Into<DVec3>, wanted: impl Into<DVec3>, tolerance: f64) {
    let (found, wanted) = (found.into(), wanted.into());
    assert!(found.distance(wanted) <= tolerance, "{found} is not within {tolerance} of {wanted}");
}

impl Script {
    pub(crate) fn node(&self, name: &str) -> usize {
        self.0.rig.scene().nodes.iter().position(|node| node.name.as_deref() == Some(name)).unwrap()
    }

    pub(crate) fn pose(&self, time: f64) -> Pose {
        let mut pose = self.0.rig.pose();
        if let Some(clip) = self.0.rig.clips().last() {
            self.0.rig.evaluate(clip, time, &mut pose).unwrap();
        }
        pose
    }

    /// In world space.
    pub(crate) fn position(&self, name: &str, time: f64) -> DVec3 {
        self.pose(time).world_position(self.node(name))
    }

    /// In world space.
    pub(crate) fn rotation(&self, name: &str, time: f64) -> DQuat {
        self.pose(time).world_trs(self.node(name)).rotation
    }

    pub(crate) fn avar(&self, name: &str, time: f64) -> Value {
        let blueprint = self.0.rig.blueprint();
        let index = blueprint.variables.iter().position(|variable| variable.name == name).unwrap();
        self.pose(time).property(&blueprint.variable_property(index))
    }

    /// In world space.
    pub(crate) fn vertices(&self, name: &str, time: f64) -> Vertices {
        let mut vertices = Vertices::default();
        self.0.rig.vertices(&self.pose(time), self.node(name), &mut vertices).unwrap();
        vertices
    }

    pub(crate) fn try_bake(&self) -> Result<Baked, Fault> {
        let mut control = Control::default();
        control.spelling = FLAGS;
        rigbake_bake::bake(&self.0.rig, &self.0.settings, &control)
    }

    /// Bakes, and checks the reported error by playing every vertex of every frame.
    #[track_caller]
    pub(crate) fn bake(&self) -> Baked {
        let (rig, baked) = (&self.0.rig, self.try_bake().unwrap());
        let hierarchy = rigbake_scene::Hierarchy::new(&baked.scene.nodes);
        let (mut pose, mut exact) = (rig.pose(), Vertices::default());
        for ((rig_clip, clip), report) in rig.clips().iter().zip(&baked.scene.clips).zip(&baked.report.clips) {
            assert!(report.error <= baked.report.tolerance);
            let mut posture = Posture::at_rest(&baked.scene, &hierarchy);
            for time in (0..rig_clip.frame_count()).map(|frame| rig_clip.frame_time(frame)) {
                rig.evaluate(rig_clip, time, &mut pose).unwrap();
                posture.play(&baked.scene, &hierarchy, &clip.channels, time);
                for node in (0..rig.scene().nodes.len()).filter(|&node| rig.scene().nodes[node].mesh.is_some()) {
                    rig.vertices(&pose, node, &mut exact).unwrap();
                    let gaps = played_vertices(&baked, &posture, node).into_iter();
                    let error = gaps
                        .map(|(vertex, played)| f64::from(exact.positions[vertex].distance(played)))
                        .fold(0.0, f64::max);
                    assert!(
                        error <= report.error + 2e-6 * baked.report.diagonal,
                        "{error} at {time} s, but {report:?}"
                    );
                }
            }
        }
        baked
    }
}

/// Each vertex that is drawn for a node's mesh, by its index in the whole mesh. One on a seam is there for each piece.
pub(crate) fn played_vertices(baked: &Baked, posture: &Posture, node: usize) -> Vec<(usize, glam::Vec3)> {
    let positions = |node: usize| {
        let mut played = Vertices::default();
        posture.vertices(&baked.scene, node, &mut played);
        played.positions
    };
    match baked.report.meshes.iter().find(|mesh| mesh.pieces.first().is_some_and(|piece| piece.node == node)) {
        Some(cut) => cut
            .pieces
            .iter()
            .flat_map(|it| it.vertices.iter().map(|&vertex| vertex as usize).zip(positions(it.node)))
            .collect(),
        None => positions(node).into_iter().enumerate().collect(),
    }
}

/// A channel of a baked clip.
pub(crate) fn channel(baked: &Baked, clip: usize, target: Target) -> &Channel {
    baked.scene.clips[clip].channels.iter().find(|channel| channel.target == target).unwrap()
}

/// Runs `body` on the example character, with `files` beside the script.
pub(crate) fn try_on_character(body: &str, files: &[(&str, &[u8])]) -> Result<Script, Fault> {
    let character: &[u8] = include_bytes!("../../../../assets/character.glb");
    try_run(
        &format!("scene = rig.load('character.glb') {body}"),
        &[&[("character.glb", character)], files].concat(),
        &options(),
    )
}

#[track_caller]
pub(crate) fn on_character(body: &str) -> Script {
    try_on_character(body, &[]).unwrap()
}

impl Script {
    /// A pose of the clip with this name.
    pub(crate) fn pose_of(&self, clip: &str, time: f64) -> Pose {
        let (rig, mut pose) = (&self.0.rig, self.0.rig.pose());
        rig.evaluate(&rig.clips()[rig.find_clip(clip).unwrap()], time, &mut pose).unwrap();
        pose
    }

    /// The JSON of the file that it bakes to, with the notes of the bake.
    pub(crate) fn written(&self, contents: rigbake_host::Contents) -> (serde_json::Value, Vec<String>) {
        let mut job = rigbake_host::Job::new("main.lua".into(), "out.gltf".into(), options());
        (job.dry_run, job.contents) = (true, contents);
        let outcome = job.export(&self.0).unwrap();
        (serde_json::from_slice(&outcome.files[0].1).unwrap(), outcome.report.notes)
    }
}
