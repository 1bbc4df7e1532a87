//! The guarantees of "sphere", and of "sheets", which is built on it.

use glam::Vec3;
use rigbake_math::warp::noise;
use rigbake_scene::Surface;
use rigbake_scene::shapes::{self, cylinder, from_triangles, torus};

use crate::shape::fixtures::{ball, bent_tube, bumpy, check_end, cube, moved, weld};
use crate::shape::{Flaw, ShapeError, Side, sheets, sphere};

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
