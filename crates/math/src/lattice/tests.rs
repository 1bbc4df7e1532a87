//! Tests of lattice deformation.

use glam::{DAffine3, DMat3, DVec3, Vec3};
use proptest::prelude::*;

use super::*;
use crate::testing::{rotation, seeded, vector};

fn basis() -> impl Strategy<Value = Basis> {
    prop::sample::select(vec![Basis::Bezier, Basis::BSpline, Basis::Linear])
}

fn skewed() -> impl Strategy<Value = DAffine3> {
    (rotation(), vector(), vector()).prop_map(|(turn, skew, corner)| {
        let edges = DMat3::from_cols(DVec3::X, DVec3::new(skew.x / 3.0, 2.0, 0.0), (skew / 3.0).with_z(1.5));
        DAffine3::from_mat3_translation(DMat3::from_quat(turn) * edges, corner)
    })
}

fn grid() -> impl Strategy<Value = Grid> {
    let volume = prop::sample::select(vec![Volume::Box, Volume::Cylinder]);
    ([2..9usize, 2..9, 2..9], basis(), volume, skewed())
        .prop_filter_map("a ring of 2", |(size, basis, volume, from_unit)| Grid::new(size, basis, volume, from_unit))
}

/// Positions in the unit cube that are also in its cylinder.
fn positions() -> impl Strategy<Value = Vec<DVec3>> {
    prop::collection::vec([0.15..0.85, 0.0..1.0, 0.15..0.85].prop_map(DVec3::from_array), 1..20)
}

/// Every third point stays at rest.
fn scatter(number: usize) -> Vec3 {
    Vec3::from_array([1.3, 2.9, 4.7].map(|rate| (rate * number as f32).sin())) * (number % 3) as f32 / 2.0
}

fn rests(grid: &Grid) -> Vec<Vec3> {
    grid.indices().map(|index| grid.rest(index)).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn weights_are_a_partition_of_unity_everywhere(grid in grid(), point in vector()) {
        prop_assert!(Field::new(&grid, |_| Vec3::ONE).shift(point.as_vec3()).abs_diff_eq(Vec3::ONE, 1e-5));
    }

    #[test]
    fn affine_maps_are_reproduced(grid in grid(), map in skewed(), positions in positions()) {
        let (map, rests) = (map.as_affine3a(), rests(&grid));
        let field = Field::new(&grid, |number| map.transform_point3(rests[number]) - rests[number]);
        for point in positions.iter().map(|position| grid.from_unit.transform_point3(*position).as_vec3()) {
            prop_assert!((point + field.shift(point)).distance(map.transform_point3(point)) < 3e-5);
        }
    }

    #[test]
    fn every_route_agrees_inside_and_out(grid in grid(), positions in positions()) {
        let start: Vec<_> = positions.iter().map(|position| grid.from_unit.transform_point3(position * 2.0 - 0.5).as_vec3()).collect();
        let field = Field::new(&grid, scatter);
        for known in [None, Weights::new(&grid, &start)] {
            let mut points = start.clone();
            field.deform(&mut points, known.as_ref());
            prop_assert!(start.iter().zip(points).all(|(start, end)| end.distance(start + field.shift(*start)) < 1e-5));
        }
    }

    #[test]
    fn a_bezier_box_is_the_bernstein_sum(size in [2..7usize, 2..65, 2..7], from_unit in skewed(), positions in positions()) {
        let grid = Grid::new(size, Basis::Bezier, Volume::Box, from_unit).unwrap();
        let factorial = |n: usize| (1..=n).map(|factor| factor as f64).product::<f64>();
        let bernstein = |n: usize, i: usize, t: f64| {
            factorial(n) / factorial(i) / factorial(n - i) * t.powi(i as i32) * (1.0 - t).powi((n - i) as i32)
        };
        let weight = |index: [usize; 3]| (0..3).map(|a| bernstein(size[a] - 1, index[a], positions[0][a])).product::<f64>();
        let moved = |index| (grid.rest(index) + scatter(grid.number(index))).as_dvec3();
        let wanted: DVec3 = grid.indices().map(|index| moved(index) * weight(index)).sum();
        let mut points = [from_unit.transform_point3(positions[0]).as_vec3()];
        Field::new(&grid, scatter).deform(&mut points, None);
        prop_assert!(points[0].as_dvec3().distance(wanted) < 3e-5);
    }

    #[test]
    fn a_b_spline_meets_the_knot_rule(count in 3..12usize, knot in 0..12usize) {
        let (grid, knot) = (Grid::new([count, 2, 2], Basis::BSpline, Volume::Box, DAffine3::IDENTITY).unwrap(), knot % count);
        let is_end = knot == 0 || knot == count - 1;
        let wanted = if is_end { scatter(knot) } else { (scatter(knot - 1) + 4.0 * scatter(knot) + scatter(knot + 1)) / 6.0 };
        prop_assert!(Field::new(&grid, scatter).shift(grid.rest([knot, 0, 0])).distance(wanted) < 1e-5);
    }

    #[test]
    fn a_ring_has_no_crease_at_any_point(count in 3..12usize, basis in basis()) {
        let grid = Grid::new([2, 2, count], basis, Volume::Cylinder, DAffine3::IDENTITY).unwrap();
        let field = Field::new(&grid, scatter);
        for k in 0..count {
            let [before, at, after] = [-1e-3, 0.0, 1e-3].map(|step| {
                let (sin, cos) = ((k as f32 + step) * std::f32::consts::TAU / count as f32).sin_cos();
                field.shift(Vec3::new(0.5 + cos, 0.0, 0.5 - sin))
            });
            prop_assert!(at.distance(scatter(grid.number([1, 0, k]))) < 1e-5);
            prop_assert!((before + after - 2.0 * at).length() < 3e-5);
        }
    }
}
