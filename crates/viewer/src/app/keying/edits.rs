//! Changes to the keys of a key file.

use glam::DVec3;
use rigbake_host::{Key, KeyFile, KeyNames, KeyTarget, SAME_TIME};
use rigbake_rig::Blueprint;

/// The ease of a track's first key. Later ones take that of the key before.
const FIRST_EASE: &str = "sine";

/// Some tracks of one clip, at one frame.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) clip: String,
    pub(crate) targets: Vec<KeyTarget>,
    pub(crate) time: f64,
    /// Keys count as being at their nearest frame, since a clip's rate can change under them.
    pub(crate) fps: f64,
}

impl Frame {
    fn has(&self, key: &Key) -> bool {
        (key.time - self.time).abs() < 0.5 / self.fps
    }

    pub(crate) fn keys<'a>(&'a self, file: &'a KeyFile) -> impl Iterator<Item = &'a Key> {
        self.targets.iter().flat_map(|target| file.track(&self.clip, target)).filter(|key| self.has(key))
    }
}

pub(crate) trait KeyEdits {
    fn track(&self, clip: &str, target: &KeyTarget) -> &[Key];
    /// Adds a key, or gives the one at that time other numbers.
    fn set_key(&mut self, clip: &str, target: &KeyTarget, time: f64, numbers: &[f64]);
    /// They replace any keys at the frame where they land.
    fn move_keys(&mut self, frame: &Frame, time: f64);
    fn delete_keys(&mut self, frame: &Frame);
    fn set_ease(&mut self, frame: &Frame, ease: &str);
    /// The tracks whose clip or target is not in a rig, each with its clip.
    fn orphans(&self, names: &KeyNames, blueprint: &Blueprint) -> Vec<(String, KeyTarget)>;
    fn delete_track(&mut self, clip: &str, target: &KeyTarget);
}

impl KeyEdits for KeyFile {
    fn track(&self, clip: &str, target: &KeyTarget) -> &[Key] {
        self.clips.get(clip).and_then(|clip| clip.tracks.get(target)).map_or(&[], |keys| keys)
    }

    fn set_key(&mut self, clip: &str, target: &KeyTarget, time: f64, numbers: &[f64]) {
        let keys = self.clips.entry(clip.into()).or_default().tracks.entry(target.clone()).or_default();
        // Those of an avar that has another type now.
        keys.retain(|key| key.numbers.len() == numbers.len());
        let before = keys.iter().rfind(|key| key.time < time + SAME_TIME).or(keys.first());
        let key = Key::new(time, numbers, before.map_or(FIRST_EASE, |key| &key.ease).into());
        keys.retain(|other| (other.time - key.time).abs() >= SAME_TIME);
        keys.insert(keys.partition_point(|other| other.time < key.time), key);
    }

    fn move_keys(&mut self, frame: &Frame, time: f64) {
        let landing = Frame { time, ..frame.clone() };
        change_tracks(self, frame, |keys| {
            let Some(moved) = keys.iter().find(|key| frame.has(key)) else { return };
            let moved = Key::new(time, &moved.numbers, moved.ease.clone());
            keys.retain(|key| !frame.has(key) && !landing.has(key));
            keys.insert(keys.partition_point(|key| key.time < time), moved);
        });
    }

    fn delete_keys(&mut self, frame: &Frame) {
        change_tracks(self, frame, |keys| keys.retain(|key| !frame.has(key)));
    }

    fn set_ease(&mut self, frame: &Frame, ease: &str) {
        change_tracks(self, frame, |keys| {
            keys.iter_mut().filter(|key| frame.has(key)).for_each(|key| key.ease = ease.into())
        });
    }

    fn orphans(&self, names: &KeyNames, blueprint: &Blueprint) -> Vec<(String, KeyTarget)> {
        let mut orphans = Vec::new();
        for (name, clip) in &self.clips {
            let is_there = clip.new.is_some()
                || names.clip(name).is_some()
                || blueprint.clips.iter().any(|removed| removed.name.as_ref() == Some(name));
            let fits = |target, keys: &[Key]| {
                names.property(target).and_then(|it| Key::value_of(&keys[0].numbers, it.slot_type))
            };
            let unused = clip.tracks.iter().filter(|(target, keys)| !is_there || fits(target, keys).is_none());
            orphans.extend(unused.map(|(target, _)| (name.clone(), target.clone())));
        }
        orphans
    }

    fn delete_track(&mut self, clip: &str, target: &KeyTarget) {
        change_tracks(
            self,
            &Frame { clip: clip.into(), targets: vec![target.clone()], time: 0.0, fps: 1.0 },
            Vec::clear,
        );
    }
}

/// Leaves no empty track behind, and no empty clip but one that the window made.
fn change_tracks(file: &mut KeyFile, frame: &Frame, change: impl Fn(&mut Vec<Key>)) {
    let Some(clip) = file.clips.get_mut(&frame.clip) else { return };
    clip.tracks.iter_mut().filter(|(target, _)| frame.targets.contains(target)).for_each(|(_, keys)| change(keys));
    clip.tracks.retain(|_, keys| !keys.is_empty());
    file.clips.retain(|_, clip| clip.new.is_some() || !clip.tracks.is_empty());
}

/// Of all the x, y and z degrees that give the same rotation as `angles`, those that are nearest to `near`.
pub(crate) fn angles_near(angles: DVec3, near: DVec3) -> DVec3 {
    let other = DVec3::new(angles.x + 180.0, 180.0 - angles.y, angles.z + 180.0);
    let [first, second] = [angles, other].map(|angles| angles + 360.0 * ((near - angles) / 360.0).round());
    if first.distance(near) <= second.distance(near) { first } else { second }
}
