//! Rounding of numbers that people will read.

/// Rounds to three significant digits. Goes through decimal text, so that the result prints with no stray digits.
pub fn round_for_display(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}
