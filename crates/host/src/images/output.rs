//! The GIF, sprite sheet or numbered PNGs that a script's images are written as.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rigbake_morph::image::codec;
use rigbake_rig::{Fault, FaultKind};

use super::flipbook::{DrawnFrames, sheet_layout};
use crate::errors::encoding_fault;
use crate::options::RunOptions;

/// The image files that an output's name asks for, encoded and not yet written.
pub(crate) struct ImageOutput {
    pub(crate) files: Vec<(PathBuf, Vec<u8>)>,
    /// What they hold, in words.
    pub(crate) summary: String,
}

impl ImageOutput {
    /// `None` for a glTF output.
    pub(crate) fn encode(drawn: &DrawnFrames, output: &Path, options: &RunOptions) -> Result<Option<Self>, Fault> {
        let (count, size) = (drawn.frames.len(), drawn.frames[0].size());
        let mut summary = format!("{} × {} pixels", size.x, size.y);
        if count > 1 {
            summary = format!("{count} frames of {summary} at {} fps", (drawn.fps * 100.0).round() / 100.0);
        }
        let extension = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let files = match (&*extension, numbering(output)) {
            _ if rigbake_gltf::MODEL_EXTENSIONS.contains(&&*extension) => return Ok(None),
            ("gif", _) => vec![(
                output.into(),
                codec::gif(&drawn.frames, drawn.fps, || options.is_cancelled()).map_err(encoding_fault)?,
            )],
            ("png", None) => {
                let layout = sheet_layout(size, count, 0)?;
                if count > 1 {
                    summary += &format!(", in {} columns and {} rows", layout.cells().x, layout.cells().y);
                }
                vec![(output.into(), codec::png(&layout.draw(&drawn.frames)).map_err(encoding_fault)?)]
            }
            ("png", Some(name_of)) => {
                if name_of(count + 1).exists() {
                    summary += &format!("\nnote: {} is left from a longer sequence", name_of(count + 1).display());
                }
                let encoded = drawn
                    .frames
                    .par_iter()
                    .map(|frame| options.check_cancel().and_then(|()| codec::png(frame).map_err(encoding_fault)));
                (1..).map(name_of).zip(encoded.collect::<Result<Vec<_>, _>>()?).collect()
            }
            _ => {
                return Err(Fault::new(
                    format!("cannot write images to {}", output.display()),
                    "Name a sequence such as frame_###.png, a .png sprite sheet, a .gif, a .glb or a .gltf.",
                )
                .of_kind(FaultKind::Setting));
            }
        };
        Ok(Some(Self { files, summary }))
    }
}

/// The path of each frame, if the file's name has a `%d`, a `%03d` or the like, or a run of `#`.
fn numbering(output: &Path) -> Option<impl Fn(usize) -> PathBuf> {
    let name = output.file_name()?.to_str()?;
    let printf = || {
        let (before, rest) = name.rsplit_once('%')?;
        let (width, after) = rest.split_once('d')?;
        Some((before, if width.is_empty() { 1 } else { width.parse::<u8>().ok()?.into() }, after))
    };
    let hashes = || {
        let (start, after) = name.rsplit_once('#')?;
        let before = start.trim_end_matches('#');
        Some((before, start.len() - before.len() + 1, after))
    };
    let (before, width, after) = printf().or_else(hashes)?;
    Some(move |frame| output.with_file_name(format!("{before}{frame:0width$}{after}")))
}
