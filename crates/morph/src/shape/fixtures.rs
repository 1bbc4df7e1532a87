//! Surfaces for tests, and the checks that a correspondence between two must pass.

use std::f32::consts::PI;

use glam::{DVec3, Vec3};
use parry3d_f64::query::{PointQuery, PointQueryWithLocation};
use parry3d_f64::shape::{TriMesh, Triangle};
use rigbake_math::warp::noise;
use rigbake_scene::shapes::{self, cuboid, cylinder, from_triangles};
use rigbake_scene::{Mesh, Primitive, Surface};

use super::correspondence::Correspondence;
use super::sphere::solid::area_vector;
use super::{Side, topology};

pub(super) fn weld(shape: Primitive) -> Surface {
    Surface::weld(&Mesh { primitives: vec![shape], ..Mesh::default() })
}

pub(super) fn moved(mut surface: Surface, by: impl Fn(Vec3) -> Vec3) -> Surface {
    surface.points.iter_mut().for_each(|point| *point = by(*point));
    surface
}

pub(super) fn ball(around: usize) -> Surface {
    weld(shapes::sphere(1.0, around, around / 2))
}

pub(super) fn cube(cells: usize) -> Surface {
    weld(cuboid(DVec3::splat(1.5), [cells; 3]))
}

pub(super) fn bent_tube(radius: f64, around: usize, along: usize) -> Surface {
    moved(weld(cylinder(radius, 1.0, around, along, true)), |point| {
        let (sin, cos) = (PI * point.y).sin_cos();
        Vec3::new((1.0 + point.x) * cos, (1.0 + point.x) * sin, point.z)
    })
}

pub(super) fn bumpy(seed: u32, around: usize) -> Surface {
    moved(ball(around), |point| point * (1.0 + 0.5 * noise(seed, 1.5 * point.as_dvec3().extend(0.3)).x))
}

fn triangles(surface: &Surface) -> Vec<[DVec3; 3]> {
    surface.triangles.iter().map(|corners| corners.map(|point| surface.points[point as usize].as_dvec3())).collect()
}

fn volume_and_area(triangles: &[[DVec3; 3]]) -> [f64; 2] {
    let volume = triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum();
    [volume, triangles.iter().map(|&corners| area_vector(corners).length()).sum()]
}

/// Checks one end as an engine would get it: rounded to `f32` and welded.
pub(super) fn check_end(result: &Correspondence, end: usize, surface: &Surface, exact: bool) {
    let points: Vec<_> = result.points.iter().map(|point| point[end].as_vec3()).collect();
    let faces: Vec<_> = result.faces.iter().map(|face| face.corners).collect();
    let welded = weld(from_triangles(&points, &faces));
    assert_eq!((welded.points.len(), welded.triangles.len()), (points.len(), faces.len()), "points were welded");
    assert_eq!(topology::check(&welded, Side::Source), Ok(()));

    let original = TriMesh::new(surface.points.iter().map(|p| p.as_dvec3()).collect(), surface.triangles.clone());
    let original = original.unwrap();
    assert!(result.points.iter().all(|point| original.distance_to_local_point(point[end], false) < 1e-7));

    let (before, after) = (triangles(surface), triangles(&welded));
    let ([volume, area], [new_volume, new_area]) = (volume_and_area(&before), volume_and_area(&after));
    let tolerance = if exact { 1e-5 } else { 0.03 };
    assert!((new_volume / volume.abs() - 1.0).abs() < tolerance, "volume {new_volume}, not {volume}");
    assert!((new_area / area - 1.0).abs() < tolerance, "area {new_area}, not {area}");

    for (face, corners) in result.faces.iter().zip(after) {
        let under = if let Some(within) = face.within[end] {
            let triangle = Triangle::from(before[within as usize]);
            assert!(corners.iter().all(|&corner| triangle.distance_to_local_point(corner, true) < 1e-5));
            within
        } else {
            assert!(!exact);
            original.project_local_point_and_get_location(corners.iter().sum::<DVec3>() / 3.0, false).1.0
        };
        let outward = area_vector(before[under as usize]).normalize() * volume.signum();
        let facing = area_vector(corners).normalize().dot(outward);
        assert!(facing > if exact { 0.99 } else { 0.3 }, "a face has turned: {facing}");
    }
}
