//! A single image as a script holds it.

use std::path::Path;
use std::sync::Arc;

use rigbake_morph::image::Picture;
use rigbake_morph::image::codec::{self, CodecError};
use rigbake_rig::params::Object;
use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::limits;

use crate::errors::image_too_large;
use crate::session::Session;

/// Lua's `Image`.
pub(crate) struct StillImage {
    pub(crate) picture: Arc<Picture>,
    /// The bytes of the file that it came from, if glTF can hold them as they are.
    pub(crate) encoded: Option<Arc<[u8]>>,
}

impl Object for StillImage {
    fn class(&self) -> &'static str {
        "Image"
    }
}

impl StillImage {
    pub(crate) fn read(session: &Session, path: &Path) -> Result<Self, Fault> {
        let bytes = session.read_bytes(path, limits::FILE_BYTES)?;
        let decoded = codec::decode(&bytes).map_err(|error| match error {
            CodecError::TooLarge(_) => image_too_large(path.display(), error),
            _ => Fault::new(format!("cannot read {}: {error}", path.display()), "Save it again as a PNG or a JPEG.")
                .of_kind(FaultKind::Input),
        })?;
        Ok(Self { picture: Arc::new(decoded.picture), encoded: decoded.is_stored_upright.then(|| bytes.into()) })
    }
}
