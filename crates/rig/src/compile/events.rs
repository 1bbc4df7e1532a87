//! A clip's events: its own, and those of its base at the times when it plays them.

use super::Timing;
use crate::{Blueprint, Event, Fault, Pose, Retime, Signal};

/// The most events in one clip.
const MOST_EVENTS: usize = 100_000;
/// Key times are single precision, so an event this near to an end is on it.
const SLACK: f64 = 1e-5;
/// A `time` signal is searched for crossings at this many steps in a second.
const WARP_STEPS_PER_SECOND: f64 = 240.0;

/// In order of time. `earlier` has the events of each clip before this one, and `rest` is the rest pose.
pub(crate) fn events(
    clip: usize,
    blueprint: &Blueprint,
    timings: &[Timing],
    earlier: &[Vec<Event>],
    rest: &Pose,
) -> Result<Vec<Event>, Fault> {
    let (spec, duration) = (&blueprint.clips[clip], timings[clip].duration);
    let too_many =
        || Fault::limit(format!("a clip may have {MOST_EVENTS} events"), "Shorten it, or mark fewer.").at(&spec.origin);
    let mut events = Vec::new();
    for (base, event) in spec.base.iter().flat_map(|&base| earlier[base].iter().map(move |event| (base, event))) {
        let period = timings[base].duration;
        let times = match &spec.edits.retime {
            Some(Retime::Warp(signal)) => crossings(signal, event.time, period, duration, rest)?,
            Some(retime) => retime.cut(period).map_or(Vec::new(), |cut| {
                let inside = repeats(event.time, period, cut.to).filter(|time| *time >= cut.from - SLACK);
                let once = inside.map(|time| ((time - cut.origin()) / cut.speed).max(0.0));
                once.flat_map(|time| repeats(time, cut.duration(), duration)).take(MOST_EVENTS + 1).collect()
            }),
            None => {
                let lead_in = if duration > period + 1e-6 { blueprint.lead_in(base) } else { 0.0 };
                repeats((event.time - lead_in).max(0.0), period - lead_in, duration).collect()
            }
        };
        let is_mirrored = event.is_mirrored != spec.edits.mirror;
        events.extend(times.into_iter().map(|time| Event { time: time.min(duration), is_mirrored, ..event.clone() }));
        if events.len() > MOST_EVENTS {
            return Err(too_many());
        }
    }
    for event in &spec.edits.events {
        // A contact may run across the seam of a loop. A file's own events stay as they are.
        let time = match event.time {
            time if time <= duration + SLACK || event.origin.is_none() => time,
            time if spec.looping && time < 2.0 * duration => time - duration,
            time => {
                let (label, end) = (blueprint.clip_label(clip), duration as f32);
                let message = format!("the event {:?} is at {time} s, but clip {label:?} ends at {end} s", event.name);
                return Err(
                    Fault::new(message, "Times are in seconds. For a frame, write clip:frame(n).").at(&event.origin)
                );
            }
        };
        events.push(Event { time, ..event.clone() });
    }
    events.sort_by(|a, b| a.time.total_cmp(&b.time));
    if events.len() > MOST_EVENTS { Err(too_many()) } else { Ok(events) }
}

/// A time in each round that begins before `end`.
fn repeats(time: f64, period: f64, end: f64) -> impl Iterator<Item = f64> {
    let starts = (0..=if period > SLACK { MOST_EVENTS } else { 0 }).map(move |round| round as f64 * period);
    let starts = starts.take_while(move |start| *start == 0.0 || *start < end - SLACK);
    starts.map(move |start| start + time).take_while(move |time| *time <= end + SLACK)
}

/// The times at which a `time` signal passes a moment of a base that repeats. Avars that it reads are taken at rest.
fn crossings(signal: &Signal, moment: f64, period: f64, duration: f64, rest: &Pose) -> Result<Vec<f64>, Fault> {
    let steps = (duration * WARP_STEPS_PER_SECOND).ceil().max(1.0) as usize;
    let (mut found, mut before) = (Vec::new(), None::<(f64, f64)>);
    for time in (0..=steps).map(|step| duration * step as f64 / steps as f64) {
        let now = signal.at(rest, time)?.lanes().x;
        let nearest = if period > 0.0 { moment + period * ((now - moment) / period).round().max(0.0) } else { moment };
        let is_on = |value: f64| (value - nearest).abs() <= SLACK;
        match before {
            Some((_, then)) if is_on(then) => {}
            _ if is_on(now) => found.push(time),
            Some((earlier, then)) if (then < nearest) != (now < nearest) => {
                found.push(earlier + (time - earlier) * (nearest - then) / (now - then))
            }
            _ => {}
        }
        before = Some((time, now));
    }
    Ok(found)
}
