//! Finds or makes an accessor for each array. New accessors and views are numbered after the document's own.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use rigbake_scene::grids::is_on;
use serde_json::{Value, json};

use super::meshopt::{Codec, Filter, index_bytes};
use super::packing::{self, Packed};
use super::{Compression, Loader, Written};
use crate::Document;
use crate::accessor::{Component, SHAPES, Semantic, SourceArray, Span, Spans, Usage, is_quantized, set_bounds};
use crate::json::Json;
use crate::json::patch::{NOT_FINITE, is_annotated, set};

pub(super) const VERTEX_BUFFER: u32 = 34962;
pub(super) const INDEX_BUFFER: u32 = 34963;
/// A sparse row of a morph target takes a 16-bit index and three floats.
const SPARSE_ROW_BYTES: usize = 14;

/// Accessors by their bits, use and width. The keys are megabytes long, so the hash is a fast one.
type ByContent<'a> = HashMap<(&'a [u32], Usage, usize), usize>;

/// A view's target, stride and codec.
pub(super) type ViewKind = (Option<u32>, Option<usize>, Option<Codec>);
const PLAIN: ViewKind = (None, None, None);

pub(super) struct NewView<'a> {
    pub(super) bytes: Cow<'a, [u8]>,
    pub(super) target: Option<u32>,
    pub(super) stride: Option<usize>,
    pub(super) codec: Option<Codec>,
}

/// The accessors and views that writing adds, and the indexes that find an existing one for an array.
pub(super) struct AccessorPool<'a> {
    document: &'a Document,
    pub(super) compression: Compression,
    pub(super) loader: Loader,
    /// See [`Document::fixed_meshes`]. Empty when no mesh is repacked.
    pub(super) fixed_meshes: BTreeSet<usize>,
    reusable: Vec<&'a SourceArray>,
    /// Their offsets in views are filled in when the buffer is laid out.
    pub(super) accessors: Vec<(Value, Spans)>,
    pub(super) views: Vec<NewView<'a>>,
    /// For each kind, the new view that such data is appended to.
    shared_views: HashMap<ViewKind, usize>,
    by_address: HashMap<(usize, Usage, usize), usize>,
    /// Filled from the document when the first new array is met.
    by_content: Option<ByContent<'a>>,
    zeros_by_count: HashMap<usize, usize>,
    /// By an accessor and the source's accessor that it replaces, its copy with the extras of that one.
    copies: BTreeMap<(usize, usize), usize>,
}

impl<'a> AccessorPool<'a> {
    pub(super) fn new(document: &'a Document, compression: Compression, loader: Loader) -> Self {
        // Exporters often store equal keys many times. Leaving plain ones out of `by_address` lets equal ones merge.
        let accessors = document.json.at("accessors");
        let is_plain = |it: &SourceArray| is_float(&accessors[it.accessor]) && !is_annotated(&accessors[it.accessor]);
        let reusable = reusable(document, compression, loader);
        let source_arrays = reusable.iter().filter(|it| !(it.usage.is_animation() && is_plain(it)));
        Self {
            document,
            compression,
            loader,
            accessors: Vec::new(),
            views: Vec::new(),
            shared_views: HashMap::default(),
            by_address: source_arrays
                .map(|it| ((it.array.bits().as_ptr().addr(), it.usage, it.width), it.accessor))
                .collect(),
            fixed_meshes: if compression.repack { document.fixed_meshes() } else { BTreeSet::new() },
            reusable,
            by_content: None,
            zeros_by_count: HashMap::default(),
            copies: BTreeMap::new(),
        }
    }

    /// The bytes and the stride of a view, kept or new.
    pub(super) fn view(&self, view: usize) -> (&[u8], Option<usize>) {
        let storage = &self.document.storage;
        match view.checked_sub(storage.views.len()) {
            Some(new) => (&self.views[new].bytes, self.views[new].stride),
            None => (storage.bytes(view), storage.views[view].stride),
        }
    }

    /// The JSON of an accessor, kept or new.
    pub(super) fn accessor(&self, index: usize) -> &Value {
        let kept = self.document.json.at("accessors").items();
        kept.get(index).unwrap_or_else(|| &self.accessors[index - kept.len()].0)
    }

    /// What each accessor, kept or new, is for, where that is known.
    pub(super) fn usages(&self) -> Vec<Option<Usage>> {
        let mut usages = vec![None; self.document.spans.len() + self.accessors.len()];
        self.by_address.iter().for_each(|((_, usage, _), accessor)| usages[*accessor] = Some(*usage));
        // Last, since a kept accessor may have several uses and the map above has no fixed order.
        self.document.source_arrays.iter().for_each(|source| usages[source.accessor] = Some(source.usage));
        self.copies.iter().for_each(|((original, _), copy)| usages[*copy] = usages[*original]);
        usages
    }

