//! What tells that a file has changed, without reading it.

use std::fs::{self, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::time::SystemTime;

/// `None` for a file that is missing.
pub(crate) type Stamp = Option<Marks>;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Marks {
    size: u64,
    modified: Option<SystemTime>,
    /// These tell a copy that kept its size and time, as from an archive or `cp -p`, from the file that it replaced.
    created: Option<SystemTime>,
    #[cfg(unix)]
    inode_and_its_change: (u64, i64, i64),
}

fn marks(metadata: Metadata) -> Marks {
    #[cfg(unix)]
    use std::os::unix::fs::MetadataExt;
    Marks {
        size: metadata.len(),
        modified: metadata.modified().ok(),
        created: metadata.created().ok(),
        #[cfg(unix)]
        inode_and_its_change: (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()),
    }
}

pub(crate) fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(marks)
}

/// For a link, that of the link itself: a folder that it leads to changes with every file that is written there.
/// For a path with wildcards, one that changes with the names of the files that match.
pub(crate) fn own_stamp(path: &Path) -> Stamp {
    if rigbake_files::has_wildcards(path) {
        let names = BuildHasherDefault::<DefaultHasher>::default().hash_one(rigbake_files::expand_wildcards(path));
        return Some(Marks { size: names, ..Marks::default() });
    }
    fs::symlink_metadata(path).ok().map(marks)
}
