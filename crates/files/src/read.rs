//! Reads files within a size limit, and resolves paths.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::FileError;

/// Reads a whole file, refusing one of more than `limit` bytes before it allocates.
pub fn read_bounded(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => FileError::Missing { path: path.into() },
        _ => FileError::Read { path: path.into(), cause },
    };
    // Checked before opening, since opening a pipe blocks.
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(FileError::NotAFile { path: path.into() });
    }
    if metadata.len() > limit {
        return Err(FileError::TooLarge { path: path.into(), size: metadata.len(), limit });
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)).map_err(failed)?;
    Ok(bytes)
}

/// One spelling for a file, whether or not it exists yet: absolute, with links and `..` resolved.
pub fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(if path.as_os_str().is_empty() { Path::new(".") } else { path });
    let whole = whole.unwrap_or_else(|_| path.into());
    let existing = whole.ancestors().find_map(|folder| Some((folder, fs::canonicalize(folder).ok()?)));
    let Some((folder, mut resolved)) = existing else { return whole };
    for part in whole.components().skip(folder.components().count()) {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
        }
        // A `..` can lead back to what exists, and so to a link.
        resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
    }
    resolved
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_what_is_missing_too_large_or_a_folder() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        assert!(matches!(read_bounded(&path, 9), Err(FileError::Missing { .. })));
        fs::write(&path, "12345").unwrap();
        assert_eq!(read_bounded(&path, 5).unwrap(), b"12345");
        assert!(matches!(read_bounded(&path, 4), Err(FileError::TooLarge { size: 5, .. })));
        assert!(matches!(read_bounded(folder.path(), 9), Err(FileError::NotAFile { .. })));
    }

    #[test]
    fn two_spellings_of_a_missing_file_agree() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(absolute(&folder.path().join("x/../y/a.glb")), absolute(&folder.path().join("y/a.glb")));
    }
}
