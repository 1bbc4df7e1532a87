//! Meshes made from a few numbers. Each has normals and texture coordinates, and faces outward.

mod cuboid;
mod cylinder;
mod grid;
mod sheet;
mod sphere;
mod torus;
mod triangles;

pub use cuboid::cuboid;
pub use cylinder::cylinder;
pub use grid::grid;
pub use sphere::sphere;
pub use torus::torus;
pub use triangles::from_triangles;

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::f64::consts::PI;

    use glam::{DVec2, DVec3, Vec3};

    use super::*;
    use crate::Primitive;

    /// The enclosed volume, having checked that the surface is closed and that its normals face as its triangles do.
    fn volume(shape: &Primitive) -> f64 {
        let mut edges = HashMap::new();
        let mut volume = 0.0;
        for triangle in shape.triangles() {
            let [a, b, c] = triangle.map(|vertex| shape.positions()[vertex as usize]);
            assert!((b - a).cross(c - a).normalize().dot(shape.normals().unwrap()[triangle[0] as usize]) > 0.9);
            volume += f64::from(a.dot(b.cross(c))) / 6.0;
            let bits = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *edges.entry((bits(from), bits(to))).or_insert(0) += 1;
                *edges.entry((bits(to), bits(from))).or_insert(0) -= 1;
            }
        }
        assert!(edges.values().all(|count| *count == 0), "the surface has a gap");
        volume
    }

    #[test]
    fn solids_are_closed_and_hold_their_volume() {
        for (shape, expected) in [
            (cuboid(DVec3::new(1.0, 2.0, 3.0), [2, 3, 5]), 6.0),
            (sphere(2.0, 128, 64), 32.0 / 3.0 * PI),
            (cylinder(0.5, 3.0, 128, 4, true), 0.75 * PI),
            (torus(2.0, 0.5, 128, 128), PI * PI),
        ] {
            assert!((volume(&shape) / expected - 1.0).abs() < 2e-3);
        }
    }

    #[test]
    fn a_grid_faces_up_and_has_its_area() {
        let shape = grid(DVec2::new(2.0, 3.0), [4, 5]);
        let corners = shape.triangles().into_iter().map(|corners| corners.map(|c| shape.positions()[c as usize]));
        let area: Vec3 = corners.map(|[a, b, c]| (b - a).cross(c - a) / 2.0).sum();
        assert!(area.abs_diff_eq(Vec3::Y * 6.0, 1e-5));
    }
}
