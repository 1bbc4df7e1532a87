//! Checks one accessor against its buffer views, and decodes its dense and sparse values.

use serde_json::Value;

use crate::accessor::{Component, SHAPES, Span, Spans};
use crate::document::Storage;
use crate::json::{Checked, Json};

/// An accessor whose bytes are known to exist.
pub(super) struct Accessor {
    pub(super) component: Component,
    pub(super) normalized: bool,
    pub(super) count: usize,
    pub(super) spans: Spans,
    rows: usize,
    columns: usize,
    stride: usize,
    sparse_index_size: usize,
}

impl Accessor {
    pub(super) fn read(json: &Value, storage: &Storage) -> Checked<Self> {
        let shape = json.require("type")?;
        let known = SHAPES.iter().find(|(name, ..)| shape == name);
        let &(_, rows, columns) = known.ok_or_else(|| shape.fault(format!("{shape} is not an accessor type")))?;
        let mut accessor = Self {
            component: component(json)?,
            normalized: json.flag("normalized")?,
            count: count(json)?,
            spans: [None; 3],
            rows,
            columns,
            stride: 0,
            sparse_index_size: 0,
        };
        let size = accessor.element_size();
        if let Some(view) = json.find("bufferView") {
            let view = view.index_into("/bufferViews", storage.views.len())?;
            accessor.stride = storage.views[view].stride.unwrap_or(size);
            if accessor.stride < size {
                return Err(json.fault(format!("its items have {size} bytes, more than the stride of view {view}")));
            }
            let length = (accessor.count - 1).saturating_mul(accessor.stride).saturating_add(size);
            accessor.spans[0] = Some(span(json, length, storage)?);
        }
        if let Some(sparse) = json.find("sparse") {
            let (count, indices) = (count(sparse)?, sparse.require("indices")?);
            let index = component(indices)?;
            if !index.is_unsigned() {
                return Err(indices.fault("indices must be unsigned integers"));
            }
            accessor.sparse_index_size = index.size();
            accessor.spans[1] = Some(span(indices, count.saturating_mul(index.size()), storage)?);
            accessor.spans[2] = Some(span(sparse.require("values")?, count.saturating_mul(size), storage)?);
        }
        Ok(accessor)
    }

    /// Numbers in one element.
    pub(super) fn width(&self) -> usize {
        self.rows * self.columns
    }

    /// A matrix's columns each start on a multiple of four bytes.
    fn column_size(&self) -> usize {
        (self.rows * self.component.size()).next_multiple_of(if self.columns > 1 { 4 } else { 1 })
    }

    fn element_size(&self) -> usize {
        self.columns * self.column_size()
    }

    pub(super) fn floats(&self, storage: &Storage, at: &Value) -> Checked<Vec<f32>> {
        let mut values = self.stored(storage, at)?;
        if self.normalized {
            self.component.normalize(&mut values);
        }
        Ok(values)
    }

    /// The numbers before they are normalised.
    pub(super) fn stored(&self, storage: &Storage, at: &Value) -> Checked<Vec<f32>> {
        match self.component {
            Component::I8 => self.decode(storage, at, |bytes| f32::from(i8::from_le_bytes(bytes))),
            Component::U8 => self.decode(storage, at, |bytes| f32::from(u8::from_le_bytes(bytes))),
            Component::I16 => self.decode(storage, at, |bytes| f32::from(i16::from_le_bytes(bytes))),
            Component::U16 => self.decode(storage, at, |bytes| f32::from(u16::from_le_bytes(bytes))),
            Component::U32 => self.decode(storage, at, |bytes| u32::from_le_bytes(bytes) as f32),
            Component::F32 => self.decode(storage, at, f32::from_le_bytes),
        }
    }

    pub(super) fn integers(&self, storage: &Storage, at: &Value) -> Checked<Vec<u32>> {
        match self.component {
            Component::U8 => self.decode(storage, at, |bytes| u32::from(u8::from_le_bytes(bytes))),
            Component::U16 => self.decode(storage, at, |bytes| u32::from(u16::from_le_bytes(bytes))),
            Component::U32 => self.decode(storage, at, u32::from_le_bytes),
            _ => Err(at.fault(format!("accessor {at} must hold unsigned integers"))),
        }
    }

    fn decode<const SIZE: usize, T: Copy + Default>(
        &self,
        storage: &Storage,
        at: &Value,
        convert: impl Fn([u8; SIZE]) -> T,
    ) -> Checked<Vec<T>> {
        let (width, column_size) = (self.width(), self.column_size());
        let run = |values: &mut [T], bytes: &[u8]| {
            values.iter_mut().zip(bytes.as_chunks().0).for_each(|(value, bytes)| *value = convert(*bytes));
        };
        let element = |values: &mut [T], bytes: &[u8]| {
            values.chunks_mut(self.rows).zip(bytes.chunks(column_size)).for_each(|(column, bytes)| run(column, bytes));
        };
        let [dense, indices, replacements] =
            self.spans.map(|span| span.map_or(&[][..], |span| &storage.bytes(span.view)[span.offset..][..span.length]));
        let mut values = vec![T::default(); self.count * width];
        if self.stride == width * SIZE {
            run(&mut values, dense);
        } else if !dense.is_empty() {
            values.chunks_mut(width).zip(dense.chunks(self.stride)).for_each(|(row, bytes)| element(row, bytes));
        }
        for (index, bytes) in
            indices.chunks(self.sparse_index_size.max(1)).zip(replacements.chunks(self.element_size()))
        {
            let index = index.iter().rev().fold(0, |index, byte| index << 8 | usize::from(*byte));
            if index >= self.count {
                return Err(at.fault(format!("accessor {at} has {} items, but replaces item {index}", self.count)));
            }
            element(&mut values[index * width..][..width], bytes);
        }
        Ok(values)
    }
}

fn component(json: &Value) -> Checked<Component> {
    let code = json.require("componentType")?;
    Component::from_code(code.unsigned()?).ok_or_else(|| code.fault(format!("{code} is not a component type")))
}

fn count(json: &Value) -> Checked<usize> {
    let count = json.require("count")?;
    Some(count.unsigned()?).filter(|count| *count > 0).ok_or_else(|| count.fault("a count must be at least 1"))
}

fn span(json: &Value, length: usize, storage: &Storage) -> Checked<Span> {
    let view = json.require("bufferView")?.index_into("/bufferViews", storage.views.len())?;
    let offset = json.unsigned_at("byteOffset")?.unwrap_or(0);
    let (end, available) = (offset.saturating_add(length), storage.bytes(view).len());
    if end > available {
        return Err(json.fault(format!("it ends at byte {end}, but view {view} holds {available} bytes")));
    }
    Ok(Span { view, offset, length })
}
