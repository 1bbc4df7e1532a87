use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use rigbake_host::{Job, Outcome};
use rigbake_rig::Fault;

use crate::flags::{BakeFlags, ScriptFlags};
use crate::{side_files, terminal};

/// Runs a script and writes its motion as plain glTF animation
#[derive(Args)]
pub(crate) struct Bake {
    /// A Lua script, or a plain model
    script: PathBuf,
    /// The model for `rig.load`
    #[arg(long, short, value_name = "MODEL")]
    input: Option<PathBuf>,
    /// A .glb or .gltf file; for images, also a .gif, a .png sheet or frame_###.png [default: out/<script>.glb]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    bake: BakeFlags,
    #[command(flatten)]
    run: ScriptFlags,
}

impl Bake {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let job = self.bake.job(&self.script, self.output.as_deref(), self.run.options(self.input.as_deref()));
        let (started, mut touched) = (Instant::now(), Vec::new());
        let outcome = job.run(&mut touched)?;
        side_files::write(&self.bake, &job, &outcome, &touched)?;
        announce(&job, &outcome, started)
    }
}

/// Prints the warnings and the report of a bake that succeeded.
pub(crate) fn announce(job: &Job, outcome: &Outcome, started: Instant) -> Result<(), Fault> {
    outcome.report.warnings.iter().for_each(terminal::warning);
    terminal::say(&format!(
        "{}{} {} ({}) in {:.2} s",
        outcome.images.as_ref().map_or_else(|| terminal::summary(&outcome.report), |images| format!("{images}\n")),
        if job.dry_run { "would write" } else { "wrote" },
        job.output.display(),
        terminal::bytes(outcome.bytes),
        started.elapsed().as_secs_f64()
    ))
}
