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
        self.evaluate(clip, time, |pose, deformation| stack.deform(pose, deformation).map(|()| read(pose, deformation)))
    }

    /// Gives `work` the pose at one moment, and a deformation that it may evaluate into.
    pub(crate) fn evaluate<T>(
        &self,
        clip: &RigClip,
        time: f64,
        work: impl FnOnce(&Pose, &mut Deformation) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.context.control.check()?;
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let (mut pose, mut deformation) = spare.unwrap_or_else(|| (self.context.rig.pose(), Deformation::default()));
        self.context.rig.evaluate(clip, time, &mut pose)?;
        let result = work(&pose, &mut deformation).map_err(|fault| clip.place(fault, time))?;
        idle().push((pose, deformation));
        Ok(result)
    }
}
