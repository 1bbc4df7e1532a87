//! Reads files within a size limit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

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
}
