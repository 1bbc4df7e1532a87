use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rigbake_rig::Fault;

/// What the caller of a bake decides, beyond its [`Settings`](crate::Settings).
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Control {
    /// The clips to bake, by name or index; all when empty.
    pub clips: Vec<String>,
    /// Setting it stops the bake within a frame.
    pub cancel: Arc<AtomicBool>,
    /// What the input cannot be loaded without, so that the bake can warn when the engine lacks it.
    pub required_extensions: Vec<String>,
}

impl Control {
    /// Fails once the bake has been cancelled.
    pub(crate) fn check(&self) -> Result<(), Fault> {
        if self.cancel.load(Ordering::Relaxed) { Err(Fault::cancelled()) } else { Ok(()) }
    }
}
