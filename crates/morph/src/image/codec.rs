//! Pictures from PNG and JPEG bytes, and to PNG and GIF bytes.

use std::fmt::Display;
use std::io::Cursor;

use glam::UVec2;
use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::metadata::Orientation;
use image::{
    Delay, DynamicImage, ExtendedColorType, Frame, ImageDecoder, ImageEncoder, ImageFormat, ImageReader, RgbaImage,
};
use rigbake_scene::limits;

use super::picture::Picture;

/// In one image, or in all the frames of a flipbook.
pub const MAX_PIXELS: u64 = 100_000_000;
/// Players slow down a GIF that is any faster.
const MAX_GIF_FPS: f64 = 50.0;
/// How coarsely the search for a GIF's palette samples pixels, from 1 (best) to 30 (fastest).
const GIF_PALETTE_SPEED: i32 = 10;
/// A GIF's pixel is either clear or opaque, and is opaque from this alpha up.
const GIF_OPAQUE_ALPHA: u8 = 128;

/// Why a picture could not be decoded or encoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CodecError {
    /// Its size is past a limit. The message has no subject, so that the caller can name the image.
    #[error("is {} × {} pixels, and the limit is {} on a side and {MAX_PIXELS} in all", .0.x, .0.y, limits::IMAGE_SIDE)]
    TooLarge(UVec2),
    /// The decoder or encoder failed, for this reason.
    #[error("{0}")]
    Failed(String),
    /// The caller asked to stop.
    #[error("cancelled")]
    Cancelled,
}

fn failed(cause: impl Display) -> CodecError {
    CodecError::Failed(cause.to_string())
}

/// A decoded image file.
#[non_exhaustive]
pub struct Decoded {
    /// Turned upright, as its EXIF orientation says.
    pub picture: Picture,
    /// Whether the file stores it upright. If not, a reader that ignores EXIF would show the file differently.
    pub is_stored_upright: bool,
}

/// Fails if an image of this size is too large to work on.
pub fn check_size(size: UVec2) -> Result<(), CodecError> {
    if size.max_element() > limits::IMAGE_SIDE || size.as_u64vec2().element_product() > MAX_PIXELS {
        return Err(CodecError::TooLarge(size));
    }
    Ok(())
}

/// Decodes a PNG or a JPEG. Its size is checked before its pixels are allocated.
pub fn decode(bytes: &[u8]) -> Result<Decoded, CodecError> {
    let Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) = image::guess_format(bytes) else {
        return Err(failed("it is neither a PNG nor a JPEG"));
    };
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(failed)?;
    check_size(decoder.dimensions().into())?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?;
    image.apply_orientation(orientation);
    let image = image.into_rgba8();
    let picture = Picture::new(image.dimensions().into(), image.as_chunks().0.into());
    Ok(Decoded {
        picture: picture.ok_or_else(|| failed("it has no pixels"))?,
        is_stored_upright: orientation == Orientation::NoTransforms,
    })
}

/// Encodes a PNG with alpha.
pub fn png(picture: &Picture) -> Result<Vec<u8>, CodecError> {
    let (mut bytes, size) = (Vec::new(), picture.size());
    let encoder = PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::default());
    encoder.write_image(picture.pixels().as_flattened(), size.x, size.y, ExtendedColorType::Rgba8).map_err(failed)?;
    Ok(bytes)
}

/// Encodes a GIF that repeats for ever. If `fps` is faster than GIFs play, it drops frames to keep its duration.
pub fn gif(frames: &[Picture], fps: f64, is_cancelled: impl Fn() -> bool) -> Result<Vec<u8>, CodecError> {
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, GIF_PALETTE_SPEED);
    encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
    let count = frames.len().min(((frames.len() as f64 * MAX_GIF_FPS / fps) as usize).max(1));
    // Delays are whole hundredths of a second. Rounding the start times keeps the error from adding up.
    let start = |shown: usize| (100.0 * (shown * frames.len()) as f64 / (count as f64 * fps)).round() as u32;
    for shown in 0..count {
        if is_cancelled() {
            return Err(CodecError::Cancelled);
        }
        let picture = &frames[(shown * (frames.len() - 1)).checked_div(count - 1).unwrap_or(0)];
        let image = RgbaImage::from_fn(picture.size().x, picture.size().y, |x, y| {
            let [red, green, blue, alpha] = picture.pixel(UVec2::new(x, y));
            if alpha < GIF_OPAQUE_ALPHA { [0; 4] } else { [red, green, blue, u8::MAX] }.into()
        });
        let delay = Delay::from_numer_denom_ms(10 * (start(shown + 1) - start(shown)), 1);
        encoder.encode_frame(Frame::from_parts(image, 0, 0, delay)).map_err(failed)?;
    }
    drop(encoder);
    Ok(bytes)
}
