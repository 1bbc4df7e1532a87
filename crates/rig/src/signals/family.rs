//! The four sorts of kind that a script can name.

/// What a kind is a kind of. Names are unique within a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Family {
    Constraint,
    Deformer,
    Curve,
    Ease,
}

impl Family {
    /// In the order of the manual.
    pub const ALL: &[Self] = &[Self::Constraint, Self::Deformer, Self::Curve, Self::Ease];

    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constraint => "constraint",
            Self::Deformer => "deformer",
            Self::Curve => "curve",
            Self::Ease => "ease",
        }
    }
}
