//! Why an FBX or BVH file could not be read.

/// What is wrong with a model file, where, and the way out. The caller knows the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ModelError {
    /// In lower case, with no full stop.
    pub message: String,
    /// What to do, in sentences.
    pub help: String,
    /// From 1, in a text file.
    pub line: Option<usize>,
    /// Whether the file is sound, but larger than a limit.
    pub is_limit: bool,
}

impl ModelError {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into(), line: None, is_limit: false }
    }

    pub(crate) fn past_limit(what: &str, limit: usize, help: &str) -> Self {
        Self { is_limit: true, ..Self::new(format!("it has more than {limit} {what}, which is the limit"), help) }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}
