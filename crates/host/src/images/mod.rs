//! Images and flipbooks: reading them, putting them on materials and writing them out.

mod codec;
mod flipbook;
mod output;
mod textures;

pub(crate) use codec::{MOST_PIXELS, Still, check_size};
pub(crate) use flipbook::{Film, Flipbook};
pub(crate) use output::ImageOutput;
pub(crate) use textures::{Texture, Textures, quad_stage};
