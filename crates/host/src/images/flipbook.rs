//! An image warp or morph as a script holds it, and the frames that it draws.

use std::sync::Arc;

use glam::UVec2;
use rigbake_morph::image::{Moment, Morph, Picture, SheetLayout};
use rigbake_rig::params::Object;
use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::limits;

use crate::options::RunOptions;

/// A warp or morph, checked and ready to draw. It is drawn once the script has returned, so that drawing
/// does not count toward Lua's timeout.
pub(crate) struct Flipbook {
    pub(crate) first: Arc<Picture>,
    pub(crate) second: Option<Arc<Picture>>,
    pub(crate) size: UVec2,
    /// One for each frame.
    pub(crate) moments: Vec<Moment>,
    pub(crate) fps: f64,
    pub(crate) looping: bool,
}

/// Frames of one size. There is at least one.
pub(crate) struct DrawnFrames {
    pub(crate) frames: Vec<Picture>,
    pub(crate) fps: f64,
}

impl Object for Flipbook {
    fn class(&self) -> &'static str {
        "Flipbook"
    }
}

impl Flipbook {
    pub(crate) fn duration(&self) -> f64 {
        self.moments.len() as f64 / self.fps
    }

    pub(crate) fn draw(&self, options: &RunOptions) -> Result<DrawnFrames, Fault> {
        let morph = Morph::new(&self.first, self.second.as_ref(), self.size);
        let frames = self.moments.iter().map(|moment| options.check_cancel().map(|()| morph.frame(moment)));
        Ok(DrawnFrames { frames: frames.collect::<Result<_, _>>()?, fps: self.fps })
    }
}

pub(crate) fn sheet_layout(size: UVec2, frames: usize, margin: u32) -> Result<SheetLayout, Fault> {
    SheetLayout::new(size, frames as u32, margin).ok_or_else(|| {
        let sheet = format!("a sprite sheet of {} pixels on a side", limits::IMAGE_SIDE);
        Fault::new(
            format!("{frames} frames of {} × {} do not fit {sheet}", size.x, size.y),
            "Use fewer `frames` or a smaller `size`.",
        )
        .of_kind(FaultKind::Limit)
    })
}
