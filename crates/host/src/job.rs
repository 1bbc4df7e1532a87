//! One bake from end to end: run the script, bake, encode and write.

use std::path::{Path, PathBuf};

use rigbake_bake::Report;
use rigbake_files::absolute;
use rigbake_rig::{Fault, FaultKind};

use crate::errors::{file_fault, loss_warning};
use crate::export::{Contents, Export, encode};
use crate::images::ImageOutput;
use crate::options::RunOptions;
use crate::run::{Loaded, run};

/// Replaces a file whole or not at all.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Fault> {
    rigbake_files::write_atomic(path, bytes).map_err(file_fault)
}

/// The whole way from a script to a baked file.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    /// A script, or a plain model.
    pub script: PathBuf,
    /// A `.glb`, `.gltf`, `.vrm` or `.vrma` file or, for a script that returns images, a `.gif`, a `.png` or a numbered
    /// `.png`.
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
    /// What goes into which file.
    pub contents: Contents,
}

/// What a [`Job`] made.
#[non_exhaustive]
pub struct Outcome {
    /// What was measured, with every warning.
    pub report: Report,
    /// The size of the output.
    pub bytes: usize,
    /// What the output holds, in words, when it is images and the report says nothing of it.
    pub images: Option<String>,
    /// Each file with its bytes, whether or not it was written.
    pub files: Vec<(PathBuf, Vec<u8>)>,
}

impl Job {
    /// A job that bakes every clip and writes the file.
    pub fn new(script: PathBuf, output: PathBuf, options: RunOptions) -> Self {
        Self {
            script,
            output,
            options,
            clips: Vec::new(),
            strict: false,
            dry_run: false,
            overwrite_input: false,
            contents: Contents::Model,
        }
    }

    /// Runs the script, bakes and writes. Any failure leaves the earlier output as it was.
    ///
    /// `touched` receives every file that was read or looked for, also on failure.
    pub fn run(&self, touched: &mut Vec<PathBuf>) -> Result<Outcome, Fault> {
        self.export(&run(&self.script, &self.options, touched)?)
    }

    /// Bakes and writes a script that has already run.
    pub fn export(&self, loaded: &Loaded) -> Result<Outcome, Fault> {
        let spelling = self.options.spelling;
        self.check_output(&self.output, loaded)?;
        let mut baked = loaded.bake(&self.clips, &self.options)?;
        baked.report.warnings.extend(loaded.document.misnaming(&self.output).map(loss_warning));
        if let Some(warning) = baked.report.warnings.first().filter(|_| self.strict) {
            let mut fault = warning.clone();
            let strict = spelling.name("strict");
            fault.help = format!("{} Without {strict} this is only a warning.", fault.help).trim_start().into();
            return Err(fault);
        }
        let images = loaded.images.as_ref().map(|drawn| ImageOutput::encode(drawn, &self.output, &self.options));
        let (files, images) = match images.transpose()?.flatten() {
            Some(ImageOutput { files, summary }) => (files, Some(summary)),
            None => {
                let export =
                    Export { loaded, output: &self.output, contents: self.contents, clips: &self.clips, spelling };
                (encode(&export, &mut baked)?, None)
            }
        };
        // The names of a numbered sequence are known only now.
        files.iter().try_for_each(|(path, _)| self.check_output(path, loaded))?;
        self.options.check_cancel()?;
        if !self.dry_run {
            files.iter().try_for_each(|(path, bytes)| rigbake_files::write_atomic(path, bytes)).map_err(file_fault)?;
        }
        Ok(Outcome { report: baked.report, bytes: files.iter().map(|(_, bytes)| bytes.len()).sum(), images, files })
    }

    /// Writes a file that goes with the output, such as a report, unless that would replace an input or the output.
    pub fn write_beside(&self, path: &Path, contents: &str, touched: &[PathBuf]) -> Result<(), Fault> {
        if is_among(path, touched.iter().chain([&self.output])) {
            let message = format!("{} is one of this bake's own models or scripts", path.display());
            return Err(Fault::new(message, "Choose another name for it.").of_kind(FaultKind::File));
        }
        write_file(path, contents.as_bytes())
    }

    fn check_output(&self, output: &Path, loaded: &Loaded) -> Result<(), Fault> {
        if self.overwrite_input {
            return Ok(());
        }
        let [other, overwrite] = ["output", "overwrite_input"].map(|setting| self.options.spelling.name(setting));
        let help = format!("Choose another file with {other}, or add {overwrite} to replace it.");
        check_not_an_input(output, &loaded.files, &help)
    }
}

/// Fails, with this help, if writing `output` would replace one of `inputs`.
pub fn check_not_an_input(output: &Path, inputs: &[PathBuf], help: &str) -> Result<(), Fault> {
    if is_among(output, inputs) {
        let message = format!("the output {} is also an input", output.display());
        return Err(Fault::new(message, help).of_kind(FaultKind::File));
    }
    Ok(())
}

/// Whether a path names one of these files, however each is spelt.
fn is_among<'a>(path: &Path, files: impl IntoIterator<Item = &'a PathBuf>) -> bool {
    let path = absolute(path);
    files.into_iter().any(|file| absolute(file) == path)
}
