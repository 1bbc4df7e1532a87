//! Joins the keys that are being edited to the rig, the frame and the selection that the window shows.

use std::path::PathBuf;

use rigbake_host::KeyTarget;
use rigbake_rig::{RigClip, Slot, Value};

use super::keying::{Editor, Frame, KeyEdits, Place};
use super::loader::EditedKeys;
use super::open::{Open, Plotted};
use crate::snapshot::DisplayMode;

/// The frame that is nearest to a time.
pub(super) fn nearest_frame(clip: &RigClip, time: f64) -> usize {
    let last = clip.frame_count() - 1;
    if time >= clip.duration { last } else { ((time * clip.fps).round() as usize).min(last) }
}

impl Open {
    /// The key file that the script loads.
    pub(super) fn loaded_key_file(&self) -> Option<&PathBuf> {
        self.subject.as_ref()?.loaded.key_file.as_ref()
    }

    pub(super) fn follow_key_file(&mut self) {
        if self.subject.is_some() {
            let path = self.loaded_key_file().cloned().unwrap_or_else(|| self.file.with_extension("keys.json"));
            self.editor.get_or_insert_with(|| Editor::open(path.clone())).follow(&path);
        }
    }

    /// Where a key would go.
    pub(super) fn place(&self) -> Place {
        let Some((subject, clip)) = self.subject.as_ref().zip(self.clip()) else { return Place::default() };
        let time = clip.frame_time(nearest_frame(clip, self.time()));
        Place { clip: subject.names.clip_name(clip.index()).map(String::from), time }
    }

    /// The clip's tracks, each with the slot that it moves.
    fn tracks(&self) -> impl Iterator<Item = (&KeyTarget, Slot)> {
        let clip =
            self.editor.as_ref().zip(self.place().clip).and_then(|(editor, clip)| editor.keys().clips.get(&clip));
        let targets = clip.into_iter().flat_map(|clip| clip.tracks.keys());
        targets.filter_map(|target| Some((target, self.subject.as_ref()?.names.property(target)?.slot)))
    }

    /// What a slot's keys go by. A track that it has already keeps its name.
    pub(super) fn target(&self, slot: Slot) -> Option<KeyTarget> {
        let known = self.tracks().find(|(_, moved)| *moved == slot).map(|(target, _)| target.clone());
        known.or_else(|| self.subject.as_ref()?.names.target(slot))
    }

    /// The tracks that the timeline edits: those of the avar that is plotted or of the selection, or else all. With a title.
    pub(super) fn focus(&self) -> Option<(Frame, String)> {
        let (Place { clip, time }, subject) = (self.place(), self.subject.as_ref()?);
        let avar = self.plotted().map(|it| it.slot).filter(|slot| self.tracks().any(|(_, moved)| moved == *slot));
        let (slots, title) = match (&self.choices.plotted, avar, self.choices.selected) {
            (Some(Plotted::Avar(name)), Some(slot), _) => (Some(vec![slot]), name.clone()),
            (_, _, Some(item)) => (Some(item.slots()), subject.label(item)),
            _ => (None, "the clip".into()),
        };
        let tracks = self.tracks().filter(|(_, slot)| slots.as_ref().is_none_or(|slots| slots.contains(slot)));
        let targets = tracks.map(|(target, _)| target.clone()).collect();
        Some((Frame { clip: clip?, targets, time, fps: self.clip()?.fps }, title))
    }

    /// A value that has been moved by hand, or else the rig's own.
    pub(super) fn value_of(&self, target: &KeyTarget, own: Value) -> Value {
        let held = self.editor.iter().flat_map(Editor::held).find(|(held, _)| *held == target);
        held.map(|(_, value)| *value).filter(|value| value.value_type() == own.value_type()).unwrap_or(own)
    }

    /// Stops at the nearest frame, and moves something there.
    pub(super) fn pose(&mut self, target: KeyTarget, value: Value) {
        let place = self.place();
        (self.choices.time, self.choices.is_playing, self.choices.showing) = (place.time, false, DisplayMode::Rig);
        let Some(editor) = &mut self.editor else { return };
        editor.go_to(place);
        editor.pose(target, value);
    }

    /// Keys one value at this frame. An avar that a slider holds is released to its keys.
    pub(super) fn set_key(&mut self, target: KeyTarget, value: Value) {
        if let KeyTarget::Avar(name) = &target {
            self.choices.held.remove(name);
        }
        self.pose(target.clone(), value);
        self.editor.iter_mut().for_each(|editor| editor.key(|wanted| *wanted == target));
    }

    /// Keys all that has been moved in this frame, and each channel of the selection that has keys. If that is nothing, it
    /// keys the channel of the tool. The others are left alone, since keys replace what a clip does with them.
    pub(super) fn key_pose(&mut self) {
        let (Some(editor), clip) = (&self.editor, self.place().clip.unwrap_or_default()) else { return };
        let snapshot = self.drawn.as_ref().map(|drawn| &drawn.snapshot);
        let values =
            snapshot.and_then(|snapshot| snapshot.selected.as_ref()).map_or(&[][..], |selected| &selected.values);
        let values: Vec<_> = values.iter().filter_map(|&(slot, own)| Some((self.target(slot)?, own))).collect();
        let mut keyed: Vec<_> =
            values.iter().filter(|(target, _)| !editor.keys().track(&clip, target).is_empty()).collect();
        if keyed.is_empty() && editor.unkeyed().is_empty() {
            keyed.extend(values.get(self.choices.tools.tool as usize).or(values.first()));
        }
        for (target, own) in keyed {
            self.pose(target.clone(), self.value_of(target, *own));
        }
        self.editor.iter_mut().for_each(|editor| editor.key(|_| true));
    }

    /// Undoes or redoes, and goes to where that happened.
    pub(super) fn step_history(&mut self, is_back: bool) {
        let Some(Place { clip: Some(name), time }) = self.editor.as_mut().and_then(|editor| editor.step(is_back))
        else {
            return;
        };
        let clip = self.subject.as_ref().and_then(|subject| subject.clip_named(&name));
        (self.choices.clip, self.choices.wanted_clip) = (clip.or(self.choices.clip), clip.is_none().then_some(name));
        (self.choices.time, self.choices.is_playing) = (time, false);
    }

    /// Ends a frame of the window: tells the editor where it is, and has the script run with any new keys.
    pub(super) fn sync_keys(&mut self, is_dragging: bool) {
        let (place, loaded) = (self.place(), self.loaded_key_file().cloned());
        let (Some(editor), Some(loader)) = (&mut self.editor, &mut self.loader) else { return };
        editor.go_to(place);
        if !is_dragging {
            editor.settle();
        }
        let is_ignored = loaded.as_ref() != Some(&editor.store.path) && !editor.keys().clips.is_empty();
        let edited = || EditedKeys { path: editor.store.path.clone(), keys: editor.keys().clone() };
        if loader.offer_keys((editor.is_unsaved() || is_ignored).then(edited)) {
            editor.release_landed();
        }
    }
}
