//! The spaces in which keyed colours are mixed.

use glam::DVec4;
use palette::convert::FromColorUnclamped;
use palette::{Hsv, LinSrgb, Oklab, Srgb};

/// Where colours are mixed. The fourth lane is always alpha.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ColorSpace {
    LinearRgb,
    /// Of the sRGB values, as a colour picker has it.
    Hsv,
    Oklab,
}

impl ColorSpace {
    pub(crate) fn named(name: &str) -> Self {
        match name {
            "hsv" => Self::Hsv,
            "oklab" => Self::Oklab,
            _ => Self::LinearRgb,
        }
    }

    /// Takes keys from linear RGB into this space.
    pub(crate) fn enter(self, colors: &mut [DVec4]) {
        for color in colors.iter_mut() {
            let linear = LinSrgb::new(color.x, color.y, color.z);
            let (x, y, z) = match self {
                Self::LinearRgb => return,
                Self::Oklab => Oklab::from_color_unclamped(linear).into_components(),
                Self::Hsv => {
                    let hsv = Hsv::from_color_unclamped(Srgb::<f64>::from_linear(linear));
                    (hsv.hue.into_degrees(), hsv.saturation, hsv.value)
                }
            };
            *color = DVec4::new(x, y, z, color.w);
        }
        if self == Self::Hsv {
            // Hue goes the short way round, and a grey has none of its own.
            let is_grey = |color: &DVec4| color.y < 1e-9;
            let mut hue = colors.iter().find(|color| !is_grey(color)).map_or(0.0, |color| color.x);
            for color in colors {
                hue += if is_grey(color) { 0.0 } else { (color.x - hue + 180.0).rem_euclid(360.0) - 180.0 };
                color.x = hue;
            }
        }
    }

    /// Takes a mix back to linear RGB. A curve that overshoots gives no negative light.
    pub(crate) fn leave(self, mixed: DVec4) -> DVec4 {
        let linear: LinSrgb<f64> = match self {
            Self::LinearRgb => LinSrgb::new(mixed.x, mixed.y, mixed.z),
            Self::Oklab => LinSrgb::from_color_unclamped(Oklab::new(mixed.x, mixed.y, mixed.z)),
            Self::Hsv => Srgb::from_color_unclamped(Hsv::new_srgb(mixed.x, mixed.y.clamp(0.0, 1.0), mixed.z.max(0.0)))
                .into_linear(),
        };
        DVec4::new(linear.red, linear.green, linear.blue, mixed.w.min(1.0)).max(DVec4::ZERO)
    }
}
