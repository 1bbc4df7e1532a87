//! Tests of subdivision.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use glam::{DVec3, Vec3};
use proptest::prelude::*;

use crate::shapes::{cuboid, from_triangles, sphere, torus};
use crate::{Attribute, Attributes, Influences, Mesh, Mode, Primitive, Surface};

fn mesh(primitives: impl Into<Vec<Primitive>>) -> Mesh {
    Mesh { primitives: primitives.into(), ..Mesh::default() }
}

/// Area, volume and Euler characteristic.
fn measure(mesh: &Mesh) -> (f64, f64, usize) {
    let surface = Surface::weld(mesh);
    let corners = surface.triangles.iter().map(|it| it.map(|point| surface.points[point as usize].as_dvec3()));
    let area = corners.clone().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
    let volume = corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    (area, volume, surface.points.len() + surface.triangles.len() - surface.edges().len())
}

/// As two unindexed primitives.
fn octahedron() -> Mesh {
    let half = |pole: Vec3| {
        let ring = [Vec3::X, Vec3::Y * pole.z, -Vec3::X, -Vec3::Y * pole.z];
        let corners: Vec<_> = (0..4).flat_map(|side| [pole, ring[side], ring[(side + 1) % 4]]).collect();
        Primitive { attributes: [("POSITION".into(), Attribute::from_vectors(&corners))].into(), ..Default::default() }
    };
    mesh([half(Vec3::Z), half(-Vec3::Z)])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
    #[test]
    fn closed_shapes_stay_closed(around in 3..7_usize, along in 3..6_usize, levels in 1..3_usize, size in 0.01..100.0) {
        for shape in [cuboid(DVec3::splat(size), [1, 2, 1]), sphere(size, around, along), torus(size, size / 3.0, around, along)] {
            let coarse = mesh([shape]);
            let [before, flat, round] = [(0, false), (levels, false), (levels, true)].map(|(levels, smooth)| measure(&coarse.subdivided(levels, smooth).unwrap()));
            prop_assert!((flat.0 / before.0 - 1.0).abs() < 1e-5 && (flat.1 / before.1 - 1.0).abs() < 1e-5);
            prop_assert!(flat.2 == before.2 && round.2 == before.2 && round.0 < before.0 && round.1 > 0.0);
        }
    }
}

#[test]
fn an_octahedron_and_its_target_take_loops_weights() {
    let mut coarse = Mesh { weights: vec![0.0], ..octahedron() };
    coarse.primitives.iter_mut().for_each(|primitive| primitive.targets = vec![primitive.attributes.clone()]);
    let finer = coarse.subdivided(1, true).unwrap();
    assert_eq!(measure(&finer).2, 2);
    for primitive in &finer.primitives {
        // With four neighbours, each weighs 31/256, and they cancel.
        assert!(primitive.positions()[..12].iter().all(|old| (old.length() - 132.0 / 256.0).abs() < 1e-6));
        assert!(primitive.positions()[12..].iter().all(|new| new.abs().element_sum() == 0.75));
        assert_eq!(primitive.targets[0]["POSITION"], primitive.attributes["POSITION"]);
    }
}

#[test]
fn a_border_follows_the_cubic_b_spline() {
    let finer = mesh([from_triangles(&[Vec3::ZERO, Vec3::X, Vec3::Y], &[[0, 1, 2]])]).subdivided(1, true).unwrap();
    let positions = finer.primitives[0].positions();
    assert_eq!([positions[0], positions[3]], [Vec3::new(0.125, 0.125, 0.0), Vec3::X / 2.0]);
}

#[test]
fn strips_and_fans_become_lists_and_lines_stay() {
    let of = |mode, indices: [u32; 4]| {
        let square = from_triangles(&[Vec3::ZERO, Vec3::X, Vec3::new(1.0, 1.0, 0.0), Vec3::Y], &[]);
        mesh([Primitive { mode, indices: Some(indices.into()), ..square }])
    };
    for coarse in [of(Mode::TriangleStrip, [0, 1, 3, 2]), of(Mode::TriangleFan, [0, 1, 2, 3])] {
        let finer = coarse.subdivided(2, false).unwrap();
        assert_eq!((finer.vertex_count(), measure(&finer)), (25, (1.0, 0.0, 1)));
    }
    for coarse in [Mode::Points, Mode::Lines, Mode::LineLoop].map(|mode| of(mode, [0, 1, 2, 3])) {
        assert_eq!(coarse.subdivided(2, true).unwrap(), coarse);
    }
    assert!(octahedron().subdivided(12, false).is_err());
}

#[test]
fn attributes_are_carried() {
    let mut triangle = from_triangles(&Vec3::AXES, &[[0, 1, 2]]);
    let rows = |rows: [[f32; 4]; 3]| Attribute { width: 4, values: rows.as_flattened().into() };
    let axes = rows([[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, -1.0], [0.0, 0.0, 1.0, 1.0]]);
    triangle.attributes.extend(Attributes::from([
        ("TANGENT".into(), axes.clone()),
        ("COLOR_0".into(), axes),
        ("JOINTS_0".into(), rows([[0.0, 1.0, 2.0, 3.0], [3.0, 4.0, 5.0, 0.0], [0.0; 4]])),
        ("WEIGHTS_0".into(), rows([[0.4, 0.3, 0.1, 0.2], [0.3, 0.65, 0.05, 0.0], [1.0, 0.0, 0.0, 0.0]])),
    ]));
    let finer = &mesh([triangle]).subdivided(1, false).unwrap().primitives[0];
    assert_eq!(finer.attributes["COLOR_0"].row(3), [0.5, 0.5, 0.0, 0.0]);
    let tangent = finer.attributes["TANGENT"].row(3);
    assert!(Vec3::from_slice(tangent).is_normalized() && tangent[3] == 1.0);
    let influences = Influences::of(finer).unwrap();
    for (found, (joint, sum)) in influences.get(3).iter().zip([(4, 0.65), (3, 0.5), (0, 0.4), (1, 0.3)]) {
        assert!(found.0 == joint && (found.1 - sum / 1.85).abs() < 1e-6);
    }
}
