//! Events as they stand in an animation's `extras.events`.

use std::sync::Arc;

use rigbake_motion::mirrored_name;
use rigbake_rig::params::{Arg, FromArg, Object};
use rigbake_rig::{Event, RigClip};
use serde_json::Value;

use super::Stage;

/// An event's whole entry, which rides along as its data. So a file's own keeps whatever else it holds.
pub(crate) struct EventEntry(Value);

impl Object for EventEntry {
    fn class(&self) -> &'static str {
        "Event"
    }
}

impl EventEntry {
    /// `None` for an entry with no time or no name.
    pub(crate) fn event(entry: &Value) -> Option<Event> {
        let (time, name) = (entry["time"].as_f64()?, entry["name"].as_str()?.into());
        Some(Event { time, name, data: Arg::object(Self(entry.clone())), is_mirrored: false, origin: None })
    }
}

impl Stage {
    /// Reads the events of the blueprint's imported clips, from this index on.
    pub(crate) fn adopt_events(&mut self, first: usize) {
        for spec in &mut self.blueprint.clips[first..] {
            let source = spec.imported.and_then(|imported| self.blueprint.scene.clips[imported].source);
            let entries = source.and_then(|source| self.document.clip_extras(source)["events"].as_array());
            spec.edits.events.extend(entries.into_iter().flatten().filter_map(EventEntry::event));
        }
    }
}

/// The list to write, or `None` when the extras that the clip was read with can stay as they are.
pub(crate) fn event_entries(clip: &RigClip, kept_extras: &Value) -> Option<Value> {
    let kept = kept_extras["events"].as_array().map_or(&[][..], Vec::as_slice);
    if clip.events().is_empty() || (!kept.is_empty() && clip.events().iter().all(|event| event.origin.is_none())) {
        return None;
    }
    let entries = clip.events().iter().filter_map(|event| {
        let mut entry = Arc::<EventEntry>::from_arg(&event.data)?.0.clone();
        // Times are kept to the microsecond, which is as fine as a key's and reads well.
        entry["time"] = ((event.time * 1e6).round() / 1e6).into();
        if event.is_mirrored {
            swap_sides(&mut entry);
        }
        Some(entry)
    });
    Some(entries.chain(kept.iter().filter(|entry| EventEntry::event(entry).is_none()).cloned()).collect())
}

/// Reading from Lua or from a file bounds the depth of this recursion.
fn swap_sides(value: &mut Value) {
    match value {
        Value::String(text) => *text = mirrored_name(text).unwrap_or_else(|| text.clone()),
        Value::Array(items) => items.iter_mut().for_each(swap_sides),
        Value::Object(members) => members.values_mut().for_each(swap_sides),
        _ => {}
    }
}
