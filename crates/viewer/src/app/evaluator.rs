//! The worker that turns the newest request into something to draw.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use eframe::egui;
use rigbake_rig::{Fault, Property, Slot, ValueType};

use super::loader::Problem;
use crate::snapshot::{Line, Snapshot, SnapshotRequest};

/// About one for each pixel across the plot. Longer clips skip frames.
const MOST_PLOTTED_FRAMES: usize = 2000;

/// A moment, and the property to plot over its clip.
#[derive(Clone, PartialEq)]
pub(super) struct Request {
    pub(super) moment: SnapshotRequest,
    pub(super) plotted: Option<Property>,
}

/// For each lane of a property, its times and values.
pub(super) type Series = Vec<Vec<[f64; 2]>>;

#[derive(Clone)]
pub(super) struct Drawn {
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) series: Arc<Series>,
}

/// Dropping it stops the worker, once any frame in progress is done.
pub(super) struct Evaluator {
    pub(super) requests: Sender<Request>,
    pub(super) results: Receiver<Result<Drawn, Problem>>,
}

impl Evaluator {
    pub(super) fn start(context: egui::Context) -> Self {
        let ((requests, incoming), (outgoing, results)) = (channel::<Request>(), channel());
        std::thread::spawn(move || {
            // Trails and plots take the whole clip, so they are kept while only the time changes.
            let mut over_clip: Option<(Request, Vec<Line>, Arc<Series>)> = None;
            while let Ok(oldest) = incoming.recv() {
                let request = incoming.try_iter().last().unwrap_or(oldest);
                let timeless =
                    Request { moment: SnapshotRequest { time: 0.0, baked: None, ..request.moment.clone() }, ..request };
                let kept = over_clip.take().filter(|(known, ..)| *known == timeless);
                // A fault in another frame should not hide this one, and the bake reports it.
                let (_, trails, series) = over_clip.insert(kept.unwrap_or_else(|| {
                    (
                        timeless.clone(),
                        request.moment.trails().unwrap_or_default(),
                        Arc::new(plot(&timeless).unwrap_or_default()),
                    )
                }));
                let drawn = request
                    .moment
                    .snapshot(trails)
                    .map(|snapshot| Drawn { snapshot: Arc::new(snapshot), series: series.clone() });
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
    let mut series = vec![Vec::new(); property.value_type().width()];
    for frame in (0..clip.frame_count()).step_by(clip.frame_count().div_ceil(MOST_PLOTTED_FRAMES)) {
        rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
        // A node's channels are shown as they will be baked, after its constraints.
        let mut lanes = match property.slot {
            Slot::Position(node) => pose.local(node).translation.extend(0.0),
            Slot::Rotation(node) => pose.local(node).rotation.into(),
            Slot::Scale(node) => pose.local(node).scale.extend(0.0),
            _ => pose.property(property).lanes(),
        };
        let agreement: f64 = series
            .iter()
            .zip(lanes.to_array())
            .filter_map(|(lane, now): (&Vec<[f64; 2]>, _)| Some(lane.last()?[1] * now))
            .sum();
        if property.slot_type == ValueType::Rotation && agreement < 0.0 {
            lanes = -lanes;
        }
        series.iter_mut().zip(lanes.to_array()).for_each(|(lane, value)| lane.push([pose.time(), value]));
    }
    Ok(series)
}
