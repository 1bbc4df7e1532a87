//! `rigbake sample`: prints the rig's exact values as JSON.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use rigbake_rig::{Fault, Pose, Rig, RigClip, Role, Value};
use rigbake_scene::Vertices;
use serde::Serialize;
use serde_json::{Map, json};

use crate::cli::flags::{ScriptFlags, number_within};
use crate::cli::side_files::FORMAT;
use crate::cli::terminal;

/// Prints the rig's exact avars, world poses and vertices as JSON, one line for each moment
#[derive(Args)]
pub(crate) struct Sample {
    /// A Lua script, or a plain model
    script: PathBuf,
    /// The model for `rig.load`
    #[arg(long, short, value_name = "MODEL")]
    input: Option<PathBuf>,
    /// A name or index; repeat it for more [default: the first clip, or all with --frames]
    #[arg(long = "clip", value_name = "NAME")]
    clips: Vec<String>,
    /// Seconds; repeat it for more
    #[arg(long = "time", value_name = "T", default_value = "0", value_parser = |text: &str| number_within(text, 0.0, 1e9))]
    times: Vec<f64>,
    /// Samples every frame, in place of --time
    #[arg(long, conflicts_with = "times")]
    frames: bool,
    /// Adds each mesh's positions and normals, in world space
    #[arg(long)]
    vertices: bool,
    #[command(flatten)]
    run: ScriptFlags,
}

#[derive(Serialize)]
struct Moment<'a> {
    format: u32,
    clip: Option<&'a str>,
    time: f64,
    avars: Map<String, serde_json::Value>,
    /// By their KHR_animation_pointer paths, in glTF's units.
    properties: Map<String, serde_json::Value>,
    nodes: Vec<NodeSample<'a>>,
}

#[derive(Serialize)]
struct NodeSample<'a> {
    /// In the baked file; none for a locator.
    index: Option<usize>,
    name: &'a Option<String>,
    world_position: [f64; 3],
    world_rotation: [f64; 4],
    world_scale: [f64; 3],
    /// By column.
    world_matrix: [f64; 16],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    weights: &'a [f64],
    /// Primitive after primitive.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    positions: Vec<[f32; 3]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    normals: Vec<[f32; 3]>,
}

impl Sample {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let loaded = rigbake_host::run(&self.script, &self.run.options(self.input.as_deref()), &mut Vec::new())?;
        let rig = &loaded.rig;
        let mut chosen =
            self.clips.iter().map(|id| Ok(&rig.clips()[rig.find_clip(id)?])).collect::<Result<Vec<_>, Fault>>()?;
        if chosen.is_empty() {
            chosen.extend(rig.clips().iter().take(if self.frames { usize::MAX } else { 1 }));
        }
        let mut moments: Vec<(Option<&RigClip>, f64)> = if chosen.is_empty() { vec![(None, 0.0)] } else { Vec::new() };
        for clip in chosen {
            let every_frame = || (0..clip.frame_count()).map(|frame| clip.frame_time(frame)).collect();
            moments.extend(
                if self.frames { every_frame() } else { self.times.clone() }.into_iter().map(|time| (Some(clip), time)),
            );
        }

        let (mut pose, mut output) = (rig.pose(), BufWriter::with_capacity(1 << 16, std::io::stdout().lock()));
        for (clip, time) in moments {
            // Past its end a clip holds, as it does in an engine.
            if let Some(clip) = clip {
                rig.evaluate(clip, time.min(clip.duration), &mut pose)?;
            }
            let moment = self
                .moment(rig, clip, time, &pose)
                .map_err(|fault| clip.map_or(fault.clone(), |clip| clip.place(fault, time)))?;
            let written =
                serde_json::to_writer(&mut output, &moment).map_err(Into::into).and_then(|()| writeln!(output));
            if written.is_err() {
                return terminal::written(written);
            }
        }
        terminal::written(output.flush())
    }

    fn moment<'a>(
        &self,
        rig: &'a Rig,
        clip: Option<&'a RigClip>,
        time: f64,
        pose: &'a Pose,
    ) -> Result<Moment<'a>, Fault> {
        let mut moment = Moment {
            format: FORMAT,
            clip: clip.map(|clip| &*clip.label),
            time,
            avars: Map::new(),
            properties: Map::new(),
            nodes: Vec::new(),
        };
        for (index, variable) in rig.blueprint().variables.iter().enumerate() {
            let value = pose.property(&rig.blueprint().variable_property(index));
            let components = |width: usize| json!(value.lanes().to_array()[..width]);
            match (&variable.role, value) {
                (Role::Avar, Value::Number(number)) => moment.avars.insert(variable.name.clone(), json!(number)),
                (Role::Avar, _) => moment.avars.insert(variable.name.clone(), components(value.value_type().width())),
                (Role::Pointer(width), _) => moment.properties.insert(variable.name.clone(), components(*width)),
                _ => None,
            };
        }
        let mut vertices = Vertices::default();
        for (node, index) in rig.scene().export_indices().into_iter().enumerate() {
            if self.vertices {
                rig.vertices(pose, node, &mut vertices)?;
            }
            let world = pose.world_trs(node);
            moment.nodes.push(NodeSample {
                index,
                name: &rig.scene().nodes[node].name,
                world_position: world.translation.into(),
                world_rotation: world.rotation.into(),
                world_scale: world.scale.into(),
                world_matrix: glam::DMat4::from(pose.world(node)).to_cols_array(),
                weights: pose.weights(node),
                positions: vertices.positions.iter().map(|position| position.to_array()).collect(),
                normals: vertices.normals.iter().map(|normal| normal.to_array()).collect(),
            });
        }
        Ok(moment)
    }
}
