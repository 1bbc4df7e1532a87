//! `rigbake render`: draws a contact sheet or a GIF.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use rigbake_rig::Fault;
use rigbake_viewer::{Overlays, RenderOptions};

use crate::cli::flags::{QualityFlags, ScriptFlags, number_within, require_format};
use crate::cli::terminal;

/// Draws a contact sheet or a moving preview, with no window
#[derive(Args)]
pub(crate) struct Render {
    /// A Lua script, or a .glb, .gltf, .vrm or .vrma file
    file: PathBuf,
    /// The model for `rig.load`
    #[arg(long, short, value_name = "MODEL")]
    input: Option<PathBuf>,
    /// A .png for a contact sheet, or a .gif
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// A name or index [default: the last clip that the script added, else the first]
    #[arg(long, value_name = "NAME")]
    clip: Option<String>,
    /// Looks through this camera of the scene
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// Of one frame, in pixels
    #[arg(long, value_name = "WxH", default_value = "400x400", value_parser = size)]
    size: [u32; 2],
    /// How many frames [default: 8 on a sheet, 25 a second in a GIF]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=2000))]
    frames: Option<u16>,
    /// Draws this moment, in seconds, in place of evenly spaced frames; repeat it for more
    #[arg(long = "time", value_name = "T", conflicts_with = "frames", value_parser = |text: &str| number_within(text, 0.0, 1e9))]
    times: Vec<f64>,
    /// What to draw besides the meshes, separated by commas
    #[arg(
        long = "overlay",
        visible_alias = "overlays",
        value_name = "NAME",
        value_delimiter = ',',
        default_value = "grid"
    )]
    #[arg(value_parser = PossibleValuesParser::new(Overlays::ALL_NAMES.iter().copied().chain(["all", "none"])))]
    overlays: Vec<String>,
    /// Degrees round the scene, from the front toward +x
    #[arg(long, default_value = "30", allow_negative_numbers = true, value_parser = |text: &str| number_within(text, -360.0, 360.0))]
    yaw: f64,
    /// Degrees above the scene
    #[arg(long, default_value = "16", allow_negative_numbers = true, value_parser = |text: &str| number_within(text, -89.0, 89.0))]
    pitch: f64,
    /// Draws the baked result, not the exact rig
    #[arg(long)]
    baked: bool,
    #[command(flatten)]
    quality: QualityFlags,
    #[command(flatten)]
    run: ScriptFlags,
}

impl Render {
    pub(crate) fn run(self) -> Result<(), Fault> {
        require_format(&self.output, &["png", "gif"]);
        let (options, mut touched) = (self.quality.apply(self.run.options(self.input.as_deref())), Vec::new());
        let loaded = rigbake_host::run(&self.file, &options, &mut touched)?;
        rigbake_host::check_not_an_input(&self.output, &touched, "Choose another file with -o.")?;
        let mut render = RenderOptions::default();
        (render.clip, render.camera, render.size, render.times) = (self.clip, self.camera, self.size, self.times);
        (render.frames, render.yaw_degrees, render.pitch_degrees) =
            (self.frames.map(usize::from), self.yaw, self.pitch);
        (render.overlays, render.is_baked) = (Overlays::named(&self.overlays), self.baked);
        render.spelling = options.spelling;
        let bytes = render.encode(loaded, &self.output)?;
        rigbake_host::write_file(&self.output, &bytes)?;
        terminal::say(&format!("wrote {} ({})", self.output.display(), terminal::bytes(bytes.len())))
    }
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X']).unwrap_or((text, text));
    let side = |side: &str| side.parse().ok().filter(|side| (16..=4096).contains(side));
    side(width).zip(side(height)).map(<[u32; 2]>::from).ok_or("write it as 640x480, with each side from 16 to 4096")
}
