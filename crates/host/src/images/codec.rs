use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use glam::UVec2;
use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::PngEncoder;
use image::metadata::Orientation;
use image::{
    Delay, DynamicImage, ExtendedColorType, Frame, ImageDecoder, ImageEncoder, ImageFormat, ImageReader, RgbaImage,
};
use rigbake_morph::image::Picture;
use rigbake_rig::Fault;
use rigbake_rig::params::Object;
use rigbake_scene::limits;

use crate::session::Session;

/// In one image, or in all the frames of a flipbook.
pub(crate) const MOST_PIXELS: u64 = 100_000_000;
/// Players slow down a GIF that is any faster.
const MOST_GIF_FPS: f64 = 50.0;

/// One image.
pub(crate) struct Still {
    pub(crate) picture: Arc<Picture>,
    /// The file that it came from, if glTF can hold that as it is.
    pub(crate) encoded: Option<Arc<[u8]>>,
}

impl Object for Still {
    fn class(&self) -> &'static str {
        "Image"
    }
}

pub(crate) fn check_size(subject: impl Display, size: UVec2) -> Result<(), Fault> {
    if size.max_element() > limits::IMAGE_SIDE || size.as_u64vec2().element_product() > MOST_PIXELS {
        let limit = format!("the limit is {} on a side and {MOST_PIXELS} in all", limits::IMAGE_SIDE);
        return Err(Fault::new(
            format!("{subject} is {} × {} pixels, and {limit}", size.x, size.y),
            "Make it smaller.",
        ));
    }
    Ok(())
}

impl Still {
    pub(crate) fn read(session: &Session, path: &Path) -> Result<Self, Fault> {
        let bytes = session.read_bytes(path, limits::FILE_BYTES)?;
        let unreadable = |cause: &dyn Display| {
            Fault::new(format!("cannot read {}: {cause}", path.display()), "Save it again as a PNG or a JPEG.")
        };
        let Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) = image::guess_format(&bytes) else {
            return Err(unreadable(&"it is neither a PNG nor a JPEG"));
        };
        let reader = ImageReader::with_format(Cursor::new(&bytes), format);
        let mut decoder = reader.into_decoder().map_err(|error| unreadable(&error))?;
        check_size(path.display(), decoder.dimensions().into())?;
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut image = DynamicImage::from_decoder(decoder).map_err(|error| unreadable(&error))?;
        image.apply_orientation(orientation);
        let image = image.into_rgba8();
        let picture = Picture::new(image.dimensions().into(), image.as_chunks().0.into());
        Ok(Self {
            picture: Arc::new(picture.ok_or_else(|| unreadable(&"it has no pixels"))?),
            encoded: (orientation == Orientation::NoTransforms).then(|| bytes.into()),
        })
    }
}

fn unwritable(error: image::ImageError) -> Fault {
    Fault::new(format!("cannot encode an image: {error}"), "Try a smaller `size`.")
}

pub(super) fn png(picture: &Picture) -> Result<Vec<u8>, Fault> {
    let (mut bytes, size) = (Vec::new(), picture.size());
    let encoder =
        PngEncoder::new_with_quality(&mut bytes, image::codecs::png::CompressionType::Default, Default::default());
    encoder
        .write_image(picture.pixels().as_flattened(), size.x, size.y, ExtendedColorType::Rgba8)
        .map_err(unwritable)?;
    Ok(bytes)
}

/// It repeats for ever. Above [`MOST_GIF_FPS`] it leaves frames out, to keep its length.
pub(super) fn gif(frames: &[Picture], fps: f64, check: impl Fn() -> Result<(), Fault>) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, 10);
    encoder.set_repeat(Repeat::Infinite).map_err(unwritable)?;
    let count = frames.len().min(((frames.len() as f64 * MOST_GIF_FPS / fps) as usize).max(1));
    // Delays are whole hundredths of a second. Rounding the starts keeps the error from adding up.
    let start = |shown: usize| (100.0 * (shown * frames.len()) as f64 / (count as f64 * fps)).round() as u32;
    for shown in 0..count {
        check()?;
        let picture = &frames[(shown * (frames.len() - 1)).checked_div(count - 1).unwrap_or(0)];
        let image = RgbaImage::from_fn(picture.size().x, picture.size().y, |x, y| {
            let [red, green, blue, alpha] = picture.pixel(UVec2::new(x, y));
            if alpha < 128 { [0; 4] } else { [red, green, blue, u8::MAX] }.into()
        });
        let delay = Delay::from_numer_denom_ms(10 * (start(shown + 1) - start(shown)), 1);
        encoder.encode_frame(Frame::from_parts(image, 0, 0, delay)).map_err(unwritable)?;
    }
    drop(encoder);
    Ok(bytes)
}
