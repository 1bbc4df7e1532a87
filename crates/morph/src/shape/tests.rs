//! Tests of shape morphing.

use glam::{DVec3, Vec3};
use rigbake_scene::shapes::{cuboid, cylinder, from_triangles, sphere, torus};
use rigbake_scene::{Attribute, Mesh, Primitive, Surface};

use super::{Flaw, Method, Side, morph, topology};

const RADIAL: Method = Method::Radial([None; 2]);
const GENERAL: [Method; 5] = [RADIAL, Method::Axial(None), Method::Sphere, Method::Sheets, Method::Split];
const HALF: Vec3 = Vec3::new(0.5, 0.7, 0.3);

fn mesh(primitive: Primitive) -> Mesh {
    Mesh { primitives: vec![primitive], ..Mesh::default() }
}

fn brick() -> Mesh {
    mesh(cuboid(2.0 * HALF.as_dvec3(), [1; 3]))
}

fn ball() -> Mesh {
    mesh(sphere(1.0, 16, 8))
}

fn moved(shape: &Mesh, by: impl Fn(Vec3) -> Vec3) -> Mesh {
    let surface = Surface::weld(shape);
    mesh(from_triangles(&surface.points.into_iter().map(by).collect::<Vec<_>>(), &surface.triangles))
}

fn at_end(mesh: &Mesh, target: usize, name: &str) -> Vec<Vec3> {
    let primitive = &mesh.primitives[0];
    let [rest, offsets] = [&primitive.attributes, &primitive.targets[target]].map(|set| set[name].vectors().unwrap());
    rest.iter().zip(offsets).map(|(rest, offset)| rest + offset).collect()
}

fn solids(mesh: &Mesh, positions: &[Vec3]) -> Vec<[Vec3; 3]> {
    mesh.triangles().iter().map(|corners| corners.map(|vertex| positions[vertex as usize])).collect()
}

fn volume(mesh: &Mesh, positions: &[Vec3]) -> f64 {
    solids(mesh, positions).iter().map(|[a, b, c]| f64::from(a.dot(b.cross(*c))) / 6.0).sum()
}

/// On a convex shape, a point is on one face's plane and in front of none.
fn assert_on(shape: &Mesh, points: &[Vec3], method: Method) {
    let faces = solids(shape, shape.primitives[0].positions());
    let planes: Vec<_> =
        faces.iter().filter_map(|&[a, b, c]| Some((a, (b - a).cross(c - a).try_normalize()?))).collect();
    for point in points {
        let height = planes.iter().map(|(on, normal)| (point - on).dot(*normal)).fold(f32::MIN, f32::max);
        assert!(height.abs() < 1e-5, "{method:?}: {point} is {height} off");
    }
}

#[test]
fn a_box_becomes_a_sphere_with_the_normals_and_corners_of_both() {
    for method in GENERAL {
        let result = morph(&brick(), &ball(), Some(method), "round").unwrap();
        let (start, end) = (result.primitives[0].positions(), at_end(&result, 0, "POSITION"));
        assert_eq!((&result.target_names[..], &result.weights[..]), (&["round".to_owned()][..], &[0.0][..]));
        assert_on(&brick(), start, method);
        assert_on(&ball(), &end, method);
        assert!((volume(&result, start) - 0.84).abs() < 1e-4, "{method:?}");
        assert!((volume(&result, &end) / volume(&ball(), ball().primitives[0].positions()) - 1.0).abs() < 1e-3);
        for corner in brick().primitives[0].positions() {
            assert!(start.iter().any(|point| point.distance(*corner) < 1e-6), "{method:?} misses {corner}");
        }
        for (point, normal) in start.iter().zip(result.primitives[0].normals().unwrap()) {
            assert!(normal.abs().max_element() > 0.9999 && ((point / HALF).dot(*normal) - 1.0).abs() < 1e-4);
        }
        assert!(
            end.iter().zip(at_end(&result, 0, "NORMAL")).all(|(it, normal)| it.normalize().distance(normal) < 1e-3)
        );
        assert_eq!(topology::check(&Surface::weld(&result), Side::Source), Ok(()), "{method:?}");
    }
}

#[test]
fn seams_of_the_source_and_edges_of_the_target_stay_sharp() {
    for method in GENERAL {
        let result = morph(&ball(), &brick(), Some(method), "").unwrap();
        let (normals, uvs) = (at_end(&result, 0, "NORMAL"), &result.primitives[0].attributes["TEXCOORD_0"]);
        for corners in result.triangles() {
            let [a, b, c] = corners.map(|vertex| vertex as usize);
            assert!(normals[a].distance(normals[b]) + normals[a].distance(normals[c]) < 1e-3, "{method:?}");
            assert!([b, c].iter().all(|&other| (uvs.row(a)[0] - uvs.row(other)[0]).abs() < 0.13), "{method:?}");
        }
    }
}

