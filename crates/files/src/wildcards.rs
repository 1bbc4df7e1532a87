//! Paths with wildcards: `*` and `?` within a name, whatever its case, and `**` for any folders.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

const OPTIONS: MatchOptions =
    MatchOptions { case_sensitive: false, require_literal_separator: true, require_literal_leading_dot: true };

/// Whether a path stands for other files.
#[doc(hidden)]
pub fn has_wildcards(path: &Path) -> bool {
    let mut names = path.components().filter(|part| matches!(part, std::path::Component::Normal(_)));
    names.any(|name| name.as_os_str().to_string_lossy().contains(['*', '?'])) && !path.exists()
}

/// Brackets are common in the names of downloads, so they stand for themselves.
fn escaped(pattern: &Path) -> String {
    pattern.to_string_lossy().replace('[', "[[]")
}

/// The files that match, in the order of their names. A hidden file matches only a name that starts with a dot.
#[doc(hidden)]
pub fn expand_wildcards(pattern: &Path) -> Vec<PathBuf> {
    glob::glob_with(&escaped(pattern), OPTIONS).into_iter().flatten().flatten().filter(|path| path.is_file()).collect()
}

/// Whether a file would match, if it were there.
#[doc(hidden)]
pub fn matches_wildcards(pattern: &Path, file: &Path) -> bool {
    Pattern::new(&escaped(pattern)).is_ok_and(|pattern| pattern.matches_path_with(file, OPTIONS))
}
