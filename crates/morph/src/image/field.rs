//! An inverse warp: the source position of each output pixel.

use glam::{DVec2, UVec2, Vec2, Vec4};

use super::picture::{fill, index};
use super::pyramid::Pyramid;

/// For each pixel of a frame, the position in a source that it shows.
pub(super) struct Field {
    size: UVec2,
    positions: Vec<Vec2>,
}

impl Field {
    /// `source_of` is given each pixel's centre.
    pub(super) fn new(size: UVec2, source_of: impl Fn(DVec2) -> DVec2 + Sync) -> Self {
        let position = |at: UVec2| {
            let centre = at.as_dvec2() + 0.5;
            Some(source_of(centre)).filter(|position| position.is_finite() && position.length() < 1e9).unwrap_or(centre)
        };
        Self { size, positions: fill(size, |at| position(at).as_vec2()) }
    }

    /// The light that a pixel shows.
    pub(super) fn read(&self, source: &Pyramid, at: UVec2) -> Vec4 {
        let position = |at| self.positions[index(self.size, at)];
        let side = |axis: UVec2| {
            let (before, after) = (at.saturating_sub(axis), (at + axis).min(self.size - 1));
            (position(after) - position(before)) / (after - before).max_element().max(1) as f32
        };
        source.sample(position(at), UVec2::AXES.map(side))
    }
}
