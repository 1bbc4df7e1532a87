use glam::{DVec2, DVec3};
use rigbake_gltf::Document;
use rigbake_scene::{Camera, Image, Light, LightKind, Material, Node, Projection, TextureUse};
use serde_json::json;

use crate::fixture::{Model, PNG, edited, output};

#[test]
fn an_empty_document_is_written_with_no_empty_lists() {
    let document = Document::empty();
    let json = output(&document, document.scene()).json;
    assert_eq!(json.as_object().unwrap().keys().collect::<Vec<_>>(), ["asset"]);
}

#[test]
fn new_things_are_appended_and_declared() {
    let (scene, written) = edited(&Document::empty(), |scene| {
        let projection = Projection::Orthographic { half_width: 2.0, half_height: 1.0 };
        scene.cameras.push(Camera { name: Some("eye".into()), projection, near: 0.0, far: Some(9.0) });
        let kind = LightKind::Spot { inner_radians: 0.0, outer_radians: 0.5 };
        scene.lights.push(Light { name: None, kind, color: DVec3::X, intensity: 1.0, range: Some(4.0) });
        scene.images.push(Image { name: None, bytes: Some(PNG.into()) });
        let plain =
            TextureUse { image: 0, tex_coord: 0, offset: DVec2::ZERO, rotation_radians: 0.0, scale: DVec2::ONE };
        for texture in [plain, TextureUse { tex_coord: 1, offset: DVec2::X, ..plain }] {
            scene.materials.push(Material { base_color_texture: Some(texture), ..Material::default() });
        }
        scene.nodes.push(Node { camera: Some(0), light: Some(0), ..Node::default() });
    });
    assert_eq!(written.document.scene(), &scene);
    assert_eq!(written.document.extensions_used(), ["KHR_lights_punctual", "KHR_texture_transform"]);
    assert_eq!(written.json["materials"][0], json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }));
    assert_eq!((&written.json["scenes"], written.count("textures")), (&json!([{ "nodes": [0] }]), 1));
}

#[test]
fn a_scene_that_is_created_shows_the_old_roots_too() {
    let (_, written) = edited(&Model::triangle().read(), |scene| scene.nodes.push(Node::default()));
    assert_eq!((&written.json["scene"], &written.json["scenes"]), (&json!(0), &json!([{ "nodes": [0, 1] }])));
}

#[test]
fn reparenting_keeps_sibling_order_and_scene_membership() {
    let model = Model::character().with("/scenes", json!([{ "nodes": [0] }, { "nodes": [1] }]));
    let (scene, written) = edited(&model.read(), |scene| {
        scene.nodes.extend([Node::default(), Node { parent: Some(1), ..Node::default() }]);
        scene.nodes[1].parent = Some(4);
    });
    assert_eq!(written.document.scene(), &scene);
    assert_eq!(written.json["nodes"][1]["children"], json!([3, 2, 5]));
    assert_eq!(written.json["scenes"], json!([{ "nodes": [0, 4] }, { "nodes": [4] }]));
    let (_, written) = edited(&model.read(), |scene| scene.nodes[3].parent = None);
    assert_eq!(written.json["scenes"], json!([{ "nodes": [0] }, { "nodes": [1, 3] }]));
}

#[test]
fn locators_are_dropped_and_later_nodes_renumbered() {
    let (_, written) = edited(&Model::character().read(), |scene| {
        scene.nodes.extend([Node { is_locator: true, parent: Some(1), ..Node::default() }, Node::default()]);
        let skin = &mut scene.skins[0];
        skin.joints.push(5);
        skin.inverse_binds = Some(glam::Mat4::IDENTITY.to_cols_array().repeat(3).into());
        for node in [4, 5] {
            let target = rigbake_scene::Target::Scale(node);
            let channel = rigbake_scene::Channel { target, source: None, ..scene.clips[0].channels[0].clone() };
            scene.clips[0].channels.push(channel);
        }
    });
    let scene = written.document.scene();
    assert_eq!((scene.nodes.len(), &scene.skins[0].joints), (5, &vec![1, 2, 4]));
    assert_eq!(scene.clips[0].channels[4..].iter().map(|it| it.target.node()).collect::<Vec<_>>(), [Some(4)]);
    assert_eq!(written.json["scenes"][0]["nodes"], json!([0, 1, 4]));
    assert!(written.json["skins"][0].get("skeleton").is_none());
}
