//! Writes images, embedded or as relative URIs, and the textures that use them.

use std::collections::HashMap;
use std::path::Path;

use rigbake_scene::Image;
use serde_json::{Value, json};

use super::Written;
use super::pool::AccessorPool;
use crate::json::Json;
use crate::json::patch::{patched, set};
use crate::{Document, media_type, uri};

/// `folder` is the output's.
pub(super) fn write<'a>(
    index: usize,
    image: &'a Image,
    document: &Document,
    folder: &Path,
    is_binary: bool,
    pool: &mut AccessorPool<'a>,
) -> Written<Value> {
    let (kept, old) = (&document.json["images"][index], document.scene.images.get(index));
    let old_name = old.and_then(|old| old.name.as_ref());
    let mut json = patched(kept, &json!({ "name": old_name }), &json!({ "name": image.name }));
    let found_type = image.bytes.as_deref().and_then(media_type::of_image);
    let embedded_type = if old.is_some_and(|old| old.bytes == image.bytes) {
        found_type.or(kept["mimeType"].as_str()).filter(|_| is_binary && kept.get("bufferView").is_none())
    } else {
        let core_type = found_type.filter(|found| matches!(*found, "image/png" | "image/jpeg"));
        Some(core_type.ok_or("it is neither a PNG nor a JPEG")?)
    };
    if let Some((bytes, media_type)) = image.bytes.as_deref().zip(embedded_type) {
        set(&mut json, "uri", Value::Null);
        set(&mut json, "mimeType", media_type);
        set(&mut json, "bufferView", pool.whole_view(bytes));
    } else if let Some(Some(file)) = document.image_files.get(index) {
        set(&mut json, "uri", uri::relative(file, folder));
        if let Some(found) = found_type.filter(|_| kept.get("mimeType").is_some()) {
            set(&mut json, "mimeType", found);
        }
    }
    Ok(json)
}

/// The textures, with one more for each image that a material newly uses.
pub(super) struct Textures {
    pub(super) list: Vec<Value>,
    by_image: HashMap<usize, usize>,
}

impl Textures {
    pub(super) fn new(kept: &Value) -> Self {
        let list = kept["textures"].items().to_vec();
        let plain = list.iter().enumerate().filter(|(_, texture)| texture.as_object().is_some_and(|it| it.len() == 1));
        let by_image = plain.filter_map(|(index, texture)| Some((texture["source"].unsigned().ok()?, index))).collect();
        Self { list, by_image }
    }

    pub(super) fn of(&mut self, image: usize) -> usize {
        *self.by_image.entry(image).or_insert_with(|| {
            self.list.push(json!({ "source": image }));
            self.list.len() - 1
        })
    }
}
