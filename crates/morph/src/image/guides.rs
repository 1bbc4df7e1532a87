//! The matching points or lines that steer an image warp, and their validation.

use glam::DVec2;

/// How the shape of one image is carried to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Nothing moves.
    Dissolve,
    /// The guides are the control points of a Bézier patch.
    Lattice,
    /// The guides are a grid with splines through it.
    Mesh,
    /// The guides are feature lines, each a row of two points.
    Lines,
}

/// Why two sets of guides cannot be matched. Sides are "from" and "to", and indices count from 1.
#[derive(Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum GuideError {
    #[error("`from` has {0} lines, but `to` has {1}")]
    UnequalLines(usize, usize),
    #[error("`from` has {} rows of {} points, but `to` has {} rows of {}", .0[0], .0[1], .1[0], .1[1])]
    UnequalGrids([usize; 2], [usize; 2]),
    #[error("`{side}` must have from {least} to {most} {things}, but it has {found}")]
    Count { side: &'static str, things: &'static str, least: usize, most: usize, found: usize },
    #[error("`{side}[{row}]` has {found} points, but it needs {wanted}")]
    Ragged { side: &'static str, row: usize, found: usize, wanted: usize },
    #[error("the line `{side}[{line}]` has no length")]
    NoLength { side: &'static str, line: usize },
    #[error("the mesh folds over at `{side}[{row}][{column}]`")]
    Folded { side: &'static str, row: usize, column: usize },
}

impl GuideError {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::UnequalLines(..) => "Give each line in `from` a partner at the same position in `to`.",
            Self::UnequalGrids(..) => "Give both grids the same rows and columns.",
            Self::Count { .. } | Self::Ragged { .. } => {
                "A grid is a list of equal rows of points, and a line is two points: { { x, y }, { x, y } }."
            }
            Self::NoLength { .. } => "Move its ends apart, or remove it from both lists.",
            Self::Folded { .. } => "Keep each point right of the one before it and below the one above it.",
        }
    }
}

/// Matching points on two images, each 0..1 from its own top left corner.
#[derive(Clone, Debug)]
pub struct Guides {
    pub(super) method: Method,
    pub(super) columns: usize,
    /// In rows.
    pub(super) from: Vec<DVec2>,
    pub(super) to: Vec<DVec2>,
}

impl Guides {
    /// Checks rows of points for a method. A dissolve ignores them.
    pub fn new(method: Method, from: &[Vec<DVec2>], to: &[Vec<DVec2>]) -> Result<Self, GuideError> {
        if method == Method::Dissolve {
            return Ok(Self { method, columns: 0, from: Vec::new(), to: Vec::new() });
        }
        // `from` may have been made in the shape of `to`, so a fault in both is reported for `to`.
        let (to_shape, from_shape) = (check(method, "to", to)?, check(method, "from", from)?);
        match method {
            _ if from_shape == to_shape => {
                Ok(Self { method, columns: to_shape[1], from: from.concat(), to: to.concat() })
            }
            Method::Lines => Err(GuideError::UnequalLines(from.len(), to.len())),
            _ => Err(GuideError::UnequalGrids(from_shape, to_shape)),
        }
    }
}

/// The rows and columns of one side.
fn check(method: Method, side: &'static str, rows: &[Vec<DVec2>]) -> Result<[usize; 2], GuideError> {
    let count = |things, least, most, found| match (least..=most).contains(&found) {
        true => Ok(found),
        false => Err(GuideError::Count { side, things, least, most, found }),
    };
    let most = if method == Method::Lattice { 16 } else { 64 };
    let shape = match method {
        Method::Lines => [count("lines", 1, 1000, rows.len())?, 2],
        _ => [count("rows", 2, most, rows.len())?, count("points in a row", 2, most, rows[0].len())?],
    };
    for (row, points) in rows.iter().enumerate() {
        if points.len() != shape[1] {
            return Err(GuideError::Ragged { side, row: row + 1, found: points.len(), wanted: shape[1] });
        }
        if method == Method::Lines && points[0].distance(points[1]) < 1e-9 {
            return Err(GuideError::NoLength { side, line: row + 1 });
        }
        let folds = |&column: &usize| {
            (column > 0 && points[column].x <= points[column - 1].x)
                || (row > 0 && points[column].y <= rows[row - 1][column].y)
        };
        if method == Method::Mesh
            && let Some(column) = (0..points.len()).find(folds)
        {
            return Err(GuideError::Folded { side, row: row + 1, column: column + 1 });
        }
    }
    Ok(shape)
}
