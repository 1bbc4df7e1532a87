//! Brings the clips of other files onto a scene's skeleton.

mod joint_map;
mod take_names;

use std::path::{Path, PathBuf};

use rigbake_motion::{Method, Performer, Retargeter};
use rigbake_rig::{ClipSpec, Fault, FaultKind, Origin, did_you_mean};
use rigbake_scene::{Clip, limits};
use serde_json::Value;

pub use self::joint_map::MapTarget;
use crate::session::Session;
use crate::stage::{EventEntry, Matcher, SourceMotion, Stage, declared_roles};
use crate::sync::locked;

/// As many as a script may add.
const MOST_CLIPS: usize = 10_000;

/// What `scene:import_clips` or `rigbake retarget` asks for.
#[doc(hidden)]
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct MotionImport {
    /// They may have wildcards.
    pub paths: Vec<PathBuf>,
    /// A pattern of the takes to bring.
    pub takes: Option<String>,
    /// For a single take.
    pub name: Option<String>,
    /// Source joints by name, over the pairs that are found.
    pub map: Vec<(String, MapTarget)>,
    /// By default, feet are planted unless keys are copied.
    pub lock_feet: Option<bool>,
    /// By default, the source's.
    pub fps: Option<f64>,
}

/// One call's context.
pub(crate) struct Importer<'a> {
    pub(crate) session: &'a Session,
    pub(crate) request: &'a MotionImport,
    pub(crate) matches: &'a Matcher<'a>,
    pub(crate) origin: Option<Origin>,
}

