//! Puts a key file's clips and keys into a blueprint.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rigbake_files::FileError;
use rigbake_rig::params::{Arg, Args, Param, check};
use rigbake_rig::{Assignment, Blueprint, ClipSpec, Curve, Fault, FaultKind, Origin, Property, Registry};

use super::{Key, KeyFile, KeyNames, SAME_TIME};
use crate::errors::file_fault;
use crate::session::Session;

/// A key file that a scene has loaded.
#[derive(Clone)]
pub(crate) struct LoadedKeys {
    pub(crate) path: PathBuf,
    file: KeyFile,
    origin: Option<Origin>,
}

impl LoadedKeys {
    pub(crate) fn read(session: &Session, path: &Path, origin: &Option<Origin>) -> Result<Self, Fault> {
        let file = match session.read_text(path) {
            Ok(text) => KeyFile::parse(&text, path)?,
            Err(FileError::Missing { .. }) => KeyFile::default(),
            Err(error) => return Err(file_fault(error)),
        };
        Ok(Self { path: path.into(), file, origin: origin.clone() })
    }

    /// Adds the clips that the window made, each after its base. Gives the names of those whose base is not there, which
    /// wait for a later call, unless this is the last.
    pub(crate) fn add_clips(&self, blueprint: &mut Blueprint, is_last: bool) -> Vec<&str> {
        let find = |blueprint: &Blueprint, name: &str| {
            (0..blueprint.clips.len()).rev().find(|&clip| blueprint.clip_label(clip) == name)
        };
        let made = self.file.clips.iter().filter_map(|(name, clip)| Some((name.as_str(), clip.new.as_ref()?)));
        let mut waiting: Vec<_> = made.filter(|(name, _)| find(blueprint, name).is_none()).collect();
        let mut baseless = Vec::new();
        while !waiting.is_empty() {
            let has_base = |base: &Option<String>| base.as_ref().is_none_or(|base| find(blueprint, base).is_some());
            let ready = waiting.iter().position(|(_, new)| has_base(&new.base));
            if ready.is_none() && !is_last {
                break;
            }
            let (name, new) = waiting.remove(ready.unwrap_or(0));
            baseless.extend(ready.is_none().then_some(name));
            let mut clip = ClipSpec::default();
            (clip.name, clip.origin) = (Some(name.into()), self.origin.clone());
            (clip.duration, clip.fps, clip.looping) = (Some(new.duration), Some(new.fps), new.looping);
            clip.base = new.base.as_ref().and_then(|base| find(blueprint, base));
            blueprint.clips.push(clip);
        }
        baseless
    }

    pub(crate) fn warning(&self, message: &str) -> Fault {
        let help = "They stay in the file. Bring it back, or change the name there, or delete them in the window.";
        Fault::new(message, help).within(self.path.display()).of_kind(FaultKind::Input).at(&self.origin)
    }

    /// Lays its tracks over what the script gave. Gives a warning for each thing that has keys and is gone.
    pub(crate) fn assign(
        &self,
        blueprint: &mut Blueprint,
        names: &KeyNames,
        registry: &Registry,
    ) -> Result<Vec<Fault>, Fault> {
        let mut unused = Vec::new();
        for (name, keyed) in self.file.clips.iter().filter(|(_, keyed)| !keyed.tracks.is_empty()) {
            // A clip that the script removed can still be a base or a layer.
            let removed = || blueprint.clips.iter().rposition(|clip| clip.name.as_ref() == Some(name));
            let Some(clip) = names.clip(name).or_else(removed) else {
                unused.push(format!("the keys of the clip {name:?} are not used, since there is no such clip"));
                continue;
            };
            let (fps, duration) = (blueprint.clip_fps(clip), blueprint.clip_duration(clip));
            // A stored time is rounded, and must not fall just after its frame.
            let on_frame = |time: f64| {
                let mut exact = duration.into_iter().chain([(time * fps).round() / fps]);
                exact.find(|exact| (exact - time).abs() < SAME_TIME / 2.0).unwrap_or(time)
            };
            for (target, keys) in &keyed.tracks {
                let property = names.property(target);
                let fits = |property: &Property| Key::value_of(&keys[0].numbers, property.slot_type).is_some();
                let Some(property) = property.filter(fits) else {
                    let reason = if property.is_some() { "has another type now" } else { "is gone" };
                    unused.push(format!("the keys of {target} in the clip {name:?} are not used, since it {reason}"));
                    continue;
                };
                let curve = curve(keys, property, on_frame, registry).map_err(|fault| {
                    fault
                        .within(format!("{}, in the clip {name:?}, for {target}", self.path.display()))
                        .at(&self.origin)
                })?;
                let assignment = Assignment { property, signal: Arc::new(curve).into(), origin: self.origin.clone() };
                blueprint.clips[clip].assignments.push(assignment);
            }
        }
        unused.dedup();
        Ok(unused.iter().map(|message| self.warning(message)).collect())
    }
}

fn curve(keys: &[Key], property: Property, on_frame: impl Fn(f64) -> f64, registry: &Registry) -> Result<Curve, Fault> {
    let keys = keys.iter().map(|key| {
        let value = Key::value_of(&key.numbers, property.slot_type);
        Arg::record([
            ("time", on_frame(key.time).into()),
            ("value", value.into()),
            ("ease", Arg::Text(key.ease.clone())),
        ])
    });
    let given = Args { items: vec![Arg::list(keys)], ..Args::default() };
    let keys: Vec<Args> = check(given, &[Param::new("keys", Curve::keys_type(), "")], 1, registry)?.get("keys");
    Curve::build(registry, "linear", Args::default(), &keys, Some(property.slot_type), false)
}
