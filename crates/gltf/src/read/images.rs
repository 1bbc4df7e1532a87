//! Loads each image's bytes, undecoded. One that is missing is only a warning.

use std::path::PathBuf;

use rigbake_scene::Image;
use serde_json::Value;

use super::context::Context;
use crate::document::Storage;
use crate::json::{Checked, Json};
use crate::media_type;
use crate::uri::{self, Resource};

/// The images, and the file that each names.
pub(super) fn read(
    root: &Value,
    storage: &Storage,
    context: &mut Context,
) -> Checked<(Vec<Image>, Vec<Option<PathBuf>>)> {
    let image = |(index, json): (usize, &Value)| {
        let (bytes, file) = match json.unsigned_at("bufferView")? {
            Some(view) => (Ok(storage.bytes(view).to_vec()), None),
            None => fetch(json, context)?,
        };
        if let Err(problem) = &bytes {
            context.warn(format!("/images/{index} is left as it is: {problem}"));
        }
        if file.is_some() && bytes.as_ref().is_ok_and(|it| media_type::is_mislabelled(it, json["mimeType"].as_str())) {
            context.warn(format!("/images/{index} is left as it is: {} is in no format that glTF has", json["uri"]));
        }
        let bytes = bytes.ok();
        context.reserve(bytes.as_ref().map_or(0, Vec::len), 1, json)?;
        Ok((Image { name: json.name(), bytes: bytes.map(Into::into) }, file))
    };
    root.objects("images")?.iter().enumerate().map(image).collect()
}

/// An image's bytes, or why there are none.
type Fetched = Result<Vec<u8>, String>;

fn fetch(image: &Value, context: &mut Context) -> Checked<(Fetched, Option<PathBuf>)> {
    let Some(uri) = image.get("uri") else { return Ok((Err("it has no URI".into()), None)) };
    Ok(match uri::resolve(uri.text()?, &context.folder) {
        Resource::Data(bytes) => (bytes.ok_or_else(|| "its data URI is malformed".into()), None),
        Resource::Network => (Err(format!("{uri} is on a network, and Rigbake fetches nothing")), None),
        Resource::File(file) => {
            let bytes = context.load(&file).map_err(|error| error.to_string());
            // Textures may come from any folder. Other files may not, or a model could copy them into the output.
            if bytes.as_ref().is_ok_and(|bytes| media_type::of_image(bytes).is_none())
                && let Some(fault) = context.outside_allowed_folders(&file, uri)
            {
                return Err(fault);
            }
            (bytes, Some(file))
        }
    })
}
