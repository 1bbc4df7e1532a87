//! Lays frames out on a sprite sheet.

use glam::{DVec2, UVec2};
use rigbake_scene::limits;

use super::Picture;

/// Where frames go on a sprite sheet: in rows from the top left, with about as many rows as columns.
#[derive(Clone, Copy, Debug)]
pub struct SheetLayout {
    frame: UVec2,
    margin: u32,
    cells: UVec2,
}

impl SheetLayout {
    /// Each frame's edge pixels repeat for `margin` pixels round it, so that filtering does not reach the next.
    /// `None` when the sheet would be past the limit on an image's side.
    pub fn new(frame: UVec2, count: u32, margin: u32) -> Option<Self> {
        let most = limits::IMAGE_SIDE / (frame + 2 * margin);
        (1..=most.element_product()).contains(&count).then(|| {
            let columns = ((count - 1).isqrt() + 1).clamp(count.div_ceil(most.y), most.x);
            Self { frame, margin, cells: UVec2::new(columns, count.div_ceil(columns)) }
        })
    }

    /// Its columns and rows.
    pub fn cells(&self) -> UVec2 {
        self.cells
    }

    /// A frame's size, as a fraction of the sheet's.
    pub fn scale(&self) -> DVec2 {
        self.frame.as_dvec2() / (self.pitch() * self.cells).as_dvec2()
    }

    /// A frame's top left corner, as a fraction of the sheet's size.
    pub fn offset(&self, frame: u32) -> DVec2 {
        let corner = UVec2::new(frame % self.cells.x, frame / self.cells.x) * self.pitch() + self.margin;
        corner.as_dvec2() / (self.pitch() * self.cells).as_dvec2()
    }

    /// The sheet of the frames that it was made for. Cells that are left over are transparent.
    pub fn draw(&self, frames: &[Picture]) -> Picture {
        Picture::from_fn(self.pitch() * self.cells, |at| {
            let (cell, inside) = (at / self.pitch(), (at % self.pitch()).saturating_sub(UVec2::splat(self.margin)));
            let frame = frames.get((cell.y * self.cells.x + cell.x) as usize);
            frame.map_or([0; 4], |frame| frame.pixel(inside.min(self.frame - 1)))
        })
    }

    fn pitch(&self) -> UVec2 {
        self.frame + 2 * self.margin
    }
}
