//! A 2D warp by bilinear interpolation of a grid of control points.

use glam::DVec2;

/// Even, bilinear cells over a rectangle.
pub struct Grid {
    /// The low corner.
    pub min: DVec2,
    /// The high corner, above `min` on both axes.
    pub max: DVec2,
    /// The number of control points along x and y, each at least 2.
    pub size: [usize; 2],
}

impl Grid {
    /// The change at each position when the control points, row after row, are at `controls`.
    /// A position outside moves as the nearest position on the border does.
    pub fn change(&self, controls: &[DVec2]) -> impl Fn(DVec2) -> DVec2 {
        let columns = self.size[0];
        let cells = DVec2::from(self.size.map(|count| (count - 1) as f64));
        let step = (self.max - self.min) / cells;
        let rest = |index: usize| self.min + DVec2::new((index % columns) as f64, (index / columns) as f64) * step;
        let offsets: Vec<_> = controls.iter().enumerate().map(|(index, control)| control - rest(index)).collect();
        move |point| {
            let coordinate = ((point - self.min) / step).clamp(DVec2::ZERO, cells);
            let cell = coordinate.floor().min(cells - 1.0);
            let (within, first) = (coordinate - cell, cell.y as usize * columns + cell.x as usize);
            let row = |start: usize| offsets[start].lerp(offsets[start + 1], within.x);
            row(first).lerp(row(first + columns), within.y)
        }
    }
}
