//! Reads and checks a key file. The checks run while it is parsed, so that each fault has its line.

use std::collections::BTreeMap;
use std::path::Path;

use rigbake_rig::{Fault, FaultKind, Origin, Value};
use serde::Deserialize;

use super::{FORMAT, Key, KeyFile, KeyTarget, KeyedClip, NewClip, Part, SAME_TIME};

impl KeyFile {
    /// `path` is for messages. A file with nothing in it has no keys.
    pub fn parse(text: &str, path: &Path) -> Result<Self, Fault> {
        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        let broken = |error: serde_json::Error| {
            let message = error.to_string();
            let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
            let help = "Mend that line, or bring back an earlier copy. It must be a file that the window saved; \
                        rig.read_keys reads other files of keys.";
            let origin = Origin { file: path.into(), line: error.line().max(1) };
            Fault::new(format!("cannot read these keys: {message}"), help).of_kind(FaultKind::Input).at(&Some(origin))
        };
        // The format comes first, since a newer one may have any other fields.
        let Header { format } = serde_json::from_str(text).map_err(broken)?;
        if format > FORMAT {
            let message = format!("{} has format {format}, and this Rigbake reads up to {FORMAT}", path.display());
            return Err(Fault::new(message, "Upgrade Rigbake to open it.").of_kind(FaultKind::Input));
        }
        serde_json::from_str(text).map(|file: Checked<File>| file.0).map_err(broken)
    }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `format` and `clips`")]
struct Header {
    format: u64,
}

/// A part of the file as it is written.
trait Written {
    type Meaning;
    fn check(self) -> Result<Self::Meaning, String>;
}

struct Checked<T: Written>(T::Meaning);

impl<'de, T: Written + Deserialize<'de>> Deserialize<'de> for Checked<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer)?.check().map(Self).map_err(serde::de::Error::custom)
    }
}

/// A merge can leave an entry twice, and to keep only one would lose keys.
fn unique<K: Ord, V>(entries: impl Iterator<Item = (K, V)>, label: fn(&K) -> String) -> Result<BTreeMap<K, V>, String> {
    let mut map = BTreeMap::new();
    for (name, value) in entries {
        if map.contains_key(&name) {
            return Err(format!("{} is listed twice", label(&name)));
        }
        map.insert(name, value);
    }
    Ok(map)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: u64,
    clips: Vec<Checked<Clip>>,
}

impl Written for File {
    type Meaning = KeyFile;

    fn check(self) -> Result<KeyFile, String> {
        if self.format == 0 {
            return Err("`format` counts from 1".into());
        }
        Ok(KeyFile { clips: unique(self.clips.into_iter().map(|clip| clip.0), |name| format!("the clip {name:?}"))? })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a clip with `name` and `tracks`")]
struct Clip {
    name: String,
    new: Option<NewClip>,
    tracks: Vec<Checked<Track>>,
}

impl Written for Clip {
    type Meaning = (String, KeyedClip);

    fn check(self) -> Result<Self::Meaning, String> {
        if self.new.as_ref().is_some_and(|new| new.duration < 0.0 || !(1.0..=1000.0).contains(&new.fps)) {
            return Err(format!(
                "the clip {:?} needs a `duration` of 0 or more, and an `fps` from 1 to 1000",
                self.name
            ));
        }
        let tracks = self.tracks.into_iter().map(|track| track.0).filter(|(_, keys)| !keys.is_empty());
        let tracks = unique(tracks, |target| format!("a track of {target}"))?;
        Ok((self.name, KeyedClip { new: self.new, tracks }))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a track with `keys`")]
struct Track {
    control: Option<String>,
    node: Option<String>,
    avar: Option<String>,
    lattice: Option<String>,
    property: Option<Part>,
    point: Option<[usize; 3]>,
    keys: Vec<Checked<WrittenKey>>,
}

impl Written for Track {
    type Meaning = (KeyTarget, Vec<Key>);

    fn check(self) -> Result<Self::Meaning, String> {
        let target = match ([self.control, self.node, self.avar, self.lattice], self.property, self.point) {
            ([Some(name), None, None, None], Some(part), None) => KeyTarget::Control(name, part),
            ([None, Some(name), None, None], Some(part), None) => KeyTarget::Node(name, part),
            ([None, None, Some(name), None], None, None) => KeyTarget::Avar(name),
            ([None, None, None, Some(name)], None, Some(point)) => KeyTarget::Point(name, point),
            _ => {
                return Err(
                    "a track needs a `control` or `node` with a `property`, an `avar`, or a `lattice` with a `point`"
                        .into(),
                );
            }
        };
        let mut keys: Vec<_> = self.keys.into_iter().map(|key| key.0).collect();
        keys.sort_by(|a, b| a.time.total_cmp(&b.time));
        if let Some(pair) = keys.windows(2).find(|pair| pair[1].time - pair[0].time < SAME_TIME) {
            return Err(format!("{target} has two keys at {} s", pair[0].time));
        }
        let width = keys.first().filter(|_| matches!(target, KeyTarget::Avar(_))).map_or(3, |key| key.numbers.len());
        if let Some(key) = keys.iter().find(|key| key.numbers.len() != width) {
            return Err(format!(
                "the key of {target} at {} s has {} numbers, not {width}",
                key.time,
                key.numbers.len()
            ));
        }
        Ok((target, keys))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a key with `time` and `value`")]
struct WrittenKey {
    time: f64,
    value: Vec<f64>,
    ease: Option<String>,
}

impl Written for WrittenKey {
    type Meaning = Key;

    fn check(self) -> Result<Key, String> {
        if self.time < 0.0 || self.value.iter().chain([&self.time]).any(|number| number.abs() > Value::LARGEST) {
            return Err("this key is before 0 s, or has a number that is out of all range".into());
        }
        Ok(Key { time: self.time, numbers: self.value, ease: self.ease.unwrap_or("linear".into()) })
    }
}
