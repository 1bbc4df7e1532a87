//! The images and flipbooks that a script holds, and the files that they become when it returns one.

mod flipbook;
mod output;
mod still;

pub(crate) use flipbook::{DrawnFrames, Flipbook, sheet_layout};
pub(crate) use output::ImageOutput;
pub(crate) use still::StillImage;
