//! Images with no data or of another type than they say, and textures that name no image.

use serde_json::{Value, json};

use super::sweep::{Mender, Verdict};
use crate::document::Storage;
use crate::json::Json;
use crate::json::patch::{push, set};
use crate::json::select::{select, select_mut};
use crate::media_type;
use crate::read::context::Context;
use crate::uri;

/// Where white does not mean "no effect".
const NOT_FOR_WHITE: [&str; 4] = [
    "materials/*/emissiveTexture",
    "materials/*/normalTexture",
    "materials/*/extensions/*/*NormalTexture",
    "materials/*/extensions/*/anisotropyTexture",
];

/// One white pixel. glTF allows a texture with no image, but engines do not load it.
const BLANK: &str = "data:image/png;base64,\
    iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";

/// For each texture, whether it names an image.
pub(super) fn have_sources(root: &Value) -> Vec<bool> {
    root["textures"].items().iter().map(|texture| sources(texture).next().is_some()).collect()
}

fn sources(texture: &Value) -> impl Iterator<Item = &Value> {
    select(texture, "source").into_iter().chain(select(texture, "extensions/*/source"))
}

/// Gives a white pixel to each texture that has lost its only image.
pub(super) fn replace_lost_sources(root: &mut Value, had_sources: &[bool]) {
    let is_lost: Vec<_> = have_sources(root).into_iter().zip(had_sources).map(|(has, had)| *had && !has).collect();
    if is_lost.contains(&true) {
        let blank = push(root, "images", json!({ "uri": BLANK }));
        let lost = select_mut(root, "textures/*").into_iter().zip(is_lost).filter(|(_, is_lost)| *is_lost);
        lost.for_each(|(texture, _)| set(texture, "source", blank));
    }
}

pub(in crate::read) fn images(root: &mut Value, storage: &Storage, context: &mut Context) {
    let mender = &mut Mender { root, context };
    mender.sweep("images/*", |image| {
        let Some(problem) = missing_data(image, storage) else { return Verdict::Sound };
        ["bufferView", "mimeType"].into_iter().for_each(|key| set(image, key, Value::Null));
        set(image, "uri", BLANK);
        Verdict::Changed(format!("{problem}, and becomes one white pixel"))
    });
    mender.sweep("images/*", |image| {
        let found = image["bufferView"].unsigned().ok().and_then(|view| media_type::of_image(storage.bytes(view)));
        let Some(found) = found.filter(|found| image["mimeType"] != *found) else { return Verdict::Sound };
        set(image, "mimeType", found);
        Verdict::Changed(format!("holds {found}, which becomes its mimeType"))
    });

    let root = &*mender.root;
    let is_blank = |source: &Value| source.unsigned().is_ok_and(|image| root["images"][image]["uri"] == BLANK);
    let is_white = |texture: &Value| sources(texture).next().is_some() && sources(texture).all(is_blank);
    let is_white: Vec<_> = root["textures"].items().iter().map(is_white).collect();
    for path in NOT_FOR_WHITE {
        mender.sweep(path, |used| {
            let is_faulty = used["index"].unsigned().is_ok_and(|texture| is_white.get(texture) == Some(&true));
            Verdict::remove_if(is_faulty, "uses a texture with no image")
        });
    }
    mender.sweep("extensions/EXT_lights_ies/lights/*/bufferView", |view| {
        Verdict::remove_if(bytes_of(view, storage).is_none(), "names no view that can be read")
    });
}

fn bytes_of<'a>(view: &Value, storage: &'a Storage) -> Option<&'a [u8]> {
    let view = view.unsigned().ok().filter(|view| *view < storage.views.len())?;
    Some(storage.bytes(view)).filter(|bytes| !bytes.is_empty())
}

/// Why an image can never be shown. A file that is missing may yet turn up, so its name is kept.
fn missing_data(image: &Value, storage: &Storage) -> Option<&'static str> {
    match (image.get("bufferView"), image["uri"].as_str()) {
        (Some(view), _) => match bytes_of(view, storage) {
            Some(bytes) => media_type::is_mislabelled(bytes, image["mimeType"].as_str()).then_some("is not an image"),
            None => Some("names no view that can be read"),
        },
        (None, Some(uri)) => {
            let data = uri.strip_prefix("data:")?;
            match uri::decode_data(data) {
                Some(bytes) => {
                    media_type::is_mislabelled(&bytes, data.split([';', ',']).next()).then_some("is not an image")
                }
                None => Some("has a malformed data URI"),
            }
        }
        (None, None) => Some("has no data"),
    }
}
