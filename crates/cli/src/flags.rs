//! Flags that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rigbake_bake::{Engine, Tolerance};
use rigbake_host::{Job, RunOptions};
use rigbake_rig::Fault;

use crate::terminal;

/// How to run a script.
#[derive(Args)]
#[command(next_help_heading = "Script")]
pub(crate) struct ScriptFlags {
    /// A value for `rig.args`; numbers, true and false are converted
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = name_and_value)]
    args: Vec<(String, String)>,
    /// Another folder for `require` to look in
    #[arg(long, value_name = "DIR")]
    pub(crate) plugins: Vec<PathBuf>,
    /// A folder outside the model's own that its buffers may be read from
    #[arg(long, value_name = "DIR")]
    allow_path: Vec<PathBuf>,
    /// Overrides each clip's frame rate
    #[arg(long, value_name = "N", value_parser = |text: &str| number_within(text, 1.0, 1000.0))]
    fps: Option<f64>,
    /// The longest that Lua may run without returning
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = |text: &str| number_within(text, 0.001, 1e6))]
    timeout: f64,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl ScriptFlags {
    /// Also sizes the thread pool.
    pub(crate) fn options(&self, input: Option<&Path>) -> RunOptions {
        if let Some(jobs) = self.jobs {
            // This fails only when the pool exists already, with the same size.
            rayon::ThreadPoolBuilder::new().num_threads(jobs.into()).build_global().ok();
        }
        let mut options = RunOptions::default();
        options.input = input.map(Into::into);
        options.args.clone_from(&self.args);
        options.plugin_folders.clone_from(&self.plugins);
        options.allowed_folders.clone_from(&self.allow_path);
        options.timeout = Duration::from_secs_f64(self.timeout);
        options.settings.fps = self.fps;
        options.print = Arc::new(terminal::remark);
        options
    }
}

/// Whether to look at files on a timer.
#[derive(Args)]
pub(crate) struct PollFlag {
    /// Looks at the files five times a second, for network drives and WSL, which send no events
    #[arg(long)]
    poll: bool,
}

impl PollFlag {
    pub(crate) fn interval(&self) -> Option<Duration> {
        self.poll.then_some(Duration::from_millis(200))
    }
}

/// What a bake must achieve, and may use.
#[derive(Args)]
#[command(next_help_heading = "Bake")]
pub(crate) struct QualityFlags {
    /// The farthest that a vertex or node may be from the rig: a share of the scene's diagonal, or a length
    /// [default: 0.05%]
    #[arg(long, value_name = "0.05%|LENGTH", value_parser = with_help::<Tolerance>)]
    tolerance: Option<Tolerance>,
    /// What the output may use [default: portable]
    #[arg(long, value_parser = PossibleValuesParser::new(Engine::NAMES).try_map(|name| name.parse::<Engine>()))]
    engine: Option<Engine>,
    /// Also reduces the keys of channels that the rig did not change, and drops those at rest in every clip
    #[arg(long)]
    optimize: bool,
    /// Stores new morph targets as integers, where the tolerance allows; needs an --engine that reads them
    #[arg(long)]
    quantize: bool,
    /// Compresses vertices, indices and keys without loss; needs an --engine that reads meshopt
    #[arg(long)]
    meshopt: bool,
}

impl QualityFlags {
    pub(crate) fn apply(&self, mut options: RunOptions) -> RunOptions {
        (options.settings.tolerance, options.settings.engine) = (self.tolerance, self.engine);
        options.settings.optimize = self.optimize.then_some(true);
        options.settings.quantize = self.quantize.then_some(true);
        options.settings.meshopt = self.meshopt.then_some(true);
        options
    }
}

/// How to bake.
#[derive(Args)]
#[command(next_help_heading = "Bake")]
pub(crate) struct BakeFlags {
    #[command(flatten)]
    quality: QualityFlags,
    /// Bakes only this clip; repeat it for more
    #[arg(long = "clip", value_name = "NAME")]
    clips: Vec<String>,
    /// Writes the report as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    /// Writes the files that were read, in Make syntax
    #[arg(long, value_name = "FILE")]
    pub(crate) depfile: Option<PathBuf>,
    /// Fails on a warning
    #[arg(long)]
    strict: bool,
    /// Writes nothing
    #[arg(long)]
    dry_run: bool,
    /// Lets the output replace a file that the script read
    #[arg(long)]
    overwrite_input: bool,
}

impl BakeFlags {
    /// With no `output`, it is `out/<script>.glb`.
    pub(crate) fn job(&self, script: &Path, output: Option<&Path>, options: RunOptions) -> Job {
        let options = self.quality.apply(options);
        let mut job =
            Job::new(script.into(), output.map_or_else(|| glb_in(Path::new("out"), script), Into::into), options);
        job.clips.clone_from(&self.clips);
        (job.strict, job.dry_run, job.overwrite_input) = (self.strict, self.dry_run, self.overwrite_input);
        job
    }
}

/// The `.glb` in `folder` that is named after a file.
pub(crate) fn glb_in(folder: &Path, named_after: &Path) -> PathBuf {
    folder.join(named_after.file_name().unwrap_or("scene".as_ref())).with_extension("glb")
}

fn name_and_value(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.into(), value.into())).ok_or("write NAME=VALUE, as in --set speed=2")
}

pub(crate) fn number_within(text: &str, min: f64, max: f64) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number| (min..=max).contains(number))
        .ok_or_else(|| format!("give a number from {min} to {max}"))
}

fn with_help<T: FromStr<Err = Fault>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|fault: Fault| fault.help)
}
