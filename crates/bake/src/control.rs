//! What the caller of a bake controls while it runs: which clips, progress, and cancelling.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use glam::DAffine3;
use rigbake_rig::{Fault, Spelling};

/// What the caller of a bake decides, beyond its [`Settings`](crate::Settings).
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Control {
    /// The clips to bake, by name or index; all when empty.
    pub clips: Vec<String>,
    /// Setting it stops the bake within a frame.
    pub cancel: Arc<AtomicBool>,
    /// Rises by one for each frame of each pass, to show progress.
    pub frames: Arc<AtomicUsize>,
    /// What the input cannot be loaded without, so that the bake can warn when the engine lacks it.
    pub required_extensions: Vec<String>,
    /// How errors and notes name the settings.
    pub spelling: Spelling,
    /// How many of the first nodes are the loaded model's, whose names others rely on. `None` is all of the rig's.
    #[doc(hidden)]
    pub own_nodes: Option<usize>,
    /// The clip and channel of each KHR_animation_pointer in the input that is a node's transform or weights.
    #[doc(hidden)]
    pub node_pointers: BTreeSet<(usize, usize)>,
    /// The clip and channel of each in the input that has extras, and so stays even where it moves nothing.
    #[doc(hidden)]
    pub channels_with_extras: BTreeSet<(usize, usize)>,
    /// The meshes of the input whose vertices are not to be rounded.
    #[doc(hidden)]
    pub fixed_meshes: BTreeSet<usize>,
    /// By node, the transforms of its GPU instances into its space.
    #[doc(hidden)]
    pub instances: BTreeMap<usize, Arc<[DAffine3]>>,
}

impl Control {
    /// Counts a frame, and fails once the bake has been cancelled.
    pub(crate) fn check(&self) -> Result<(), Fault> {
        self.frames.fetch_add(1, Ordering::Relaxed);
        if self.cancel.load(Ordering::Relaxed) { Err(Fault::cancelled()) } else { Ok(()) }
    }
}
