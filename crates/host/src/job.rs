use std::path::{Path, PathBuf};

use rigbake_bake::Report;
use rigbake_files::absolute;
use rigbake_rig::{Fault, Spelling};

use crate::images::ImageOutput;
use crate::session::file_fault;
use crate::{Loaded, RunOptions, run};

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
    /// A `.glb` or `.gltf` file or, for a script that returns images, a `.gif`, a `.png` or a numbered `.png`.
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
    /// What the output holds, in words, when it is images and the report says nothing of it.
    pub images: Option<String>,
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
        let spelling = self.options.spelling;
        if !self.overwrite_input {
            refuse_to_replace(&self.output, &loaded.files, spelling)?;
        }
        let baked = loaded.bake(&self.clips, &self.options)?;
        if let Some(warning) = baked.report.warnings.first().filter(|_| self.strict) {
            let mut fault = warning.clone();
            let strict = spelling.name("strict");
            fault.help = format!("{} Without {strict} this is only a warning.", fault.help).trim_start().into();
            return Err(fault);
        }
        let images = loaded.film.as_ref().map(|film| ImageOutput::encode(film, &self.output, &self.options));
        let (files, images) = match images.transpose()?.flatten() {
            Some(ImageOutput { files, summary }) => (files, Some(summary)),
            None => {
                let bytes = rigbake_gltf::encode_for(
                    &loaded.document,
                    &baked.scene,
                    &self.output,
                    loaded.compression(),
                    loaded.reader(),
                )
                .map_err(|error| {
                    Fault::new(error.to_string(), error.help_with(&|name, value| spelling.with_value(name, value)))
                })?;
                (vec![(self.output.clone(), bytes)], None)
            }
        };
        if !self.overwrite_input {
            files.iter().try_for_each(|(path, _)| refuse_to_replace(path, &loaded.files, spelling))?;
        }
        self.options.check_cancel()?;
        if !self.dry_run {
            files.iter().try_for_each(|(path, bytes)| rigbake_files::write_atomic(path, bytes)).map_err(file_fault)?;
        }
        Ok(Outcome { report: baked.report, bytes: files.iter().map(|(_, bytes)| bytes.len()).sum(), images })
    }

    /// Writes a file that goes with the output, such as a report, unless that would replace an input or the output.
    pub fn write_beside(&self, path: &Path, contents: &str, touched: &[PathBuf]) -> Result<(), Fault> {
        if touched.iter().chain([&self.output]).any(|taken| absolute(taken) == absolute(path)) {
            let message = format!("{} is one of this bake's own models or scripts", path.display());
            return Err(Fault::new(message, "Choose another name for it."));
        }
        write_file(path, contents.as_bytes())
    }
}

fn refuse_to_replace(output: &Path, touched: &[PathBuf], spelling: Spelling) -> Result<(), Fault> {
    let target = absolute(output);
    if touched.iter().any(|file| absolute(file) == target) {
        return Err(Fault::new(
            format!("the output {} is also an input", output.display()),
            format!(
                "Choose another file with {}, or add {} to replace it.",
                spelling.name("output"),
                spelling.name("overwrite_input")
            ),
        ));
    }
    Ok(())
}