#[test]
fn what_is_linear_in_position_stays_so() {
    let mut source = brick();
    let primitive = &mut source.primitives[0];
    let of = |primitive: &Primitive, width, row: &dyn Fn(Vec3) -> [f32; 4]| Attribute {
        width,
        values: primitive.positions().iter().flat_map(|&point| row(point).into_iter().take(width)).collect(),
    };
    let uv = |point: Vec3| [point.x + point.y, point.z, 0.0, 0.0];
    let added = [
        ("TEXCOORD_0", of(primitive, 2, &uv)),
        ("JOINTS_0", of(primitive, 4, &|point| [if point.x > 0.0 { 7.0 } else { 3.0 }, 0.0, 0.0, 0.0])),
        ("WEIGHTS_0", of(primitive, 4, &|_| [1.0, 0.0, 0.0, 0.0])),
    ];
    primitive.attributes.extend(added.map(|(name, attribute)| (name.to_owned(), attribute)));
    primitive.material = Some(2);
    let source = morph(&source, &mesh(cuboid(4.0 * HALF.as_dvec3(), [1; 3])), None, "double").unwrap();
    assert_eq!(source.vertex_count(), 24);
    for method in GENERAL {
        let result = morph(&source, &ball(), Some(method), "round").unwrap();
        let (primitive, doubled) = (&result.primitives[0], at_end(&result, 0, "POSITION"));
        assert_eq!((primitive.material, primitive.targets.len()), (Some(2), 2));
        for (vertex, &point) in primitive.positions().iter().enumerate() {
            let row = |name: &str| primitive.attributes[name].row(vertex).iter();
            let pull: f32 = row("JOINTS_0").zip(row("WEIGHTS_0")).filter(|it| *it.0 == 7.0).map(|it| it.1).sum();
            assert!((pull - point.x - 0.5).abs() < 1e-4 && doubled[vertex].distance(2.0 * point) < 1e-4);
            assert!(row("TEXCOORD_0").zip(uv(point)).all(|(found, wanted)| (found - wanted).abs() < 1e-4));
        }
    }
}

#[test]
fn a_second_morph_keeps_the_first() {
    let can = mesh(cylinder(0.4, 1.0, 7, 1, true));
    for method in [RADIAL, Method::Axial(None)] {
        let once = morph(&brick(), &ball(), Some(RADIAL), "a").unwrap();
        let twice = morph(&once, &can, Some(method), "b").unwrap();
        assert_on(&ball(), &at_end(&twice, 0, "POSITION"), method);
        assert_on(&can, &at_end(&twice, 1, "POSITION"), method);
    }
}

#[test]
fn a_centre_is_found_when_the_middle_is_outside() {
    let dart = moved(&mesh(cuboid(DVec3::ONE, [2, 1, 1])), |point| point + Vec3::Y * 1.9 * point.x.abs() * 2.0);
    let result = morph(&dart, &ball(), Some(RADIAL), "").unwrap();
    assert!((volume(&result, result.primitives[0].positions()) - 1.0).abs() < 1e-4);
    let error = morph(&dart, &ball(), Some(Method::Radial([Some(DVec3::Y), None])), "").unwrap_err();
    assert!(matches!(error.flaw, Flaw::HiddenFromCenter { better } if better.y.abs() < 0.5));
}

#[test]
fn flaws_are_named() {
    let fail =
        |target: &Mesh, method| morph(&brick(), target, Some(method), "").map(|_| ()).map_err(|it| (it.side, it.flaw));
    let snake = moved(&mesh(cylinder(0.2, 3.0, 12, 30, true)), |point| point + Vec3::X * (3.0 * point.y).sin());
    assert_eq!(fail(&snake, RADIAL), Err((Side::Target, Flaw::NotStarShaped)));
    assert_eq!(fail(&snake, Method::Axial(None)), Ok(()));
    assert_eq!(fail(&snake, Method::Axial(Some(DVec3::X))), Err((Side::Target, Flaw::NotTubular)));
    assert_eq!(fail(&mesh(torus(2.0, 1.0, 5, 7)), RADIAL), Err((Side::Target, Flaw::Handles { count: 1 })));
    assert_eq!(fail(&Mesh::default(), Method::Match), Err((Side::Target, Flaw::Empty)));
    let mismatch = Flaw::Mismatch { vertices: [24, 54], triangles: [12, 48] };
    assert_eq!(fail(&mesh(cuboid(DVec3::ONE, [2; 3])), Method::Match), Err((Side::Target, mismatch)));
}

#[test]
fn turned_shapes_keep_their_volume() {
    for step in 1..8 {
        let turn = glam::Quat::from_scaled_axis(Vec3::new(0.37, 0.91, -0.53) * step as f32);
        let source = moved(&brick(), |point| turn * point + 0.3 * step as f32);
        for (method, tolerance) in [(RADIAL, 1e-4), (Method::Axial(None), 0.02)] {
            let result = morph(&source, &ball(), Some(method), "").unwrap();
            assert!((volume(&result, result.primitives[0].positions()) - 0.84).abs() < tolerance, "{step} {method:?}");
        }
    }
}
