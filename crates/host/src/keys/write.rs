//! Writes a key file in a fixed order, with one key to a line, so that it diffs well.

use super::{FORMAT, Key, KeyFile, KeyTarget, KeyedClip, NewClip};

impl KeyFile {
    /// The whole file.
    pub fn to_text(&self) -> String {
        let clips = self.clips.iter().map(|(name, clip)| clip_text(name, clip));
        format!("{{\n  \"format\": {FORMAT},\n  \"clips\": {}\n}}\n", lines(clips, 1))
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A JSON list with an item on each line. Its closing bracket is indented `depth` times.
fn lines(items: impl Iterator<Item = String>, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let items: Vec<_> = items.map(|item| format!("\n{indent}  {item}")).collect();
    if items.is_empty() { "[]".into() } else { format!("[{}\n{indent}]", items.join(",")) }
}

fn clip_text(name: &str, clip: &KeyedClip) -> String {
    let new = clip.new.as_ref().map(|NewClip { duration, fps, looping, base }| {
        let base = base.as_ref().map(|base| format!(r#", "base": {}"#, quoted(base))).unwrap_or_default();
        format!(r#" "new": {{ "duration": {duration}, "fps": {fps}, "loop": {looping}{base} }},"#)
    });
    let tracks = clip.tracks.iter().map(|(target, keys)| {
        format!(r#"{{ {}, "keys": {} }}"#, target_text(target), lines(keys.iter().map(key_text), 3))
    });
    format!(r#"{{ "name": {},{} "tracks": {} }}"#, quoted(name), new.unwrap_or_default(), lines(tracks, 2))
}

fn target_text(target: &KeyTarget) -> String {
    match target {
        KeyTarget::Control(name, part) => format!(r#""control": {}, "property": "{}""#, quoted(name), part.name()),
        KeyTarget::Node(name, part) => format!(r#""node": {}, "property": "{}""#, quoted(name), part.name()),
        KeyTarget::Avar(name) => format!(r#""avar": {}"#, quoted(name)),
        KeyTarget::Point(name, point) => format!(r#""lattice": {}, "point": {point:?}"#, quoted(name)),
    }
}

fn key_text(Key { time, numbers, ease }: &Key) -> String {
    let numbers: Vec<_> = numbers.iter().map(f64::to_string).collect();
    format!(r#"{{ "time": {time}, "value": [{}], "ease": {} }}"#, numbers.join(", "), quoted(ease))
}
