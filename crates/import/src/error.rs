//! The error of every reader.

/// Why a file's contents cannot be read. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ImportError {
    /// From 1, when one line is to blame.
    pub line: Option<usize>,
    /// What is wrong, in lower case with no full stop.
    pub message: String,
    /// What to do, in sentences.
    pub help: String,
}

impl ImportError {
    pub(crate) fn new(line: impl Into<Option<usize>>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { line: line.into(), message: message.into(), help: help.into() }
    }
}

/// The start of some text from a file, quoted and escaped for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 32;
    let start: String = text.chars().take(MAX_CHARS).collect();
    format!("{:?}", if start.len() < text.len() { start + "…" } else { start })
}
