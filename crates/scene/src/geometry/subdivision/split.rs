//! One level of midpoint subdivision.

use glam::Vec3;

use crate::geometry::weighting::{Weights, set_weights};
use crate::{Attribute, Attributes, Influences, Mode, Primitive};

/// A primitive's triangles and edges. Its vertices keep their numbers, and one for each edge follows them.
pub(super) struct Split {
    pub(super) triangles: Vec<[u32; 3]>,
    /// In order, each with its lower vertex first.
    pub(super) edges: Vec<[u32; 2]>,
}

pub(super) fn edge(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Split {
    pub(super) fn of(primitive: &Primitive) -> Self {
        let mut triangles = primitive.triangles();
        // Strips are stitched together by triangles that repeat a vertex.
        triangles.retain(|[a, b, c]| a != b && b != c && c != a);
        let mut edges: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [edge(a, b), edge(b, c), edge(c, a)]).collect();
        edges.sort_unstable();
        edges.dedup();
        Self { triangles, edges }
    }

    pub(super) fn apply(&self, primitive: &Primitive) -> Primitive {
        if self.triangles.is_empty() {
            return primitive.clone();
        }
        let count = primitive.positions().len();
        let middle = |a, b| (count + self.edges.partition_point(|other| *other < edge(a, b))) as u32;
        let indices = self.triangles.iter().flat_map(|&[a, b, c]| {
            let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
            [a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca]
        });
        let mut finer = Primitive {
            attributes: self.refine(&primitive.attributes, true),
            targets: primitive.targets.iter().map(|target| self.refine(target, false)).collect(),
            indices: Some(indices.collect()),
            mode: Mode::Triangles,
            material: primitive.material,
        };
        if let Some(influences) = Influences::of(primitive) {
            let ends = (0..count as u32).map(|vertex| [vertex; 2]).chain(self.edges.iter().copied());
            let pairs = |vertex: u32| influences.get(vertex as usize).iter().map(|&(joint, it)| (joint, it.into()));
            set_weights(&mut finer, ends.map(|[a, b]| Weights::strongest(pairs(a).chain(pairs(b)))));
        }
        finer
    }

    fn refine(&self, attributes: &Attributes, has_unit_directions: bool) -> Attributes {
        let refined = attributes.iter().map(|(name, attribute)| {
            let is_direction = has_unit_directions && matches!(&**name, "NORMAL" | "TANGENT") && attribute.width >= 3;
            let mut values = attribute.values.to_vec();
            for ends in &self.edges {
                let [a, b] = ends.map(|vertex| attribute.row(vertex as usize));
                if is_direction {
                    let (first, second) = (Vec3::from_slice(a), Vec3::from_slice(b));
                    values.extend((first + second).normalize_or(first).to_array());
                    // A tangent's handedness is 1 or -1, never between.
                    values.extend(&a[3..]);
                } else if Attribute::is_identifier(name) {
                    values.extend(a);
                } else {
                    values.extend(a.iter().zip(b).map(|(a, b)| a.midpoint(*b)));
                }
            }
            (name.clone(), Attribute { width: attribute.width, values: values.into() })
        });
        refined.collect()
    }
}
