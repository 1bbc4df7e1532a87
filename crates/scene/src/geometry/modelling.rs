//! Moving and joining geometry.

use glam::{DAffine3, DMat3, DVec3, Vec3};

use crate::geometry::weighting::clear_weights;
use crate::{Attribute, Attributes, Mesh, Mode, Primitive, TooLarge};

impl Mesh {
    /// The same geometry with nothing that refers to a scene: no materials, skin weights or source.
    #[must_use]
    pub fn detached(&self) -> Self {
        let mut mesh = Self { source: None, ..self.clone() };
        for primitive in &mut mesh.primitives {
            primitive.material = None;
            clear_weights(primitive);
        }
        mesh
    }

    /// Moved, with its front still outward after a mirror. `None` if that flattens it or leaves the range of `f32`.
    pub fn transformed(&self, transform: &DAffine3) -> Option<Self> {
        rigbake_math::invert(transform)?;
        let mut mesh = self.clone();
        for primitive in &mut mesh.primitives {
            move_vertices(primitive, |_| *transform);
            let triangles = if transform.matrix3.determinant() < 0.0 { primitive.triangles() } else { Vec::new() };
            if !triangles.is_empty() {
                primitive.indices = Some(triangles.into_iter().flat_map(|[a, b, c]| [a, c, b]).collect());
                primitive.mode = Mode::Triangles;
            }
        }
        mesh.primitives.iter().flat_map(Primitive::positions).all(|position| position.is_finite()).then_some(mesh)
    }

    /// All the parts in one mesh, with the morph targets of each in turn. Triangles that can share a primitive do.
    pub fn merged(parts: &[&Self]) -> Result<Self, TooLarge> {
        let primitives = parts.iter().flat_map(|part| &part.primitives);
        let triangles = |primitive: &Primitive| primitive.indices.as_ref().map_or(0.0, |it| it.len() as f64 / 3.0);
        TooLarge::check(primitives.map(|it| (it, it.positions().len() as f64, triangles(it))))?;
        let mut mesh = Self { weights: parts.iter().flat_map(|it| it.weights.clone()).collect(), ..Self::default() };
        let mut groups: Vec<(usize, Vec<&Primitive>)> = Vec::new();
        for part in parts {
            for primitive in &part.primitives {
                match groups.iter_mut().find(|(_, group)| can_join(group[0], primitive)) {
                    Some((_, group)) => group.push(primitive),
                    None => groups.push((mesh.target_names.len(), vec![primitive])),
                }
            }
            for target in 0..part.weights.len() {
                let name = part.target_names.get(target).cloned();
                mesh.target_names.push(name.unwrap_or_else(|| mesh.target_names.len().to_string()));
            }
        }
        for (first_target, group) in groups {
            let mut primitive = if let [only] = group[..] { only.clone() } else { join(&group) };
            primitive.targets.splice(..0, vec![Attributes::new(); first_target]);
            primitive.targets.resize(mesh.weights.len(), Attributes::new());
            mesh.primitives.push(primitive);
        }
        Ok(mesh)
    }
}

fn can_join(a: &Primitive, b: &Primitive) -> bool {
    let is_plain = |it: &Primitive| it.mode == Mode::Triangles && it.targets.is_empty() && !it.positions().is_empty();
    let [first, second] = [a, b].map(|it| it.attributes.iter().map(|(name, attribute)| (name, attribute.width)));
    is_plain(a) && is_plain(b) && a.material == b.material && first.eq(second)
}

fn join(group: &[&Primitive]) -> Primitive {
    let attributes = group[0].attributes.iter().map(|(name, first)| {
        let values = group.iter().flat_map(|primitive| primitive.attributes[name].values.iter().copied());
        (name.clone(), Attribute { width: first.width, values: values.collect() })
    });
    let all = Mesh { primitives: group.iter().copied().cloned().collect(), ..Mesh::default() };
    Primitive {
        attributes: attributes.collect(),
        indices: Some(all.triangles().as_flattened().into()),
        ..group[0].clone()
    }
}

/// Moves each vertex by its own transform, with its normal, its tangent and their morph offsets.
pub(crate) fn move_vertices(primitive: &mut Primitive, transform_of: impl Fn(usize) -> DAffine3) {
    let read = |row: &[f32]| Vec3::from_slice(row).as_dvec3();
    for name in ["POSITION", "NORMAL", "TANGENT"] {
        let Some(base) = primitive.attributes.get(name).filter(|it| it.width >= 3).cloned() else { continue };
        let sets = primitive.targets.iter_mut().map(|it| (it, true)).chain([(&mut primitive.attributes, false)]);
        for (set, is_offset) in sets {
            let Some(attribute) = set.get_mut(name).filter(|it| it.width >= 3) else { continue };
            let mut values = attribute.values.to_vec();
            for (vertex, row) in values.chunks_exact_mut(attribute.width).enumerate() {
                let DAffine3 { matrix3, translation } = transform_of(vertex);
                let moved = if name == "POSITION" {
                    matrix3 * read(row) + if is_offset { DVec3::ZERO } else { translation }
                } else {
                    let matrix: DMat3 = if name == "NORMAL" { matrix3.inverse().transpose() } else { matrix3 };
                    let unit = matrix * read(row) / (matrix * read(base.row(vertex))).length();
                    if unit.is_finite() { unit } else { read(row) }
                };
                moved.as_vec3().write_to_slice(row);
                row[3..].iter_mut().for_each(|handedness| *handedness *= matrix3.determinant().signum() as f32);
            }
            attribute.values = values.into();
        }
    }
}
