//! Rounded numbers are stored small, and meshopt's own decoders give them back.

use glam::{Vec3, Vec4};
use proptest::prelude::*;
use rigbake_gltf::{Compression, Document, encode_with};
use rigbake_scene::{Attribute, Channel, Hierarchy, Interpolation, Posture, Scene, Target, Vertices, grids};
use serde_json::{Value, json};

use crate::fixture::{Model, Output, taken_apart};

fn repacked(document: &Document, scene: &Scene, meshopt: bool) -> Output {
    let mut compression = Compression::default();
    (compression.quantize, compression.repack, compression.weld, compression.meshopt) = (true, true, true, meshopt);
    taken_apart(encode_with(document, scene, "out.glb".as_ref(), compression).unwrap())
}

fn filter<'a>(output: &'a Output, pointer: &str) -> &'a Value {
    let view = output.accessor(pointer)["bufferView"].as_u64().unwrap() as usize;
    &output.json["bufferViews"][view]["extensions"]["EXT_meshopt_compression"]["filter"]
}

fn with_keys(document: &Document, target: Target, keys: usize, values: Vec<f32>) -> Scene {
    let (mut scene, times) = (document.scene().clone(), (0..keys).map(|key| key as f32).collect());
    let channel = Channel { target, interpolation: Interpolation::Linear, times, values: values.into(), source: None };
    scene.clips[0].channels = vec![channel];
    scene
}

/// The corners of each triangle of node 0 in the world, from its least corner, in a fixed order.
fn triangles(scene: &Scene) -> Vec<[[u32; 3]; 3]> {
    let mut vertices = Vertices::default();
    Posture::at_rest(scene, &Hierarchy::new(&scene.nodes)).vertices(scene, 0, &mut vertices);
    let corners = scene.meshes[0].triangles().into_iter().map(|corners| {
        let mut corners = corners.map(|corner| vertices.positions[corner as usize].to_array().map(f32::to_bits));
        let least = (0..3).min_by_key(|&corner| corners[corner]).unwrap();
        corners.rotate_left(least);
        corners
    });
    let mut corners: Vec<_> = corners.collect();
    corners.sort_unstable();
    corners
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        max_shrink_iters: 0,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn filtered_rotations_are_near_and_come_back(
        keys in prop::collection::vec(prop::array::uniform4(-1.0_f32..1.0), 40),
        bits in grids::QUATERNION_BITS,
    ) {
        let ties = [[0.5; 4], [0.0, 1.0, 0.0, -1.0], [0.0, 0.0, 0.0, -1.0]];
        let keys: Vec<_> = keys.into_iter().chain(ties).map(|key| Vec4::from(key).normalize()).collect();
        let rounded: Vec<_> = keys.iter().map(|key| grids::round_quaternion(key.to_array(), bits)).collect();
        for (key, rounded) in keys.iter().zip(&rounded) {
            let gap = key.distance((*rounded).into()).min(key.distance(-Vec4::from(*rounded)));
            prop_assert!(gap < 6.0 / (1 << bits) as f32 + 4e-5, "{gap}");
        }
        let document = Model::character().read();
        let scene = with_keys(&document, Target::Rotation(1), keys.len(), rounded.into_flattened());
        let output = repacked(&document, &scene, true);
        prop_assert_eq!(filter(&output, "/animations/0/samplers/0/output"), "QUATERNION");
        prop_assert_eq!(&output.document.scene().clips[0].channels[0].values, &scene.clips[0].channels[0].values);
    }

    #[test]
    fn filtered_positions_and_normals_come_back(
        points in prop::collection::vec(prop::array::uniform3(-9.0_f32..9.0), 300),
        exponent in 0..14,
    ) {
        let document = Model::triangle().read();
        let mut scene = document.scene().clone();
        let positions = points.as_flattened().iter().map(|&lane| grids::round_to(lane, 2_f32.powi(exponent))).collect();
        let units = points.iter().map(|&point| Vec3::from(point).normalize());
        let normals: Vec<_> = units.clone().map(|unit| Vec3::from(grids::round_direction(unit.into()))).collect();
        prop_assert!(units.zip(&normals).all(|(unit, normal)| unit.angle_between(*normal).to_degrees() < 1.0));
        scene.meshes[0].primitives[0].attributes = [
            ("POSITION".into(), Attribute { width: 3, values: positions }),
            ("NORMAL".into(), Attribute::from_vectors(&normals)),
        ].into();
        scene.meshes[0].primitives[0].indices = Some((0..300).collect());
        let output = repacked(&document, &scene, true);
        prop_assert_eq!(filter(&output, "/meshes/0/primitives/0/attributes/POSITION"), "EXPONENTIAL");
        prop_assert_eq!(filter(&output, "/meshes/0/primitives/0/attributes/NORMAL"), "OCTAHEDRAL");
        let read = &output.document.scene().meshes[0].primitives[0];
        prop_assert_eq!(read.positions(), scene.meshes[0].primitives[0].positions());
        // The format lets a decoder estimate a normal's length, which can move a component by one step.
        let mut pairs = read.normals().unwrap().iter().zip(&normals);
        prop_assert!(pairs.all(|(read, written)| read.abs_diff_eq(*written, 1.01 / 127.0)));
    }
}

