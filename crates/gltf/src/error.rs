//! The errors of reading and writing, and the help for each.

use std::path::PathBuf;

use rigbake_files::FileError;

/// Writes a setting's name and a value for it as the caller's user would give them.
pub(crate) type Spell<'a> = &'a dyn Fn(&str, &str) -> String;

pub(crate) fn spell_plainly(setting: &str, value: &str) -> String {
    format!("`{setting} = {value:?}`")
}

/// Why a model could not be read or encoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum GltfError {
    #[error(transparent)]
    File(#[from] FileError),
    /// `place` is a JSON path, a line and column, or a byte.
    #[error("{}, at {place}: {problem}", path.display())]
    Content { path: PathBuf, place: String, problem: String, help: String },
    #[error("{} ends in none of .glb, .gltf, .vrm and .vrma", path.display())]
    UnknownFormat { path: PathBuf },
    #[error("cannot write {}: {problem}", path.display())]
    Unwritable { path: PathBuf, problem: String },
    #[error("Bevy would not load {}: {problem}", path.display())]
    RefusedByBevy { path: PathBuf, problem: String },
}

impl GltfError {
    /// What the user can do about it.
    pub fn help(&self) -> String {
        self.help_with(&spell_plainly)
    }

    /// As [`help`](Self::help), with the caller's way of naming a setting.
    #[doc(hidden)]
    pub fn help_with(&self, spell: Spell) -> String {
        match self {
            Self::File(error) => error.help(),
            Self::Content { help, .. } => help,
            Self::UnknownFormat { .. } => {
                "End the output's name in .glb, .vrm or .vrma (binary) or .gltf (text), or in / for a folder."
            }
            Self::Unwritable { .. } => "Check the part of the script that makes or drives it.",
            Self::RefusedByBevy { .. } => {
                let portable = spell("engine", "portable");
                return format!(
                    "Export the model again without that, or bake with {portable} and load the file with \
                     `validate` off in Bevy's GltfLoaderSettings."
                );
            }
        }
        .into()
    }
}

/// The help for most faults in a file.
pub(crate) const INVALID_HELP: &str =
    "Export the model again as glTF 2.0. The Khronos glTF Validator lists every fault.";

/// The help for a file that passes a limit.
pub(crate) const TOO_LARGE_HELP: &str = "Check that the file is not damaged, or split the model into smaller ones.";

/// The result of one step of writing. An error says what cannot be written, and why.
pub(crate) type Written<T> = Result<T, String>;
