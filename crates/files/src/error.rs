//! File errors, and the help for each.

use std::io;
use std::path::PathBuf;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum FileError {
    #[error("{} does not exist", path.display())]
    Missing { path: PathBuf },
    #[error("{} is not an ordinary file", path.display())]
    NotAFile { path: PathBuf },
    #[error("{} has {size} bytes, and the limit is {limit}", path.display())]
    TooLarge { path: PathBuf, size: u64, limit: u64 },
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
}

impl FileError {
    /// What the user can do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::Missing { .. } => {
                "Check the spelling. A path in a script is relative to the script, and one on the command line \
                 to the working directory."
            }
            Self::NotAFile { .. } => "Name a file, not a folder, pipe or device.",
            Self::TooLarge { .. } => "Check that this is the right file, or split it into smaller ones.",
            Self::Read { .. } => "Check the file's permissions.",
            Self::Write { .. } => {
                "Check that the folder is writable and that the disk has room. Any earlier file is untouched."
            }
        }
    }
}
