//! `rigbake watch`: bakes again on each save.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Instant;

use clap::Args;
use rigbake_rig::Fault;

use crate::cli::flags::{BakeFlags, PollFlag, ScriptFlags};
use crate::cli::{side_files, terminal};

/// Bakes, and bakes again whenever a file that the script read changes
#[derive(Args)]
pub(crate) struct Watch {
    /// A Lua script
    script: PathBuf,
    /// The model for `rig.load`
    #[arg(long, short, value_name = "MODEL")]
    input: Option<PathBuf>,
    /// A .glb, .gltf, .vrm or .vrma file; for images, also a .gif, a .png sheet or frame_###.png
    /// [default: out/SCRIPT.glb]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    poll: PollFlag,
    #[command(flatten)]
    bake: BakeFlags,
    #[command(flatten)]
    run: ScriptFlags,
}

impl Watch {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let first = self.bake.job(&self.script, self.output.as_deref(), self.run.options(self.input.as_deref()));
        terminal::say(&format!("watching {}; Ctrl+C stops", self.script.display()))?;
        let watch = rigbake_host::Watch::with_spelling(self.poll.interval(), first.options.spelling)?;
        watch.run(&first.options, Some(&first.output), |options| {
            let (mut job, started, mut touched) = (first.clone(), Instant::now(), Vec::new());
            job.options = options;
            let outcome = job.run(&mut touched);
            match outcome.and_then(|outcome| side_files::write(&self.bake, &job, &outcome, &touched).map(|()| outcome))
            {
                Ok(outcome) => {
                    outcome.report.warnings.iter().for_each(terminal::warning);
                    return terminal::announce(&job, &outcome, started.elapsed());
                }
                // A newer save is about to run, and what this one saw may have been half written.
                Err(_) if job.options.cancel.load(Ordering::Relaxed) => {}
                Err(fault) => {
                    terminal::error(&fault);
                    terminal::remark(&format!("{} is unchanged; waiting for the next save", job.output.display()));
                }
            }
            Ok(())
        })
    }
}