#[test]
fn only_keys_that_gltf_allows_become_integers() {
    let document = Model::character().read();
    let bytes: Vec<_> = (0..12).map(|step| step as f32 / 255.0).collect();
    let cases = [
        (Target::Weights(0), 12, bytes.clone(), 5121),
        (Target::Weights(0), 12, bytes.iter().map(|weight| weight + 1.0).collect(), 5126),
        (Target::Rotation(1), 3, [0.0, 19_660.0 / 32_767.0, 0.0, 26_214.0 / 32_767.0].repeat(3), 5122),
        (Target::Translation(1), 4, bytes.clone(), 5126),
        (Target::Pointer("/materials/0/emissiveFactor".into()), 4, bytes, 5126),
    ];
    for (target, keys, values, component) in cases {
        let scene = with_keys(&document, target, keys, values);
        let output = repacked(&document, &scene, false);
        assert_eq!(output.accessor("/animations/0/samplers/0/output")["componentType"], component);
        assert_eq!(output.document.scene().clips[0].channels[0].values, scene.clips[0].channels[0].values);
    }
}

#[test]
fn a_skin_takes_over_the_scale_of_its_positions_unless_an_extension_may_read_it() {
    for (model, component) in
        [(Model::character(), 5122), (Model::character().with("/extensions/X_y", json!({})), 5126)]
    {
        let document = model.read();
        let mut scene = document.scene().clone();
        let positions = [[0.0, 0.25, 0.0], [1.5, 0.0, -0.125], [0.0, 3.0, 0.0]].map(Vec3::from);
        scene.meshes[0].primitives[0].attributes.insert("POSITION".into(), Attribute::from_vectors(&positions));
        let output = repacked(&document, &scene, false);
        assert_eq!(output.accessor("/meshes/0/primitives/0/attributes/POSITION")["componentType"], component);
        assert_eq!(triangles(output.document.scene()), triangles(&scene));
    }
}

#[test]
fn skins_with_the_same_joints_get_the_same_scale() {
    let document = Model::character().read();
    let mut scene = document.scene().clone();
    scene.skins.push(scene.skins[0].clone());
    scene.meshes.push(scene.meshes[0].clone());
    scene.nodes.push(rigbake_scene::Node { mesh: Some(1), skin: Some(1), ..Default::default() });
    for (mesh, step) in scene.meshes.iter_mut().zip([0.25, 0.0625]) {
        let positions = Attribute::from_vectors(&[Vec3::ZERO, Vec3::X * step, Vec3::Y]);
        mesh.primitives[0].attributes.insert("POSITION".into(), positions);
    }
    let output = repacked(&document, &scene, false);
    let scales = output.document.scene().skins.iter().map(|skin| skin.inverse_bind(0).x_axis.x);
    assert_eq!(scales.collect::<Vec<_>>(), [0.0625; 2]);
    assert_eq!(triangles(output.document.scene()), triangles(&scene));
}

/// A strip of 45 triangles, each with corners of its own.
fn soup() -> Model {
    let corner = |index: usize| [(index / 2) as f32, (index % 2) as f32, 0.1];
    let corners = (0..45).flat_map(|first| [first, first + 1 + first % 2, first + 2 - first % 2]).flat_map(corner);
    let mut model = Model::triangle();
    let positions = model.floats("VEC3", &corners.collect::<Vec<_>>());
    model.with("/meshes/0/primitives/0/attributes/POSITION", json!(positions))
}

#[test]
fn welding_keeps_every_triangle_and_spares_a_mesh_with_an_extension() {
    for (model, vertices) in [(soup(), 47), (soup().with("/meshes/0/primitives/0/extensions/X_y", json!({})), 135)] {
        let document = model.read();
        let mut scene = document.scene().clone();
        // An odd count of triangles ends off a multiple of four bytes, where the next list starts.
        let mut second = scene.meshes[0].primitives[0].clone();
        second.indices = Some((0..135).rev().collect());
        scene.meshes[0].primitives.push(second);
        for meshopt in [false, true] {
            let output = repacked(&document, &scene, meshopt);
            assert_eq!(output.document.scene().meshes[0].primitives[0].positions().len(), vertices);
            assert_eq!(triangles(output.document.scene()), triangles(&scene));
        }
    }
}

#[test]
fn the_json_loses_defaults_and_digits_but_no_extras() {
    let extras = json!({ "scale": [1.0, 1.0, 1.0], "long": f64::from(0.1_f32) });
    let model = Model::character()
        .with("/nodes/2/translation", json!([f64::from(0.1_f32), 1.0, 6_378_137.123]))
        .with("/nodes/2/scale", json!([1.0, 1.0, 1.0]))
        .with("/nodes/2/extras", extras.clone())
        .with("/animations/0/samplers/0/interpolation", json!("LINEAR"))
        .with("/accessors/7/max", json!([1, 2, 3]));
    let document = model.read();
    let output = repacked(&document, document.scene(), false);
    let node = json!({ "name": "knee", "camera": 0, "translation": [0.1, 1, 6_378_137.123], "extras": extras });
    assert_eq!(output.json["nodes"][2], node);
    assert_eq!(output.json["animations"][0]["samplers"][0].get("interpolation"), None);
    assert_eq!(output.accessor("/animations/0/samplers/0/output").get("max"), None);
    assert_eq!(output.accessor("/animations/0/samplers/0/input")["max"], json!([1]));
}
