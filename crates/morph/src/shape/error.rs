//! Why two shapes cannot be morphed.

/// Which of the two shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Side {
    Source,
    Target,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Source, Self::Target];
}

/// Why a shape does not suit a method.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum Flaw {
    #[error("has no triangles")]
    Empty,
    #[error("is open: {edges} edges have a triangle on one side only")]
    Open { edges: usize },
    #[error("has edges that more than two triangles share, or triangles that face opposite ways")]
    NotManifold,
    #[error("is in {count} separate pieces")]
    Pieces { count: usize },
    #[error("has {count} handles, as a ring or a mug does")]
    Handles { count: usize },
    #[error("is not star-shaped: no point inside it sees all of its surface")]
    NotStarShaped,
    #[error("is not all in sight of the given centre")]
    HiddenFromCenter { better: glam::DVec3 },
    #[error("is not a tube along the axis: some slice of it is not one star-shaped loop")]
    NotTubular,
    /// The counts are the source's, then the target's.
    #[error(
        "is not joined up as the source is: it has {} vertices and {} triangles, and the source has {} and {}",
        vertices[1], triangles[1], vertices[0], triangles[0]
    )]
    Mismatch { vertices: [usize; 2], triangles: [usize; 2] },
    #[error("could not be mapped onto a sphere without folds")]
    Folded,
    #[error("has edges that cross those of the other shape too often: use fewer or less slender triangles")]
    TooManyCrossings,
    #[error("has no depth along z, so it cannot be cut into a front and a back")]
    NoDepth,
    #[error("is too unlike the other shape to be split into matching pieces without slivers")]
    TooUnlike,
}

/// A shape that does not suit a method.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the {} {flaw}", if *side == Side::Source { "source" } else { "target" })]
#[allow(missing_docs, reason = "the names say it all")]
pub struct ShapeError {
    pub side: Side,
    pub flaw: Flaw,
}
