//! Images with no data or of another type than they say, and the textures that then show nothing.

use serde_json::Value;

use super::materials::TEXTURE_USES;
use super::sweep::{Mender, Verdict};
use crate::document::Storage;
use crate::json::Json;
use crate::json::patch::set;
use crate::json::select::select;
use crate::media_type;
use crate::read::context::Context;
use crate::uri;

/// One white pixel. It keeps later images at their indices.
const BLANK: &str = "data:image/png;base64,\
    iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";

pub(in crate::read) fn images(root: &mut Value, storage: &Storage, context: &mut Context) {
    let mender = &mut Mender { root, context };
    let mut is_blank = Vec::new();
    mender.sweep("images/*", |image| {
        let problem = missing_data(image, storage);
        is_blank.push(problem.is_some());
        let Some(problem) = problem else { return Verdict::Sound };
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

    // A texture that only an extension fills may have no source at all.
    let shows_nothing = |texture: &Value| {
        let sources = select(texture, "source").into_iter().chain(select(texture, "extensions/*/source"));
        let mut images = sources.filter_map(|source| source.unsigned().ok()).peekable();
        (images.peek().is_some() || texture.get("extensions").is_none())
            && images.all(|image| is_blank.get(image) == Some(&true))
    };
    let is_empty: Vec<_> = mender.root["textures"].items().iter().map(shows_nothing).collect();
    for path in TEXTURE_USES {
        mender.sweep(path, |used| {
            let is_faulty = used["index"].unsigned().is_ok_and(|texture| is_empty.get(texture) == Some(&true));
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
        (None, Some(uri)) => uri::is_malformed_data(uri).then_some("has a malformed data URI"),
        (None, None) => Some("has no data"),
    }
}
