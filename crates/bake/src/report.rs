//! What a bake tells its caller. These fields are the JSON of a report, so none may go or change its meaning.

use rigbake_rig::Fault;
use serde::{Serialize, Serializer};

/// What a bake made and measured. Lengths are in world space, in the model's own unit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The engine profile.
    pub engine: &'static str,
    /// Of the box around the scene at rest.
    pub diagonal: f64,
    /// As a length.
    pub tolerance: f64,
    /// When the tolerance was to hold: `always` or `frames`.
    pub tolerance_at: &'static str,
    /// The greatest error in any clip.
    pub error: f64,
    /// The greatest of the clips' errors between frames.
    pub error_between_frames: Option<f64>,
    /// The rate at which to import the output into Godot, under a profile that is meant for Godot.
    pub import_fps: Option<f64>,
    /// What each engine that the profile is meant for will show.
    pub engines: Vec<EngineReport>,
    /// In the order of the output.
    pub clips: Vec<ClipReport>,
    /// Those that are deformed.
    pub meshes: Vec<MeshReport>,
    /// What may not be as the script meant.
    #[serde(serialize_with = "as_records")]
    pub warnings: Vec<Fault>,
    /// What is as it should be, but worth knowing.
    pub notes: Vec<String>,
}

/// One clip of a [`Report`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClipReport {
    /// Its name, or its index after `#`.
    pub name: String,
    /// Seconds.
    pub duration: f64,
    /// Frames in a second.
    pub fps: f64,
    /// The frames that were measured, both ends included.
    pub frames: usize,
    /// In the output.
    pub channels: usize,
    /// Those of its channels that are not copies from the input.
    pub baked_channels: usize,
    /// Over all its channels.
    pub keys: usize,
    /// The morph targets that it animates.
    pub targets: usize,
    /// Of its times and values.
    pub bytes: usize,
    /// The farthest that any vertex or node was from the rig when the output was played as the profile's engine plays
    /// it. Where the tolerance could not be held between frames, this is the error at frames.
    pub error: f64,
    /// The same at any moment but the instant of a jump, held or not. `None` when only frames were measured.
    pub error_between_frames: Option<f64>,
    /// Where that was, unless the error is zero.
    pub worst: Option<Worst>,
    /// The greatest error of a value that is not a length, as a fraction of that value's range.
    pub property_error: f64,
    /// For a loop, the farthest that anything is from its first pose at the end.
    pub seam: Option<f64>,
}

/// One engine of a [`Report`]: the worst of all clips, played by a model of that engine.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EngineReport {
    /// The name of its own profile.
    pub engine: &'static str,
    /// See [`ClipReport::error`].
    pub error: f64,
    /// See [`ClipReport::error_between_frames`].
    pub error_between_frames: Option<f64>,
    /// The widest angle between a deformed mesh's normal and the rig's.
    pub normal_degrees: f64,
}

/// One deformed mesh of a [`Report`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeshReport {
    /// The node that has it.
    pub node: String,
    /// Over all its primitives.
    pub vertices: usize,
    /// How it is stored: `"morph"`, `"skin"` or `"regions"`.
    pub method: &'static str,
    /// If it was cut, the nodes that draw it.
    #[doc(hidden)]
    #[serde(rename = "nodes", serialize_with = "count_nodes")]
    pub pieces: Vec<MeshPiece>,
    /// About what its joints, targets and their keys add to the file.
    pub bytes: usize,
    /// What they take on the graphics card, where a target has three floats for each attribute of every vertex.
    pub gpu_bytes: usize,
    /// The joints that the bake added.
    pub joints: usize,
    /// With added joints, the root mean square of its vertices' distances from the rig before corrective targets.
    pub skin_rms: Option<f64>,
    /// The greatest of those distances.
    pub skin_error: Option<f64>,
    /// The morph targets that the bake added, over all its nodes.
    pub targets: usize,
    /// The farthest that any of its vertices was from the rig.
    pub error: f64,
    /// The widest angle between any of its normals and the rig's.
    pub normal_degrees: f64,
    /// The same two in each engine that the profile is meant for. Under `portable`, what an engine loses in storing
    /// the targets is measured on a sample of the frames.
    pub engines: Vec<MeshInEngine>,
}

/// A mesh's morph targets as one engine stores and blends them, over node motion that follows glTF's rules.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MeshInEngine {
    /// Written as the name of its profile.
    #[serde(serialize_with = "as_name")]
    pub engine: crate::Engine,
    /// See [`MeshReport::error`].
    pub error: f64,
    /// See [`MeshReport::normal_degrees`].
    pub normal_degrees: f64,
}

fn as_name<S: Serializer>(engine: &crate::Engine, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(engine.name())
}

/// Where a clip's error is greatest.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Worst {
    /// The node, or the node of the mesh.
    pub node: String,
    /// From 0.
    pub frame: usize,
}

fn as_records<S: Serializer>(warnings: &[Fault], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Record<'a> {
        message: &'a str,
        help: &'a str,
        file: Option<String>,
        line: Option<usize>,
    }
    serializer.collect_seq(warnings.iter().map(|warning| Record {
        message: &warning.message,
        help: &warning.help,
        file: warning.origin.as_ref().map(|origin| origin.file.display().to_string()),
        line: warning.origin.as_ref().map(|origin| origin.line),
    }))
}

/// One of the nodes that a mesh was cut into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshPiece {
    /// In the baked scene.
    pub node: usize,
    /// The vertex of the whole mesh that each of its own is.
    pub vertices: Vec<u32>,
}

fn count_nodes<S: serde::Serializer>(pieces: &[MeshPiece], serializer: S) -> Result<S::Ok, S::Error> {
    pieces.len().max(1).serialize(serializer)
}
