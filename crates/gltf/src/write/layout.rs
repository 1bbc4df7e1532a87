//! Drops the accessors, views and bytes that nothing needs, and packs the rest into one buffer.
//!
//! An unknown extension may hold indices. With one present nothing is renumbered, and an accessor or view is dropped
//! only if the source used it through a known reference and its index appears in no unknown extension.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::gather::gather;
use super::meshopt::{Codec, Fallback};
use super::pool::AccessorPool;
use super::slots::Slots;
use super::sparse;
use crate::Document;
use crate::accessor::Span;
use crate::extensions::MESHOPT;
use crate::json::Json;
use crate::json::patch::{member, remove_extension, set, set_list};
use crate::references::{ACCESSORS, WHOLE_VIEWS};

/// The name of an accessor or view that only keeps later indices from moving.
const VACANT: &str = "rigbake:vacant";

/// A multiple of four that holds whole triangles, with indices of either size.
const TRIANGLE_RUN_BYTES: usize = 12;

/// A run of a view's bytes that is kept.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    end: usize,
    new_start: usize,
}

/// Writes the accessors and views into `root`, and returns the buffer, with meshopt's fallback buffer if any.
pub(super) fn write(root: &mut Value, document: &Document, mut pool: AccessorPool) -> (Vec<u8>, Option<Value>) {
    let kept = &document.json;
    let (kept_accessors, kept_views) = (kept["accessors"].items(), kept["bufferViews"].items());
    let fixed = |list: &[Value]| if document.unknown.is_present { list.len() } else { 0 };
    let mut spans: Vec<_> =
        document.spans.iter().copied().chain(pool.accessors.iter().map(|(_, spans)| *spans)).collect();

    let mut is_needed = maybe_referenced(document, kept_accessors, || ACCESSORS.indices(kept));
    is_needed.resize(spans.len(), false);
    let spare = unused_with_extras(kept_accessors, || ACCESSORS.indices(kept));
    ACCESSORS.indices(root).into_iter().chain(spare).for_each(|accessor| is_needed[accessor] = true);
    let accessor_slots = Slots::assign(&is_needed, fixed(kept_accessors));

    let used_views =
        || document.spans.iter().flatten().flatten().map(|span| span.view).chain(WHOLE_VIEWS.indices(kept)).collect();
    let mut is_whole = maybe_referenced(document, kept_views, used_views);
    is_whole.resize(kept_views.len() + pool.views.len(), false);
    let spare = unused_with_extras(kept_views, used_views);
    WHOLE_VIEWS.indices(root).into_iter().chain(spare).for_each(|view| is_whole[view] = true);
    gather(document, &mut pool, &mut spans, &is_needed, &is_whole);
    // Godot cannot read meshopt, which gains from shared views.
    if !pool.compression.meshopt {
        sparse::separate_indices(&mut pool, &mut spans, &is_needed);
    }
    let filled = sparse::fill_empty(root, &mut pool, &mut spans, &is_needed);
    let vacancy = accessor_slots.occupants.contains(&None).then(|| sparse::zeros(&mut pool));
    is_whole.resize(kept_views.len() + pool.views.len(), false);
    let source = |view: usize| pool.view(view);
    let mut runs: Vec<Vec<Run>> = vec![Vec::new(); is_whole.len()];
    for span in accessor_slots.occupants.iter().flatten().flat_map(|accessor| spans[*accessor]).flatten().chain(vacancy)
    {
        // Whole strides, since loaders read interleaved data so; and multiples of four, to keep alignment.
        let unit = match span.view.checked_sub(kept_views.len()).and_then(|new| pool.views[new].codec) {
            Some(Codec::Triangles(_)) => TRIANGLE_RUN_BYTES,
            _ => source(span.view).1.map_or(4, |stride| if stride % 4 == 0 { stride } else { 4 * stride }),
        };
        let (start, end) = (span.offset - span.offset % unit, (span.offset + span.length).next_multiple_of(unit));
        runs[span.view].push(Run { start, end, new_start: 0 });
    }
    for (view, runs) in runs.iter_mut().enumerate() {
        if is_whole[view] {
            *runs = vec![Run { start: 0, end: source(view).0.len(), new_start: 0 }];
        } else if runs.is_empty() && kept_views.get(view).is_some_and(|it| it.get("extras").is_some()) {
            // Its data is replaced. One item is the least that can carry its extras.
            runs.push(Run { start: 0, end: source(view).1.unwrap_or(1), new_start: 0 });
        }
        merge(runs);
    }
    let view_slots = Slots::assign(&runs.iter().map(|runs| !runs.is_empty()).collect::<Vec<_>>(), fixed(kept_views));

    let (mut buffer, mut fallback) = (Vec::new(), Fallback::default());
    let views = view_slots.occupants.iter().map(|occupant| {
        let Some(view) = *occupant else { return json!({ "name": VACANT, "buffer": 0, "byteLength": 1 }) };
        let (bytes, stride) = source(view);
        let offset = buffer.len().next_multiple_of(4);
        for run in &runs[view] {
            buffer.resize(offset + run.new_start, 0);
            buffer.extend_from_slice(&bytes[run.start..run.end.min(bytes.len())]);
            if stride.is_some() {
                buffer.resize(offset + run.new_start + run.end - run.start, 0);
            }
        }
        let mut json = kept_views.get(view).cloned().unwrap_or_default();
        MESHOPT.iter().for_each(|name| remove_extension(&mut json, name));
        set(&mut json, "buffer", 0);
        set_offset(&mut json, offset);
        set(&mut json, "byteLength", buffer.len() - offset);
        if let Some(new) = view.checked_sub(kept_views.len()) {
            set(&mut json, "byteStride", stride);
            set(&mut json, "target", pool.views[new].target);
            if let Some(codec) = pool.views[new].codec {
                fallback.compress(&mut json, codec, &mut buffer, offset);
            }
        }
        json
    });
    let views: Vec<_> = views.collect();

    let point_at = |json: &mut Value, span: Span| {
        let runs = &runs[span.view];
        let run = runs[runs.partition_point(|run| run.start <= span.offset) - 1];
        set(json, "bufferView", view_slots.new_indices[span.view]);
        set_offset(json, span.offset - run.start + run.new_start);
    };
    let accessors = accessor_slots.occupants.iter().map(|occupant| {
        let Some(accessor) = *occupant else {
            let mut json = json!({ "name": VACANT, "componentType": 5126, "count": 1, "type": "SCALAR" });
            vacancy.into_iter().for_each(|span| point_at(&mut json, span));
            return json;
        };
        let mut json = match accessor.checked_sub(kept_accessors.len()) {
            Some(new) => pool.accessors[new].0.take(),
            None => kept_accessors[accessor].clone(),
        };
        if filled.contains(&accessor) {
            set(&mut json, "sparse", sparse::one_item());
        }
        let [dense, indices, values] = spans[accessor];
        dense.into_iter().for_each(|span| point_at(&mut json, span));
        for (key, span) in [("indices", indices), ("values", values)] {
            span.into_iter().for_each(|span| point_at(member(member(&mut json, "sparse"), key), span));
        }
        json
    });
    set_list(root, "accessors", accessors.collect());
    set_list(root, "bufferViews", views);
    ACCESSORS.renumber(root, |accessor| accessor_slots.new_indices[accessor]);
    WHOLE_VIEWS.renumber(root, |view| view_slots.new_indices[view]);
    (buffer, fallback.buffer())
}

