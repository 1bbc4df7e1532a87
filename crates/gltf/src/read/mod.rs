//! From a file to a checked document. What can be mended is mended and every index is checked first,
//! so later steps use them freely.

mod accessors;
mod arrays;
mod buffers;
mod cameras;
mod clips;
mod context;
mod draco;
mod images;
mod instances;
mod lights;
mod materials;
mod meshes;
mod meshopt;
mod needs;
mod nodes;
mod repair;
mod signature;
mod single_weights;
mod skins;
mod weights;

use std::path::{Path, PathBuf};

use rigbake_files::{MemoryFiles, absolute, decode_text};
use rigbake_scene::{Scene, limits};
use serde_json::Value;

use self::arrays::Arrays;
use self::context::Context;
use self::needs::Needs;
pub use self::signature::looks_like_gltf;
use crate::error::{INVALID_HELP, Spell, spell_plainly};
use crate::extensions::{LIGHTS, UnknownExtensions};
use crate::json::{Checked, Json};
use crate::{Document, GltfError, glb, references};

/// What [`read`] may do.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// Folders, besides the model's own, that it may take any file from.
    pub allowed_folders: Vec<PathBuf>,
}

/// Reads a `.gltf` or `.glb` file, or a `.vrm` or `.vrma`, whatever its name.
///
/// `touched` receives every file that was read or looked for, also on failure.
pub fn read(path: &Path, options: &ReadOptions, touched: &mut Vec<PathBuf>) -> Result<Document, GltfError> {
    read_with(path, options, &MemoryFiles::default(), &spell_plainly, touched)
}

/// As [`read`], with files in memory, and the caller's way of naming a setting in an error.
pub fn read_with(
    path: &Path,
    options: &ReadOptions,
    files: &MemoryFiles,
    spell: Spell,
    touched: &mut Vec<PathBuf>,
) -> Result<Document, GltfError> {
    touched.push(absolute(path));
    let file = files.read(path, limits::FILE_BYTES)?;
    let invalid =
        |place, problem, help: &str| GltfError::Content { path: path.into(), place, problem, help: help.into() };
    let chunks = glb::split(&file).map_err(|(at, problem)| invalid(format!("byte {at}"), problem, INVALID_HELP))?;
    // Some exporters pad the JSON chunk with zeros. The parser refuses more than 128 levels.
    let mut json: Value =
        serde_json::from_str(decode_text(&file[chunks.json]).trim_end_matches('\0')).map_err(|error| {
            let place = format!("line {} column {}", error.line(), error.column());
            let problem = error.to_string().replace(&format!(" at {place}"), "");
            if file.starts_with(b"version https://git-lfs") {
                return invalid(place, "this is a Git LFS pointer, not the model".into(), "Run `git lfs pull`.");
            }
            invalid(place, format!("this is not glTF's JSON: {problem}"), INVALID_HELP)
        })?;
    let embedded = chunks.binary.map(|range| (file, range));
    match decode(&mut json, embedded, Context::new(path, options, files, spell, touched)) {
        Ok(document) => Ok(Document { json, ..document }),
        Err(fault) => Err(fault.locate(&json, path)),
    }
}

/// All of a document but its JSON, which is mended on the way.
fn decode(root: &mut Value, embedded: Option<buffers::Embedded>, mut context: Context) -> Checked<Document> {
    repair::json(root, &mut context);
    check_version(root)?;
    let needs = Needs::of(root);
    let mut storage = buffers::read(root, embedded, &needs, &mut context)?;
    let accessors = repair::accessors(root, &storage, &needs, &mut context)?;
    repair::images(root, &storage, &mut context);
    repair::pointers(root, &mut context);
    buffers::fill_empty_views(root, &mut storage);
    references::check(root)?;
    let (images, image_files) = images::read(root, &storage, &mut context)?;
    let mut scene = Scene {
        images,
        materials: each(root, "materials", |material| materials::read(material, root))?,
        cameras: each(root, "cameras", cameras::read)?,
        lights: each(&root["extensions"][LIGHTS], "lights", lights::read)?,
        ..Scene::default()
    };
    let mut arrays = Arrays::new(&accessors, &storage, &mut context);
    let joints_needed;
    (scene.meshes, joints_needed) = meshes::read(root, &mut arrays)?;
    scene.skins = each(root, "skins", |skin| skins::read(skin, &mut arrays))?;
    scene.nodes = nodes::read(root, &scene, &joints_needed, arrays.context)?;
    scene.clips = clips::read(root, &scene, &mut arrays)?;
    let source_arrays = arrays.source_arrays;
    let instances = instances::read(root, &accessors, &storage, &mut context);
    repair::bounds(root, &source_arrays, &accessors, &storage, &mut context);

    let unknown = UnknownExtensions::of(root);
    for name in &unknown.buffer_users {
        context.warn(format!("{name} points straight into a buffer, and may not find its data in the output"));
    }
    let spans = accessors.iter().map(|accessor| accessor.spans).collect();
    Ok(Document {
        json: Value::Null,
        storage,
        spans,
        source_arrays,
        image_files,
        instances,
        unknown,
        scene,
        foreign: None,
        warnings: context.warnings,
        imports: None,
    })
}

fn check_version(root: &Value) -> Checked<()> {
    let version = root.require("asset")?.require("version")?;
    if version.text()?.split('.').next() != Some("2") {
        return Err(version.fault(format!("this is glTF {version}, and only 2 can be read")));
    }
    Ok(())
}

fn each<T>(parent: &Value, key: &str, read: impl FnMut(&Value) -> Checked<T>) -> Checked<Vec<T>> {
    parent.objects(key)?.iter().map(read).collect()
}
