//! The key file on disk, and whether it is still what the window last saw there.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rigbake_files::{FileError, decode_text, read_bounded};
use rigbake_host::{KeyFile, write_file};
use rigbake_rig::{Fault, FaultKind};

/// As for any text that a script reads.
const MOST_BYTES: u64 = 256 << 20;

pub(crate) struct Store {
    pub(crate) path: PathBuf,
    /// As it was last read or written. `None` for a file that is missing.
    bytes: Result<Option<Vec<u8>>, Fault>,
    /// What those bytes hold.
    pub(crate) keys: Result<Arc<KeyFile>, Fault>,
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, Fault> {
    match read_bounded(path, MOST_BYTES) {
        Err(FileError::Missing { .. }) => Ok(None),
        read => read.map(Some).map_err(|error| Fault::new(error.to_string(), error.help()).of_kind(FaultKind::File)),
    }
}

impl Store {
    pub(crate) fn open(path: PathBuf) -> Self {
        let bytes = read(&path);
        let keys = bytes.clone().and_then(|bytes| KeyFile::parse(&decode_text(&bytes.unwrap_or_default()), &path));
        Self { path, bytes, keys: keys.map(Arc::new) }
    }

    pub(super) fn is_missing(&self) -> bool {
        self.bytes == Ok(None)
    }

    pub(super) fn has_changed(&self) -> bool {
        read(&self.path) != self.bytes
    }

    pub(super) fn write(&mut self, keys: &Arc<KeyFile>) -> Result<(), Fault> {
        let bytes = keys.to_text().into_bytes();
        write_file(&self.path, &bytes)?;
        (self.bytes, self.keys) = (Ok(Some(bytes)), Ok(keys.clone()));
        Ok(())
    }

    /// The first name beside the file that is not taken.
    pub(crate) fn backup_path(&self) -> PathBuf {
        let named = |count: usize| {
            self.path.with_added_extension(if count == 1 { "bak".into() } else { format!("bak{count}") })
        };
        (1..).map(named).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
    }

    /// Copies what is on disk now, if anything.
    pub(super) fn back_up(&self) -> Result<(), Fault> {
        read(&self.path)?.map_or(Ok(()), |bytes| write_file(&self.backup_path(), &bytes))
    }
}
