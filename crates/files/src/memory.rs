//! Files that a program holds in memory.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{FileError, absolute, read_bounded};

/// Each stands in for whatever is on disk at its path.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, Arc<[u8]>>);

impl MemoryFiles {
    /// Adds a file, or replaces one.
    pub fn insert(&mut self, path: &Path, bytes: Arc<[u8]>) {
        self.0.insert(absolute(path), bytes);
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The bytes at a path, however it is spelt.
    pub fn get(&self, path: &Path) -> Option<&[u8]> {
        if self.is_empty() { None } else { self.0.get(&absolute(path)).map(|bytes| &**bytes) }
    }

    /// As [`read_bounded`], but from memory if the file is there.
    pub fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
        match self.get(path) {
            Some(bytes) if bytes.len() as u64 > limit => {
                Err(FileError::TooLarge { path: path.into(), size: bytes.len() as u64, limit })
            }
            Some(bytes) => Ok(bytes.into()),
            None => read_bounded(path, limit),
        }
    }

    /// Enough of a file to tell its format; nothing if it cannot be read.
    pub fn start_of(&self, path: &Path) -> Vec<u8> {
        const BYTES: usize = 4096;
        let mut start = Vec::new();
        if let Some(bytes) = self.get(path) {
            start.extend(&bytes[..bytes.len().min(BYTES)]);
        } else if path.is_file() {
            // Only a plain file is opened, since opening a pipe blocks.
            std::fs::File::open(path).and_then(|file| file.take(BYTES as u64).read_to_end(&mut start)).ok();
        }
        start
    }
}
