//! What became of a file whose clips were imported.

use std::path::PathBuf;

/// How its skeleton was matched, and its clips.
#[doc(hidden)]
#[derive(Clone)]
#[non_exhaustive]
pub struct MotionReport {
    /// As it was given.
    pub file: PathBuf,
    /// In words.
    pub method: &'static str,
    /// Each source joint that is used, with the joint that it moves.
    pub pairs: Vec<[String; 2]>,
    /// The source's moving joints that are not used, and the target's joints that nothing moves.
    pub unmapped: [Vec<String>; 2],
    /// Each clip's name, with the mean distance that a planted foot slides in it.
    pub clips: Vec<(String, Option<f64>)>,
}
