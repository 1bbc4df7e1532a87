//! The errors of the crates below, as faults of the right kind.

use std::fmt::Display;
use std::path::Path;

use rigbake_files::FileError;
use rigbake_gltf::{GltfError, Loss};
use rigbake_import::ModelError;
use rigbake_morph::image::codec::CodecError;
use rigbake_rig::{Fault, FaultKind, Spelling};

pub(crate) fn file_fault(error: FileError) -> Fault {
    let kind = if matches!(error, FileError::TooLarge { .. }) { FaultKind::Limit } else { FaultKind::File };
    Fault::new(error.to_string(), error.help()).of_kind(kind)
}

pub(crate) fn gltf_fault(error: GltfError, spelling: Spelling) -> Fault {
    let kind = match error {
        GltfError::File(error) => return file_fault(error),
        GltfError::Content { .. } => FaultKind::Input,
        GltfError::UnknownFormat { .. } => FaultKind::Setting,
        GltfError::RefusedByBevy { .. } => FaultKind::Engine,
        _ => FaultKind::Script,
    };
    Fault::new(error.to_string(), error.help_with(&|setting, value| spelling.with_value(setting, value))).of_kind(kind)
}

pub(crate) fn loss_warning(loss: Loss) -> Fault {
    Fault::new(loss.problem, loss.help).of_kind(FaultKind::Input)
}

/// For a [`CodecError::TooLarge`], whose message has no subject.
pub(crate) fn image_too_large(subject: impl Display, error: CodecError) -> Fault {
    Fault::new(format!("{subject} {error}"), "Make it smaller.").of_kind(FaultKind::Limit)
}

pub(crate) fn encoding_fault(error: CodecError) -> Fault {
    match error {
        CodecError::Cancelled => Fault::cancelled(),
        _ => Fault::new(format!("cannot encode an image: {error}"), "Try a smaller `size`.").of_kind(FaultKind::Limit),
    }
}

pub(crate) fn model_fault(path: &Path, error: ModelError) -> Fault {
    let place = error.line.map(|line| format!(", at line {line}")).unwrap_or_default();
    let message = format!("{}{place}: {}", path.display(), error.message);
    let fault = Fault::new(rigbake_files::plain_text(&message), error.help);
    fault.of_kind(if error.is_limit { FaultKind::Limit } else { FaultKind::Input })
}
