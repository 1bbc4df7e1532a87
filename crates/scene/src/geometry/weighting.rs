//! Writing skin weights.

use crate::{Attribute, Primitive};

/// One vertex's four joints, heaviest first. A slot that is not used is all zeros.
#[derive(Clone, Copy, Default)]
pub(crate) struct Weights {
    joints: [f32; 4],
    values: [f32; 4],
}

impl Weights {
    /// Adds up each joint's weights, and scales the largest four to a sum of 1.
    pub(crate) fn strongest(pairs: impl IntoIterator<Item = (u32, f64)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().filter(|(_, weight)| *weight > 1e-12).collect();
        pairs.sort_by_key(|(joint, _)| *joint);
        pairs.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
        pairs.truncate(4);
        let total: f64 = pairs.iter().map(|(_, weight)| weight).sum();
        let mut weights = Self::default();
        for (slot, (joint, weight)) in pairs.into_iter().enumerate() {
            (weights.joints[slot], weights.values[slot]) = (joint as f32, (weight / total) as f32);
        }
        weights
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values[0] == 0.0
    }
}

pub(crate) fn clear_weights(primitive: &mut Primitive) {
    primitive.attributes.retain(|name, _| !name.starts_with("JOINTS_") && !name.starts_with("WEIGHTS_"));
}

/// Replaces all of a primitive's sets with one.
pub(crate) fn set_weights(primitive: &mut Primitive, vertices: impl Iterator<Item = Weights>) {
    clear_weights(primitive);
    let (joints, values): (Vec<_>, Vec<_>) = vertices.map(|weights| (weights.joints, weights.values)).unzip();
    for (name, rows) in [("JOINTS_0", joints), ("WEIGHTS_0", values)] {
        primitive.attributes.insert(name.into(), Attribute { width: 4, values: rows.as_flattened().into() });
    }
}

impl Primitive {
    /// Replaces its skin weights with the four strongest of each vertex's joints.
    #[doc(hidden)]
    pub fn set_influences(&mut self, vertices: impl Iterator<Item = Vec<(u32, f64)>>) {
        set_weights(self, vertices.map(Weights::strongest));
    }
}
