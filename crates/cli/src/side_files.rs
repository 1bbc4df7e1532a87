//! The report and the depfile that go with a bake.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use rigbake_bake::Report;
use rigbake_host::{Job, Outcome};
use rigbake_rig::Fault;
use serde::Serialize;
use serde_json::json;

use crate::batch::Finished;
use crate::flags::BakeFlags;
use crate::terminal;

/// Rises only when a field changes its meaning or goes.
pub(crate) const FORMAT: u32 = 1;

#[derive(Serialize)]
struct ReportFile<'a> {
    format: u32,
    output: String,
    bytes: usize,
    #[serde(flatten)]
    report: &'a Report,
}

/// Writes those that the flags ask for.
pub(crate) fn write(flags: &BakeFlags, job: &Job, outcome: &Outcome, touched: &[PathBuf]) -> Result<(), Fault> {
    let output = job.output.display().to_string();
    let file = ReportFile { format: FORMAT, output, bytes: outcome.bytes, report: &outcome.report };
    write_report(flags, job, &file, touched)?;
    if let Some(path) = flags.depfile.as_ref().filter(|_| !job.dry_run) {
        job.write_beside(path, &depfile(&job.output, touched)?, touched)?;
    }
    Ok(())
}

/// The same for a batch, whether or not all of it succeeded.
pub(crate) fn write_batch(flags: &BakeFlags, pattern: &Job, all: &[Finished]) -> Result<(), Fault> {
    // A script that fails early has not touched its model.
    let own = all.iter().flat_map(|it| it.touched.iter().cloned().chain([it.model.into(), it.job.output.clone()]));
    let own: Vec<_> = own.collect();
    let models: Vec<_> = all.iter().map(batch_entry).collect();
    write_report(flags, pattern, &json!({ "format": FORMAT, "models": models }), &own)?;
    if let Some(path) = flags.depfile.as_ref().filter(|_| !pattern.dry_run) {
        let rules: Result<String, _> = all.iter().map(|it| depfile(&it.job.output, &it.touched)).collect();
        pattern.write_beside(path, &rules?, &own)?;
    }
    Ok(())
}

fn write_report(flags: &BakeFlags, job: &Job, report: &impl Serialize, touched: &[PathBuf]) -> Result<(), Fault> {
    match &flags.report {
        Some(_) if flags.prints_report() => terminal::written(std::io::stdout().write_all(pretty(report)?.as_bytes())),
        Some(path) if !job.dry_run => job.write_beside(path, &pretty(report)?, touched),
        _ => Ok(()),
    }
}

fn batch_entry(finished: &Finished) -> serde_json::Value {
    let (model, output) = (finished.model.display().to_string(), finished.job.output.display().to_string());
    match &finished.result {
        Ok(Outcome { report, bytes, .. }) => {
            let mut entry = json!(ReportFile { format: FORMAT, output, bytes: *bytes, report });
            entry["model"] = model.into();
            entry
        }
        Err(Fault { message, help, origin, .. }) => {
            let (file, line) = origin.as_ref().map(|origin| (origin.file.display().to_string(), origin.line)).unzip();
            let failure = json!({ "message": message, "help": help, "file": file, "line": line });
            json!({ "model": model, "output": output, "failure": failure })
        }
    }
}

fn pretty(report: &impl Serialize) -> Result<String, Fault> {
    Ok(serde_json::to_string_pretty(report).map_err(|error| Fault::new(error.to_string(), ""))? + "\n")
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
