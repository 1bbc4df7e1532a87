//! The context of one call from a script: its receiver, its scene and its line.

use std::sync::{Arc, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rigbake_rig::params::{Arg, FromArg};
use rigbake_rig::{Fault, Origin, Rig, RigClip};
use rigbake_scene::NodeId;

use crate::session::Session;
use crate::stage::{Matcher, Stage};

/// A stage, shared by every Lua handle that refers into it.
#[derive(Clone)]
pub(crate) struct SharedStage(Arc<RwLock<Stage>>);

/// Only one thread is in a Lua state at a time, so a lock that is taken means a call from within a call.
fn busy<E>(_: E) -> Fault {
    Fault::new("the scene is in use by the call that runs this function", "Read what you need before that call.")
}

impl SharedStage {
    pub(crate) fn new(stage: Stage) -> Self {
        Self(Arc::new(RwLock::new(stage)))
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn read(&self) -> Result<RwLockReadGuard<'_, Stage>, Fault> {
        self.0.try_read().map_err(busy)
    }
}

/// One call from a script.
pub(crate) struct Call<'a> {
    pub(crate) session: &'a Arc<Session>,
    /// The receiver of a method or field; nil for a function.
    pub(crate) this: Arg,
    /// The scene that the arguments belong to, and that the results will.
    pub(crate) stage: Option<SharedStage>,
    pub(crate) origin: Option<Origin>,
    pub(crate) matches: &'a Matcher<'a>,
}

impl Call<'_> {
    /// The receiver as a Rust value, such as the `Arc` of an object.
    pub(crate) fn this<T: FromArg>(&self) -> T {
        T::from_arg(&self.this).expect("dispatch is by class")
    }

    /// The receiver of a method or field of `Node`.
    pub(crate) fn this_node(&self) -> NodeId {
        NodeId::new(self.this())
    }

    fn shared_stage(&self) -> Result<&SharedStage, Fault> {
        self.stage.as_ref().ok_or_else(|| Fault::new("this belongs to no scene", "Make it through a scene's methods."))
    }

    pub(crate) fn stage(&self) -> Result<RwLockReadGuard<'_, Stage>, Fault> {
        self.shared_stage()?.read()
    }

    /// The scene, to change it, which only the body of the script may do.
    pub(crate) fn edit(&self) -> Result<RwLockWriteGuard<'_, Stage>, Fault> {
        self.session.require_running()?;
        let mut stage = self.shared_stage()?.0.try_write().map_err(busy)?;
        stage.sampled = Default::default();
        Ok(stage)
    }

    /// Does `work` on a clip under the rig as it has been described so far.
    pub(crate) fn sample<T>(
        &self,
        clip: usize,
        work: impl FnOnce(&Rig, &RigClip) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.stage()?.sample(clip, self.matches, self.session.is_finished(), work)
    }
}
