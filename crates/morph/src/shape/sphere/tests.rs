//! The guarantees of "sphere", and of "sheets", which is built on it.

use std::f32::consts::PI;

use glam::{DVec3, Vec3};
use parry3d_f64::query::{PointQuery, PointQueryWithLocation};
use parry3d_f64::shape::{TriMesh, Triangle};
use rigbake_math::warp::noise;
use rigbake_scene::shapes::{self, cuboid, cylinder, from_triangles, torus};
use rigbake_scene::{Mesh, Primitive, Surface};

use super::solid::area_vector;
use crate::shape::correspondence::Correspondence;
use crate::shape::{Flaw, ShapeError, Side, sheets, sphere, topology};

fn weld(shape: Primitive) -> Surface {
    Surface::weld(&Mesh { primitives: vec![shape], ..Mesh::default() })
}

fn moved(mut surface: Surface, by: impl Fn(Vec3) -> Vec3) -> Surface {
    surface.points.iter_mut().for_each(|point| *point = by(*point));
    surface
}

fn ball(around: usize) -> Surface {
    weld(shapes::sphere(1.0, around, around / 2))
}

fn cube(cells: usize) -> Surface {
    weld(cuboid(DVec3::splat(1.5), [cells; 3]))
}

fn bent_tube(radius: f64, around: usize, along: usize) -> Surface {
    moved(weld(cylinder(radius, 1.0, around, along, true)), |point| {
        let (sin, cos) = (PI * point.y).sin_cos();
        Vec3::new((1.0 + point.x) * cos, (1.0 + point.x) * sin, point.z)
    })
}

fn bumpy(seed: u32, around: usize) -> Surface {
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
fn check_end(result: &Correspondence, end: usize, surface: &Surface, exact: bool) {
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

/// The number of faces by "sphere" and by "sheets".
fn check(source: &Surface, target: &Surface) -> [usize; 2] {
    [(sphere::correspond(source, target), true), (sheets::correspond(source, target), false)].map(|(result, exact)| {
        let result = result.unwrap();
        check_end(&result, 0, source, exact);
        check_end(&result, 1, target, exact);
        result.faces.len()
    })
}

fn check_with_saving(source: &Surface, target: &Surface) {
    let [all, fewer] = check(source, target);
    let given = source.triangles.len() + target.triangles.len();
    assert!(3 * fewer.saturating_sub(given) < all - given, "{given} faces became {fewer}, against {all}");
}

#[test]
fn a_box_becomes_a_sphere() {
    check_with_saving(&cube(1), &ball(32));
    check_with_saving(&cube(4), &ball(24));
}

#[test]
fn a_bent_tube_becomes_a_sphere_and_a_box() {
    check_with_saving(&bent_tube(0.2, 20, 24), &ball(24));
    check_with_saving(&bent_tube(0.2, 20, 24), &cube(3));
    check_with_saving(&bent_tube(0.01, 16, 60), &ball(24));
}

#[test]
fn two_crowded_poles_leave_no_slivers() {
    check(&weld(cylinder(1.0, 2.0, 128, 1, true)), &weld(shapes::sphere(1.0, 100, 6)));
}

#[test]
fn identical_meshes_gain_no_faces() {
    let shape = ball(12);
    assert_eq!(check(&shape, &shape), [shape.triangles.len(); 2]);
}

#[test]
fn a_scaled_copy_pairs_each_point_with_one_near_its_own() {
    let (small, large) = (cube(3), moved(cube(3), |point| point * 2.0));
    check(&small, &large);
    assert!(sphere::correspond(&small, &large).unwrap().points.iter().all(|[a, b]| a.distance(b / 2.0) < 0.03));
}

#[test]
fn points_keep_their_direction_from_the_centre() {
    let result = sphere::correspond(&cube(4), &ball(24)).unwrap();
    assert!(result.points.iter().all(|[a, b]| a.angle_between(*b) < 0.3));
}

#[test]
fn bumpy_shapes_become_each_other() {
    for seed in 0..4 {
        check_with_saving(&bumpy(seed, 24), &bumpy(seed + 100, 20 + 2 * seed as usize));
    }
}

#[test]
fn an_inside_out_mesh_is_turned_outward() {
    let mirrored = moved(bumpy(7, 20), |point| -point);
    check(&mirrored, &cube(2));
    check(&cube(2), &mirrored);
}

#[test]
fn a_tetrahedron_needs_no_collapse() {
    let points = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
    check(&weld(from_triangles(&points, &[[0, 2, 1], [0, 3, 2], [0, 1, 3], [1, 2, 3]])), &cube(1));
}

#[test]
fn shapes_without_volume_give_finite_points() {
    for keep in [Vec3::new(1.0, 0.0, 1.0), Vec3::X, Vec3::ZERO] {
        for method in [sphere::correspond, sheets::correspond] {
            let result = method(&moved(cube(2), |point| point * keep), &ball(8)).unwrap();
            assert!(result.points.as_flattened().iter().all(|point| point.is_finite()));
        }
    }
}

#[test]
fn a_flaw_names_its_side() {
    let (ring, lost) = (weld(torus(2.0, 1.0, 5, 7)), moved(cube(2), |point| point * f32::NAN));
    for method in [sphere::correspond, sheets::correspond] {
        let error = |side, flaw| Some(ShapeError { side, flaw });
        assert_eq!(method(&cube(1), &ring).err(), error(Side::Target, Flaw::Handles { count: 1 }));
        assert_eq!(method(&Surface::default(), &ring).err(), error(Side::Source, Flaw::Empty));
        assert_eq!(method(&lost, &cube(1)).err(), error(Side::Source, Flaw::Folded));
    }
}

#[test]
fn no_face_cuts_through_a_thin_spike() {
    let spiky = |seed| moved(ball(30), |point| point * (1.0 + 0.8 * noise(seed, 9.0 * point.as_dvec3().extend(0.3)).x));
    check(&spiky(1), &spiky(2));
}

#[test]
fn long_limbs_do_not_fold() {
    check(&moved(ball(40), |point| point * (0.2 + point.abs().max_element().powi(24))), &cube(2));
}
