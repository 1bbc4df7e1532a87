//! Turns accessors into the shared arrays of the scene, each decoded once.

use std::collections::HashMap;
use std::sync::Arc;

use rigbake_scene::{Attribute, limits};
use serde_json::Value;

use super::accessors::Accessor;
use super::context::Context;
use crate::accessor::{Array, Semantic, SourceArray, Usage};
use crate::document::Storage;
use crate::error::TOO_LARGE_HELP;
use crate::json::{Checked, Json};

/// Decodes each accessor once, and checks it once for each use.
pub(super) struct Arrays<'a, 'c> {
    accessors: &'a [Accessor],
    pub(super) storage: &'a Storage,
    pub(super) context: &'a mut Context<'c>,
    pub(super) source_arrays: Vec<SourceArray>,
    floats: Vec<Option<Floats>>,
    /// By accessor: its vertex indices, and the largest of them.
    indices: HashMap<usize, (Arc<[u32]>, u32)>,
}

#[derive(Clone)]
struct Floats {
    values: Arc<[f32]>,
    largest: f32,
    /// Whether it held NaN or infinity, which have been replaced with zero.
    had_non_finite: bool,
    usages: Vec<Usage>,
}

impl<'a, 'c> Arrays<'a, 'c> {
    pub(super) fn new(accessors: &'a [Accessor], storage: &'a Storage, context: &'a mut Context<'c>) -> Self {
        let floats = vec![None; accessors.len()];
        Self { accessors, storage, context, source_arrays: Vec::new(), floats, indices: HashMap::new() }
    }

    /// The accessor that `reference` names, if its type and size suit the use.
    pub(super) fn accessor(&self, reference: &Value, usage: Usage) -> Checked<&'a Accessor> {
        let accessor = self.accessors.get(reference.unsigned()?).ok_or_else(|| reference.fault("no such accessor"))?;
        let (width, count) = (accessor.width(), accessor.count);
        if !usage.allows_width(width) {
            return Err(
                reference.fault(format!("accessor {reference} has {width} numbers an item, which is wrong here"))
            );
        }
        let (limit, items) = match usage {
            Usage::Vertex(_) | Usage::Offset(_) => (limits::VERTICES, "vertices"),
            Usage::Times => (limits::FRAMES, "keys"),
            _ => return Ok(accessor),
        };
        if count > limit {
            let problem = format!("accessor {reference} has {count} {items}, and the limit is {limit}");
            return Err(reference.fault(problem).with_help(TOO_LARGE_HELP));
        }
        Ok(accessor)
    }

    pub(super) fn floats(&mut self, reference: &Value, usage: Usage) -> Checked<Attribute> {
        let (index, accessor) = (reference.unsigned()?, self.accessor(reference, usage)?);
        let width = accessor.width();
        let floats = match &mut self.floats[index] {
            Some(floats) => floats,
            empty => {
                self.context.reserve(accessor.count, 4 * width, reference)?;
                let mut values = accessor.floats(self.storage, reference)?;
                let had_non_finite = values.iter().fold(false, |found, value| found | !value.is_finite());
                if had_non_finite {
                    values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
                    self.context.warn(format!("/accessors/{index} holds NaN or infinity, which is read as 0"));
                }
                let largest = values.iter().copied().fold(0.0, f32::max);
                empty.insert(Floats { values: values.into(), largest, had_non_finite, usages: Vec::new() })
            }
        };
        if !floats.usages.contains(&usage) {
            floats.usages.push(usage);
            check_floats(&floats.values, usage, reference)?;
            if !floats.had_non_finite {
                self.source_arrays.push(SourceArray {
                    array: Array::Floats(floats.values.clone()),
                    usage,
                    width,
                    accessor: index,
                });
            } else if !is_shading(usage) {
                return Err(reference.fault(format!("accessor {reference} holds NaN or infinity")));
            }
        }
        Ok(Attribute { width, values: floats.values.clone() })
    }

    /// The largest number in an accessor that [`floats`](Self::floats) has decoded.
    pub(super) fn largest(&self, reference: &Value) -> Option<f32> {
        Some(self.floats.get(reference.unsigned().ok()?)?.as_ref()?.largest)
    }

    /// Vertex indices, and the largest of them.
    pub(super) fn indices(&mut self, reference: &Value) -> Checked<(Arc<[u32]>, u32)> {
        let (index, accessor) = (reference.unsigned()?, self.accessor(reference, Usage::Indices)?);
        if let Some(known) = self.indices.get(&index) {
            return Ok(known.clone());
        }
        self.context.reserve(accessor.count, 4, reference)?;
        let values: Arc<[u32]> = accessor.integers(self.storage, reference)?.into();
        let array = Array::Indices(values.clone());
        self.source_arrays.push(SourceArray { array, usage: Usage::Indices, width: 1, accessor: index });
        let largest = values.iter().copied().max().unwrap_or(0);
        Ok(self.indices.entry(index).or_insert((values, largest)).clone())
    }
}

/// Exporters leave NaN in the normals and tangents of collapsed triangles. That moves nothing, so it can be repaired.
fn is_shading(usage: Usage) -> bool {
    let (Usage::Vertex(semantic) | Usage::Offset(semantic)) = usage else { return false };
    !matches!(semantic, Semantic::Position | Semantic::Joints | Semantic::Weights)
}

pub(super) fn check_floats(values: &[f32], usage: Usage, at: &Value) -> Checked<()> {
    match usage {
        Usage::Times if !values.is_sorted() => Err(at.fault("the key times run backwards")),
        Usage::Vertex(Semantic::Joints) if values.iter().any(|joint| f32::from(*joint as u16) != *joint) => {
            Err(at.fault("joint numbers must be whole, from 0 to 65535"))
        }
        _ => Ok(()),
    }
}
