//! One script over several models.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rigbake_host::{Job, ModelCache, Outcome};
use rigbake_rig::Fault;

use crate::commands::bake::announce;
use crate::flags::{BakeFlags, glb_in};
use crate::{side_files, terminal};

/// As much as the main thread has, so that a model bakes in a batch if it does alone.
const STACK_BYTES: usize = 8 << 20;

/// One model's bake, done.
pub(crate) struct Finished<'a> {
    pub(crate) model: &'a Path,
    pub(crate) job: Job,
    pub(crate) result: Result<Outcome, Fault>,
    pub(crate) touched: Vec<PathBuf>,
    elapsed: Duration,
}

/// Says what is wrong with the command line, if the models cannot all go into `folder`.
pub(crate) fn check(models: &[PathBuf], folder: &Path) -> Result<(), String> {
    let extension = folder.extension().unwrap_or_default().to_ascii_lowercase();
    if folder.is_file() || (!folder.is_dir() && (extension == "glb" || extension == "gltf")) {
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

/// Bakes every model as `pattern` says, into the folder that is its output. Fails at the end if any did.
pub(crate) fn run(pattern: &Job, models: &[PathBuf], flags: &BakeFlags) -> Result<(), Fault> {
    let done = AtomicUsize::new(0);
    let all = terminal::with_progress(&done, Some(models.len()), || bake_all(pattern, models, &done))?;
    side_files::write_batch(flags, pattern, &all)?;
    let failed: Vec<_> = all.iter().filter(|it| it.result.is_err()).map(|it| it.model.display().to_string()).collect();
    if failed.is_empty() {
        return Ok(());
    }
    let message = format!("{} of {} models failed: {}", failed.len(), models.len(), failed.join(", "));
    Err(Fault::new(message, "Each one's error is above, and its output is unchanged."))
}

/// Models get threads of their own: in the pool, a bake that waits would start another, and all would be in memory.
fn bake_all<'a>(pattern: &Job, models: &'a [PathBuf], done: &AtomicUsize) -> Result<Vec<Finished<'a>>, Fault> {
    let next = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in vec![sender; rayon::current_num_threads().min(models.len())] {
            let work = move || {
                let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                places.take_while(|place| *place < models.len()).all(|place| {
                    let finished = bake(pattern, &models[place]);
                    done.fetch_add(1, Ordering::Relaxed);
                    sender.send((place, finished)).is_ok()
                })
            };
            let started = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            started.map_err(|error| Fault::new(format!("cannot start a thread: {error}"), "Lower --jobs."))?;
        }
        let (mut all, mut early) = (Vec::new(), BTreeMap::new());
        for (place, finished) in results {
            early.insert(place, finished);
            while let Some(finished) = early.remove(&all.len()) {
                show(&finished)?;
                all.push(finished);
            }
        }
        Ok(all)
    })
}

fn bake<'a>(pattern: &Job, model: &'a Path) -> Finished<'a> {
    let (mut job, started, mut touched) = (pattern.clone(), Instant::now(), Vec::new());
    (job.output, job.options.input) = (glb_in(&pattern.output, model), Some(model.into()));
    // A shared cache would hold every model until the end.
    job.options.models = ModelCache::default();
    let result = job.run(&mut touched);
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
            announce(&finished.job, outcome, finished.elapsed)
        }
        Err(fault) => {
            terminal::error(&named(fault));
            Ok(())
        }
    }
}
