use std::fs;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use rigbake_gltf::{Document, GltfError, ReadOptions, encode, read};
use rigbake_scene::Scene;
use serde_json::{Value, json};

pub(crate) const PNG: &[u8] = b"\x89PNG\r\n\x1a\nthe rest is not decoded";
pub(crate) const CORNERS: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];

/// A model under construction.
#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) json: Value,
    pub(crate) binary: Vec<u8>,
}

impl Model {
    pub(crate) fn new() -> Self {
        Self { json: json!({ "asset": { "version": "2.0" } }), binary: Vec::new() }
    }

    /// One node and mesh, with no names, scene, indices or normals.
    pub(crate) fn triangle() -> Self {
        let mut model = Self::new();
        let positions = model.floats("VEC3", &CORNERS);
        model.json["meshes"] = json!([{ "primitives": [{ "attributes": { "POSITION": positions } }] }]);
        model.json["nodes"] = json!([{ "mesh": 0 }]);
        model
    }

    /// Some of everything. Accessors: 0 positions, 1 indices, 2 joints, 3 weights, 4 offsets, 5 inverse binds,
    /// 6 times, 7 translations, 8 rotations, 9 morph weights.
    pub(crate) fn character() -> Self {
        let mut model = Self::triangle();
        model.accessor(&[0, 1, 2], json!({ "componentType": 5121, "count": 3, "type": "SCALAR" }));
        model.accessor(&[0, 1, 0, 0].repeat(3), json!({ "componentType": 5121, "count": 3, "type": "VEC4" }));
        model.floats("VEC4", &[0.5, 0.5, 0.0, 0.0].repeat(3));
        model.floats("VEC3", &[0.25; 9]);
        model.floats("MAT4", &glam::Mat4::IDENTITY.to_cols_array().repeat(2));
        model.floats("SCALAR", &[0.0, 1.0]);
        model.floats("VEC3", &[0.0, 0.0, 0.0, 1.0, 2.0, 3.0]);
        model.floats("VEC4", &[0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0]);
        model.floats("SCALAR", &[0.0, 0.75]);
        let image = model.view(PNG);
        let rest = json!({
            "extensionsUsed": ["KHR_lights_punctual", "KHR_animation_pointer"],
            "extensions": { "KHR_lights_punctual": { "lights": [{ "type": "spot", "spot": {} }] } },
            "scene": 0,
            "scenes": [{ "nodes": [0, 1] }],
            "nodes": [
                { "mesh": 0, "skin": 0, "weights": [0.5] },
                { "name": "hip", "children": [3, 2], "rotation": [0, 0, 0, 1] },
                { "name": "knee", "camera": 0, "translation": [0, 1, 0] },
                {
                    "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 4, 5, 6, 1],
                    "extensions": { "KHR_lights_punctual": { "light": 0 } },
                },
            ],
            "meshes": [{ "weights": [0], "extras": { "targetNames": ["smile"] }, "primitives": [{
                "attributes": { "POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3 },
                "indices": 1, "material": 0, "targets": [{ "POSITION": 4 }],
            }] }],
            "skins": [{ "joints": [1, 2], "inverseBindMatrices": 5, "skeleton": 1 }],
            "cameras": [{ "type": "perspective", "perspective": { "yfov": 0.7, "znear": 0.1 } }],
            "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0.25 } }],
            "textures": [{ "source": 0 }],
            "images": [{ "bufferView": image, "mimeType": "image/png" }],
            "animations": [{
                "name": "walk",
                "samplers": [{ "input": 6, "output": 7 }, { "input": 6, "output": 8 }, { "input": 6, "output": 9 }],
                "channels": [
                    { "sampler": 0, "target": { "node": 2, "path": "translation" } },
                    { "sampler": 1, "target": pointer_target("/nodes/1/rotation") },
                    { "sampler": 2, "target": { "node": 0, "path": "weights" } },
                    { "sampler": 0, "target": pointer_target("/materials/0/emissiveFactor") },
                ],
            }],
        });
        model.json.as_object_mut().unwrap().extend(rest.as_object().unwrap().clone());
        model
    }

    pub(crate) fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub(crate) fn view(&mut self, bytes: &[u8]) -> usize {
        let offset = self.binary.len();
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.json["buffers"] = json!([{ "byteLength": self.binary.len() }]);
        self.push("bufferViews", json!({ "buffer": 0, "byteOffset": offset, "byteLength": bytes.len() }))
    }

    pub(crate) fn accessor(&mut self, bytes: &[u8], mut json: Value) -> usize {
        json["bufferView"] = self.view(bytes).into();
        self.push("accessors", json)
    }

    pub(crate) fn floats(&mut self, shape: &str, values: &[f32]) -> usize {
        let width = if shape == "MAT4" { 16 } else { shape[3..].parse().unwrap_or(1) };
        let mut json = json!({ "componentType": 5126, "count": values.len() / width, "type": shape });
        if values.iter().all(|value| value.is_finite()) {
            for (key, pick) in [("min", f32::min as fn(f32, f32) -> f32), ("max", f32::max)] {
                json[key] = (0..width).map(|lane| values[lane..].iter().copied().step_by(width).reduce(pick)).collect();
            }
        }
        self.accessor(bytemuck::cast_slice(values), json)
    }

    /// Sets the value at a JSON pointer, adding the objects on the way.
    pub(crate) fn with(mut self, pointer: &str, value: Value) -> Self {
        *pointer[1..].split('/').fold(&mut self.json, |parent, step| match step.parse::<usize>() {
            Ok(index) => &mut parent[index],
            Err(_) => &mut parent[step],
        }) = value;
        self
    }

    pub(crate) fn glb(&self) -> Vec<u8> {
        let mut text = self.json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [*b"glTF", word(2), word(28 + text.len() + self.binary.len()), word(text.len()), *b"JSON"];
        [header.as_flattened(), &text, &word(self.binary.len()), b"BIN\0", &self.binary].concat()
    }

    pub(crate) fn gltf(&self) -> String {
        let uri = format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(&self.binary));
        self.clone().with("/buffers/0/uri", uri.into()).json.to_string()
    }

