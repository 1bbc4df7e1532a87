//! Conversion of a cubic segment between bases, by basis matrices.

use glam::{DMat4, DVec4};

/// A way to give one cubic segment by four values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CubicBasis {
    /// The coefficients of 1, u, u² and u³.
    Power,
    /// The start, the end, and the slopes at each.
    Hermite,
    /// The start, two handles, and the end.
    Bezier,
    /// The key before, the start, the end, and the key after.
    CatmullRom,
    /// Four control points of a uniform B-spline.
    BSpline,
}

impl CubicBasis {
    /// Each column holds the weights of the four values in one coefficient.
    fn matrix(self) -> DMat4 {
        let (columns, divisor) = match self {
            Self::Power => return DMat4::IDENTITY,
            Self::Hermite => ([[1, 0, 0, 0], [0, 0, 1, 0], [-3, 3, -2, -1], [2, -2, 1, 1]], 1.0),
            Self::Bezier => ([[1, 0, 0, 0], [-3, 3, 0, 0], [3, -6, 3, 0], [-1, 3, -3, 1]], 1.0),
            Self::CatmullRom => ([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]], 2.0),
            Self::BSpline => ([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]], 6.0),
        };
        DMat4::from_cols_array_2d(&columns.map(|column| column.map(f64::from))) / divisor
    }

    /// The values that give the same segment in another basis.
    pub fn convert(self, [a, b, c, d]: [DVec4; 4], to: Self) -> [DVec4; 4] {
        let converted = DMat4::from_cols(a, b, c, d) * self.matrix() * to.matrix().inverse();
        [0, 1, 2, 3].map(|value| converted.col(value))
    }
}
