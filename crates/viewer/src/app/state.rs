//! What the window knows. The user's choices are kept by name, so that they outlive a reload.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use eframe::egui;
use rigbake_bake::Baked;
use rigbake_host::RunOptions;
use rigbake_rig::{Property, RigClip, Role, Slot, Value, ValueType};

use super::dialogs::{Answer, Dialogs, no_dialog};
use super::evaluator::{Drawn, Evaluator, Request};
use super::loader::{LoadEvent, Loader, Problem};
use crate::Overlays;
use crate::render::Orbit;
use crate::snapshot::{DisplayMode, SnapshotRequest, Subject};

pub(super) struct State {
    pub(super) options: RunOptions,
    poll: Option<Duration>,
    context: egui::Context,
    pub(super) dialogs: Dialogs,
    /// Whether an attempt to open a file from the start screen found that the desktop has no file dialog.
    pub(super) lacks_dialogs: bool,
    pub(super) overlays: Overlays,
    /// `None` on the start screen.
    pub(super) open: Option<Open>,
}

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
    /// Of the selected node, by its index in [`CHANNELS`].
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
    loader: Option<Loader>,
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
    pub(super) choices: ViewSettings,
}

#[derive(Default)]
pub(super) struct ViewSettings {
    /// Among the rig's clips.
    pub(super) clip: Option<usize>,
    pub(super) time: f64,
    pub(super) is_playing: bool,
    pub(super) held: BTreeMap<String, Value>,
    pub(super) showing: DisplayMode,
    pub(super) selected: Option<usize>,
    pub(super) plotted: Option<Plotted>,
    /// `None` until the first picture has been framed.
    pub(super) orbit: Option<Orbit>,
    pub(super) wants_framing: bool,
    /// One of the scene's cameras, in place of the orbit.
    pub(super) camera: Option<String>,
    pub(super) node_filter: String,
}

impl State {
    pub(super) fn new(context: &egui::Context, options: RunOptions, poll: Option<Duration>) -> Self {
        let overlays = Overlays { grid: true, locators: true, paths: true, lattices: true, ..Overlays::default() };
        Self {
            options,
            poll,
            context: context.clone(),
            lacks_dialogs: false,
            dialogs: Dialogs::new(context.clone()),
            overlays,
            open: None,
        }
    }

    pub(super) fn open(&mut self, file: PathBuf) {
        // A model from the command line was meant for the script that came with it.
        if self.open.is_some() {
            self.options.input = None;
        }
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        self.context
            .send_viewport_cmd(egui::ViewportCommand::Title(format!("{} - Rigbake", rigbake_files::plain_text(&name))));
        let loader = Loader::start(file.clone(), self.options.clone(), self.poll, self.context.clone());
        self.open = Some(Open {
            file,
            status: if loader.is_ok() { Status::Running } else { Status::Failed },
            problem: loader.as_ref().err().map(|fault| fault.clone().into()),
            loader: loader.ok(),
            evaluator: Evaluator::start(self.context.clone()),
            asked: None,
            subject: None,
            baked: None,
            drawn: None,
            frame_problem: None,
            choices: ViewSettings::default(),
        });
    }

    /// Takes in whatever the workers have finished.
    pub(super) fn receive(&mut self) {
        for answer in self.dialogs.answers.try_iter().collect::<Vec<_>>() {
            match (answer, &mut self.open) {
                (Answer::Open(file), _) => self.open(file),
                (Answer::Exported(Ok(output)), Some(open)) => open.status = Status::Exported(output),
                (Answer::Exported(Err(fault)), Some(open)) => open.problem = Some(fault.into()),
                (Answer::Exported(_), None) => {}
                (Answer::NoDialog, Some(open)) => open.problem = Some(no_dialog().into()),
                (Answer::NoDialog, None) => self.lacks_dialogs = true,
            }
        }
        let Some(open) = &mut self.open else { return };
        for news in open.loader.iter().flat_map(|loader| loader.news.try_iter()).collect::<Vec<_>>() {
            match news {
                LoadEvent::Running => open.status = Status::Running,
                LoadEvent::Ran(subject) => open.adopt(subject, &self.context),
                LoadEvent::Baked(baked, took) => (open.baked, open.status) = (Some(baked), Status::Baked(took)),
                LoadEvent::Failed(problem) => (open.problem, open.status) = (Some(problem), Status::Failed),
            }
        }
        match open.evaluator.results.try_iter().last() {
            Some(Ok(drawn)) => (open.drawn, open.frame_problem) = (Some(drawn), None),
            Some(Err(problem)) if problem.fault.is_cancellation() => open.asked = None,
            Some(Err(problem)) => open.frame_problem = Some(problem),
            None => {}
        }
    }
}

impl Open {
    fn adopt(&mut self, subject: Arc<Subject>, context: &egui::Context) {
        let (rig, choices) = (&subject.loaded.rig, &mut self.choices);
        let earlier = self.subject.as_ref().map(|earlier| &earlier.loaded.rig);
        let same_clip =
            earlier.zip(choices.clip).and_then(|(earlier, clip)| rig.find_clip(&earlier.clips()[clip].label).ok());
        choices.clip = same_clip.or(subject.main_clip());
        choices.selected = earlier.zip(choices.selected).and_then(|(earlier, node)| {
            [node]
                .into_iter()
                .chain(0..rig.scene().nodes.len())
                .find(|&now| rig.scene().nodes.get(now).is_some_and(|now| now.name == earlier.scene().nodes[node].name))
        });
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

    fn plotted(&self, subject: &Subject) -> Option<Property> {
        let blueprint = subject.loaded.rig.blueprint();
        Some(match self.choices.plotted.as_ref()? {
            Plotted::Avar(name) => blueprint.variable_property(
                blueprint.variables.iter().position(|avar| avar.role == Role::Avar && avar.name == *name)?,
            ),
            Plotted::Channel(channel) => {
                Property::whole(CHANNELS[*channel].1(self.choices.selected?), CHANNELS[*channel].2)
            }
        })
    }

    /// Asks for a new picture if anything that it depends on has changed.
    pub(super) fn request(&mut self, overlays: Overlays) {
        let Some(subject) = self.subject.clone() else { return };
        let ViewSettings { clip, showing, selected, .. } = self.choices;
        let (plotted, held) = (self.plotted(&subject), self.choices.held.clone().into_iter().collect());
        let baked = self.baked.clone().filter(|_| showing != DisplayMode::Rig);
        let request = Request {
            moment: SnapshotRequest { subject, baked, clip, time: self.time(), held, showing, overlays, selected },
            plotted,
        };
        if self.asked.as_ref() != Some(&request) {
            self.evaluator.requests.send(self.asked.insert(request).clone()).ok();
        }
    }
}
