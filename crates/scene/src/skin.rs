//! Skins, and the joint weights of vertices.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, Mat3A, Mat4, Vec3A};

use crate::{Attribute, Primitive};

/// The joints that carry a mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Skin {
    /// Need not be unique.
    pub name: Option<String>,
    /// Nodes. A vertex's joint numbers index this list.
    pub joints: Vec<usize>,
    /// For each joint, from the mesh's space to the joint's, as 16 numbers by column. `None` is all identities.
    pub inverse_binds: Option<Arc<[f32]>>,
}

impl Skin {
    /// From the mesh's space to that of the joint at this index in `joints`.
    pub fn inverse_bind(&self, joint: usize) -> DAffine3 {
        self.inverse_binds.as_ref().map_or(DAffine3::IDENTITY, |matrices| {
            DAffine3::from_mat4(Mat4::from_cols_slice(&matrices[16 * joint..]).as_dmat4())
        })
    }

    /// For each joint, from the mesh's space to the world, given every node's world transform.
    pub fn matrices(&self, world: impl Fn(usize) -> DAffine3) -> impl Iterator<Item = DAffine3> {
        self.joints.iter().enumerate().map(move |(joint, &node)| world(node) * self.inverse_bind(joint))
    }
}

/// Each vertex's joints and weights, from all of a primitive's sets. The weights are positive and sum to 1.
#[derive(Clone, Debug, Default)]
pub struct Influences {
    starts: Vec<u32>,
    pairs: Vec<(u32, f32)>,
}

impl Influences {
    /// `None` when the primitive is not weighted. A vertex with no weight follows its first joint, as engines have it.
    pub fn of(primitive: &Primitive) -> Option<Self> {
        let set = |name: &str, index: usize| primitive.attributes.get(&format!("{name}_{index}"));
        let sets: Vec<_> = (0..).map_while(|index| set("JOINTS", index).zip(set("WEIGHTS", index))).collect();
        let (first_joints, _) = sets.first()?;
        let mut influences = Self { starts: vec![0], pairs: Vec::new() };
        for vertex in 0..primitive.positions().len() {
            let all = sets.iter().flat_map(|(joints, weights)| joints.row(vertex).iter().zip(weights.row(vertex)));
            let used = all.filter(|(_, weight)| **weight > 0.0);
            let total: f32 = used.clone().map(|(_, weight)| weight).sum();
            influences.pairs.extend(used.map(|(joint, weight)| (*joint as u32, weight / total)));
            if total == 0.0 {
                influences.pairs.push((first_joints.row(vertex)[0] as u32, 1.0));
            }
            influences.starts.push(influences.pairs.len() as u32);
        }
        Some(influences)
    }

    /// A vertex's joints, as indices into the skin's list, with their weights.
    #[inline]
    pub fn get(&self, vertex: usize) -> &[(u32, f32)] {
        &self.pairs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// A vertex's skin matrix: the weighted sum of its joints' `matrices`.
    #[inline]
    pub(crate) fn blend(influences: &[(u32, f32)], matrices: &[Affine3A]) -> Affine3A {
        let mut sum = Affine3A { matrix3: Mat3A::ZERO, translation: Vec3A::ZERO };
        for &(joint, weight) in influences {
            sum.matrix3 += matrices[joint as usize].matrix3 * weight;
            sum.translation += matrices[joint as usize].translation * weight;
        }
        sum
    }
}

impl Primitive {
    /// Keeps each vertex's `most` strongest joints, whose weights then sum to 1 again.
    #[doc(hidden)]
    pub fn limit_influences(&mut self, most: usize) {
        let (Some(influences), vertices) = (Influences::of(self), 0..self.positions().len()) else { return };
        if vertices.clone().all(|vertex| influences.get(vertex).len() <= most)
            && !self.attributes.contains_key(&format!("JOINTS_{}", most.div_ceil(4)))
        {
            return;
        }
        let mut sets = vec![[vec![0.0; 4 * vertices.len()], vec![0.0; 4 * vertices.len()]]; most.div_ceil(4)];
        for vertex in vertices {
            let mut kept = influences.get(vertex).to_vec();
            kept.sort_by(|a, b| b.1.total_cmp(&a.1));
            kept.truncate(most);
            let total: f32 = kept.iter().map(|(_, weight)| weight).sum();
            for (rank, (joint, weight)) in kept.into_iter().enumerate() {
                let ([joints, weights], at) = (&mut sets[rank / 4], 4 * vertex + rank % 4);
                (joints[at], weights[at]) = (joint as f32, weight / total);
            }
        }
        self.attributes.retain(|name, _| !name.starts_with("JOINTS_") && !name.starts_with("WEIGHTS_"));
        for (index, set) in sets.into_iter().enumerate() {
            for (name, values) in ["JOINTS", "WEIGHTS"].into_iter().zip(set) {
                self.attributes.insert(format!("{name}_{index}"), Attribute { width: 4, values: values.into() });
            }
        }
    }
}
