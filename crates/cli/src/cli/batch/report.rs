//! The report and the depfile of a whole batch.

use rigbake_host::Job;
use rigbake_rig::Fault;
use serde_json::json;

use super::Finished;
use crate::cli::flags::BakeFlags;
use crate::cli::side_files::{self, FORMAT, ReportFile, depfile, write_report};

/// Writes those that the flags ask for, whether or not every model succeeded.
pub(super) fn write(flags: &BakeFlags, template: &Job, all: &[Finished]) -> Result<(), Fault> {
    // These must not be overwritten. Each model is listed too, since a script that fails early has not read it.
    let own = all.iter().flat_map(|it| it.touched.iter().cloned().chain([it.model.into(), it.job.output.clone()]));
    let own: Vec<_> = own.collect();
    let models: Vec<_> = all.iter().map(batch_entry).collect();
    write_report(flags, template, &json!({ "format": FORMAT, "models": models }), &own)?;
    if let Some(path) = flags.depfile.as_ref().filter(|_| !template.dry_run) {
        let rules: Result<String, _> = all
            .iter()
            .map(|it| match &it.result {
                Ok(outcome) => side_files::rules(&it.job, outcome, &it.touched),
                Err(_) => depfile(&it.job.output, &it.touched),
            })
            .collect();
        template.write_beside(path, &rules?, &own)?;
    }
    Ok(())
}

fn batch_entry(finished: &Finished) -> serde_json::Value {
    let (model, output) = (finished.model.display().to_string(), finished.job.output.display().to_string());
    match &finished.result {
        Ok(outcome) => {
            let mut entry = json!(ReportFile::new(&finished.job, outcome));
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
