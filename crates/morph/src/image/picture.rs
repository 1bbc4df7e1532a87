//! Pixel buffers, and conversion between sRGB and premultiplied linear colour.

use std::sync::LazyLock;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

/// An image as files hold it: sRGB, with alpha that is not multiplied in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

fn to_linear(level: f64) -> f32 {
    let srgb = level / 255.0;
    (if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }) as f32
}

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|level| to_linear(level as f64)));
/// The light at which each level gives way to the next.
static STEPS: LazyLock<[f32; 255]> = LazyLock::new(|| std::array::from_fn(|level| to_linear(level as f64 + 0.5)));

/// A pixel in linear light, multiplied by its alpha.
pub(super) fn to_premultiplied([red, green, blue, alpha]: [u8; 4]) -> Vec4 {
    let linear = &*LINEAR;
    Vec4::new(linear[usize::from(red)], linear[usize::from(green)], linear[usize::from(blue)], 1.0)
        * (f32::from(alpha) / 255.0)
}

pub(super) fn from_premultiplied(light: Vec4) -> [u8; 4] {
    if light.w * 255.0 < 0.5 { [0; 4] } else { Picture::pixel_of((light / light.w).with_w(light.w)) }
}

impl Picture {
    /// From rows, top first. `None` when it is empty or the pixels do not fill it.
    pub fn new(size: UVec2, pixels: Vec<[u8; 4]>) -> Option<Self> {
        (!pixels.is_empty() && size.as_u64vec2().element_product() == pixels.len() as u64)
            .then_some(Self { size, pixels })
    }

    /// The pixel nearest to a colour in linear light, whose alpha is not multiplied in.
    pub fn pixel_of(color: Vec4) -> [u8; 4] {
        let level = |light: f32| STEPS.partition_point(|step| *step <= light) as u8;
        [level(color.x), level(color.y), level(color.z), (color.w * 255.0).round() as u8]
    }

    pub(super) fn from_fn(size: UVec2, pixel: impl Fn(UVec2) -> [u8; 4] + Sync) -> Self {
        Self { size, pixels: fill(size, pixel) }
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// In rows, top first.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The pixel in a column and row.
    pub fn pixel(&self, at: UVec2) -> [u8; 4] {
        self.pixels[index(self.size, at)]
    }

    /// The same image, with each clear pixel in the colour of its neighbours. An engine filters colour apart from
    /// alpha, and would otherwise draw a dark fringe.
    #[must_use]
    pub fn with_edges_spread(&self) -> Self {
        Self::from_fn(self.size, |at| {
            if self.pixel(at)[3] > 0 {
                return self.pixel(at);
            }
            let (first, last) = (at.saturating_sub(UVec2::ONE), (at + 1).min(self.size - 1));
            let around = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| UVec2::new(x, y)));
            let [red, green, blue, _] = from_premultiplied(around.map(|near| to_premultiplied(self.pixel(near))).sum());
            [red, green, blue, 0]
        })
    }

    /// Whether nothing shows through it.
    pub fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel[3] == u8::MAX)
    }
}

pub(super) fn index(size: UVec2, at: UVec2) -> usize {
    at.y as usize * size.x as usize + at.x as usize
}

/// A value for each pixel, worked out on all cores.
pub(super) fn fill<T: Clone + Default + Send>(size: UVec2, value: impl Fn(UVec2) -> T + Sync) -> Vec<T> {
    let mut values = vec![T::default(); size.x as usize * size.y as usize];
    values.par_chunks_mut(size.x as usize).enumerate().for_each(|(y, row)| {
        row.iter_mut().zip(0..).for_each(|(slot, x)| *slot = value(UVec2::new(x, y as u32)));
    });
    values
}
