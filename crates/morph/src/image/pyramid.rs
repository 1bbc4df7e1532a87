//! Filtered reading of an image.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec4};

use super::Picture;
use super::picture::{fill, index, to_premultiplied};

/// The most texels across a footprint's short and long sides. A larger one reads a smaller copy of the image.
const WIDEST: f32 = 4.0;
const LONGEST: f32 = 16.0;
/// Keeps rounding in a field from blurring what has only moved.
const SLACK: f32 = 0.01;

/// An image with ever smaller copies of itself. Past its edges, the edge pixels repeat.
pub(super) struct Pyramid {
    pub(super) picture: Arc<Picture>,
    halves: Vec<(UVec2, Vec<Vec4>)>,
}

impl Pyramid {
    pub(super) fn new(picture: Arc<Picture>) -> Self {
        let mut size = picture.size();
        let mut pyramid = Self { picture, halves: Vec::new() };
        while size.max_element() > 1 {
            size = (size + 1) / 2;
            let level = pyramid.halves.len();
            let half = fill(size, |at| pyramid.bilinear(level, at.as_vec2() * 2.0 + 1.0));
            pyramid.halves.push((size, half));
        }
        pyramid
    }

    /// The mean light under a tent at `centre`. `sides` lead to where the next pixels across and down read.
    pub(super) fn sample(&self, centre: Vec2, sides: [Vec2; 2]) -> Vec4 {
        let [across, down] = sides.map(Vec2::length);
        let excess = (across.min(down) / WIDEST).max(across.max(down) / LONGEST);
        let level = if excess > 1.0 { (excess.log2().ceil() as usize).min(self.halves.len()) } else { 0 };
        let scale = 1.0 / (1u64 << level) as f32;
        let taps = |side: Vec2| {
            let (reach, direction) = ((side.length() * scale - SLACK).clamp(1.0, LONGEST), side.normalize_or_zero());
            let last = reach.ceil() as i32 - 1;
            (-last..=last).map(move |tap| (direction * tap as f32, reach - tap.abs() as f32))
        };
        let (mut sum, mut total, along) = (Vec4::ZERO, 0.0, taps(sides[0]));
        for (row, row_weight) in taps(sides[1]) {
            for (column, weight) in along.clone() {
                sum += self.bilinear(level, centre * scale + row + column) * (weight * row_weight);
                total += weight * row_weight;
            }
        }
        sum / total
    }

    fn bilinear(&self, level: usize, position: Vec2) -> Vec4 {
        let half = level.checked_sub(1).map(|half| &self.halves[half]);
        let last = half.map_or(self.picture.size(), |(size, _)| *size) - 1;
        let texel = |x, y| {
            let at = UVec2::new(x, y).min(last);
            half.map_or_else(|| to_premultiplied(self.picture.pixel(at)), |(size, texels)| texels[index(*size, at)])
        };
        let position = (position - 0.5).clamp(Vec2::ZERO, last.as_vec2());
        let first = position.as_uvec2();
        let t = position - first.as_vec2();
        let row = |y| texel(first.x, y).lerp(texel(first.x + 1, y), t.x);
        row(first.y).lerp(row(first.y + 1), t.y)
    }
}
