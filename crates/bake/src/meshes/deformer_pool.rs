//! Evaluates deformer stacks on many threads, reusing their large buffers.

use std::sync::{Mutex, PoisonError};

use rigbake_rig::{Deformation, Fault, MeshStack, Pose, RigClip};

use crate::context::Context;

/// Poses and deformations to evaluate into, shared out among threads.
pub(crate) struct DeformerPool<'a> {
    context: &'a Context<'a>,
    idle: Mutex<Vec<(Pose, Deformation)>>,
}

impl<'a> DeformerPool<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Self {
        Self { context, idle: Mutex::default() }
    }

    /// Evaluates a stack at one moment, and gives the result to `read`, which may change its offsets.
    pub(crate) fn deform<T>(
        &self,
        stack: &MeshStack,
        clip: &RigClip,
        time: f64,
        read: impl FnOnce(&Pose, &mut Deformation) -> T,
    ) -> Result<T, Fault> {
        self.context.control.check()?;
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let (mut pose, mut deformation) = spare.unwrap_or_else(|| (self.context.rig.pose(), Deformation::default()));
        self.context.rig.evaluate(clip, time, &mut pose)?;
        stack.deform(&pose, &mut deformation).map_err(|fault| clip.place(fault, time))?;
        let result = read(&pose, &mut deformation);
        idle().push((pose, deformation));
        Ok(result)
    }
}
