//! `rigbake reference`: writes the reference pages.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use rigbake_rig::Fault;

use crate::cli::{Cli, reference, terminal};

/// Writes the reference as Markdown, with a plot of each curve and ease
#[derive(Args)]
pub(crate) struct Reference {
    /// The folder to write in; files of the same names are replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Reference {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let files = reference::files(Cli::command())?;
        for (name, text) in &files {
            rigbake_host::write_file(&self.folder.join(name), text.as_bytes())?;
        }
        terminal::say(&format!("Wrote {} files in {}", files.len(), self.folder.display()))
    }
}
