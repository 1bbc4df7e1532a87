//! Meshes, their primitives and their vertex attributes.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec3;

/// Geometry, in one primitive per material.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// Need not be unique.
    pub name: Option<String>,
    /// All have as many morph targets as there are `weights`.
    pub primitives: Vec<Primitive>,
    /// The rest weight of each morph target.
    pub weights: Vec<f32>,
    /// Empty, or one for each morph target.
    pub target_names: Vec<String>,
    /// The mesh of the source document whose extensions and extras this one carries: itself, or the one it copies.
    pub source: Option<usize>,
}

/// Vertex attributes by their glTF names, such as `POSITION` and `TEXCOORD_0`.
pub type Attributes = BTreeMap<String, Attribute>;

/// A few numbers for each vertex, decoded to floats whatever their stored type.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    /// Numbers for each vertex.
    pub width: usize,
    /// Vertex after vertex.
    pub values: Arc<[f32]>,
}

impl Attribute {
    /// An attribute of width 3.
    pub fn from_vectors(vectors: &[Vec3]) -> Self {
        Self { width: 3, values: bytemuck::cast_slice(vectors).into() }
    }

    /// Whether the attribute of this name says which feature a vertex belongs to, so that a blend of two means nothing.
    #[doc(hidden)]
    pub fn is_identifier(name: &str) -> bool {
        name.starts_with("_FEATURE_ID") || matches!(name, "_BATCHID" | "BATCHID")
    }

    /// The values as vectors, if the width is 3.
    pub fn vectors(&self) -> Option<&[Vec3]> {
        bytemuck::try_cast_slice(&self.values).ok().filter(|_| self.width == 3)
    }

    /// The numbers of one vertex.
    pub fn row(&self, vertex: usize) -> &[f32] {
        &self.values[vertex * self.width..][..self.width]
    }
}

/// How a primitive's vertices are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    #[default]
    Triangles,
    TriangleStrip,
    TriangleFan,
}

/// Vertices that share a material.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Primitive {
    /// All have the same number of vertices.
    pub attributes: Attributes,
    /// `None` takes the vertices in order.
    pub indices: Option<Arc<[u32]>>,
    /// How to read the indices.
    pub mode: Mode,
    /// `None` is glTF's default material.
    pub material: Option<usize>,
    /// For each morph target, what it adds to the attributes.
    pub targets: Vec<Attributes>,
}

impl Primitive {
    /// Rest positions in the mesh's space; empty when it has none.
    pub fn positions(&self) -> &[Vec3] {
        self.attributes.get("POSITION").and_then(Attribute::vectors).unwrap_or_default()
    }

    /// Rest normals. Without them an engine shades each triangle flat.
    pub fn normals(&self) -> Option<&[Vec3]> {
        self.attributes.get("NORMAL")?.vectors()
    }

    /// The triangles of a list, strip or fan, anticlockwise from the front. Points and lines have none.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let vertices = self.positions().len();
        let count = if vertices == 0 { 0 } else { self.indices.as_ref().map_or(vertices, |indices| indices.len()) };
        let vertex = |corner: usize| self.indices.as_ref().map_or(corner as u32, |indices| indices[corner]);
        let chained = 0..count.saturating_sub(2);
        match self.mode {
            Mode::Triangles => (0..count / 3).map(|i| [3 * i, 3 * i + 1, 3 * i + 2].map(vertex)).collect(),
            Mode::TriangleStrip => chained.map(|i| [i, i + 1 + i % 2, i + 2 - i % 2].map(vertex)).collect(),
            Mode::TriangleFan => chained.map(|i| [i + 1, i + 2, 0].map(vertex)).collect(),
            _ => Vec::new(),
        }
    }
}

impl Mesh {
    /// The triangles of all primitives, with vertices counted primitive after primitive.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let (mut triangles, mut first) = (Vec::new(), 0);
        for primitive in &self.primitives {
            triangles.extend(primitive.triangles().into_iter().map(|corners| corners.map(|vertex| first + vertex)));
            first += primitive.positions().len() as u32;
        }
        triangles
    }

    /// The box round it at rest, in its own space; `None` when it has no vertices.
    pub fn bounds(&self) -> Option<crate::Bounds> {
        crate::Bounds::of(self.primitives.iter().flat_map(Primitive::positions).map(|position| position.as_dvec3()))
    }

    /// Over all primitives.
    pub fn vertex_count(&self) -> usize {
        self.primitives.iter().map(|primitive| primitive.positions().len()).sum()
    }
}

#[test]
fn strips_and_fans_keep_one_winding() {
    let of = |mode, corners: [[f32; 2]; 4]| {
        let positions = corners.map(|[x, y]| Vec3::new(x, y, 0.0));
        let attributes = Attributes::from([("POSITION".into(), Attribute::from_vectors(&positions))]);
        let triangles = Primitive { attributes, mode, ..Primitive::default() }.triangles();
        let areas = triangles.iter().map(|corners| corners.map(|corner| positions[corner as usize]));
        areas.map(|[a, b, c]| (b - a).cross(c - a).z).collect::<Vec<_>>()
    };
    assert_eq!(of(Mode::TriangleStrip, [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]), [1.0, 1.0]);
    assert_eq!(of(Mode::TriangleFan, [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]), [1.0, 1.0]);
}
