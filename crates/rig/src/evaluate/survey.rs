//! Looks over a clip once, so that each limb under IK can fold and swing one way all through it.

use std::sync::Arc;

use rigbake_math::ik::{Guide, LimbSample};

use crate::compile::Step;
use crate::{Fault, Pose, Rig, RigClip};

/// Every second frame is enough to tell which way a limb bends and where its target goes.
const FRAME_STRIDE: usize = 2;

impl Rig {
    /// For each constraint; empty when there is no IK.
    pub(super) fn guides<'a>(&self, clip: &'a RigClip) -> Result<&'a Arc<[Guide]>, Fault> {
        if let Some(guides) = clip.guides.get() {
            return Ok(guides);
        }
        // Threads may survey at once. That is better than waiting, and they all get the same answer.
        let guides = self.survey(clip)?;
        Ok(clip.guides.get_or_init(|| guides))
    }

    fn survey(&self, clip: &RigClip) -> Result<Arc<[Guide]>, Fault> {
        let has_limb = |step: &Step| step.constraints().any(|index| self.constraints[index].limb().is_some());
        let Some(last) = clip.steps.iter().rposition(has_limb) else { return Ok(Arc::default()) };
        let (mut samples, mut pose) = (vec![Vec::new(); self.constraints.len()], self.pose());
        pose.clip = Some(clip.id);
        for frame in (0..clip.frame_count() - 1).step_by(FRAME_STRIDE).chain([clip.frame_count() - 1]) {
            pose.reset(clip.frame_time(frame));
            match clip.steps[..=last].iter().try_for_each(|step| self.observe(step, &mut pose, &mut samples)) {
                Err(fault) if fault.is_cancellation() => return Err(fault),
                // Evaluating that frame will report it, and the frames before it can still be shown.
                Err(_) => break,
                Ok(()) => {}
            }
        }
        let guides = self.constraints.iter().zip(samples).map(|(stacked, samples)| {
            stacked.limb().map(|limb| Guide::new(limb.usual_bend(), &samples)).unwrap_or_default()
        });
        Ok(guides.collect())
    }

    /// Samples the limbs of a step, and runs it. Dynamics is left out, since it is stepped under these guides.
    fn observe(&self, step: &Step, pose: &mut Pose, samples: &mut [Vec<LimbSample>]) -> Result<(), Fault> {
        for index in step.constraints() {
            let stacked = &self.constraints[index];
            if stacked.simulation().is_some() {
                return Ok(());
            }
            if let Some(limb) = stacked.limb()
                && stacked.weight(pose)? > 0.0
            {
                samples[index].extend(limb.sample(pose)?);
            }
        }
        self.run(step, pose)
    }
}
