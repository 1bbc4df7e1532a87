//! Atomic writes, through a temporary file and a rename.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::{FileError, absolute};

/// Writes beside `path` and renames, so that a failure or a kill leaves the earlier file whole.
/// Missing folders are made.
pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    // Resolving links first replaces the file that a link names, not the link.
    let resolved = absolute(path);
    if fs::metadata(&resolved).is_ok_and(|existing| !existing.is_file()) {
        return Err(FileError::NotAFile { path: path.into() });
    }
    replace(&resolved, bytes).map_err(|cause| FileError::Write { path: path.into(), cause })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Created as any other file would be: a temporary file's usual mode is private to its owner.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".rigbake-").suffix(".tmp").make_in(folder, create)?;
    file.as_file_mut().write_all(bytes)?;
    // A full disk may show only when the data is flushed.
    file.as_file().sync_data()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replaces_the_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/a.glb");
        write_atomic(&path, b"one").unwrap();
        write_atomic(&path, b"two").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"two");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
        assert!(matches!(write_atomic(&path.join("below"), b""), Err(FileError::Write { .. })));
        assert!(matches!(write_atomic(folder.path(), b""), Err(FileError::NotAFile { .. })));
    }
}
