//! `rigbake retarget`: puts the clips of other files on a model, with no script.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use rigbake_host::{MapTarget, MotionImport, MotionReport};
use rigbake_rig::Fault;

use crate::cli::flags::{BakeFlags, ScriptFlags};
use crate::cli::side_files;
use crate::cli::terminal::{self, one_line, short, table};

/// Puts the clips of other files on a model, with feet planted, and bakes it
#[derive(Args)]
pub(crate) struct Retarget {
    /// The character: a glTF, VRM or FBX file
    model: PathBuf,
    /// FBX, BVH, glTF or VRMA files, or patterns such as "mocap/*.fbx"
    #[arg(required = true, value_name = "MOTION")]
    motions: Vec<PathBuf>,
    /// A folder, or a .glb, .gltf or .vrm file [default: out/MODEL.glb]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Has a joint of the motion move a joint of the model or, with nothing after =, none; repeat it for more
    #[arg(long, value_name = "SOURCE=TARGET", value_parser = pair)]
    map: Vec<(String, String)>,
    /// Brings only the takes that have this in their names
    #[arg(long, value_name = "TEXT")]
    take: Option<String>,
    /// Whether to plant the feet [default: unless keys are copied]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    lock_feet: Option<bool>,
    #[command(flatten)]
    bake: BakeFlags,
    #[command(flatten)]
    run: ScriptFlags,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.rsplit_once('=').filter(|(source, _)| !source.is_empty());
    pair.map(|(source, target)| (source.into(), target.into()))
        .ok_or("write SOURCE=TARGET, as in --map LeftToeBase=ball_l")
}

impl Retarget {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let job = self.bake.job(&self.model, self.output.as_deref(), self.run.options(None));
        let mut request = MotionImport::default();
        (request.paths, request.takes, request.lock_feet) = (self.motions, self.take, self.lock_feet);
        request.fps = job.options.settings.fps;
        let target = |name: String| if name.is_empty() { MapTarget::Dropped } else { MapTarget::Named(name) };
        request.map = self.map.into_iter().map(|(source, name)| (source, target(name))).collect();

        let (started, mut touched) = (Instant::now(), Vec::new());
        let loaded = rigbake_host::retarget(&self.model, &request, &job.options, &mut touched)?;
        for (index, motion) in loaded.motions.iter().enumerate() {
            terminal::say(&describe(motion, &loaded.motions[..index]))?;
        }
        let outcome = terminal::with_progress(&job.options.frames, None, || job.export(&loaded))?;
        side_files::write(&self.bake, &job, &outcome, &touched)?;
        outcome.report.warnings.iter().for_each(terminal::warning);
        terminal::announce(&job, &outcome, started.elapsed())
    }
}

/// A map that an earlier file had is not shown again.
fn describe(motion: &MotionReport, earlier: &[MotionReport]) -> String {
    let mut text = format!("{}: {}\n", motion.file.display(), motion.method);
    if let Some(same) = earlier.iter().find(|other| other.pairs == motion.pairs) {
        text += &format!("  with the map of {}\n", same.file.display());
    } else {
        let rows = motion.pairs.iter().map(|[from, to]| vec![one_line(from), "->".into(), one_line(to)]);
        text += &table(&rows.collect::<Vec<_>>(), 3);
        for (names, owner) in motion.unmapped.iter().zip(["motion", "model"]).filter(|(names, _)| !names.is_empty()) {
            text += &format!("  unmapped in the {owner}: {}\n", one_line(&names.join(", ")));
        }
    }
    for (name, slide) in &motion.clips {
        let slide = slide.map(|slide| format!(": foot slide {} cm", short((slide * 1e4).round() / 100.0)));
        text += &format!("  clip {name:?}{}\n", slide.unwrap_or_default());
    }
    text
}
