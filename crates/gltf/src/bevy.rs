//! Loads a file as Bevy does: with the `gltf` crate, validation on.

use gltf::json::validation::Error as Violation;

/// A damaged file can break one rule thousands of times.
const LISTED_VIOLATIONS: usize = 3;

/// Whether a file is better off only using an extension that it required. Bevy refuses a file that requires a material
/// extension which its parser lacks, yet reads several of those itself, and the core material stands in for the rest.
pub(crate) fn is_optional(extension: &str) -> bool {
    extension.starts_with("KHR_materials_")
        && extension != "KHR_materials_pbrSpecularGlossiness"
        && !gltf::json::extensions::ENABLED_EXTENSIONS.contains(&extension)
}

/// An error says what Bevy would refuse.
pub(crate) fn check(bytes: &[u8]) -> Result<(), String> {
    match gltf::Gltf::from_slice(bytes) {
        Ok(_) => Ok(()),
        Err(gltf::Error::Validation(violations)) => {
            let described = violations.iter().take(LISTED_VIOLATIONS).map(|(path, violation)| match violation {
                Violation::Unsupported => format!("it lacks the extension at {path}"),
                Violation::Missing => format!("it needs {path}"),
                _ => format!("it does not accept {path}"),
            });
            Err(described.collect::<Vec<_>>().join("; "))
        }
        Err(error) => Err(error.to_string()),
    }
}