    /// An accessor with the data of `accessor`, and the name and extras of the source's accessor `replaced` if that
    /// has extras.
    pub(super) fn with_extras(&mut self, accessor: usize, replaced: &Value) -> usize {
        let (document, Some(replaced)) = (self.document, replaced.as_index()) else { return accessor };
        let old = &document.json.at("accessors")[replaced];
        if old.find("extras").is_none_or(|extras| *extras == self.accessor(accessor)["extras"]) {
            return accessor;
        }
        if let Some(known) = self.copies.get(&(accessor, replaced)) {
            return *known;
        }
        let mut json = self.accessor(accessor).clone();
        ["name", "extras"].into_iter().for_each(|key| set(&mut json, key, old[key].clone()));
        let spans = document.spans.get(accessor).copied();
        let copy = self.push(json, spans.unwrap_or_else(|| self.accessors[accessor - document.spans.len()].1));
        *self.copies.entry((accessor, replaced)).or_insert(copy)
    }

    pub(super) fn whole_view(&mut self, bytes: impl Into<Cow<'a, [u8]>>) -> usize {
        self.views.push(NewView { bytes: bytes.into(), target: None, stride: None, codec: None });
        self.document.storage.views.len() + self.views.len() - 1
    }

    /// `is_plain_list` says that they are triangles, and that nothing depends on which corner of one comes first.
    pub(super) fn indices(&mut self, indices: &'a [u32], vertices: usize, is_plain_list: bool) -> Written<usize> {
        let largest = indices.iter().copied().max().ok_or("it has no indices")?;
        if largest as usize >= vertices {
            return Err(format!("it uses vertex {largest} of {vertices}"));
        }
        if is_plain_list && self.compression.repack && self.compression.meshopt && indices.len().is_multiple_of(3) {
            return self.find_or_add(indices, Usage::Triangles, 1, |pool| {
                let [as_triangles, as_sequence] = index_bytes(indices);
                let codec = if as_triangles <= as_sequence { Codec::Triangles } else { Codec::Indices };
                Ok(pool.add_index_list(indices, Some(codec)))
            });
        }
        self.find_or_add(indices, Usage::Indices, 1, |pool| Ok(pool.add_indices(indices)))
    }

    /// A new accessor for vertex indices that are known to be valid.
    pub(super) fn add_indices(&mut self, indices: &[u32]) -> usize {
        self.add_index_list(indices, None)
    }

    fn add_index_list(&mut self, indices: &[u32], codec: Option<fn(usize) -> Codec>) -> usize {
        // The largest value of each type means "restart the strip".
        let component =
            if indices.iter().all(|it| *it < u32::from(u16::MAX)) { Component::U16 } else { Component::U32 };
        let codec = codec.map(|codec| codec(component.size()));
        let span = self.append((Some(INDEX_BUFFER), None, codec), indices.iter().copied(), component);
        self.push(header(component, indices.len(), "SCALAR"), [Some(span), None, None])
    }

    pub(super) fn floats(&mut self, values: &'a [f32], width: usize, usage: Usage) -> Written<usize> {
        self.find_or_add(bytemuck::cast_slice(values), usage, width, |pool| {
            // A target cannot change a tangent's handedness.
            if usage == Usage::Offset(Semantic::Tangent) && width == 4 {
                let directions: Vec<_> = values.chunks_exact(4).flat_map(|row| &row[..3]).copied().collect();
                return pool.add_floats(&directions, 3, usage);
            }
            pool.add_floats(values, width, usage)
        })
    }

    /// Skin weights, in the integer type of the source's accessor `kept` if that holds them exactly. With `quantize`,
    /// in the smallest type that does.
    pub(super) fn weights(&mut self, values: &'a [f32], kept: &Value) -> Written<usize> {
        let usage = Usage::Vertex(Semantic::Weights);
        let kept = kept.unsigned().map_or(&Value::Null, |index| &self.document.json.at("accessors")[index]);
        let own = kept["componentType"].unsigned().ok().and_then(Component::from_code);
        let smallest = self.compression.quantize.then_some([Component::U8, Component::U16]).into_iter().flatten();
        let mut types = smallest.chain(own).filter_map(|component| Some((component, component.weight_steps()?)));
        self.find_or_add(bytemuck::cast_slice(values), usage, 4, |pool| {
            let Some((component, steps)) =
                types.find(|(_, steps)| !values.is_empty() && is_on(values, *steps, 0.0..=1.0))
            else {
                return pool.add_floats(values, 4, usage);
            };
            let mut json = header(component, values.len() / 4, "VEC4");
            set(&mut json, "normalized", true);
            let words = values.iter().map(|value| (value * steps).round() as u32);
            let span = pool.append((Some(VERTEX_BUFFER), Some(4 * component.size()), None), words, component);
            Ok(pool.push(json, [Some(span), None, None]))
        })
    }

