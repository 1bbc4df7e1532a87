//! Letterboxes an image into a frame.

use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2};

use super::Picture;
use super::picture::from_premultiplied;
use super::pyramid::Pyramid;

/// An image made as large as fits a frame, in the middle of it and in its own aspect. The rest is transparent.
pub(super) struct Fitted {
    pub(super) pyramid: Pyramid,
    corner: UVec2,
    extent: UVec2,
}

impl Fitted {
    pub(super) fn new(picture: &Arc<Picture>, frame: UVec2) -> Self {
        let own = picture.size().as_dvec2();
        let extent = (own * (frame.as_dvec2() / own).min_element()).round().as_uvec2().clamp(UVec2::ONE, frame);
        let (corner, mut pyramid) = ((frame - extent) / 2, Pyramid::new(picture.clone()));
        if picture.size() != frame {
            let step = own.as_vec2() / extent.as_vec2();
            let fitted = Picture::from_fn(frame, |at| {
                if at.cmplt(corner).any() || at.cmpge(corner + extent).any() {
                    return [0; 4];
                }
                from_premultiplied(
                    pyramid.sample(((at - corner).as_vec2() + 0.5) * step, Vec2::AXES.map(|axis| axis * step)),
                )
            });
            pyramid = Pyramid::new(Arc::new(fitted));
        }
        Self { pyramid, corner, extent }
    }

    /// Points on the image, 0..1 each way, in the frame's pixels.
    pub(super) fn to_pixels(&self, points: &[DVec2]) -> Vec<DVec2> {
        points.iter().map(|point| self.corner.as_dvec2() + *point * self.extent.as_dvec2()).collect()
    }
}
