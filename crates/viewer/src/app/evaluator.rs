//! The worker that turns the newest request into something to draw.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use eframe::egui;
use glam::DVec3;
use rigbake_host::Key;
use rigbake_rig::{Fault, Property, Slot, Value};

use super::keying::angles_near;
use super::loader::Problem;
use crate::snapshot::{Ghost, Line, Snapshot, SnapshotRequest};

/// About one for each pixel across the plot. Longer clips skip frames.
const MOST_PLOTTED_FRAMES: usize = 2000;

/// A moment, and the property to plot over its clip.
#[derive(Clone, PartialEq)]
pub(super) struct Request {
    pub(super) moment: SnapshotRequest,
    pub(super) plotted: Option<Property>,
}

/// For each lane of a property, its times and values. A rotation has three, in degrees.
pub(super) type Series = Vec<Vec<[f64; 2]>>;

#[derive(Clone)]
pub(super) struct Drawn {
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) series: Arc<Series>,
    #[cfg(test)]
    pub(super) request: Request,
}

/// Dropping it stops the worker, once any frame in progress is done.
pub(super) struct Evaluator {
    pub(super) requests: Sender<Request>,
    pub(super) results: Receiver<Result<Drawn, Problem>>,
}

/// What takes more than one frame to work out, each with the request that it answers.
#[derive(Default)]
pub(super) struct Cache {
    over_clip: Option<(Request, Vec<Line>, Arc<Series>)>,
    ghosts: Option<(SnapshotRequest, Arc<Vec<Ghost>>)>,
}

impl Cache {
    /// A fault in another frame should not hide this one, and the bake reports it.
    pub(super) fn draw(&mut self, request: &Request) -> Result<Drawn, Fault> {
        let keyed = SnapshotRequest { posed: Vec::new(), hovered: None, baked: None, ..request.moment.clone() };
        let timeless = Request { moment: SnapshotRequest { time: 0.0, ..keyed.clone() }, plotted: request.plotted };
        self.over_clip.take_if(|(known, ..)| *known != timeless);
        let (_, trails, series) = self.over_clip.get_or_insert_with(|| {
            (timeless.clone(), keyed.trails().unwrap_or_default(), Arc::new(plot(&timeless).unwrap_or_default()))
        });
        self.ghosts.take_if(|(known, _)| *known != keyed);
        let (_, ghosts) =
            self.ghosts.get_or_insert_with(|| (keyed.clone(), Arc::new(keyed.ghosts().unwrap_or_default())));
        Ok(Drawn {
            snapshot: Arc::new(request.moment.snapshot(trails, ghosts.clone())?),
            series: series.clone(),
            #[cfg(test)]
            request: request.clone(),
        })
    }
}

impl Evaluator {
    pub(super) fn start(context: egui::Context) -> Self {
        let ((requests, incoming), (outgoing, results)) = (channel::<Request>(), channel());
        std::thread::spawn(move || {
            let mut cache = Cache::default();
            while let Ok(oldest) = incoming.recv() {
                let drawn = cache.draw(&incoming.try_iter().last().unwrap_or(oldest));
                outgoing.send(drawn.map_err(Problem::from)).ok();
                context.request_repaint();
            }
        });
        Self { requests, results }
    }
}

fn plot(Request { moment, plotted }: &Request) -> Result<Series, Fault> {
    let (Some(clip), Some(property), rig) = (moment.clip, plotted, &moment.subject.loaded.rig) else {
        return Ok(Vec::new());
    };
    let (clip, mut pose) = (&rig.clips()[clip], moment.blank_pose());
    let mut series = Series::new();
    for frame in (0..clip.frame_count()).step_by(clip.frame_count().div_ceil(MOST_PLOTTED_FRAMES)) {
        rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
        // A node's channels are shown as they will be baked, after its constraints.
        let value = match property.slot {
            Slot::Position(node) => Value::Vector(pose.local(node).translation),
            Slot::Rotation(node) => Value::Rotation(pose.local(node).rotation),
            Slot::Scale(node) => Value::Vector(pose.local(node).scale),
            _ => pose.property(property),
        };
        let mut numbers = Key::numbers_of(value);
        let before: Vec<_> = series.iter().filter_map(|lane| Some(lane.last()?[1])).collect();
        if matches!(value, Value::Rotation(_)) && !before.is_empty() {
            numbers = angles_near(DVec3::from_slice(&numbers), DVec3::from_slice(&before)).to_array().into();
        }
        series.resize(numbers.len(), Vec::new());
        series.iter_mut().zip(numbers).for_each(|(lane, number)| lane.push([pose.time(), number]));
    }
    Ok(series)
}
