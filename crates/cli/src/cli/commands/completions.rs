//! `rigbake completions`: prints a completion script for a shell.

use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use rigbake_rig::Fault;

use crate::cli::{Cli, terminal};

/// Prints a script that makes a shell complete Rigbake's commands and flags
#[derive(Args)]
pub(crate) struct Completions {
    /// For bash, add `source <(rigbake completions bash)` to ~/.bashrc
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "rigbake", &mut script);
        terminal::written(std::io::stdout().write_all(&script))
    }
}
