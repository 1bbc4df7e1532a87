//! When a joint is planted, under the whole rig.

use rigbake_motion::{ContactLimits, Contacts};

use crate::{Fault, Rig, RigClip};

/// Finer than any usual frame rate, so that a contact's ends do not depend on it.
const SAMPLES_PER_SECOND: f64 = 120.0;

impl Rig {
    /// For each joint, the first and last second of each contact. In a loop, the last may run on into the next round.
    #[doc(hidden)]
    pub fn contacts(
        &self,
        clip: &RigClip,
        joints: &[usize],
        limits: ContactLimits,
    ) -> Result<Vec<Vec<[f64; 2]>>, Fault> {
        let steps = (clip.duration * SAMPLES_PER_SECOND).round().min(rigbake_scene::limits::FRAMES as f64) as usize;
        let step = clip.duration / steps.max(1) as f64;
        let (mut paths, mut pose) = (vec![Vec::new(); joints.len()], self.pose());
        for sample in 0..=steps {
            self.evaluate(clip, sample as f64 * step, &mut pose)?;
            paths.iter_mut().zip(joints).for_each(|(path, &joint)| path.push(pose.world_position(joint)));
        }
        let spans = paths.iter().map(|path| Contacts::find(path, step, clip.spec.looping, limits).spans);
        Ok(spans
            .map(|spans| spans.into_iter().map(|(from, to)| [from, to].map(|sample| sample as f64 * step)).collect())
            .collect())
    }
}
