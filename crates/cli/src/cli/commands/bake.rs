//! `rigbake bake`: bakes one script, for one model or a batch.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use rigbake_rig::Fault;

use crate::cli::flags::{BakeFlags, ScriptFlags, is_folder, wrong_usage};
use crate::cli::{batch, side_files, terminal};

/// Runs a script and writes its motion as plain glTF animation
#[derive(Args)]
pub(crate) struct Bake {
    /// A Lua script, or a plain model
    script: PathBuf,
    /// The model for `rig.load`; repeat it to bake several
    #[arg(long, short, value_name = "MODEL")]
    input: Vec<PathBuf>,
    /// A folder, or for one model a .glb, .gltf, .vrm or .vrma file; for images, also a .gif, a .png sheet or
    /// frame_###.png [default: out/SCRIPT.glb, or out/]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    bake: BakeFlags,
    #[command(flatten)]
    run: ScriptFlags,
}

impl Bake {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let names_folder = self.output.as_deref().is_some_and(is_folder);
        if self.input.len() > 1 || (self.input.len() == 1 && names_folder) {
            let folder = self.output.as_deref().unwrap_or(Path::new("out"));
            if let Err(problem) = batch::check(&self.input, folder) {
                wrong_usage(&problem);
            }
            let template = self.bake.template(&self.script, folder.into(), self.run.options(None));
            return batch::run(&template, &self.input, &self.bake);
        }
        let job = self.bake.job(
            &self.script,
            self.output.as_deref(),
            self.run.options(self.input.first().map(PathBuf::as_path)),
        );
        let (started, mut touched) = (Instant::now(), Vec::new());
        let outcome = terminal::with_progress(&job.options.frames, None, || job.run(&mut touched))?;
        side_files::write(&self.bake, &job, &outcome, &touched)?;
        outcome.report.warnings.iter().for_each(terminal::warning);
        terminal::announce(&job, &outcome, started.elapsed())?;
        // The job holds the parsed model, and the process is about to end.
        std::mem::forget(job);
        Ok(())
    }
}