impl Importer<'_> {
    /// Gives the new clips, as indices in the blueprint.
    pub(crate) fn run(&self, stage: &mut Stage) -> Result<Vec<usize>, Fault> {
        let first = stage.blueprint.clips.len();
        let files = self.request.paths.iter().map(|path| self.session.expand(path)).collect::<Result<Vec<_>, _>>()?;
        let mut skipped = Vec::new();
        for file in files.concat() {
            self.session.options.check_cancel()?;
            self.import(stage, &file, &mut skipped)?;
        }
        match (stage.blueprint.clips.len() - first, &self.request.name, &self.request.takes) {
            (0, _, Some(pattern)) => {
                Err(Fault::new(format!("no take matches {pattern:?}"), did_you_mean(pattern, &skipped)))
            }
            (count @ 2.., Some(name), _) => Err(Fault::new(
                format!("`name` is {name:?}, but there are {count} takes"),
                "Choose one with `clips`, or leave out `name` and use clip:rename.",
            )),
            (count, ..) => Ok((first..first + count).collect()),
        }
    }

    /// `skipped` receives the names of the takes that were not asked for.
    fn import(&self, stage: &mut Stage, file: &Path, skipped: &mut Vec<String>) -> Result<(), Fault> {
        let document = self.session.read_motion(file)?;
        let source = document.scene();
        let moving =
            source.clips.iter().filter(|clip| clip.channels.iter().any(|channel| channel.target.node().is_some()));
        let mut takes = Vec::new();
        for take in moving.clone() {
            let (own, name) = (take.name.as_deref().unwrap_or_default(), take_names::name_for(take, file));
            let fits = |pattern: &str| {
                Ok::<_, Fault>(
                    own == pattern
                        || name == pattern
                        || (self.matches)(own, pattern)?
                        || (self.matches)(&name, pattern)?,
                )
            };
            if self.request.takes.as_deref().map_or(Ok(true), fits)? {
                takes.push((take, name))
            } else {
                skipped.push(name)
            }
        }
        if moving.count() == 0 {
            let help = "Export it again with its animation, or leave it out. To bring in a model, use scene:import.";
            return Err(Fault::new(format!("{} has no motion", file.display()), help).of_kind(FaultKind::Input));
        }
        if takes.is_empty() {
            return Ok(());
        }

        let (target, roles) = (&stage.blueprint.scene, declared_roles(&document));
        let (mut performer, mut character) = (Performer::new(source), Performer::new(target));
        (performer.declared, performer.is_y_up, character.declared) = (&roles, document.is_y_up(), &stage.roles);
        let map = joint_map::resolve(&self.request.map, [source, target], file)?;
        let retargeter = Retargeter::new(performer, character, &map)
            .map_err(|unmatched| joint_map::unmatched(&unmatched, [source, target], file, self.origin.is_some()))?;
        let mut report = joint_map::report(&retargeter, [source, target], file);
        if retargeter.method() == Method::Names {
            let (count, left) = (report.pairs.len(), report.unmapped[1].len());
            let note =
                format!("{} went by names and chains: {count} joints move, and {left} only follow", file.display());
            locked(&self.session.notes).push(note);
        }
        let mut made = Vec::new();
        for (take, name) in takes {
            self.session.options.check_cancel()?;
            let fps = self.request.fps.unwrap_or_else(|| take.inferred_fps());
            if take.duration() * fps >= limits::FRAMES as f64 || stage.blueprint.clips.len() + made.len() >= MOST_CLIPS
            {
                let message = format!(
                    "{}: a scene may have {MOST_CLIPS} clips, of {} frames each",
                    file.display(),
                    limits::FRAMES
                );
                return Err(Fault::new(message, "Bring fewer takes, or give a lower `fps`.").of_kind(FaultKind::Limit));
            }
            let extras = take.source.map_or(Value::Null, |source| document.clip_extras(source).clone());
            made.push((retargeter.clip(take, fps, self.request.lock_feet.unwrap_or(true)), name, fps, extras));
            let take = source.clips.iter().position(|other| std::ptr::eq(other, take)).unwrap_or_default();
            let source = |(alignment, root)| SourceMotion { document: document.clone(), take, alignment, root };
            let clip = stage.blueprint.clips.len() + made.len() - 1;
            stage.sources.extend(retargeter.alignment().map(|alignment| (clip, source(alignment))));
        }
        let is_copied = retargeter.method() == Method::Copy;
        for (retargeted, name, fps, extras) in made {
            let name = self.add(stage, retargeted.clip, name, fps, extras);
            report.clips.push((name, retargeted.foot_slide));
            if is_copied && self.request.lock_feet == Some(true) {
                let (legs, limits) = (stage.legs(), rigbake_motion::ContactLimits::for_scene(&stage.blueprint.scene));
                stage
                    .blueprint
                    .clips
                    .last_mut()
                    .into_iter()
                    .for_each(|spec| spec.edits.lock_feet = Some((legs.clone(), limits)));
            }
        }
        stage.motions.push(report);
        Ok(())
    }

    /// Gives the name that it got. A name that the script chose replaces an imported clip, and any other is made free.
    fn add(&self, stage: &mut Stage, mut clip: Clip, stem: String, fps: f64, extras: Value) -> String {
        let (blueprint, mut spec) = (&mut stage.blueprint, ClipSpec::default());
        let holder = |clips: &[ClipSpec], name: &str| {
            clips.iter().position(|it| !it.removed && it.name.as_deref() == Some(name))
        };
        let stem = self.request.name.clone().unwrap_or(stem);
        spec.replaces = holder(&blueprint.clips, &stem)
            .filter(|&other| self.request.name.is_some() && blueprint.clips[other].imported.is_some());
        spec.replaces.into_iter().for_each(|other| blueprint.clips[other].removed = true);
        let (mut name, mut count) = (stem.clone(), 1);
        while holder(&blueprint.clips, &name).is_some() {
            count += 1;
            name = format!("{stem}_{count}");
        }
        (clip.name, spec.name) = (Some(name.clone()), Some(name.clone()));
        (spec.imported, spec.fps, spec.looping) = (Some(blueprint.scene.clips.len()), Some(fps), clip.is_closed());
        spec.origin.clone_from(&self.origin);
        spec.edits.events.extend(extras["events"].as_array().into_iter().flatten().filter_map(EventEntry::event));
        if extras.is_object() {
            stage.edits.clip_extras.insert(blueprint.clips.len(), extras);
        }
        blueprint.scene.clips.push(clip);
        blueprint.clips.push(spec);
        name
    }
}
