//! The `min` and `max` of accessors, by which engines cull meshes and time clips.

use std::collections::HashSet;

use serde_json::Value;

use super::sweep::Mender;
use crate::accessor::{Array, Semantic, SourceArray, Usage, ranges, set_bounds};
use crate::document::Storage;
use crate::json::Json;
use crate::read::accessors::Accessor;
use crate::read::context::Context;

/// Exporters print few digits. A bound that is this near, relative to the largest, is mended with no warning.
const ROUNDING: f32 = 1e-3;

pub(in crate::read) fn bounds(
    root: &mut Value,
    arrays: &[SourceArray],
    accessors: &[Accessor],
    storage: &Storage,
    context: &mut Context,
) {
    let (mut faulty, mut seen) = (Vec::new(), HashSet::new());
    for SourceArray { array, usage, width, accessor: index } in arrays {
        let json = &mut root["accessors"][index];
        let is_required =
            matches!(usage, Usage::Times | Usage::Vertex(Semantic::Position) | Usage::Offset(Semantic::Position));
        // Engines work out bounds that are missing, so only false ones are worth a warning.
        let is_stated = json.find("min").is_some() || json.find("max").is_some();
        if !(is_required || is_stated) || !seen.insert(index) {
            continue;
        }
        // Bounds are of the numbers as they are stored.
        let stored = match array {
            Array::Floats(values) if !accessors[*index].normalized => Ok(values.clone()),
            _ => accessors[*index].stored(storage, json).map(Into::into),
        };
        let Ok(stored) = stored else { continue };
        let (min, max): (Vec<_>, Vec<_>) = ranges(&stored, *width).into_iter().unzip();
        let size = min.iter().chain(&max).fold(0.0, |size, bound| bound.abs().max(size));
        let gap = |key: &str, actual: &[f32]| match json.find(key).map(|stated| stated.numbers(*width)) {
            Some(Ok(stated)) => stated.iter().zip(actual).fold(0.0, |gap, (a, b)| (*a as f32 - b).abs().max(gap)),
            None if !is_required => 0.0,
            _ => f32::INFINITY,
        };
        let gap = gap("min", &min).max(gap("max", &max));
        if gap > 0.0 {
            set_bounds(json, &stored, *width);
            faulty.extend((is_stated && gap > ROUNDING * size).then_some(*index));
        }
    }
    if let Some(first) = faulty.first() {
        let problem = format!("/accessors/{first} has the wrong min or max, and is given those of its data");
        Mender { root, context }.report(problem, faulty.len());
    }
}
