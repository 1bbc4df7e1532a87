//! From a changed scene to the bytes of a file.

mod clips;
mod declarations;
mod edits;
mod gather;
mod images;
mod layout;
mod lean;
mod losses;
mod meshes;
mod meshopt;
mod nodes;
mod packing;
mod pool;
mod prune;
mod repack;
mod slots;
mod sparse;
mod topology;

use std::path::Path;

use rigbake_files::{absolute, plain_text};
use rigbake_scene::Scene;
use serde_json::Value;

pub use self::edits::{Edits, merge_json};
pub use self::losses::Loss;
use self::pool::AccessorPool;
use crate::error::Written;
use crate::extensions::{LIGHTS, MESHOPT};
use crate::json::Json;
use crate::json::patch::{self, member, set, set_list};
use crate::{Document, GltfError, bevy, glb, properties, references, uri, vrm};

/// What the name of a model ends in. All but `gltf` are binary.
#[doc(hidden)]
pub const MODEL_EXTENSIONS: [&str; 4] = ["glb", "gltf", "vrm", "vrma"];

/// The ways in which [`encode_with`] may shrink a file. None moves any vertex or changes any key.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Compression {
    /// Stores new vertices, morph targets and keys as integers, or through a filter of `meshopt`, when that holds
    /// them exactly: KHR_mesh_quantization.
    pub quantize: bool,
    /// Compresses vertices, indices and keys: EXT_meshopt_compression.
    pub meshopt: bool,
    /// Stores the model's own meshes anew too, and shortens the JSON. A skin may take over its meshes' scale, and a
    /// triangle may start at another corner.
    #[doc(hidden)]
    pub repack: bool,
    /// With `repack`, joins the equal vertices of a triangle list that has no indices, and may reorder triangles.
    #[doc(hidden)]
    pub weld: bool,
}

/// What will load a file, which decides how much of the input's form is kept.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loader {
    /// What has not changed stays as it was.
    Any,
    /// One engine. A pointer to a node's transform or weights becomes an ordinary channel, which they all play.
    Engine,
    /// As `Engine`. Draco and quantized meshes are also unpacked, and the file must pass Bevy's parser.
    Bevy,
}

/// The bytes of one file for `destination`, which ends in `.glb`, `.gltf`, `.vrm` or `.vrma`. Nothing is written.
///
/// `scene` is a changed clone of the document's scene: apart from clips, what it had keeps its index. Only the
/// differences are patched into the document.
pub fn encode(document: &Document, scene: &Scene, destination: &Path) -> Result<Vec<u8>, GltfError> {
    encode_with(document, scene, destination, Compression::default())
}

/// As [`encode`], with extensions that a reader of the file will need.
pub fn encode_with(
    document: &Document,
    scene: &Scene,
    destination: &Path,
    compression: Compression,
) -> Result<Vec<u8>, GltfError> {
    encode_for(document, scene, destination, compression, Loader::Any)
}

/// As [`encode_with`], in the form that a loader needs.
#[doc(hidden)]
pub fn encode_for(
    document: &Document,
    scene: &Scene,
    destination: &Path,
    compression: Compression,
    loader: Loader,
) -> Result<Vec<u8>, GltfError> {
    encode_edited(document, scene, &Edits::default(), destination, compression, loader).map(|(bytes, _)| bytes)
}

/// As [`encode_for`], with changes beyond the scene's. It also gives a note for whatever could not be left out.
#[doc(hidden)]
pub fn encode_edited(
    document: &Document,
    scene: &Scene,
    edits: &Edits,
    destination: &Path,
    compression: Compression,
    loader: Loader,
) -> Result<(Vec<u8>, Vec<String>), GltfError> {
    let is_binary = match destination.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if MODEL_EXTENSIONS.iter().any(|known| extension == *known) => extension != "gltf",
        _ => return Err(GltfError::UnknownFormat { path: destination.into() }),
    };
    let folder = absolute(destination.parent().unwrap_or(destination));
    let built = build(document, scene, edits, &folder, is_binary, compression, loader);
    let plain = |problem: String| plain_text(&problem).into();
    let (bytes, notes) =
        built.map_err(|problem| GltfError::Unwritable { path: destination.into(), problem: plain(problem) })?;
    if loader == Loader::Bevy {
        bevy::check(&bytes)
            .map_err(|problem| GltfError::RefusedByBevy { path: destination.into(), problem: plain(problem) })?;
    }
    Ok((bytes, notes.into_iter().map(plain).collect()))
}

