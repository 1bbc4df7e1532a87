//! Keeping the rest of a scene in step when a mesh gains morph targets.

use crate::{Attribute, Attributes, Channel, Interpolation, Mesh, Primitive};

impl Mesh {
    /// Names the target that was just added to each primitive, and gives it a rest weight of 0.
    pub fn push_target(&mut self, name: &str) {
        // Unnamed targets take the numbers that loaders would give them.
        self.target_names.extend((self.target_names.len()..self.weights.len()).map(|target| target.to_string()));
        self.target_names.push(name.into());
        self.weights.push(0.0);
        self.primitives.iter_mut().for_each(Primitive::fill_target_gaps);
    }
}

impl Primitive {
    /// three.js reads a target that lacks an attribute which another has as if it added the whole rest value.
    pub fn fill_target_gaps(&mut self) {
        let all: Attributes = self.targets.iter().flatten().map(|(name, it)| (name.clone(), it.clone())).collect();
        for target in &mut self.targets {
            for (name, Attribute { width, values }) in &all {
                let zeros = || Attribute { width: *width, values: vec![0.0; values.len()].into() };
                target.entry(name.clone()).or_insert_with(zeros);
            }
        }
    }
}

impl Channel {
    /// The same keys, with more weights that hold still.
    #[must_use]
    pub fn widened(&self, held: &[f64]) -> Self {
        let is_cubic = self.interpolation == Interpolation::CubicSpline;
        let values = self.values.chunks(self.width()).enumerate().flat_map(|(row, existing)| {
            let is_slope = is_cubic && row % 3 != 1;
            existing.iter().copied().chain(held.iter().map(move |&weight| if is_slope { 0.0 } else { weight as f32 }))
        });
        Self { values: values.collect(), ..self.clone() }
    }
}
