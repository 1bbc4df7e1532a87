//! Scenes that have no glTF behind them.

use rigbake_gltf::Document;
use rigbake_scene::Scene;

use crate::fixture::{Model, output};

/// Without the indices that tie it to a file, which differ with how it was written.
fn detached(scene: &Scene) -> Scene {
    Document::from_scene(scene.clone(), Vec::new()).scene().clone()
}

#[test]
fn all_of_a_foreign_scene_is_written() {
    let document = Document::from_scene(Model::character().read().scene().clone(), Vec::new());
    assert_eq!(document.own_nodes(), 4);
    assert_eq!(&detached(output(&document, document.scene()).document.scene()), document.scene());
}

#[test]
fn a_foreign_scene_imports_and_is_imported_as_gltf_is() {
    let gltf = Model::character().read();
    let foreign = Document::from_scene(gltf.scene().clone(), Vec::new());
    let combine = |models: [&Document; 3]| {
        let (mut document, mut scene) = (models[0].clone(), models[0].scene().clone());
        let roots = [models[1], models[2]].map(|other| document.import(&mut scene, other).unwrap().roots);
        let written = output(&document, &scene);
        (roots, document.own_nodes(), written.json["scenes"].clone(), detached(written.document.scene()))
    };
    let expected = combine([&gltf; 3]);
    for mix in 1..8 {
        let models = [1, 2, 4].map(|bit| if mix & bit == 0 { &gltf } else { &foreign });
        assert_eq!(combine(models), expected, "mix {mix:03b}");
    }
}
