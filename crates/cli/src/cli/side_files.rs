//! The report and the depfile that go with a bake.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use rigbake_bake::Report;
use rigbake_files::{plain_windows_path, starts_with_drive};
use rigbake_host::{Contents, Job, Outcome};
use rigbake_rig::{Fault, FaultKind};
use serde::Serialize;

use crate::cli::flags::BakeFlags;
use crate::cli::terminal;

/// The version of the JSON in reports and samples. It rises only when a field changes its meaning or goes.
pub(crate) const FORMAT: u32 = 1;

/// The JSON of one bake's report.
#[derive(Serialize)]
pub(crate) struct ReportFile<'a> {
    format: u32,
    output: String,
    bytes: usize,
    #[serde(flatten)]
    report: &'a Report,
}

impl<'a> ReportFile<'a> {
    pub(crate) fn new(job: &Job, outcome: &'a Outcome) -> Self {
        Self { format: FORMAT, output: job.output.display().to_string(), bytes: outcome.bytes, report: &outcome.report }
    }
}

/// Writes those that the flags ask for.
pub(crate) fn write(flags: &BakeFlags, job: &Job, outcome: &Outcome, touched: &[PathBuf]) -> Result<(), Fault> {
    write_report(flags, job, &ReportFile::new(job, outcome), touched)?;
    if let Some(path) = flags.depfile.as_ref().filter(|_| !job.dry_run) {
        job.write_beside(path, &rules(job, outcome, touched)?, touched)?;
    }
    Ok(())
}

pub(crate) fn write_report(
    flags: &BakeFlags,
    job: &Job,
    report: &impl Serialize,
    touched: &[PathBuf],
) -> Result<(), Fault> {
    match &flags.report {
        Some(_) if flags.prints_report() => terminal::written(std::io::stdout().write_all(pretty(report)?.as_bytes())),
        Some(path) if !job.dry_run => job.write_beside(path, &pretty(report)?, touched),
        _ => Ok(()),
    }
}

fn pretty(report: &impl Serialize) -> Result<String, Fault> {
    Ok(serde_json::to_string_pretty(report).map_err(|error| Fault::new(error.to_string(), ""))? + "\n")
}

/// A Make rule for each file of a bake.
pub(crate) fn rules(job: &Job, outcome: &Outcome, touched: &[PathBuf]) -> Result<String, Fault> {
    if job.contents != Contents::SplitClips {
        return depfile(&job.output, touched);
    }
    outcome.files.iter().map(|(file, _)| depfile(file, touched)).collect()
}

/// A Make rule. Files that were looked for and not found are left out, since a build tool would stop on them.
pub(crate) fn depfile(output: &Path, touched: &[PathBuf]) -> Result<String, Fault> {
    let inputs: BTreeSet<_> = touched.iter().filter(|file| file.exists()).collect();
    let mut text = escape(output)? + ":";
    for input in inputs {
        text += &format!(" \\\n  {}", escape(input)?);
    }
    Ok(text + "\n")
}

fn escape(path: &Path) -> Result<String, Fault> {
    escape_for(&path.display().to_string(), cfg!(windows))
}

fn escape_for(path: &str, is_windows: bool) -> Result<String, Fault> {
    let text = if is_windows { plain_windows_path(path) } else { path.into() };
    if text.contains(char::is_control) {
        return Err(Fault::new(
            format!("a depfile cannot name {path:?}"),
            "Rename the file without control characters.",
        )
        .of_kind(FaultKind::File));
    }
    // The colon of a Windows drive is left as it is; build tools know it by its position.
    let escaped = text.chars().enumerate().map(|(index, c)| match c {
        ':' if index == 1 && is_windows && starts_with_drive(&text) => c.to_string(),
        ' ' | '#' | ':' => format!("\\{c}"),
        '$' => "$$".into(),
        _ => c.to_string(),
    });
    Ok(escaped.collect())
}

#[test]
fn a_depfile_names_windows_paths_as_build_tools_read_them() {
    for (path, is_windows, wanted) in [
        (r"\\?\C:\My Art\a#1.bin", true, r"C:/My\ Art/a\#1.bin"),
        (r"\\?\UNC\nas\art$\a.bin", true, "//nas/art$$/a.bin"),
        (r"d:\rigs\..\a.lua", true, "d:/rigs/../a.lua"),
        (r"out\a.glb", true, "out/a.glb"),
        ("c:/a.lua", false, r"c\:/a.lua"),
    ] {
        assert_eq!(escape_for(path, is_windows).as_deref(), Ok(wanted));
    }
}
