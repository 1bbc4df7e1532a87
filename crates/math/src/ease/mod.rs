//! Functions that take 0 to 0 and 1 to 1, and shape the way between.

mod sine;

pub use sine::sine;
