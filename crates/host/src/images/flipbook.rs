use std::sync::Arc;

use glam::UVec2;
use rigbake_morph::image::{Moment, Morph, Picture, SheetLayout};
use rigbake_rig::Fault;
use rigbake_rig::params::Object;
use rigbake_scene::limits;

use crate::RunOptions;

/// A warp or morph, checked and ready to draw. It is drawn once the script has returned, off Lua's clock.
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
pub(crate) struct Film {
    pub(super) frames: Vec<Picture>,
    pub(super) fps: f64,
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

    pub(super) fn draw(&self, options: &RunOptions) -> Result<Film, Fault> {
        let morph = Morph::new(&self.first, self.second.as_ref(), self.size);
        let frames = self.moments.iter().map(|moment| options.check_cancel().map(|()| morph.frame(moment)));
        Ok(Film { frames: frames.collect::<Result<_, _>>()?, fps: self.fps })
    }
}

pub(super) fn layout(size: UVec2, frames: usize, margin: u32) -> Result<SheetLayout, Fault> {
    SheetLayout::new(size, frames as u32, margin).ok_or_else(|| {
        let sheet = format!("a sprite sheet of {} pixels on a side", limits::IMAGE_SIDE);
        Fault::new(
            format!("{frames} frames of {} × {} do not fit {sheet}", size.x, size.y),
            "Use fewer `frames` or a smaller `size`.",
        )
    })
}