fn build(
    document: &Document,
    scene: &Scene,
    edits: &Edits,
    folder: &Path,
    is_binary: bool,
    compression: Compression,
    loader: Loader,
) -> Written<(Vec<u8>, Vec<String>)> {
    let (kept, source) = (&document.json, &document.scene);
    check_nothing_is_removed(source, scene)?;
    let repacked = compression.repack.then(|| repack::repacked(document, scene, compression));
    let scene = repacked.as_ref().unwrap_or(scene);
    // These lists are rebuilt below; an empty one keeps each one's position among the members.
    let rebuilt = ["accessors", "animations", "bufferViews", "buffers", "meshes", "nodes"];
    let members = kept.as_object().into_iter().flatten().map(|(key, value)| {
        (key.clone(), if rebuilt.contains(&key.as_str()) { Value::Array(Vec::new()) } else { value.clone() })
    });
    let mut root = Value::Object(members.collect());
    let mut pool = AccessorPool::new(document, compression, loader);

    let exported = nodes::write(&mut root, document, scene, &mut pool)?;
    set_list(&mut root, "meshes", each("mesh", &scene.meshes, |_, mesh| meshes::write(mesh, document, &mut pool))?);
    let cameras = each("camera", &scene.cameras, |index, _| document.camera_json(scene, index));
    set_list(&mut root, "cameras", cameras?);
    if scene.lights != source.lights {
        let lights = each("light", &scene.lights, |index, _| document.light_json(scene, index));
        set_list(member(member(&mut root, "extensions"), LIGHTS), "lights", lights?);
    }
    let mut textures = images::Textures::new(kept);
    let materials = each("material", &scene.materials, |index, material| {
        let old = source.materials.get(index);
        properties::material(&kept["materials"][index], old, material, &mut |image| textures.of(image))
    });
    let materials = materials?;
    let described = kept["extensions"]["VRM"]["materialProperties"].items().len();
    vrm::add_material_entries(
        &mut root,
        materials.get(described..).filter(|_| described > 0).unwrap_or_default(),
        false,
    );
    set_list(&mut root, "materials", materials);
    set_list(&mut root, "textures", textures.list);
    let images = each("image", &scene.images, |index, image| {
        images::write(index, image, document, folder, is_binary, &mut pool)
    });
    set_list(&mut root, "images", images?);
    references::check_content(&root).map_err(|fault| fault.describe(&root))?;
    clips::write(&mut root, document, scene, edits, &exported, &mut pool)?;
    for (&node, extras) in edits.node_extras.iter().filter(|(node, _)| exported[**node].is_some()) {
        edits::add_extras(&mut root["nodes"][node], extras);
    }
    let notes = prune::prune(&mut root, edits, &document.unknown);
    nodes::close_gaps(&mut root);

    let (binary, fallback) = layout::write(&mut root, document, pool);
    write_buffer(&mut root, kept, &binary, fallback, is_binary);
    declarations::write(&mut root, compression, loader);
    if compression.repack {
        lean::shorten(&mut root, document.unknown.is_present);
    }
    let mut text = serde_json::to_vec(&root).map_err(|error| error.to_string())?;
    if is_binary {
        return Ok((glb::join(&text, &binary).ok_or("a .glb file holds at most 4 GiB")?, notes));
    }
    text.push(b'\n');
    Ok((text, notes))
}

fn check_nothing_is_removed(source: &Scene, scene: &Scene) -> Written<()> {
    let counts = |of: &Scene| {
        let Scene { nodes, meshes, skins, cameras, lights, materials, images, clips: _ } = of;
        [nodes.len(), meshes.len(), skins.len(), cameras.len(), lights.len(), materials.len(), images.len()]
    };
    if counts(source).iter().zip(counts(scene)).any(|(before, after)| after < *before) {
        return Err("only clips can be removed from a model".into());
    }
    Ok(())
}

fn write_buffer(root: &mut Value, kept: &Value, binary: &[u8], fallback: Option<Value>, is_binary: bool) {
    let others = kept["buffers"][0].as_object().into_iter().flatten().filter(|(key, _)| *key != "uri");
    let mut buffer = Value::Object(others.map(|(key, value)| (key.clone(), value.clone())).collect());
    MESHOPT.iter().for_each(|name| patch::remove_extension(&mut buffer, name));
    patch::merge_extras(&mut buffer, kept["buffers"].items().iter().skip(1).map(|other| other["extras"].clone()));
    set(&mut buffer, "byteLength", binary.len());
    set(&mut buffer, "uri", (!is_binary).then(|| uri::of_data(binary)));
    set_list(
        root,
        "buffers",
        if binary.is_empty() { Vec::new() } else { [buffer].into_iter().chain(fallback).collect() },
    );
}

/// Writes every item of a list, and says which one failed.
fn each<'a, T>(
    noun: &str,
    items: &'a [T],
    mut write: impl FnMut(usize, &'a T) -> Written<Value>,
) -> Written<Vec<Value>> {
    let items = items.iter().enumerate();
    items.map(|(index, item)| write(index, item).map_err(|problem| format!("{noun} {index}: {problem}"))).collect()
}
