use rigbake_gltf::Document;
use rigbake_scene::{Clip, Material, Node, Target};
use serde_json::json;

use crate::animation::channel;
use crate::fixture::{Model, edited};

#[test]
fn rest_values_come_from_the_scene_the_file_or_the_defaults() {
    let document = Model::character().with("/materials/0/extensions/KHR_materials_ior/ior", json!(1.25)).read();
    let mut scene = document.scene().clone();
    scene.lights[0].intensity = 7.0;
    scene.materials.push(Material { roughness: 0.5, ..Material::default() });
    let cases: [(&str, &[f64]); 19] = [
        ("/materials/0/pbrMetallicRoughness/metallicFactor", &[0.25]),
        ("/materials/0/extensions/KHR_materials_ior/ior", &[1.25]),
        ("/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/scale", &[1.0, 1.0]),
        ("/materials/1/pbrMetallicRoughness/roughnessFactor", &[0.5]),
        ("/materials/1/pbrMetallicRoughness/baseColorFactor", &[1.0; 4]),
        ("/materials/1/extensions/KHR_materials_ior/ior", &[1.5]),
        ("/extensions/KHR_lights_punctual/lights/0/intensity", &[7.0]),
        ("/extensions/KHR_lights_punctual/lights/0/spot/innerConeAngle", &[0.0]),
        ("/cameras/0/perspective/yfov", &[0.7]),
        ("/nodes/3/translation", &[4.0, 5.0, 6.0]),
        ("/nodes/0/weights/0", &[0.5]),
        ("/meshes/0/weights", &[0.0]),
        ("/materials/1/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/scale", &[]),
        ("/materials/2/emissiveFactor", &[]),
        ("/materials/00/emissiveFactor", &[]),
        ("/materials/0/doubleSided", &[]),
        ("/cameras/0/perspective/zfar", &[]),
        ("/cameras/0/orthographic/xmag", &[]),
        ("/nodes/1/weights", &[]),
    ];
    for (pointer, expected) in cases {
        let expected = (!expected.is_empty()).then_some(expected);
        assert_eq!(document.pointer_value(&scene, pointer).as_deref(), expected, "{pointer}");
    }
}

#[test]
fn new_pointers_are_typed_declared_and_given_something_to_point_at() {
    let (_, written) = edited(&Document::empty(), |scene| {
        scene.materials.push(Material::default());
        scene.nodes.extend([Node { is_locator: true, ..Node::default() }, Node::default()]);
        let pointers = [
            ("/materials/0/pbrMetallicRoughness/baseColorFactor", 4),
            ("/materials/0/extensions/KHR_materials_ior/ior", 1),
            ("/nodes/1/extensions/KHR_node_visibility/visible", 1),
        ];
        let channels = pointers.map(|(path, width)| channel(Target::Pointer(path.into()), &vec![1.0; 2 * width]));
        scene.clips.push(Clip { channels: channels.into(), ..Clip::default() });
    });
    let output = |sampler: usize| written.accessor(&format!("/animations/0/samplers/{sampler}/output"));
    assert_eq!([&output(0)["type"], &output(1)["type"]], ["VEC4", "SCALAR"]);
    assert_eq!(output(2)["componentType"], 5121);
    let material = json!({ "extensions": { "KHR_materials_ior": {} }, "pbrMetallicRoughness": {} });
    assert_eq!(written.json["materials"][0], material);
    let visible = Target::Pointer("/nodes/0/extensions/KHR_node_visibility/visible".into());
    assert_eq!(written.document.scene().clips[0].channels[2].target, visible);
    assert_eq!(
        written.document.extensions_used(),
        ["KHR_animation_pointer", "KHR_materials_ior", "KHR_node_visibility"]
    );
    assert!(written.document.extensions_required().is_empty());
}
