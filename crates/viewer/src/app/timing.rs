//! Times what the window does for a reload and for a step of a drag, for the benchmark.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use rigbake_host::{KeyTarget, Part, RunOptions};
use rigbake_rig::{Fault, Value};

use super::evaluator::{Cache, Request};
use crate::Overlays;
use crate::snapshot::{Item, SnapshotRequest, Subject, Textures};

const STEPS: u32 = 200;

/// The time from a save until the script has run, then until it is baked too, and the mean time of a step while `control`
/// is dragged. All leave out the drawing, and the model is in the cache, as it is in the window.
#[doc(hidden)]
pub fn time_drag(script: &Path, options: &RunOptions, control: &str) -> Result<[Duration; 3], Fault> {
    let mut textures = Textures::default();
    let mut load =
        || rigbake_host::run(script, options, &mut Vec::new()).map(|it| Arc::new(Subject::new(it, &mut textures)));
    load()?;
    let started = Instant::now();
    let subject = load()?;
    let property = subject.names.property(&KeyTarget::Control(control.into(), Part::Position));
    let property =
        property.ok_or_else(|| Fault::new(format!("there is no control {control:?}"), "Name one of the rig's."))?;
    let mut moment = SnapshotRequest::new(subject.clone(), subject.main_clip(), Overlays::named(&["locators".into()]));
    moment.selected = property.slot.node().map(Item::Node);
    let (mut request, mut cache) = (Request { moment, plotted: Some(property) }, Cache::default());
    cache.draw(&request)?;
    let shown = started.elapsed();
    subject.loaded.bake(&[], options)?;
    let baked = started.elapsed();

    let started = Instant::now();
    for step in 0..STEPS {
        let offset = DVec3::Y * 0.1 * subject.diagonal * f64::from(step) / f64::from(STEPS);
        request.moment.posed = vec![(property.slot, Value::Vector(offset))];
        cache.draw(&request)?;
    }
    Ok([shown, baked, started.elapsed() / STEPS])
}
