//! `rigbake view`: opens the window.

use std::path::PathBuf;

use clap::Args;
use rigbake_rig::Fault;

use crate::cli::flags::{PollFlag, QualityFlags, ScriptFlags};

/// Opens a live window on a script or a plain model
#[derive(Args)]
pub(crate) struct View {
    /// A Lua script, or a .glb, .gltf, .vrm or .vrma file; without one, the window asks
    file: Option<PathBuf>,
    /// The model for `rig.load`
    #[arg(long, short, value_name = "MODEL")]
    input: Option<PathBuf>,
    #[command(flatten)]
    poll: PollFlag,
    #[command(flatten)]
    quality: QualityFlags,
    #[command(flatten)]
    run: ScriptFlags,
}

impl View {
    pub(crate) fn run(self) -> Result<(), Fault> {
        rigbake_viewer::open_window(
            self.file,
            self.quality.apply(self.run.options(self.input.as_deref())),
            self.poll.interval(),
        )
    }
}
