use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rigbake_rig::{Deformation, Fault, MeshStack, Pose, RigClip};
use rigbake_scene::Vertices;

use crate::context::Context;

/// The most that is kept of one mesh's exact frames. The rest are evaluated again.
const KEPT_BYTES: usize = 128 << 20;

/// The exact vertices of the mesh being baked, so that measuring the result need not evaluate them again.
#[derive(Default)]
pub(crate) struct KeptFrames(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    node: usize,
    bytes: usize,
    /// By the clip's address and the time's bits.
    frames: HashMap<(usize, u64), Arc<Vertices>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn key(clip: &RigClip, time: f64) -> (usize, u64) {
    (std::ptr::from_ref(clip).addr(), time.to_bits())
}

/// Poses and deformations to evaluate into, shared out among threads.
pub(crate) struct Workers<'a> {
    context: &'a Context<'a>,
    idle: Mutex<Vec<(Pose, Deformation)>>,
}

impl<'a> Workers<'a> {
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
        let spare = locked(&self.idle).pop();
        let (mut pose, mut deformation) = spare.unwrap_or_else(|| (self.context.rig.pose(), Deformation::default()));
        self.context.rig.evaluate(clip, time, &mut pose)?;
        stack.deform(&pose, &mut deformation).map_err(|fault| clip.place(fault, time))?;
        let result = read(&pose, &mut deformation);

        let mut kept = locked(&self.context.kept_frames.0);
        if kept.node != stack.node() {
            *kept = Kept { node: stack.node(), ..Kept::default() };
        }
        let bytes = kept.bytes + 2 * size_of_val(&deformation.world.positions[..]);
        if bytes <= KEPT_BYTES && !kept.frames.contains_key(&key(clip, time)) {
            kept.bytes = bytes;
            kept.frames.insert(key(clip, time), Arc::new(std::mem::take(&mut deformation.world)));
        }
        locked(&self.idle).push((pose, deformation));
        Ok(result)
    }

    /// Gives a stack's exact world-space vertices at one moment to `read`.
    pub(crate) fn exact<T>(
        &self,
        stack: &MeshStack,
        clip: &RigClip,
        time: f64,
        read: impl FnOnce(&Vertices) -> T,
    ) -> Result<T, Fault> {
        let kept = Some(locked(&self.context.kept_frames.0)).filter(|kept| kept.node == stack.node());
        let known = kept.and_then(|kept| kept.frames.get(&key(clip, time)).cloned());
        match known {
            Some(vertices) => self.context.control.check().map(|()| read(&vertices)),
            None => self.deform(stack, clip, time, |_, deformation| read(&deformation.world)),
        }
    }
}
