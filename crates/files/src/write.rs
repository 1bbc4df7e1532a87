//! Atomic writes, through a temporary file and a rename.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::{FileError, absolute};

/// Writes beside `path` and renames, so that a failure or a kill leaves the earlier file whole.
/// Missing folders are made, a link is written through, and an earlier file hands on its permissions.
pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    // Resolving links first replaces the file that a link names, not the link.
    let resolved = absolute(path);
    if fs::metadata(&resolved).is_ok_and(|existing| !existing.is_file()) {
        return Err(FileError::NotAFile { path: path.into() });
    }
    replace(&resolved, bytes).map_err(|cause| FileError::Write { path: path.into(), cause })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let earlier = fs::symlink_metadata(path).ok();
    if earlier.as_ref().is_some_and(fs::Metadata::is_symlink) {
        return Err(io::Error::other("its links lead round in a circle"));
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Created as any other file would be: a temporary file's usual mode is private to its owner.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".rigbake-").suffix(".tmp").make_in(folder, create)?;
    if let Some(earlier) = earlier {
        hand_on_access(&earlier, file.as_file());
    }
    file.as_file_mut().write_all(bytes)?;
    // A full disk may show only when the data is flushed.
    file.as_file().sync_data()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Failures are let pass: some drives have no permissions, and only some users may give a file away.
fn hand_on_access(earlier: &fs::Metadata, file: &fs::File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(file, None, Some(earlier.gid())).ok();
        fchown(file, Some(earlier.uid()), None).ok();
    }
    file.set_permissions(earlier.permissions()).ok();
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

    #[cfg(unix)]
    #[test]
    fn goes_through_links_and_keeps_the_mode() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [link, file, circle] = ["link.glb", "game/a.glb", "circle.glb"].map(|name| folder.path().join(name));
        symlink("game/a.glb", &link).unwrap();
        write_atomic(&link, b"new").unwrap();
        for mode in [0o600, 0o775, 0o444] {
            fs::set_permissions(&file, fs::Permissions::from_mode(mode)).unwrap();
            write_atomic(&link, &mode.to_le_bytes()).unwrap();
            assert_eq!(fs::read(&file).unwrap(), mode.to_le_bytes());
            assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, mode);
        }
        symlink("circle.glb", &circle).unwrap();
        assert!(write_atomic(&circle, b"").is_err() && circle.is_symlink() && link.is_symlink());
    }
}
