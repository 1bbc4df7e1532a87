//! A file in the window. The user's choices are kept by name, so that they outlive a reload.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use eframe::egui;
use rigbake_bake::Baked;
use rigbake_host::RunOptions;
use rigbake_rig::{Property, RigClip, Role, Slot, Value, ValueType};

use super::evaluator::{Drawn, Evaluator, Request};
use super::gizmo::ToolSettings;
use super::keying::Editor;
use super::loader::{LoadEvent, Loader, Problem};
use crate::Overlays;
use crate::render::Orbit;
use crate::snapshot::{Contacts, DisplayMode, Item, SnapshotRequest, Subject};

/// How far the latest run has got.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Status {
    Running,
    Baking,
    Baked(Duration),
    Exported(PathBuf),
    Failed,
}

/// What the plot shows.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Plotted {
    Avar(String),
    /// Of the selection, by its index in [`CHANNELS`].
    Channel(usize),
}

/// A name, the slot for a node, and its type.
type Channel = (&'static str, fn(usize) -> Slot, ValueType);

pub(super) const CHANNELS: [Channel; 4] = [
    ("position", Slot::Position, ValueType::Vector),
    ("rotation", Slot::Rotation, ValueType::Rotation),
    ("scale", Slot::Scale, ValueType::Vector),
    ("world position", Slot::WorldPosition, ValueType::Vector),
];

/// A file in the window.
pub(super) struct Open {
    pub(super) file: PathBuf,
    pub(super) loader: Option<Loader>,
    evaluator: Evaluator,
    asked: Option<Request>,
    /// The last that ran.
    pub(super) subject: Option<Arc<Subject>>,
    pub(super) baked: Option<Arc<Baked>>,
    /// The last that could be evaluated.
    pub(super) drawn: Option<Drawn>,
    pub(super) status: Status,
    pub(super) problem: Option<Problem>,
    pub(super) frame_problem: Option<Problem>,
    /// The latest that were found, so that their strip does not blink at each reload.
    pub(super) contacts: Contacts,
    pub(super) choices: ViewSettings,
    /// From the first run that succeeds.
    pub(super) editor: Option<Editor>,
}

#[derive(Default)]
pub(super) struct ViewSettings {
    /// Among the rig's clips.
    pub(super) clip: Option<usize>,
    /// A clip to go to as soon as the rig has it.
    pub(super) wanted_clip: Option<String>,
    pub(super) time: f64,
    pub(super) is_playing: bool,
    pub(super) held: BTreeMap<String, Value>,
    pub(super) showing: DisplayMode,
    pub(super) selected: Option<Item>,
    pub(super) hovered: Option<Item>,
    /// Whether the node tree should scroll to the selection.
    pub(super) wants_revealing: bool,
    pub(super) tools: ToolSettings,
    pub(super) plotted: Option<Plotted>,
    /// The one component that the plot shows, if not all.
    pub(super) plotted_lane: Option<usize>,
    /// `None` until the first picture has been framed.
    pub(super) orbit: Option<Orbit>,
    pub(super) wants_framing: bool,
    /// One of the scene's cameras, in place of the orbit.
    pub(super) camera: Option<String>,
    pub(super) node_filter: String,
}

impl ViewSettings {
    /// The plot follows, and keeps its channel if it has one.
    pub(super) fn select(&mut self, item: Option<Item>) {
        self.selected = item;
        if item.is_some() && !matches!(self.plotted, Some(Plotted::Channel(_))) {
            self.plotted = Some(Plotted::Channel(self.tools.tool as usize));
        }
    }
}

impl Open {
    pub(super) fn start(file: PathBuf, options: RunOptions, poll: Option<Duration>, context: &egui::Context) -> Self {
        let loader = Loader::start(file.clone(), options, poll, context.clone());
        Self {
            file,
            status: if loader.is_ok() { Status::Running } else { Status::Failed },
            problem: loader.as_ref().err().map(|fault| fault.clone().into()),
            loader: loader.ok(),
            evaluator: Evaluator::start(context.clone()),
            asked: None,
            subject: None,
            baked: None,
            drawn: None,
            frame_problem: None,
            choices: ViewSettings::default(),
            contacts: Vec::new(),
            editor: None,
        }
    }

    /// Takes in whatever the workers have finished.
    pub(super) fn receive(&mut self, context: &egui::Context) {
        while let Some(news) = self.loader.as_mut().and_then(Loader::next_event) {
            match news {
                LoadEvent::Running(_) => self.status = Status::Running,
                LoadEvent::Ran(subject) => self.adopt(subject, context),
                LoadEvent::Baked(baked, took) => (self.baked, self.status) = (Some(baked), Status::Baked(took)),
                LoadEvent::Failed(problem) => (self.problem, self.status) = (Some(problem), Status::Failed),
            }
            self.follow_key_file();
        }
        match self.evaluator.results.try_iter().last() {
            Some(Ok(drawn)) => (self.drawn, self.frame_problem) = (Some(drawn), None),
            Some(Err(problem)) if problem.fault.is_cancellation() => self.asked = None,
            Some(Err(problem)) => self.frame_problem = Some(problem),
            None => {}
        }
    }

    fn adopt(&mut self, subject: Arc<Subject>, context: &egui::Context) {
        let (rig, choices) = (&subject.loaded.rig, &mut self.choices);
        let earlier = self.subject.as_ref().map(|earlier| &earlier.loaded.rig);
        let same_clip =
            earlier.zip(choices.clip).and_then(|(earlier, clip)| rig.find_clip(&earlier.clips()[clip].label).ok());
        let wanted = choices.wanted_clip.as_ref().and_then(|name| subject.clip_named(name));
        choices.wanted_clip.take_if(|_| wanted.is_some());
        choices.clip = wanted.or(same_clip).or(subject.main_clip());
        [choices.selected, choices.hovered] =
            [choices.selected, choices.hovered].map(|item| subject.same_item(self.subject.as_ref()?, item?));
        let avars = || rig.blueprint().variables.iter().filter(|variable| variable.role == Role::Avar);
        choices.held.retain(|name, value| {
            avars().any(|avar| avar.name == *name && avar.rest.value_type() == value.value_type())
        });
        choices.plotted = choices.plotted.take().or_else(|| Some(Plotted::Avar(avars().next()?.name.clone())));
        // The old worker may be stuck in a function of the old script.
        self.evaluator = Evaluator::start(context.clone());
        (self.subject, self.baked, self.problem, self.frame_problem, self.status) =
            (Some(subject), None, None, None, Status::Baking);
    }

    pub(super) fn clip(&self) -> Option<&RigClip> {
        self.subject.as_ref()?.loaded.rig.clips().get(self.choices.clip?)
    }

    /// The time that is shown. The chosen one is kept even while a reload has made the clip shorter.
    pub(super) fn time(&self) -> f64 {
        self.choices.time.min(self.clip().map_or(0.0, |clip| clip.duration))
    }

    pub(super) fn plotted(&self) -> Option<Property> {
        let blueprint = self.subject.as_ref()?.loaded.rig.blueprint();
        Some(match self.choices.plotted.as_ref()? {
            Plotted::Avar(name) => blueprint.variable_property(
                blueprint.variables.iter().position(|avar| avar.role == Role::Avar && avar.name == *name)?,
            ),
            Plotted::Channel(channel) => match self.choices.selected? {
                Item::Node(node) => Property::whole(CHANNELS[*channel].1(node), CHANNELS[*channel].2),
                Item::Point(variable) => blueprint.variable_property(variable),
            },
        })
    }

    /// Whether the workers have caught up, apart from the bake.
    #[cfg(test)]
    pub(super) fn is_up_to_date(&self) -> bool {
        self.loader.as_ref().is_some_and(Loader::has_answered)
            && self.status != Status::Running
            && self.drawn.as_ref().map(|drawn| &drawn.request) == self.asked.as_ref()
    }

    /// Asks for a new picture if anything that it depends on has changed.
    pub(super) fn request(&mut self, overlays: Overlays) {
        let Some(subject) = self.subject.clone() else { return };
        let ViewSettings { clip, showing, selected, hovered, .. } = self.choices;
        let (plotted, held) = (self.plotted(), self.choices.held.clone().into_iter().collect());
        let baked = self.baked.clone().filter(|_| showing != DisplayMode::Rig);
        let posed = self.editor.iter().flat_map(Editor::held).filter_map(|(target, value)| {
            Some((subject.names.property(target).filter(|it| it.slot_type == value.value_type())?.slot, *value))
        });
        let (posed, time) = (posed.collect(), self.time());
        let request = Request {
            moment: SnapshotRequest { subject, baked, clip, time, held, posed, showing, overlays, selected, hovered },
            plotted,
        };
        if self.asked.as_ref() != Some(&request) {
            self.evaluator.requests.send(self.asked.insert(request).clone()).ok();
        }
    }
}
