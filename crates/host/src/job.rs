use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use rigbake_bake::Report;
use rigbake_files::absolute;
use rigbake_rig::Fault;

use crate::session::file_fault;
use crate::{Loaded, RunOptions, run};

/// The whole way from a script to a baked file.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    /// A script, or a plain model.
    pub script: PathBuf,
    /// A `.glb` or `.gltf` file.
    pub output: PathBuf,
    /// How to run the script.
    pub options: RunOptions,
    /// The clips to bake; all when empty.
    pub clips: Vec<String>,
    /// Whether a warning is a failure.
    pub strict: bool,
    /// Whether to stop short of writing.
    pub dry_run: bool,
    /// Whether the output may replace a file that the script read.
    pub overwrite_input: bool,
}

/// What a [`Job`] made.
#[non_exhaustive]
pub struct Outcome {
    /// What was measured, with every warning.
    pub report: Report,
    /// The size of the output.
    pub bytes: usize,
}

impl Job {
    /// A job that bakes every clip and writes the file.
    pub fn new(script: PathBuf, output: PathBuf, options: RunOptions) -> Self {
        Self { script, output, options, clips: Vec::new(), strict: false, dry_run: false, overwrite_input: false }
    }

    /// Runs the script, bakes and writes. Any failure leaves the earlier output as it was.
    ///
    /// `touched` receives every file that was read or looked for, also on failure.
    pub fn run(&self, touched: &mut Vec<PathBuf>) -> Result<Outcome, Fault> {
        self.export(&run(&self.script, &self.options, touched)?)
    }

    /// Bakes and writes a script that has already run.
    pub fn export(&self, loaded: &Loaded) -> Result<Outcome, Fault> {
        if !self.overwrite_input {
            refuse_to_replace(&self.output, &loaded.files)?;
        }
        let baked = loaded.bake(&self.clips, &self.options)?;
        if let Some(warning) = baked.report.warnings.first().filter(|_| self.strict) {
            let mut fault = warning.clone();
            fault.help = format!("{} Without --strict this is only a warning.", fault.help).trim_start().into();
            return Err(fault);
        }
        let bytes = rigbake_gltf::encode(&loaded.document, &baked.scene, &self.output)
            .map_err(|error| Fault::new(error.to_string(), error.help()))?;
        if self.options.cancel.load(Ordering::Relaxed) {
            return Err(Fault::cancelled());
        }
        if !self.dry_run {
            rigbake_files::write_atomic(&self.output, &bytes).map_err(file_fault)?;
        }
        Ok(Outcome { report: baked.report, bytes: bytes.len() })
    }

    /// Writes a file that goes with the output, such as a report, unless that would replace an input or the output.
    pub fn write_beside(&self, path: &Path, contents: &str, touched: &[PathBuf]) -> Result<(), Fault> {
        if touched.iter().chain([&self.output]).any(|taken| absolute(taken) == absolute(path)) {
            let message = format!("{} is one of this bake's own models or scripts", path.display());
            return Err(Fault::new(message, "Choose another name for it."));
        }
        rigbake_files::write_atomic(path, contents.as_bytes()).map_err(file_fault)
    }
}

fn refuse_to_replace(output: &Path, touched: &[PathBuf]) -> Result<(), Fault> {
    let target = absolute(output);
    if touched.iter().any(|file| absolute(file) == target) {
        return Err(Fault::new(
            format!("the output {} is also an input", output.display()),
            "Choose another file with -o, or add --overwrite-input to replace it.",
        ));
    }
    Ok(())
}
