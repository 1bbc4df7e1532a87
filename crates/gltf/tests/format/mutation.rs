//! A damaged file gives an error, or a scene that can be played and written.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use rigbake_gltf::encode;
use rigbake_scene::{Hierarchy, Posture, Vertices};
use serde_json::{Value, json};

use crate::compression::{draco_triangle, meshopt_attribute};
use crate::fixture::{Model, read_bytes};

fn model(choice: usize) -> Model {
    match choice {
        0 => draco_triangle(),
        1 => {
            let encoded = meshopt::encode_vertex_buffer(&[[1i16, 2, 3, 4]; 3]).unwrap();
            meshopt_attribute("EXT_meshopt_compression", "QUATERNION", 8, 5122, &encoded)
        }
        2 => Model::character().with("/extensions/X_y", json!([4])),
        _ => Model::character(),
    }
}

fn exercise(bytes: &[u8]) {
    let document = match read_bytes(bytes) {
        Ok(document) => document,
        Err(error) => return assert!(error.to_string().contains("model.gltf") && !error.help().is_empty()),
    };
    let scene = document.scene();
    let hierarchy = Hierarchy::new(&scene.nodes);
    assert_eq!(hierarchy.order().len(), scene.nodes.len());
    assert!(scene.nodes.iter().all(|node| node.rest.is_finite() && node.rest.rotation.is_normalized()));
    let mut posture = Posture::at_rest(scene, &hierarchy);
    scene.clips.iter().for_each(|clip| posture.play(scene, &hierarchy, &clip.channels, 0.5));
    assert!(posture.locals.iter().all(|local| local.is_finite()));
    (0..scene.nodes.len()).for_each(|node| posture.vertices(scene, node, &mut Vertices::default()));
    for primitive in scene.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        assert!(
            primitive.triangles().iter().flatten().all(|corner| primitive.positions()[*corner as usize].is_finite())
        );
    }
    // Reversing the channels takes the writer off its path for unchanged clips.
    let mut changed = scene.clone();
    changed.clips.iter_mut().for_each(|clip| clip.channels.reverse());
    for scene in [scene, &changed] {
        let again = read_bytes(&encode(&document, scene, Path::new("out.glb")).unwrap()).unwrap();
        assert_eq!(again.scene().nodes, scene.nodes);
    }
}

fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    let items = value.as_array().into_iter().flatten().enumerate().map(|(index, item)| (index.to_string(), item));
    let members = value.as_object().into_iter().flatten().map(|(key, member)| (key.clone(), member));
    items.chain(members).for_each(|(step, child)| pointers(child, format!("{here}/{step}"), all));
    all.push(here);
}

fn replacement() -> impl Strategy<Value = Value> {
    let odd =
        json!([null, true, -1, 0.5, 1e39, 4_294_967_295u32, 5121, 5126, "", "VEC2", "MAT3", "weights", [], [0], {}]);
    prop_oneof![(0..13).prop_map(Value::from), proptest::sample::select(odd.as_array().unwrap().clone())]
}

/// `PROPTEST_CASES` sets the number of cases, for a longer search.
fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn changed_values(choice in 0..5usize, changes in prop::collection::vec((any::<Index>(), replacement()), 1..3)) {
        let mut model = model(choice);
        for (place, value) in changes {
            let mut all = Vec::new();
            pointers(&model.json, String::new(), &mut all);
            *model.json.pointer_mut(place.get::<String>(&all)).unwrap() = value;
        }
        exercise(&model.glb());
    }

    #[test]
    fn changed_bytes(choice in 0..4usize, anywhere: bool, changes in prop::collection::vec(any::<(Index, u8)>(), 1..4)) {
        let model = model(choice);
        let mut bytes = model.glb();
        let start = if anywhere { 0 } else { bytes.len() - model.binary.len() };
        changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes[start..]) = byte);
        exercise(&bytes);
    }
}
