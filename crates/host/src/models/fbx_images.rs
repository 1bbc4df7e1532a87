//! Finds the images of an FBX file. As with a glTF, an image may be in any folder, and nothing else is ever copied.

use std::path::{Path, PathBuf};

use rigbake_files::{MemoryFiles, absolute, plain_text};
use rigbake_import::Fbx;
use rigbake_scene::limits;

/// Where exporters and asset packs put images, from the model's folder.
const USUAL_FOLDERS: [&str; 4] = ["textures", "Textures", "../textures", "../Textures"];

/// Loads each image, and takes those that glTF cannot hold off their materials. Gives a warning for each of those.
pub(super) fn load(fbx: &mut Fbx, model: &Path, files: &MemoryFiles, touched: &mut Vec<PathBuf>) -> Vec<String> {
    let (folder, mut warnings) = (absolute(model.parent().unwrap_or(model)), Vec::new());
    let mut new_indices = Vec::new();
    for (mut image, paths) in std::mem::take(&mut fbx.scene.images).into_iter().zip(&fbx.image_paths) {
        let name = image.name.clone().unwrap_or_default();
        let beside = format!("{}.fbm", model.file_stem().unwrap_or_default().display());
        let usual = USUAL_FOLDERS.into_iter().chain([beside.as_str()]).map(|within| format!("{within}/{name}"));
        // A path that starts with two slashes is on a network.
        let candidates = paths.iter().cloned().chain(usual).filter(|path| !path.starts_with("//"));
        let mut found = candidates.map(|path| absolute(&folder.join(path))).filter_map(|file| {
            touched.push(file.clone());
            files.read(&file, limits::FILE_BYTES).ok()
        });
        image.bytes = image.bytes.take().or_else(|| found.next().map(Into::into));
        let is_core = image
            .bytes
            .as_ref()
            .is_some_and(|bytes| bytes.starts_with(b"\x89PNG") || bytes.starts_with(b"\xff\xd8\xff"));
        new_indices.push(is_core.then_some(fbx.scene.images.len()));
        let problem = match &image.bytes {
            _ if is_core => {
                fbx.scene.images.push(image);
                continue;
            }
            Some(_) => "is neither a PNG nor a JPEG. Save it as one, and point the material at that",
            None => "was not found. Put it beside the model",
        };
        warnings.push(
            plain_text(&format!("{}: the texture {name:?} is left out, since it {problem}", model.display())).into(),
        );
    }
    for material in &mut fbx.scene.materials {
        let texture = material.base_color_texture.take();
        material.base_color_texture = texture
            .and_then(|texture| Some(rigbake_scene::TextureUse { image: new_indices[texture.image]?, ..texture }));
    }
    warnings
}
