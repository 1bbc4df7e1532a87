//! Tessellates parametric surfaces, for the other shapes.

use glam::{DVec2, DVec3, Vec3};

use crate::{Attribute, Attributes, Primitive};

/// Gathers rectangular sheets of vertices into one primitive.
#[derive(Default)]
pub(super) struct Sheets {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    uvs: Vec<f32>,
    indices: Vec<u32>,
}

impl Sheets {
    /// Adds `columns` × `rows` cells. `surface` gives the position and normal at each (u, v) in 0..1.
    /// From the front, u runs to the right and v upward.
    pub(super) fn add(&mut self, [columns, rows]: [usize; 2], surface: impl Fn(f64, f64) -> (DVec3, DVec3)) {
        let first = self.positions.len();
        for row in 0..=rows {
            for column in 0..=columns {
                let (u, v) = (column as f64 / columns as f64, row as f64 / rows as f64);
                let (position, normal) = surface(u, v);
                self.positions.push(position.as_vec3());
                self.normals.push(normal.as_vec3());
                self.uvs.extend([u as f32, 1.0 - v as f32]);
            }
        }
        for low in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
            let high = low + columns + 1;
            for corners in [[low, low + 1, high + 1], [low, high + 1, high]] {
                // At a pole, half of each cell has no area.
                let [a, b, c] = corners.map(|corner| self.positions[corner]);
                if a != b && b != c && c != a {
                    self.indices.extend(corners.map(|corner| corner as u32));
                }
            }
        }
    }

    pub(super) fn finish(self) -> Primitive {
        let attributes = Attributes::from([
            ("POSITION".into(), Attribute::from_vectors(&self.positions)),
            ("NORMAL".into(), Attribute::from_vectors(&self.normals)),
            ("TEXCOORD_0".into(), Attribute { width: 2, values: self.uvs.into() }),
        ]);
        Primitive { attributes, indices: Some(self.indices.into()), ..Primitive::default() }
    }
}

/// The cosine and sine of a number of turns. They are exact at quarter turns, so seams and poles close.
pub(super) fn circle(turns: f64) -> DVec2 {
    let point = DVec2::from_angle(turns * std::f64::consts::TAU);
    if (turns * 4.0).fract() == 0.0 { point.round() } else { point }
}

/// The level direction at a number of turns about +y, from +x.
pub(super) fn outward(turns: f64) -> DVec3 {
    let point = circle(turns);
    DVec3::new(point.x, 0.0, -point.y)
}
