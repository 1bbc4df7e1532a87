//! Functions that take 0 to 0 and 1 to 1, and shape the way between.

mod bezier;
mod bounce;
mod cruise;
mod elastic;
mod forms;
mod polynomial;
mod sine;
#[cfg(test)]
mod tests;

pub use bezier::bezier;
pub use bounce::bounce;
pub use cruise::{sine_linear, trapezoid};
pub use elastic::elastic;
pub use forms::{in_only, out_only};
pub use polynomial::{back, cubic, parabolic, slopes};
pub use sine::sine;
