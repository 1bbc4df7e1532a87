//! The report and the depfile that go with a bake.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rigbake_bake::Report;
use rigbake_host::{Job, Outcome};
use rigbake_rig::Fault;
use serde::Serialize;

use crate::flags::BakeFlags;

#[derive(Serialize)]
struct ReportFile<'a> {
    /// Rises only when a field changes its meaning or goes.
    format: u32,
    output: String,
    bytes: usize,
    #[serde(flatten)]
    report: &'a Report,
}

/// Writes those that the flags ask for.
pub(crate) fn write(flags: &BakeFlags, job: &Job, outcome: &Outcome, touched: &[PathBuf]) -> Result<(), Fault> {
    if job.dry_run {
        return Ok(());
    }
    if let Some(path) = &flags.report {
        let file = ReportFile {
            format: 1,
            output: job.output.display().to_string(),
            bytes: outcome.bytes,
            report: &outcome.report,
        };
        let json = serde_json::to_string_pretty(&file).map_err(|error| Fault::new(error.to_string(), ""))?;
        job.write_beside(path, &(json + "\n"), touched)?;
    }
    if let Some(path) = &flags.depfile {
        job.write_beside(path, &depfile(&job.output, touched)?, touched)?;
    }
    Ok(())
}

/// Files that were looked for and not found are left out, since a build tool would stop for want of them.
fn depfile(output: &Path, touched: &[PathBuf]) -> Result<String, Fault> {
    let inputs: BTreeSet<_> = touched.iter().filter(|file| file.exists()).collect();
    let mut text = escape(output)? + ":";
    for input in inputs {
        text += &format!(" \\\n  {}", escape(input)?);
    }
    Ok(text + "\n")
}

fn escape(path: &Path) -> Result<String, Fault> {
    let text = path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
    if text.contains(char::is_control) {
        return Err(Fault::new(
            format!("a depfile cannot name {path:?}"),
            "Rename the file without control characters.",
        ));
    }
    // The colon of a Windows drive is left as it is; build tools know it by its place.
    let escaped = text.chars().enumerate().map(|(place, c)| match c {
        ':' if place == 1 && cfg!(windows) => c.to_string(),
        ' ' | '#' | ':' => format!("\\{c}"),
        '$' => "$$".into(),
        _ => c.to_string(),
    });
    Ok(escaped.collect())
}
