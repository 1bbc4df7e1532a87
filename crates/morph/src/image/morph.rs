//! Draws a frame of a morph by warping both images and cross-dissolving them.

use std::sync::Arc;

use glam::{DVec2, UVec2};

use super::field::Field;
use super::fit::Fitted;
use super::picture::{from_premultiplied, to_premultiplied};
use super::{Guides, Method, Picture, lattice, lines, mesh};

/// What one frame shows.
#[derive(Clone, Debug)]
pub struct Moment {
    /// As they stand in this frame.
    pub guides: Guides,
    /// 0 is the first image's shape and 1 the second's. It may overshoot.
    pub shape: f64,
    /// 0 is the first image's colour and 1 the second's.
    pub color: f64,
}

/// One image to warp, or two to morph between.
pub struct Morph {
    size: UVec2,
    first: Fitted,
    second: Option<Fitted>,
}

impl Morph {
    /// Fits the images to frames of a size, which is at least one pixel each way.
    pub fn new(first: &Arc<Picture>, second: Option<&Arc<Picture>>, size: UVec2) -> Self {
        Self { size, first: Fitted::new(first, size), second: second.map(|second| Fitted::new(second, size)) }
    }

    /// Draws a frame. Any number of threads gives the same pixels.
    pub fn frame(&self, moment: &Moment) -> Picture {
        let Moment { guides, shape, color } = moment;
        let second = self.second.as_ref().unwrap_or(&self.first);
        let (from, to) = (self.first.to_pixels(&guides.from), second.to_pixels(&guides.to));
        let now: Vec<_> = match from == to {
            true => from.clone(),
            false => from.iter().zip(&to).map(|(from, to)| *from * (1.0 - shape) + *to * *shape).collect(),
        };
        let blend = if self.second.is_some() { color.clamp(0.0, 1.0) as f32 } else { 0.0 };
        let layers = [(&self.first, from, 1.0 - blend), (second, to, blend)].into_iter();
        let layers: Vec<_> = layers
            .filter(|(.., weight)| *weight > 0.0)
            .map(|(image, own, weight)| (&image.pyramid, self.field(guides, &own, &now), weight))
            .collect();
        if let [(untouched, None, _)] = &layers[..] {
            return Picture::clone(&untouched.picture);
        }
        Picture::from_fn(self.size, |at| {
            let lights = layers.iter().map(|(image, field, weight)| match field {
                Some(field) => field.read(image, at) * *weight,
                None => to_premultiplied(image.picture.pixel(at)) * *weight,
            });
            from_premultiplied(lights.sum())
        })
    }

    /// `None` when nothing moves.
    fn field(&self, guides: &Guides, source: &[DVec2], frame: &[DVec2]) -> Option<Field> {
        match guides.method {
            _ if source == frame => None,
            Method::Dissolve => None,
            Method::Lattice => Some(lattice::field(self.size, guides.columns, source, frame)),
            Method::Mesh => Some(mesh::field(self.size, guides.columns, source, frame)),
            Method::Lines => Some(lines::field(self.size, source, frame)),
        }
    }
}