    pub(crate) fn read(&self) -> Document {
        read_bytes(&self.glb()).unwrap()
    }

    pub(crate) fn error(&self) -> String {
        read_bytes(&self.glb()).unwrap_err().to_string()
    }
}

pub(crate) fn pointer_target(pointer: &str) -> Value {
    json!({ "path": "pointer", "extensions": { "KHR_animation_pointer": { "pointer": pointer } } })
}

pub(crate) fn save(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

/// Names a setting as the command line does.
pub(crate) fn as_flag(setting: &str, value: &str) -> String {
    format!("--{} {value}", setting.replace('_', "-"))
}

pub(crate) fn read_file(path: &Path) -> Result<Document, GltfError> {
    read(path, &ReadOptions::default(), &mut Vec::new())
}

/// The file is called `model.gltf`, whatever it holds.
pub(crate) fn read_bytes(bytes: &[u8]) -> Result<Document, GltfError> {
    let folder = tempfile::tempdir().unwrap();
    read_file(&save(folder.path(), "model.gltf", bytes))
}

/// An encoded GLB, taken apart and read again.
pub(crate) struct Output {
    pub(crate) bytes: Vec<u8>,
    pub(crate) json: Value,
    pub(crate) document: Document,
}

pub(crate) fn output(document: &Document, scene: &Scene) -> Output {
    taken_apart(encode(document, scene, Path::new("out.glb")).unwrap())
}

pub(crate) fn taken_apart(bytes: Vec<u8>) -> Output {
    let length: u32 = bytemuck::pod_read_unaligned(&bytes[12..16]);
    let json = serde_json::from_slice(&bytes[20..][..length as usize]).unwrap();
    Output { json, document: read_bytes(&bytes).unwrap(), bytes }
}

/// Changes a clone of the document's scene, and writes it.
pub(crate) fn edited(document: &Document, change: impl FnOnce(&mut Scene)) -> (Scene, Output) {
    let mut scene = document.scene().clone();
    change(&mut scene);
    let output = output(document, &scene);
    (scene, output)
}

impl Output {
    /// The accessor whose index is at a JSON pointer.
    pub(crate) fn accessor(&self, pointer: &str) -> &Value {
        &self.json["accessors"][self.json.pointer(pointer).unwrap().as_u64().unwrap() as usize]
    }

    pub(crate) fn count(&self, list: &str) -> usize {
        self.json[list].as_array().map_or(0, Vec::len)
    }
}
