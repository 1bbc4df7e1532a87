//! Moves accessors into a few shared views, one for each kind of data and size of item. No value changes.

use foldhash::HashMap;
use serde_json::Value;

use super::meshopt::{Codec, Filter};
use super::pool::{AccessorPool, INDEX_BUFFER, NewView, VERTEX_BUFFER, ViewKind};
use crate::Document;
use crate::accessor::{Component, SHAPES, Span, Spans, Usage};
use crate::extensions::MESHOPT;
use crate::json::Json;

const QUATERNIONS: Codec = Codec::Filtered(8, Filter::Quaternion);

/// With meshopt, regroups everything that it can compress. Without, regroups only keys, and only in a changed file.
///
/// `is_needed` is for each accessor, and `is_whole` for each view.
pub(super) fn gather(
    document: &Document,
    pool: &mut AccessorPool,
    spans: &mut [Spans],
    is_needed: &[bool],
    is_whole: &[bool],
) {
    let is_compressed = pool.compression.meshopt;
    if !is_compressed && (pool.accessors.is_empty() || document.unknown.is_present) {
        return;
    }
    let kept_views = document.json["bufferViews"].items();
    let (mut views, mut by_kind, mut moved) = (Vec::<NewView>::new(), HashMap::default(), HashMap::default());
    let new_codec = |span: Span| span.view.checked_sub(kept_views.len()).and_then(|new| pool.views[new].codec);
    let mut needed: Vec<_> =
        pool.usages().into_iter().enumerate().filter(|(accessor, _)| is_needed[*accessor]).collect();
    // A filtered quaternion ends in its scale and its largest component, which cost nothing while they do not change.
    needed.sort_by_key(|&(accessor, _)| {
        let span = spans[accessor][0].filter(|span| new_codec(*span) == Some(QUATERNIONS))?;
        Some(&pool.view(span.view).0[span.offset + 6..][..2])
    });
    for (accessor, usage) in needed {
        let Some(usage) = usage.filter(|usage| is_compressed || usage.is_animation()) else { continue };
        let json = pool.accessor(accessor);
        for (part, slot) in spans[accessor].iter_mut().enumerate() {
            let Some(span) = slot.filter(|it| !is_whole[it.view] && kept_views.get(it.view).is_none_or(is_plain))
            else {
                continue;
            };
            if new_codec(span).is_some_and(|codec| codec != QUATERNIONS) {
                continue;
            }
            let Some((size, (target, stride, codec))) = kind(json, usage, part, pool.compression.repack) else {
                continue;
            };
            let kind = (target, stride, new_codec(span).or(codec).filter(|_| is_compressed));
            let (source, source_stride) = pool.view(span.view);
            let view = *by_kind.entry(kind).or_insert_with(|| {
                views.push(NewView { bytes: Vec::new().into(), target, stride, codec: kind.2 });
                views.len() - 1
            });
            let copy = || {
                let (source, bytes) = (&source[span.offset..][..span.length], views[view].bytes.to_mut());
                let offset = bytes.len();
                // Sparse data is packed, whatever its view says.
                for item in source.chunks(source_stride.filter(|_| part == 0).unwrap_or(size)) {
                    bytes.extend_from_slice(&item[..size]);
                    bytes.resize(bytes.len() + stride.map_or(0, |stride| stride - size), 0);
                }
                let length = bytes.len() - offset;
                bytes.resize(bytes.len().next_multiple_of(4), 0);
                Span { view: is_whole.len() + view, offset, length }
            };
            *slot = Some(*moved.entry((span, part, size, view)).or_insert_with(copy));
        }
    }
    pool.views.append(&mut views);
}

/// Whether a view has no extras or extensions that dropping it would lose.
fn is_plain(view: &Value) -> bool {
    let mut extensions = view.at("extensions").as_object().into_iter().flatten();
    view.find("extras").is_none() && extensions.all(|(name, _)| MESHOPT.contains(&name.as_str()))
}

/// The size of an item in one of an accessor's [`Spans`], and where it belongs. Matrices stay where they are,
/// but for the inverse binds of a repacked file.
fn kind(accessor: &Value, usage: Usage, part: usize, is_repacked: bool) -> Option<(usize, ViewKind)> {
    let component = |json: &Value| Some(Component::from_code(json.at("componentType").unsigned().ok()?)?.size());
    if (usage, part) == (Usage::InverseBinds, 0) && is_repacked && component(accessor)? == 4 {
        return Some((64, (None, None, Some(Codec::Attributes(64)))));
    }
    let (_, rows, _) = SHAPES.iter().find(|(name, _, columns)| *columns == 1 && accessor.at("type") == name)?;
    let size = if part == 1 { component(&accessor["sparse"]["indices"])? } else { rows * component(accessor)? };
    let (sequence, padded) = ((size > 1).then_some(Codec::Indices(size)), size.next_multiple_of(4));
    let kind = match (part, usage) {
        (0, Usage::Indices) => (Some(INDEX_BUFFER), None, sequence),
        (0, Usage::Vertex(_) | Usage::Offset(_)) => {
            (Some(VERTEX_BUFFER), Some(padded), Some(Codec::Attributes(padded)))
        }
        (1, _) => (None, None, sequence),
        _ => (None, None, Some(Codec::Attributes(if size == padded { size } else { 4 }))),
    };
    Some((size, kind))
}
