//! One script over several models.

mod report;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rigbake_host::{Contents, Job, ModelCache, Outcome};
use rigbake_rig::{Fault, FaultKind};

use crate::cli::flags::{BakeFlags, glb_in};
use crate::cli::terminal;

/// As much as the main thread has, so that a model bakes in a batch if it does alone.
const STACK_BYTES: usize = 8 << 20;

/// One model's bake, done.
struct Finished<'a> {
    model: &'a Path,
    job: Job,
    result: Result<Outcome, Fault>,
    touched: Vec<PathBuf>,
    elapsed: Duration,
}

/// Says what is wrong with the command line, if the models cannot all go into `folder`.
pub(crate) fn check(models: &[PathBuf], folder: &Path) -> Result<(), String> {
    if folder.is_file() || (!folder.is_dir() && rigbake_host::has_model_name(folder)) {
        return Err(format!("{} names a file; with several models, give -o a folder", folder.display()));
    }
    let mut taken = HashMap::new();
    for model in models {
        let output = glb_in(folder, model);
        // Many file systems ignore case.
        if let Some(first) = taken.insert(output.to_string_lossy().to_lowercase(), model) {
            let (first, model, output) = (first.display(), model.display(), output.display());
            return Err(format!("{first} and {model} would both be written to {output}; rename one, or bake it apart"));
        }
    }
    Ok(())
}

/// Bakes every model as `template` says, into the folder that is its output. Fails at the end if any did.
pub(crate) fn run(template: &Job, models: &[PathBuf], flags: &BakeFlags) -> Result<(), Fault> {
    let done = AtomicUsize::new(0);
    let all = terminal::with_progress(&done, Some(models.len()), || bake_all(template, models, &done))?;
    report::write(flags, template, &all)?;
    let failed: Vec<_> = all.iter().filter(|it| it.result.is_err()).map(|it| it.model.display().to_string()).collect();
    if failed.is_empty() {
        return Ok(());
    }
    let message = format!("{} of {} models failed: {}", failed.len(), models.len(), failed.join(", "));
    Err(Fault::new(message, "Each one's error is above, and its output is unchanged."))
}

/// Bakes on plain threads, and shows the results in order. In rayon's pool, a bake that waits for its own tasks would
/// steal the next model, until all were in memory at once.
fn bake_all<'a>(template: &Job, models: &'a [PathBuf], done: &AtomicUsize) -> Result<Vec<Finished<'a>>, Fault> {
    let next = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in vec![sender; rayon::current_num_threads().min(models.len())] {
            let work = move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                indices.take_while(|index| *index < models.len()).all(|index| {
                    let finished = bake(template, &models[index]);
                    done.fetch_add(1, Ordering::Relaxed);
                    sender.send((index, finished)).is_ok()
                })
            };
            let started = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            started.map_err(|error| {
                Fault::new(format!("cannot start a thread: {error}"), "Lower --jobs.").of_kind(FaultKind::Limit)
            })?;
        }
        let (mut all, mut early) = (Vec::new(), BTreeMap::new());
        for (index, finished) in results {
            early.insert(index, finished);
            while let Some(finished) = early.remove(&all.len()) {
                show(&finished)?;
                all.push(finished);
            }
        }
        Ok(all)
    })
}

fn bake<'a>(template: &Job, model: &'a Path) -> Finished<'a> {
    let (mut job, started, mut touched) = (template.clone(), Instant::now(), Vec::new());
    (job.output, job.options.input) = (glb_in(&template.output, model), Some(model.into()));
    // A shared cache would hold every model until the end.
    job.options.models = ModelCache::default();
    if job.contents == Contents::SplitClips {
        job.output.set_extension("");
    }
    // The bytes of every model would add up.
    let result = job.run(&mut touched).map(|mut outcome| {
        outcome.files.iter_mut().for_each(|(_, bytes)| *bytes = Vec::new());
        outcome
    });
    job.options.models = ModelCache::default();
    Finished { model, job, result, touched, elapsed: started.elapsed() }
}

fn show(finished: &Finished) -> Result<(), Fault> {
    let named = |fault: &Fault| {
        let mut fault = fault.clone();
        fault.message = format!("{}: {}", finished.model.display(), fault.message);
        fault
    };
    match &finished.result {
        Ok(outcome) => {
            terminal::say(&format!("{}:", finished.model.display()))?;
            outcome.report.warnings.iter().for_each(|warning| terminal::warning(&named(warning)));
            terminal::announce(&finished.job, outcome, finished.elapsed)
        }
        Err(fault) => {
            terminal::error(&named(fault));
            Ok(())
        }
    }
}
