//! The limits on one read, in folders and in bytes, and the warnings that it collects.

use std::path::{Path, PathBuf};

use rigbake_files::{FileError, MemoryFiles, absolute, plain_text};
use rigbake_scene::limits;
use serde_json::Value;

use super::ReadOptions;
use crate::error::{Spell, TOO_LARGE_HELP};
use crate::json::{Checked, Json, JsonFault};

/// What one read may touch and allocate, and what it has to report.
pub(super) struct Context<'a> {
    model: &'a Path,
    pub(super) folder: PathBuf,
    allowed_folders: Vec<PathBuf>,
    files: &'a MemoryFiles,
    spell: Spell<'a>,
    touched: &'a mut Vec<PathBuf>,
    bytes_left: u64,
    pub(super) warnings: Vec<String>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        model: &'a Path,
        options: &ReadOptions,
        files: &'a MemoryFiles,
        spell: Spell<'a>,
        touched: &'a mut Vec<PathBuf>,
    ) -> Self {
        let folder = absolute(model.parent().unwrap_or(model));
        let allowed_folders = options.allowed_folders.iter().chain([&folder]).map(|folder| absolute(folder)).collect();
        Self {
            model,
            folder,
            allowed_folders,
            files,
            spell,
            touched,
            bytes_left: limits::DECODED_BYTES,
            warnings: Vec::new(),
        }
    }

    pub(super) fn warn(&mut self, problem: String) {
        self.warnings.push(plain_text(&format!("{}: {problem}", self.model.display())).into());
    }

    pub(super) fn bytes_left(&self) -> u64 {
        self.bytes_left
    }

    /// Counts `count` items of `size` bytes against the limit.
    pub(super) fn reserve(&mut self, count: usize, size: usize, at: &Value) -> Checked<()> {
        let left = self.bytes_left.checked_sub((count as u64).saturating_mul(size as u64));
        self.bytes_left = left.ok_or_else(|| {
            at.fault(format!("the model decodes to more than the limit of {} bytes", limits::DECODED_BYTES))
                .with_help(TOO_LARGE_HELP)
        })?;
        Ok(())
    }

    pub(super) fn load(&mut self, file: &Path) -> Result<Vec<u8>, FileError> {
        self.touched.push(file.into());
        self.files.read(file, limits::FILE_BYTES.min(self.bytes_left))
    }

    /// The fault to report if `file`, named by `uri`, is outside every allowed folder.
    pub(super) fn outside_allowed_folders(&self, file: &Path, uri: &Value) -> Option<JsonFault> {
        (!self.allowed_folders.iter().any(|folder| file.starts_with(folder))).then(|| {
            let allow = (self.spell)("allow_path", &file.parent().unwrap_or(file).to_string_lossy());
            uri.fault(format!("{} is outside the model's folder", file.display()))
                .with_help(format!("If you trust the model to copy that file into the output, pass {allow}"))
        })
    }
}
