//! The keys and the pose, with their undo and redo.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rigbake_host::{Key, KeyFile, KeyTarget};
use rigbake_rig::{Fault, Value};

use super::KeyEdits;
use super::store::Store;

/// The clip that is made for keys that are set where there is none.
const FIRST_CLIP: &str = "Clip";
/// Each step may hold a copy of all the keys.
const MOST_UNDO_STEPS: usize = 500;

/// A frame of a clip.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Place {
    /// As the key file calls it. `None` where there is no clip that can have keys.
    pub(crate) clip: Option<String>,
    pub(crate) time: f64,
}

#[derive(Clone, Default)]
struct Step {
    keys: Arc<KeyFile>,
    /// What has been moved at `place`, and not keyed.
    pose: BTreeMap<KeyTarget, Value>,
    place: Place,
}

pub(crate) struct Editor {
    pub(crate) store: Store,
    pub(crate) is_auto_keying: bool,
    /// Whether the file changed on disk under unsaved keys.
    pub(crate) is_stale: bool,
    now: Step,
    undone: Vec<Step>,
    done: Vec<Step>,
    /// The keys as they were last read or saved.
    saved: Arc<KeyFile>,
    /// Values that have just been keyed. They are held until the script has run with them.
    landing: BTreeMap<KeyTarget, Value>,
    /// Whether further changes belong to the same step, as those of one drag do.
    is_merging: bool,
}

impl Editor {
    pub(crate) fn open(path: PathBuf) -> Self {
        let store = Store::open(path);
        let saved = store.keys.clone().unwrap_or_default();
        let (now, (undone, done, landing)) = (Step { keys: saved.clone(), ..Step::default() }, Default::default());
        Self { store, is_auto_keying: false, is_stale: false, now, undone, done, saved, landing, is_merging: false }
    }

    pub(crate) fn keys(&self) -> &Arc<KeyFile> {
        &self.now.keys
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        !Arc::ptr_eq(&self.now.keys, &self.saved) && self.now.keys != self.saved
    }

    /// What has been moved and not keyed.
    pub(crate) fn unkeyed(&self) -> &BTreeMap<KeyTarget, Value> {
        &self.now.pose
    }

    /// What to hold over the rig. Later ones win.
    pub(crate) fn held(&self) -> impl Iterator<Item = (&KeyTarget, &Value)> {
        self.landing.iter().filter(|(target, _)| !self.now.pose.contains_key(target)).chain(&self.now.pose)
    }

    /// Says that the rig now has all of the keys.
    pub(crate) fn release_landed(&mut self) {
        self.landing.clear();
    }

    fn remember(&mut self) {
        self.done.push(self.now.clone());
        self.done.drain(..self.done.len().saturating_sub(MOST_UNDO_STEPS));
    }

    fn change(&mut self) -> &mut Step {
        if !std::mem::replace(&mut self.is_merging, true) {
            self.remember();
            self.undone.clear();
        }
        &mut self.now
    }

    pub(crate) fn pose(&mut self, target: KeyTarget, value: Value) {
        if value.is_sound() {
            self.change().pose.insert(target, value);
        }
    }

    pub(crate) fn edit(&mut self, edit: impl FnOnce(&mut KeyFile)) {
        edit(Arc::make_mut(&mut self.change().keys));
        self.landing.clear();
    }

    /// Keys the pose of those targets that `is_wanted`.
    pub(crate) fn key(&mut self, is_wanted: impl Fn(&KeyTarget) -> bool) {
        if !self.now.pose.keys().any(&is_wanted) {
            return;
        }
        let Step { keys, pose, place } = self.change();
        let (keys, keyed) = (Arc::make_mut(keys), Vec::from_iter(pose.extract_if(.., |target, _| is_wanted(target))));
        if place.clip.is_none() {
            keys.clips.entry(FIRST_CLIP.into()).or_default().new.get_or_insert_default();
        }
        for (target, value) in &keyed {
            keys.set_key(place.clip.as_deref().unwrap_or(FIRST_CLIP), target, place.time, &Key::numbers_of(*value));
        }
        self.landing.extend(keyed);
    }

    /// Ends a step. Call it whenever no button is down.
    pub(crate) fn settle(&mut self) {
        if self.is_merging && self.is_auto_keying {
            self.key(|_| true);
        }
        self.is_merging = false;
    }

    /// Takes back the step that has not ended.
    pub(crate) fn cancel(&mut self) {
        if std::mem::take(&mut self.is_merging) {
            self.now = self.done.pop().unwrap_or_default();
        }
    }

    /// A pose belongs to its frame. Undo brings back one that was left behind.
    pub(crate) fn go_to(&mut self, place: Place) {
        if place != self.now.place {
            if !self.now.pose.is_empty() {
                self.remember();
            }
            self.now.pose.clear();
            self.landing.clear();
            self.now.place = place;
        }
    }

    /// Whether there is a step to undo, and one to redo.
    pub(crate) fn can_step(&self) -> [bool; 2] {
        [!self.done.is_empty(), !self.undone.is_empty()]
    }

    /// Undoes or redoes a step, and gives the frame where it was taken.
    pub(crate) fn step(&mut self, is_back: bool) -> Option<Place> {
        let (from, to) = if is_back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        to.push(std::mem::replace(&mut self.now, from.pop()?));
        self.landing.clear();
        self.is_merging = false;
        Some(self.now.place.clone())
    }

    /// Whether saving would replace something that the window has not read.
    pub(crate) fn has_conflict(&self) -> bool {
        self.store.keys.is_err() || self.store.has_changed()
    }

    /// What it has not read is copied to a backup first.
    pub(crate) fn save(&mut self) -> Result<(), Fault> {
        if self.has_conflict() {
            self.store.back_up()?;
        }
        self.store.write(&self.now.keys)?;
        (self.saved, self.is_stale) = (self.now.keys.clone(), false);
        Ok(())
    }

    /// Takes the keys from disk, as a step that can be undone. A file that cannot be read leaves them as they are.
    pub(crate) fn revert(&mut self) {
        (self.store, self.is_stale) = (Store::open(self.store.path.clone()), false);
        if let Ok(keys) = self.store.keys.clone() {
            if keys != self.now.keys {
                self.remember();
            }
            (self.now.keys, self.saved) = (keys.clone(), keys);
            self.landing.clear();
        }
    }

    /// Catches up with the disk, and with the file that the script loads. Unsaved keys are never given up for either.
    pub(crate) fn follow(&mut self, path: &Path) {
        if path != self.store.path {
            let other = Store::open(path.into());
            if other.is_missing() && self.store.is_missing() {
                self.store = other;
            } else if !self.is_unsaved() {
                *self = Self { is_auto_keying: self.is_auto_keying, ..Self::open(path.into()) };
            }
        }
        self.is_stale = self.store.has_changed();
        if self.is_stale && !self.is_unsaved() {
            self.revert();
        }
    }
}
