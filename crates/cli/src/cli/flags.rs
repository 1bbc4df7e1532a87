//! Flags that several commands share.

use std::path::{Path, PathBuf, is_separator};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use rigbake_bake::{Engine, Tolerance, ToleranceAt};
use rigbake_files::absolute;
use rigbake_host::{Contents, Job, RunOptions};
use rigbake_rig::{Fault, Spelling};

use crate::cli::terminal;

/// Options under which the libraries' messages name each setting by its flag, and scripts have the program's kinds.
pub(crate) fn default_options() -> RunOptions {
    let mut options = RunOptions::default();
    options.spelling = Spelling::new(spell_as_flag);
    options.registry = super::REGISTRY.get_or_init(Arc::default).clone();
    options
}

fn spell_as_flag(setting: &str, value: Option<&str>) -> String {
    let flag = match setting {
        "input" => "-i".into(),
        "output" => "-o".into(),
        _ => format!("--{}", setting.replace('_', "-")),
    };
    match value {
        None | Some("true") => flag,
        // A switch takes its value only after an equals sign.
        Some("false") => flag + "=false",
        Some(value) => format!("{flag} {value}"),
    }
}

/// How to run a script.
#[derive(Args)]
#[command(next_help_heading = "Script")]
pub(crate) struct ScriptFlags {
    /// A value for `rig.args`; numbers, true and false are converted
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = name_and_value)]
    args: Vec<(String, String)>,
    /// Another folder for `require` to look in
    #[arg(long, value_name = "DIR", value_parser = PathBufValueParser::new().try_map(folder))]
    pub(crate) plugins: Vec<PathBuf>,
    /// A folder outside the model's own that its buffers may be read from
    #[arg(long, value_name = "DIR", value_parser = PathBufValueParser::new().try_map(folder))]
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
        let mut options = default_options();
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
    /// The farthest that a vertex or node may be from the rig: a fraction of the scene's diagonal, or a length
    /// [default: 0.05%]
    #[arg(long, value_name = "0.05%|LENGTH", value_parser = with_help::<Tolerance>)]
    tolerance: Option<Tolerance>,
    /// When the tolerance must hold: between frames too, or only at frames, which takes fewer keys [default: always]
    #[arg(
        long,
        value_name = "WHEN",
        value_parser = PossibleValuesParser::new(ToleranceAt::NAMES).try_map(|name| name.parse::<ToleranceAt>())
    )]
    tolerance_at: Option<ToleranceAt>,
    /// The engine to fit and measure for [default: portable]
    #[arg(long, value_parser = PossibleValuesParser::new(Engine::NAMES).try_map(|name| name.parse::<Engine>()))]
    engine: Option<Engine>,
    /// Also reduces the keys of channels that the rig did not change, and drops those at rest in every clip
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    optimize: Option<bool>,
    /// Rounds keys, meshes and morph targets within the tolerance, for a smaller file; needs an --engine that reads them
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    quantize: Option<bool>,
    /// Compresses vertices, indices and keys without loss; needs an --engine that reads meshopt
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    meshopt: Option<bool>,
}

impl QualityFlags {
    pub(crate) fn apply(&self, mut options: RunOptions) -> RunOptions {
        (options.settings.tolerance, options.settings.engine) = (self.tolerance, self.engine);
        options.settings.tolerance_at = self.tolerance_at;
        options.settings.optimize = self.optimize;
        options.settings.quantize = self.quantize;
        options.settings.meshopt = self.meshopt;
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
    /// Writes the skeleton and the clips with no meshes, to be played on the whole model
    #[arg(long)]
    clips_only: bool,
    /// Writes one such file for each clip, in the folder that -o names [default: out/SCRIPT/]
    #[arg(long)]
    split_clips: bool,
    /// Writes the report as JSON; with -, to standard output, even in a dry run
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
    /// For one output, which is `<script>.glb` when `output` is a folder, and by default in `out/`.
    pub(crate) fn job(&self, script: &Path, output: Option<&Path>, options: RunOptions) -> Job {
        if self.split_clips {
            if let Some(file) =
                output.filter(|output| !output.is_dir() && (output.exists() || rigbake_host::has_model_name(output)))
            {
                wrong_usage(&format!("{} names a file; with --split-clips, give -o a folder", file.display()));
            }
            let folder = output.map_or_else(|| glb_in(Path::new("out"), script).with_extension(""), PathBuf::from);
            return self.template(script, folder, options);
        }
        let output = match output {
            Some(file) if !is_folder(file) => file.into(),
            folder => glb_in(folder.unwrap_or(Path::new("out")), script),
        };
        require_format(&output, &["glb", "gltf", "vrm", "vrma", "gif", "png"]);
        self.template(script, output, options)
    }

    /// The job for any output. Exits on wrong usage, before anything has been written.
    pub(crate) fn template(&self, script: &Path, output: PathBuf, options: RunOptions) -> Job {
        if let Some(folder) = self.report.iter().chain(&self.depfile).find(|file| is_folder(file)) {
            wrong_usage(&format!("{} is a folder; give --report and --depfile files", folder.display()));
        }
        if self.report.is_some() && self.report.as_deref().map(absolute) == self.depfile.as_deref().map(absolute) {
            wrong_usage("--report and --depfile name the same file; give each its own");
        }
        if self.prints_report() {
            terminal::reserve_standard_output();
        }
        let mut job = Job::new(script.into(), output, self.quality.apply(options));
        job.clips.clone_from(&self.clips);
        job.contents = match (self.split_clips, self.clips_only) {
            (true, _) => Contents::SplitClips,
            (_, true) => Contents::ClipsOnly,
            _ => Contents::Model,
        };
        (job.strict, job.dry_run, job.overwrite_input) = (self.strict, self.dry_run, self.overwrite_input);
        job
    }

    pub(crate) fn prints_report(&self) -> bool {
        self.report.as_deref() == Some(Path::new("-"))
    }
}

pub(crate) fn wrong_usage(problem: &str) -> ! {
    clap::Error::raw(ErrorKind::ValueValidation, terminal::one_line(problem) + "\n").exit()
}

pub(crate) fn require_format(output: &Path, extensions: &[&str]) {
    if !extensions.iter().any(|wanted| output.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))) {
        wrong_usage(&format!("cannot write {}; end its name in .{}", output.display(), extensions.join(" or .")));
    }
}

/// Whether it is one, or ends in a slash to say that it will be.
pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(is_separator)
}

fn folder(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path.is_dir() { Ok(path) } else { Err("there is no such folder") }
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