/// Which of the source's accessors or views an unknown extension might refer to. `explained` gives those that known
/// parts of the source use.
fn maybe_referenced(document: &Document, list: &[Value], explained: impl FnOnce() -> Vec<usize>) -> Vec<bool> {
    if !document.unknown.is_present {
        return Vec::new();
    }
    let mut is_referenced: Vec<_> = list.iter().map(|item| item["name"] != VACANT).collect();
    explained().into_iter().for_each(|index| is_referenced[index] = false);
    document.unknown.numbers.range(..list.len()).for_each(|index| is_referenced[*index] = true);
    is_referenced
}

/// The accessors or views that the source did not use, but marked with extras for someone to find.
fn unused_with_extras(list: &[Value], used: impl FnOnce() -> Vec<usize>) -> BTreeSet<usize> {
    let mut marked: BTreeSet<_> = (0..list.len()).filter(|index| list[*index].get("extras").is_some()).collect();
    if !marked.is_empty() {
        used().iter().for_each(|index| _ = marked.remove(index));
    }
    marked
}

/// Sorts the runs, joins those that touch, and closes the gaps between the rest.
fn merge(runs: &mut Vec<Run>) {
    runs.sort_unstable_by_key(|run| run.start);
    runs.dedup_by(|next, run| {
        let touches = next.start <= run.end;
        if touches {
            run.end = run.end.max(next.end);
        } else {
            next.new_start = run.new_start + run.end - run.start;
        }
        touches
    });
}

fn set_offset(json: &mut Value, offset: usize) {
    if offset > 0 || json.get("byteOffset").is_some() {
        set(json, "byteOffset", offset);
    }
}
