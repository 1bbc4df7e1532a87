//! From a bake to the bytes of its files.

mod clips_only;
mod file_names;

use std::path::PathBuf;

use rigbake_bake::Baked;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::Scene;
use serde_json::{Value, json};

use crate::errors::gltf_fault;
use crate::run::Loaded;
use crate::stage::{Stage, event_entries};

/// What goes into which file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// The model with its clips, in one file.
    #[default]
    Model,
    /// The skeleton and the clips, with no meshes.
    ClipsOnly,
    /// One such file for each clip. The output is their folder.
    SplitClips,
}

/// What [`encode`] is asked for.
pub(crate) struct Export<'a> {
    pub(crate) loaded: &'a Loaded,
    pub(crate) output: &'a std::path::Path,
    pub(crate) contents: Contents,
    /// The clips that were baked; all when empty.
    pub(crate) clips: &'a [String],
    pub(crate) spelling: rigbake_rig::Spelling,
}

/// Each file with its bytes. The report gains notes.
pub(crate) fn encode(export: &Export, baked: &mut Baked) -> Result<Vec<(PathBuf, Vec<u8>)>, Fault> {
    let (loaded, scene) = (export.loaded, &mut baked.scene);
    let chosen = export.clips.iter().map(|id| loaded.rig.find_clip(id)).collect::<Result<Vec<_>, _>>()?;
    let rig_clips =
        loaded.rig.clips().iter().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index));
    let rig_clips: Vec<_> = rig_clips.map(|(_, clip)| clip).collect();
    for clip in &mut scene.clips {
        clip.channels.retain(|channel| !Stage::is_target_removed(|node| loaded.is_removed(node), &channel.target));
    }
    let mut files = Vec::new();
    let mut add = |path: PathBuf, scene: &Scene, rig_clips: &[&RigClip]| {
        let (bytes, notes) = encode_one(export, &path, scene, rig_clips)?;
        let new: Vec<_> = notes.into_iter().filter(|note| !baked.report.notes.contains(note)).collect();
        baked.report.notes.extend(new);
        files.push((path, bytes));
        Ok::<_, Fault>(())
    };
    if export.contents != Contents::Model && scene.clips.iter().all(|clip| clip.channels.is_empty()) {
        return Err(Fault::new("there are no clips to write", "Add a clip, or write the whole model."));
    }
    if export.contents == Contents::SplitClips {
        let names = file_names::distinct(rig_clips.iter().map(|clip| clip.label.as_str()));
        for ((clip, rig_clip), name) in std::mem::take(&mut scene.clips).into_iter().zip(&rig_clips).zip(names) {
            scene.clips = vec![clip];
            add(export.output.join(name + ".glb"), scene, &[rig_clip])?;
        }
    } else {
        add(export.output.into(), scene, &rig_clips)?;
    }
    Ok(files)
}

fn encode_one(
    export: &Export,
    path: &std::path::Path,
    scene: &Scene,
    rig_clips: &[&RigClip],
) -> Result<(Vec<u8>, Vec<String>), Fault> {
    let (loaded, mut edits) = (export.loaded, export.loaded.edits.clone());
    let extras = scene.clips.iter().zip(rig_clips).enumerate().filter_map(|(index, (clip, rig_clip))| {
        let kept = clip.source.map_or(&Value::Null, |source| loaded.document.clip_extras(source));
        let mut extras = loaded.edits.clip_extras.get(&rig_clip.index()).cloned();
        if let Some(events) = event_entries(rig_clip, kept) {
            extras.get_or_insert(json!({}))["events"] = events;
        }
        Some((index, extras?))
    });
    (edits.clip_extras, edits.drops_unused) = (extras.collect(), export.contents != Contents::Model);
    let bare = edits.drops_unused.then(|| clips_only::without_meshes(scene));
    let encoded = rigbake_gltf::encode_edited(
        &loaded.document,
        bare.as_ref().unwrap_or(scene),
        &edits,
        path,
        loaded.compression(),
        loaded.loader(),
    );
    let (bytes, mut notes) = encoded.map_err(|error| gltf_fault(error, export.spelling))?;
    if edits.drops_unused {
        notes.extend(clips_only::notes(loaded.document.scene(), scene));
    }
    Ok((bytes, notes))
}
