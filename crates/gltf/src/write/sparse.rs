//! Puts sparse and empty accessors in the form that every engine loads. No value changes.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::pool::AccessorPool;
use crate::accessor::{Component, SHAPES, Span, Spans};
use crate::extensions::DRACO;
use crate::json::Json;
use crate::json::select::select;

/// The largest item: a 4 by 4 matrix of floats.
const ITEM_BYTES: usize = 64;

/// One zero, at the start of a new view that has enough for any item.
pub(super) fn zeros(pool: &mut AccessorPool) -> Span {
    Span { view: pool.whole_view(vec![0; ITEM_BYTES]), offset: 0, length: 4 }
}

/// The `sparse` member of an accessor that [`fill_empty`] filled, without its views.
pub(super) fn one_item() -> Value {
    json!({ "count": 1, "indices": { "componentType": Component::U32 as u32 }, "values": {} })
}

/// glTF reads an accessor with no data as zeros, but Bevy refuses the file. So each gets one sparse zero. Returns them.
pub(super) fn fill_empty(
    root: &Value,
    pool: &mut AccessorPool,
    spans: &mut [Spans],
    is_needed: &[bool],
) -> HashSet<usize> {
    let mut empty: HashSet<_> =
        (0..spans.len()).filter(|&index| is_needed[index] && spans[index] == [None; 3]).collect();
    if !empty.is_empty() {
        compressed_accessors(root).for_each(|index| _ = empty.remove(&index));
    }
    if !empty.is_empty() {
        let first_index = Span { view: pool.whole_view(vec![0; 4]), offset: 0, length: 4 };
        let zero = zeros(pool);
        for &index in &empty {
            let length = item_bytes(pool.accessor(index)).unwrap_or(ITEM_BYTES);
            spans[index] = [None, Some(first_index), Some(Span { length, ..zero })];
        }
    }
    empty
}

/// With each column padded to four bytes.
fn item_bytes(accessor: &Value) -> Option<usize> {
    let component = Component::from_code(accessor["componentType"].unsigned().ok()?)?;
    let (_, rows, columns) = SHAPES.iter().find(|(name, ..)| accessor["type"] == *name)?;
    Some(columns * (rows * component.size()).next_multiple_of(4))
}

/// The accessors that a decoder fills: Draco's, and those of any other extension that gives a primitive a view.
fn compressed_accessors(root: &Value) -> impl Iterator<Item = usize> {
    fn has_view(json: &Value) -> bool {
        json.as_object().into_iter().flatten().any(|(key, member)| key == "bufferView" || has_view(member))
    }
    let primitives = select(root, "meshes/*/primitives/*").into_iter();
    let references = primitives.filter(|primitive| has_view(&primitive["extensions"])).flat_map(|primitive| {
        let attributes = primitive["attributes"].as_object().into_iter().flatten();
        let decoded = attributes
            .filter(|(name, _)| primitive.extension(DRACO).is_none_or(|draco| draco["attributes"].get(name).is_some()));
        decoded.map(|(_, reference)| reference).chain([&primitive["indices"]])
    });
    references.filter_map(|reference| reference.unsigned().ok())
}

/// Godot logs an error unless sparse indices end where their view does. Equal lists share a view.
pub(super) fn separate_indices(pool: &mut AccessorPool, spans: &mut [Spans], is_needed: &[bool]) {
    let mut views = HashMap::new();
    let needed = spans.iter_mut().zip(is_needed).filter(|(_, is_needed)| **is_needed);
    for span in needed.filter_map(|([_, indices, _], _)| indices.as_mut()) {
        let (bytes, _) = pool.view(span.view);
        if span.offset + span.length < bytes.len() {
            let indices = bytes[span.offset..][..span.length].to_vec();
            let view = *views.entry(indices).or_insert_with_key(|indices| pool.whole_view(indices.clone()));
            *span = Span { view, offset: 0, length: span.length };
        }
    }
}
