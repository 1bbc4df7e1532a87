//! Small SVG plots. They have no background, and use middle tones that read on both light and dark.

use glam::DQuat;
use rigbake_rig::params::{Arg, Args};
use rigbake_rig::{Curve, Ease, Family, Fault, Kind, Registry, Value};

/// Uneven, with a turn and a flat stretch, so that the kinds differ.
const KEYS: [(f64, f64); 6] = [(0.0, 0.0), (0.2, 0.25), (0.35, 1.0), (0.6, 0.35), (0.8, 0.35), (1.0, 0.8)];
/// The turn that is drawn as 1, in radians.
const FULL_TURN: f64 = 3.0;
const SAMPLES: u32 = 1000;
const MARGIN: f64 = 8.0;
/// Of the range 0..1, in pixels.
const HEIGHT: f64 = 100.0;
/// Room for overshoot grows by this many pixels at a time, so that an ease and its variants line up side by side.
const OVERSHOOT_STEP: f64 = 40.0;
/// How far the drawn line may be from a sample, in pixels.
const LINE_TOLERANCE: f64 = 0.1;

/// `None` for a kind that has no graph.
pub(super) fn of(registry: &Registry, kind: &Kind) -> Result<Option<String>, Fault> {
    match kind.family() {
        Family::Ease => {
            let ease = Ease::build(registry, &kind.name, Args::default())?;
            draw(&kind.name, 160.0, &[(0.0, 0.0), (1.0, 1.0)], |t| ease.at(t)).map(Some)
        }
        Family::Curve => {
            let through = |value: fn(f64) -> Arg| {
                let keys = KEYS.map(|(time, height)| Args {
                    fields: [("time".into(), time.into()), ("value".into(), value(height))].into(),
                    ..Args::default()
                });
                Curve::build(registry, &kind.name, Args::default(), &keys, None, false)
            };
            // Some kinds take only rotations.
            let curve =
                through(Arg::from).or_else(|_| through(|height| DQuat::from_rotation_y(height * FULL_TURN).into()))?;
            let height = |time| {
                Ok(match curve.at(time)? {
                    Value::Rotation(rotation) => 2.0 * rotation.y.atan2(rotation.w) / FULL_TURN,
                    value => value.lanes().x,
                })
            };
            draw(&kind.name, 300.0, &KEYS, height).map(Some)
        }
        _ => Ok(None),
    }
}

/// Plots a function on 0..1, within a frame from 0 to 1 that is `width` pixels wide.
fn draw(
    name: &str,
    width: f64,
    keys: &[(f64, f64)],
    function: impl Fn(f64) -> Result<f64, Fault>,
) -> Result<String, Fault> {
    let times = (0..=SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES));
    let samples = times.map(|time| Ok((time, function(time)?))).collect::<Result<Vec<_>, Fault>>()?;
    let overshoot = samples.iter().map(|(_, value)| (value - 1.0).max(-value)).fold(0.0, f64::max);
    let top = MARGIN + (overshoot * HEIGHT / OVERSHOOT_STEP - 1e-6).ceil().max(0.0) * OVERSHOOT_STEP;
    let to_pixels = |&(time, value): &(f64, f64)| (MARGIN + time * width, top + (1.0 - value) * HEIGHT);
    let mut points = vec![to_pixels(&samples[0])];
    simplify(&samples.iter().map(to_pixels).collect::<Vec<_>>(), &mut points);
    let line: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let dots: String =
        keys.iter().map(to_pixels).map(|(x, y)| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5"/>"#)).collect();
    let (line, across, down) = (line.join(" "), width + 2.0 * MARGIN, 2.0 * top + HEIGHT + 14.0);
    let (middle, baseline) = (across / 2.0, down - 5.0);
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{across}" height="{down}" viewBox="0 0 {across} {down}">
<rect x="{MARGIN}" y="{top}" width="{width}" height="{HEIGHT}" fill="none" stroke="#808080" stroke-opacity="0.45"/>
<polyline points="{line}" fill="none" stroke="#2f81f7" stroke-width="2" stroke-linejoin="round"/>
<g fill="#db6d28">{dots}</g>
<text x="{middle}" y="{baseline}" fill="#808080" font-family="sans-serif" font-size="12" text-anchor="middle">{name}</text>
</svg>
"##
    ))
}

/// Adds to `kept` the points after the first that the line needs: Ramer-Douglas-Peucker, but splitting in the middle.
fn simplify(points: &[(f64, f64)], kept: &mut Vec<(f64, f64)>) {
    let (first, last) = (points[0], points[points.len() - 1]);
    let (across, down) = (last.0 - first.0, last.1 - first.1);
    let strays = |point: &(f64, f64)| {
        ((point.0 - first.0) * down - (point.1 - first.1) * across).abs() > LINE_TOLERANCE * across.hypot(down)
    };
    if points.iter().any(strays) {
        // The farthest point of a symmetric curve is a tie, which rounding would decide differently on each machine.
        simplify(&points[..=points.len() / 2], kept);
        simplify(&points[points.len() / 2..], kept);
    } else {
        kept.push(last);
    }
}
