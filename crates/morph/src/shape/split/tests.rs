//! The guarantees of "split".

use glam::{Quat, Vec3};
use rigbake_math::warp::noise;
use rigbake_scene::Surface;
use rigbake_scene::shapes::{self, cylinder, from_triangles, grid, torus};

use super::correspond;
use crate::shape::correspondence::Correspondence;
use crate::shape::fixtures::{ball, bent_tube, bumpy, check_end, cube, moved, weld};
use crate::shape::sphere::solid::area_vector;
use crate::shape::{Flaw, ShapeError, Side, sphere};

/// Both ends are closed, lie on their surfaces and cover them, with no face turned or welded away.
fn check(source: &Surface, target: &Surface) -> Correspondence {
    let result = correspond(source, target).unwrap();
    check_end(&result, 0, source, true);
    check_end(&result, 1, target, true);
    result
}

#[test]
fn a_box_becomes_a_sphere_without_twisting_or_folding_on_the_way() {
    for cells in [1, 4] {
        let result = check(&cube(cells), &ball(24));
        assert!(result.points.iter().all(|[a, b]| a.angle_between(*b) < 0.6));
        for face in &result.faces {
            let halfway = face.corners.map(|point| result.points[point as usize]).map(|[a, b]| a.midpoint(b));
            assert!(area_vector(halfway).dot(halfway[0]) > 0.0);
        }
    }
}

#[test]
fn front_goes_to_front() {
    let result = check(&cube(3), &ball(16));
    assert!(result.points.iter().all(|[a, b]| a.z * b.z > -1e-6));
}

#[test]
fn it_makes_fewer_faces_than_an_overlay() {
    let (source, target) = (bumpy(1, 32), bumpy(2, 28));
    assert!(check(&source, &target).faces.len() < sphere::correspond(&source, &target).unwrap().faces.len());
}

#[test]
fn turned_bumpy_shapes_become_each_other() {
    for seed in 0..12 {
        let turn = Quat::from_scaled_axis(Vec3::new(0.37, 0.91, -0.53) * seed as f32);
        let source = moved(bumpy(seed, 6 + 2 * seed as usize), |point| turn * point + 3.0);
        check(&source, &bumpy(seed + 100, 16));
        check(&moved(cube(1 + seed as usize % 3), |point| turn * point * 0.01), &source);
    }
}

#[test]
fn tubes_limbs_and_spikes_are_split() {
    check(&bent_tube(0.2, 20, 24), &ball(24));
    check(&cube(3), &bent_tube(0.01, 16, 60));
    check(&moved(bent_tube(0.1, 12, 30), |point| Vec3::new(point.z, point.x, point.y)), &ball(16));
    check(&moved(ball(40), |point| point * (0.2 + point.abs().max_element().powi(24))), &cube(2));
    let spiky = |seed| moved(ball(30), |point| point * (1.0 + 0.8 * noise(seed, 9.0 * point.as_dvec3().extend(0.3)).x));
    check(&spiky(1), &spiky(2));
}

#[test]
fn slender_triangles_leave_no_slivers() {
    check(&weld(cylinder(1.0, 2.0, 128, 1, true)), &weld(shapes::sphere(1.0, 100, 6)));
}

#[test]
fn a_tetrahedron_and_an_inside_out_mesh_are_split() {
    let points = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
    let tetrahedron = weld(from_triangles(&points, &[[0, 2, 1], [0, 3, 2], [0, 1, 3], [1, 2, 3]]));
    check(&tetrahedron, &cube(1));
    check(&moved(bumpy(7, 20), |point| -point), &tetrahedron);
}

#[test]
fn identical_meshes_gain_no_faces() {
    assert_eq!(check(&ball(12), &ball(12)).faces.len(), ball(12).triangles.len());
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let result = pool.install(|| correspond(&bumpy(3, 16), &cube(3))).unwrap();
        (result.points, Vec::from_iter(result.faces.iter().map(|face| (face.corners, face.within))))
    });
    assert!(one == three);
}

#[test]
fn a_flaw_names_its_side() {
    let error = |side, flaw| Some(ShapeError { side, flaw });
    let (ring, square) = (weld(torus(2.0, 1.0, 5, 7)), weld(grid(glam::DVec2::ONE, [1, 1])));
    assert_eq!(correspond(&cube(1), &ring).err(), error(Side::Target, Flaw::Handles { count: 1 }));
    assert_eq!(correspond(&square, &cube(1)).err(), error(Side::Source, Flaw::Open { edges: 4 }));
    for keep in [Vec3::new(1.0, 1.0, 0.0), Vec3::X, Vec3::ZERO] {
        let flat = moved(cube(2), |point| point * keep);
        assert_eq!(correspond(&ball(8), &flat).err(), error(Side::Target, Flaw::NoDepth));
    }
}