    /// Position offsets for a morph target that moves nothing, since a target cannot be empty.
    pub(super) fn zero_offsets(&mut self, count: usize) -> usize {
        if let Some(known) = self.zeros_by_count.get(&count) {
            return *known;
        }
        let mut json = header(Component::F32, count, "VEC3");
        set_bounds(&mut json, &[0.0; 3], 3);
        let accessor = self.push(json, [None; 3]);
        *self.zeros_by_count.entry(count).or_insert(accessor)
    }

    /// The accessor that holds these bits for this use: found by their address, then by their content, or else added.
    fn find_or_add(
        &mut self,
        bits: &'a [u32],
        usage: Usage,
        width: usize,
        add: impl FnOnce(&mut Self) -> Written<usize>,
    ) -> Written<usize> {
        let address = (bits.as_ptr().addr(), usage, width);
        if let Some(known) = self.by_address.get(&address) {
            return Ok(*known);
        }
        let accessor = match self.by_content().get(&(bits, usage, width)) {
            Some(known) => *known,
            None => {
                let added = add(self)?;
                self.by_content().insert((bits, usage, width), added);
                added
            }
        };
        self.by_address.insert(address, accessor);
        Ok(accessor)
    }

    fn by_content(&mut self) -> &mut ByContent<'a> {
        // Only some properties may have integer keys.
        let accessors = self.document.json.at("accessors");
        let source_arrays = self.reusable.iter().copied().rev();
        let source_arrays = source_arrays.filter(|it| it.usage != Usage::Keys || is_float(&accessors[it.accessor]));
        self.by_content.get_or_insert_with(|| {
            source_arrays.map(|it| ((it.array.bits(), it.usage, it.width), it.accessor)).collect()
        })
    }

    fn add_floats(&mut self, values: &[f32], width: usize, usage: Usage) -> Written<usize> {
        let shape = SHAPES.iter().find(|(_, rows, columns)| rows * columns == width && usage.allows_width(width));
        let Some((shape, ..)) = shape.filter(|_| !values.is_empty() && values.len().is_multiple_of(width)) else {
            return Err(format!("{} numbers cannot be stored here in items of {width}", values.len()));
        };
        if !values.iter().all(|value| value.is_finite()) {
            return Err(NOT_FINITE.into());
        }
        let component = match usage {
            Usage::Times if !values.is_sorted() => return Err("the key times run backwards".into()),
            Usage::Flags => Component::U8,
            Usage::Vertex(Semantic::Joints) => match values.iter().copied().fold(0.0, f32::max) {
                ..256.0 => Component::U8,
                ..65_536.0 => Component::U16,
                _ => return Err("a skin has at most 65,536 joints".into()),
            },
            _ => Component::F32,
        };
        let count = values.len() / width;
        let mut json = header(component, count, shape);
        if matches!(usage, Usage::Times | Usage::Vertex(Semantic::Position) | Usage::Offset(Semantic::Position)) {
            set_bounds(&mut json, values, width);
        }
        if usage == Usage::InverseBinds {
            // A view may hold only one kind of data, so these cannot join the keys.
            let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            let span =
                Span { view: self.document.storage.views.len() + self.views.len(), offset: 0, length: bytes.len() };
            self.views.push(NewView { bytes: bytes.into(), target: None, stride: None, codec: None });
            return Ok(self.push(json, [Some(span), None, None]));
        }
        let packed =
            (self.compression.quantize && component == Component::F32).then(|| self.pack(values, width, usage));
        let packed = packed.flatten();
        if matches!(usage, Usage::Offset(_)) {
            let row = |index: &usize| &values[index * width..][..width];
            let moved: Vec<_> = (0..count).filter(|index| row(index).iter().any(|value| *value != 0.0)).collect();
            let Some(&last) = moved.last() else { return Ok(self.push(json, [None; 3])) };
            let dense_bytes = packed.as_ref().map_or(usize::MAX, |it| it.words.len() * it.component.size());
            if 2 * moved.len() < count && SPARSE_ROW_BYTES * moved.len() <= dense_bytes {
                let index_type = if last <= usize::from(u16::MAX) { Component::U16 } else { Component::U32 };
                let indices = self.append(PLAIN, moved.iter().map(|index| *index as u32), index_type);
                let rows = match packed.filter(|packed| packed.filter == Some(Filter::Exponential)) {
                    Some(Packed { words, .. }) => {
                        let rows = moved.iter().flat_map(|index| &words[index * width..][..width]).copied();
                        self.append(
                            (None, None, Some(Codec::Filtered(4 * width, Filter::Exponential))),
                            rows,
                            component,
                        )
                    }
                    None => self.append(PLAIN, moved.iter().flat_map(row).map(|value| value.to_bits()), component),
                };
                let sparse =
                    json!({ "count": moved.len(), "indices": { "componentType": index_type as u32 }, "values": {} });
                set(&mut json, "sparse", sparse);
                return Ok(self.push(json, [None, Some(indices), Some(rows)]));
            }
        }
        if let Some(packed) = packed {
            return Ok(self.add_packed(json, values, packed, usage));
        }
        let target = matches!(usage, Usage::Vertex(_) | Usage::Offset(_)).then_some(VERTEX_BUFFER);
        let words = values.iter().map(|value| match (usage, component) {
            (Usage::Flags, _) => u32::from(*value >= 0.5),
            (_, Component::F32) => value.to_bits(),
            _ => *value as u32,
        });
        let span = self.append((target, target.map(|_| width * component.size()), None), words, component);
        Ok(self.push(json, [Some(span), None, None]))
    }

    /// An item of more than four numbers is a matrix, which is never packed.
    fn pack(&self, values: &[f32], width: usize, usage: Usage) -> Option<Packed> {
        packing::pack(values, width, usage, self.compression).filter(|_| width <= 4)
    }

    /// `json` describes the values as floats.
    fn add_packed(&mut self, mut json: Value, values: &[f32], packed: Packed, usage: Usage) -> usize {
        let Packed { component, steps, filter, words } = packed;
        let count = json["count"].unsigned().unwrap_or(1);
        set(&mut json, "componentType", component as u32);
        set(&mut json, "normalized", steps.map(|_| true));
        if let Some(steps) = steps.filter(|_| json.get("min").is_some()) {
            let stored: Vec<_> = values.iter().map(|value| (value * steps).round()).collect();
            set_bounds(&mut json, &stored, values.len() / count);
        }
        let size = words.len() / count * component.size();
        let target = (!usage.is_animation()).then_some(VERTEX_BUFFER);
        let kind = (target, target.map(|_| size), filter.map(|filter| Codec::Filtered(size, filter)));
        let span = self.append(kind, words.into_iter(), component);
        self.push(json, [Some(span), None, None])
    }

    /// Stores as many low bytes of each word as the component has.
    fn append(&mut self, kind: ViewKind, words: impl Iterator<Item = u32>, component: Component) -> Span {
        let (target, stride, codec) = kind;
        let index = *self.shared_views.entry(kind).or_insert_with(|| {
            self.views.push(NewView { bytes: Vec::new().into(), target, stride, codec });
            self.views.len() - 1
        });
        let bytes = self.views[index].bytes.to_mut();
        // The codec takes every three indices for a triangle, so there is no room for padding.
        let offset = bytes.len().next_multiple_of(if matches!(codec, Some(Codec::Triangles(_))) { 1 } else { 4 });
        bytes.resize(offset, 0);
        match component.size() {
            1 => bytes.extend(words.map(|word| word as u8)),
            2 => bytes.extend(words.flat_map(|word| (word as u16).to_le_bytes())),
            _ => bytes.extend(words.flat_map(u32::to_le_bytes)),
        }
        Span { view: self.document.storage.views.len() + index, offset, length: bytes.len() - offset }
    }

    fn push(&mut self, json: Value, spans: Spans) -> usize {
        self.accessors.push((json, spans));
        self.document.spans.len() + self.accessors.len() - 1
    }
}

/// The arrays whose accessors can be taken as they are.
fn reusable(document: &Document, compression: Compression, loader: Loader) -> Vec<&SourceArray> {
    let fixed = compression.repack.then(|| document.fixed_accessors());
    let sources = document.source_arrays.iter().filter(|source| {
        let accessor = &document.json.at("accessors")[source.accessor];
        let (Usage::Vertex(semantic) | Usage::Offset(semantic)) = source.usage else { return true };
        let may_shrink = semantic == Semantic::Joints || (semantic != Semantic::Custom && is_float(accessor));
        let is_repacked = may_shrink && fixed.as_ref().is_some_and(|fixed| !fixed.contains(&source.accessor));
        !(is_repacked || (loader == Loader::Bevy && is_quantized(semantic, accessor)))
    });
    sources.collect()
}

fn header(component: Component, count: usize, shape: &str) -> Value {
    json!({ "componentType": component as u32, "count": count, "type": shape })
}

fn is_float(accessor: &Value) -> bool {
    *accessor.at("componentType") == Component::F32 as u32
}
