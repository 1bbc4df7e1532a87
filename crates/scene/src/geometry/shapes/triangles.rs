//! A mesh from a list of triangles, with area-weighted normals.

use glam::Vec3;

use crate::{Attribute, Attributes, Primitive};

/// A primitive with smooth normals from any triangles, whose indices must be below the number of positions.
pub fn from_triangles(positions: &[Vec3], triangles: &[[u32; 3]]) -> Primitive {
    let mut normals = vec![Vec3::ZERO; positions.len()];
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        triangle.iter().for_each(|&vertex| normals[vertex as usize] += (b - a).cross(c - a));
    }
    normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Y));
    let attributes = Attributes::from([
        ("POSITION".into(), Attribute::from_vectors(positions)),
        ("NORMAL".into(), Attribute::from_vectors(&normals)),
    ]);
    Primitive { attributes, indices: Some(triangles.as_flattened().into()), ..Primitive::default() }
}
