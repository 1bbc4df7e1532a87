//! Evaluates a clip under the rig as it has been described so far.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use rigbake_rig::{Fault, Rig, RigClip};

use super::{Matcher, Stage};
use crate::sync::locked;

/// The most rigs that are kept. Each holds a copy of the blueprint.
const MOST_KEPT: usize = 16;

/// By clip, a rig that has that clip alone. Any edit of the stage empties it.
#[derive(Default)]
pub(crate) struct SampledRigs(Mutex<BTreeMap<usize, Arc<Rig>>>);

thread_local! {
    /// The stage and clip of each sample that this thread is in the middle of.
    static SAMPLING: RefCell<Vec<(usize, usize)>> = const { RefCell::new(Vec::new()) };
}

impl Stage {
    /// Does `work` on a clip, compiled. `is_per_frame` says that other threads may be waiting for Lua.
    pub(crate) fn sample<T>(
        &self,
        clip: usize,
        matches: &Matcher,
        is_per_frame: bool,
        work: impl FnOnce(&Rig, &RigClip) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let id = (std::ptr::from_ref(self).addr(), clip);
        if SAMPLING.with_borrow(|open| open.contains(&id)) {
            let message = format!(
                "sampling clip {:?} runs this function, which samples it again: a cycle",
                self.blueprint.clip_label(clip)
            );
            let help = "Sample it in the body of the script, before this line. Or make a new clip with it as the `base`, \
                        and put this function in that one alone.";
            return Err(Fault::new(message, help));
        }
        SAMPLING.with_borrow_mut(|open| open.push(id));
        let result = self.rig_of(clip, matches, is_per_frame).and_then(|rig| work(&rig, &rig.clips()[0]));
        SAMPLING.with_borrow_mut(Vec::pop);
        result
    }

    fn rig_of(&self, clip: usize, matches: &Matcher, is_per_frame: bool) -> Result<Arc<Rig>, Fault> {
        if let Some(rig) = locked(&self.sampled.0).get(&clip) {
            return Ok(rig.clone());
        }
        let mut blueprint = self.blueprint.clone();
        blueprint.clips[clip].removed = false;
        super::clip_patterns::resolve(&mut blueprint, matches, &mut Vec::new())?;
        self.strip_removed(&mut blueprint);
        blueprint.keep_only(clip);
        let read: Vec<_> = blueprint.constraints.iter().flat_map(|entry| entry.configured.nodes()).collect();
        if blueprint.deformers.iter().all(|entry| !read.contains(&entry.node)) {
            blueprint.deformers.clear();
        } else if is_per_frame {
            // Deformers share their work among the threads, which cannot help while they wait for this one.
            let message =
                "a function that runs in each frame cannot sample a rig whose constraints follow a deformed mesh";
            return Err(Fault::new(message, "Sample it in the body of the script, and key the values."));
        }
        let rig = Arc::new(Rig::compile(blueprint, None)?);
        let mut rigs = locked(&self.sampled.0);
        if rigs.len() >= MOST_KEPT {
            rigs.pop_first();
        }
        rigs.insert(clip, rig.clone());
        Ok(rig)
    }
}
