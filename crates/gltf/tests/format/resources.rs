use std::path::Path;

use rigbake_files::absolute;
use rigbake_gltf::{ReadOptions, encode, read};
use serde_json::{Value, json};

use crate::fixture::{Model, PNG, output, read_file, save};

fn with_buffer(uri: &str) -> String {
    Model::triangle().with("/buffers/0/uri", uri.into()).json.to_string()
}

fn with_image(uri: &str) -> String {
    Model::triangle().with("/images", json!([{ "uri": uri }])).gltf()
}

#[test]
fn every_spelling_of_a_uri_finds_its_file() {
    let folder = tempfile::tempdir().unwrap();
    save(folder.path(), "data/é a.bin", Model::triangle().binary);
    save(folder.path(), "50%25.bin", Model::triangle().binary);
    for uri in ["data/é a.bin", "data/%C3%A9%20a.bin", "data\\é a.bin", "./x/../data/é a.bin", "50%25.bin"] {
        let document = read_file(&save(folder.path(), "a.gltf", with_buffer(uri))).unwrap();
        assert_eq!(document.scene(), Model::triangle().read().scene());
    }
}

#[test]
fn a_missing_buffer_is_an_error_and_is_watched() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut touched) = (save(folder.path(), "a.gltf", with_buffer("gone.bin")), Vec::new());
    let error = read(&path, &ReadOptions::default(), &mut touched).unwrap_err();
    assert!(error.to_string().contains("gone.bin does not exist"));
    assert_eq!(touched, [absolute(&path), absolute(&folder.path().join("gone.bin"))]);
}

#[test]
fn a_missing_image_is_a_warning_and_keeps_its_reference() {
    let folder = tempfile::tempdir().unwrap();
    let document = read_file(&save(folder.path(), "a.gltf", with_image("gone.png"))).unwrap();
    assert!(document.warnings()[0].contains("gone.png does not exist"));
    let bytes = encode(&document, document.scene(), &folder.path().join("out/a.gltf")).unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&bytes).unwrap()["images"], json!([{ "uri": "../gone.png" }]));
}

#[test]
fn network_uris_are_not_followed() {
    let folder = tempfile::tempdir().unwrap();
    for uri in ["https://models.invalid/a", "//models.invalid/a"] {
        let error = read_file(&save(folder.path(), "a.gltf", with_buffer(uri))).unwrap_err();
        assert!(error.to_string().contains("on a network"));
        let document = read_file(&save(folder.path(), "a.gltf", with_image(uri))).unwrap();
        assert!(document.warnings()[0].contains("on a network"));
        assert_eq!(output(&document, document.scene()).json["images"][0]["uri"], uri);
    }
}

#[test]
fn only_images_come_from_outside_the_folder_unless_it_is_allowed() {
    let folder = tempfile::tempdir().unwrap();
    save(folder.path(), "textures/skin.png", PNG);
    let private = save(folder.path(), "private/notes.png", Model::triangle().binary);
    let document = read_file(&save(folder.path(), "model/a.gltf", with_image("../textures/skin.png"))).unwrap();
    assert_eq!(document.scene().images[0].bytes.as_deref(), Some(PNG));

    let mut uris = vec!["../private/notes.png", "%2E%2E/private/notes.png", private.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&private, folder.path().join("model/link.png")).unwrap();
        uris.extend(["link.png", "absent/../link.png"]);
    }
    let allowed = ReadOptions { allowed_folders: vec![folder.path().join("private")] };
    for text in uris.iter().flat_map(|uri| [with_buffer(uri), with_image(uri)]) {
        let path = save(folder.path(), "model/a.gltf", text);
        let help = rigbake_gltf::read_with(
            &path,
            &ReadOptions::default(),
            &Default::default(),
            &crate::fixture::as_flag,
            &mut Vec::new(),
        )
        .unwrap_err()
        .help();
        assert!(help.ends_with(&format!("--allow-path {}", absolute(&folder.path().join("private")).display())));
        assert!(read(&path, &allowed, &mut Vec::new()).is_ok());
    }
}

#[test]
fn images_are_embedded_in_a_glb_and_still_found_from_a_gltf() {
    let folder = tempfile::tempdir().unwrap();
    save(folder.path(), "model/my skin#1.png", PNG);
    let document = read_file(&save(folder.path(), "model/a.gltf", with_image("my%20skin%231.png"))).unwrap();
    let embedded = output(&document, document.scene());
    assert_eq!(embedded.json["images"], json!([{ "mimeType": "image/png", "bufferView": 1 }]));
    assert_eq!(embedded.document.scene(), document.scene());

    let name = Path::new("out/deep/b.gltf");
    let text = encode(&document, document.scene(), &folder.path().join(name)).unwrap();
    assert!(String::from_utf8_lossy(&text).contains("\"../../model/my%20skin%231.png\""));
    assert_eq!(read_file(&save(folder.path(), name.to_str().unwrap(), text)).unwrap().scene(), document.scene());
}
