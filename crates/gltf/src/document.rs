//! A model as it was read, which the writer patches.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use glam::DAffine3;
use rigbake_scene::{Node, NodeId, Scene};
use serde_json::{Value, json};

use crate::accessor::{Semantic, SourceArray, Spans, is_quantized};
use crate::error::Written;
use crate::extensions::{self, UnknownExtensions};
use crate::json::Json;
use crate::json::select::select;
use crate::{pointer, properties};

/// A model as it was read: its JSON, its bytes and the scene that they describe.
#[derive(Clone)]
pub struct Document {
    pub(crate) json: Value,
    pub(crate) storage: Storage,
    /// For each accessor.
    pub(crate) spans: Vec<Spans>,
    pub(crate) source_arrays: Vec<SourceArray>,
    /// For each image, the file that it names, whether or not that exists.
    pub(crate) image_files: Vec<Option<PathBuf>>,
    /// By node, the transforms of its GPU instances.
    pub(crate) instances: BTreeMap<usize, Arc<[DAffine3]>>,
    pub(crate) unknown: UnknownExtensions,
    /// What `json` describes. Writing patches in whatever differs from it.
    pub(crate) scene: Scene,
    pub(crate) foreign: Option<ForeignScene>,
    pub(crate) warnings: Vec<String>,
    pub(crate) imports: Option<Imports>,
}

/// A scene that did not come from glTF, and so is nowhere in the JSON.
#[derive(Clone)]
pub(crate) struct ForeignScene {
    pub(crate) scene: Scene,
    /// How many nodes it had before any import.
    pub(crate) own_nodes: usize,
    /// False for a format that does not say which way is up.
    pub(crate) is_y_up: bool,
}

/// What writing must know of a document that others were imported into.
#[derive(Clone)]
pub(crate) struct Imports {
    /// How many nodes it had before. Its `scenes` list only these.
    pub(crate) own_nodes: usize,
    /// Imported roots that their model's default scene did not show.
    pub(crate) hidden_roots: BTreeSet<NodeId>,
}

/// The bytes of every buffer view, uncompressed.
#[derive(Clone, Default)]
pub(crate) struct Storage {
    pub(crate) blobs: Vec<Vec<u8>>,
    pub(crate) views: Vec<View>,
}

#[derive(Clone)]
pub(crate) struct View {
    pub(crate) blob: usize,
    pub(crate) range: Range<usize>,
    pub(crate) stride: Option<usize>,
}

impl Storage {
    pub(crate) fn bytes(&self, view: usize) -> &[u8] {
        let view = &self.views[view];
        &self.blobs[view.blob][view.range.clone()]
    }
}

impl Document {
    /// A document with nothing in it, for a script that starts from no model.
    pub fn empty() -> Self {
        Self {
            json: json!({ "asset": { "version": "2.0", "generator": "Rigbake" } }),
            storage: Storage::default(),
            spans: Vec::new(),
            source_arrays: Vec::new(),
            image_files: Vec::new(),
            instances: BTreeMap::new(),
            unknown: UnknownExtensions::default(),
            scene: Scene::default(),
            foreign: None,
            warnings: Vec::new(),
            imports: None,
        }
    }

    /// A document for a scene that was read from another format. Its JSON is empty, so all of the scene is written.
    ///
    /// The scene's indices must be valid. `warnings` are its reader's.
    #[doc(hidden)]
    pub fn from_scene(mut scene: Scene, warnings: Vec<String>) -> Self {
        // A `source` is an index into JSON that this document does not have.
        scene.meshes.iter_mut().for_each(|mesh| mesh.source = None);
        for clip in &mut scene.clips {
            clip.source = None;
            clip.channels.iter_mut().for_each(|channel| channel.source = None);
        }
        Self {
            foreign: Some(ForeignScene { own_nodes: scene.nodes.len(), is_y_up: true, scene }),
            warnings,
            ..Self::empty()
        }
    }

    /// The same, for a format that does not say which way is up.
    #[doc(hidden)]
    pub fn with_unknown_axes(mut self) -> Self {
        self.foreign.iter_mut().for_each(|foreign| foreign.is_y_up = false);
        self
    }

    /// Whether it came from a format that is not glTF.
    #[doc(hidden)]
    pub fn is_foreign(&self) -> bool {
        self.foreign.is_some()
    }

    /// Whether its format says that +y is up.
    #[doc(hidden)]
    pub fn is_y_up(&self) -> bool {
        self.foreign.as_ref().is_none_or(|foreign| foreign.is_y_up)
    }

    /// The scene as it was read. Clone it to change it.
    pub fn scene(&self) -> &Scene {
        self.foreign.as_ref().map_or(&self.scene, |foreign| &foreign.scene)
    }

    /// What was wrong with the file, but not wrong enough to refuse it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The file's `extensionsUsed`.
    pub fn extensions_used(&self) -> Vec<String> {
        extensions::listed(&self.json, "extensionsUsed").map(String::from).collect()
    }

    /// The file's `extensionsRequired`.
    pub fn extensions_required(&self) -> Vec<String> {
        extensions::listed(&self.json, "extensionsRequired").map(String::from).collect()
    }

    /// How many of the scene's first nodes are the loaded model's, and not added or imported.
    #[doc(hidden)]
    pub fn own_nodes(&self) -> usize {
        self.foreign.as_ref().map_or(self.source_nodes(), |foreign| foreign.own_nodes)
    }

    /// How many nodes the JSON had when it was read.
    pub(crate) fn source_nodes(&self) -> usize {
        self.imports.as_ref().map_or(self.scene.nodes.len(), |imports| imports.own_nodes)
    }

    /// The clip and channel of each KHR_animation_pointer that was read as a node's transform or weights.
    #[doc(hidden)]
    pub fn node_pointers(&self) -> BTreeSet<(usize, usize)> {
        let channels = self.scene.clips.iter().enumerate().flat_map(|(index, clip)| {
            let of_nodes = clip.channels.iter().filter(|channel| channel.target.node().is_some());
            of_nodes.filter_map(move |channel| Some((index, channel.source?)))
        });
        let is_pointer = |&(clip, channel): &(usize, usize)| {
            let kept = &self.json.at("animations")[clip].at("channels")[channel];
            kept.at("target").at("path") == "pointer" && pointer::single_weight_node(kept).is_none()
        };
        channels.filter(is_pointer).collect()
    }

    /// The clip and channel of each that has extras, on itself, its target, its sampler or its keys.
    #[doc(hidden)]
    pub fn channels_with_extras(&self) -> BTreeSet<(usize, usize)> {
        let mut found = BTreeSet::new();
        for (clip, animation) in self.json["animations"].items().iter().enumerate() {
            for (index, channel) in animation["channels"].items().iter().enumerate() {
                let sampler = channel.at("sampler").as_index().map_or(&Value::Null, |it| &animation.at("samplers")[it]);
                let keys = sampler.at("output").as_index().map_or(&Value::Null, |it| &self.json.at("accessors")[it]);
                if [channel, channel.at("target"), sampler, keys].iter().any(|it| it.find("extras").is_some()) {
                    found.insert((clip, index));
                }
            }
        }
        found
    }

    /// The meshes whose vertices must be stored as they are: those with Draco or integer positions, which are small
    /// already, and those with an extension that may depend on their numbers.
    #[doc(hidden)]
    pub fn fixed_meshes(&self) -> BTreeSet<usize> {
        let has_extension = |json: &Value| {
            let mut names = json["extensions"].as_object().into_iter().flatten();
            names.any(|(name, _)| name != "KHR_materials_variants" && !name.starts_with("KHR_xmp"))
        };
        let is_fixed = |primitive: &Value| {
            let accessor = |index: &Value| index.unsigned().map_or(&Value::Null, |it| &self.json["accessors"][it]);
            has_extension(primitive)
                || is_quantized(Semantic::Position, accessor(&primitive["attributes"]["POSITION"]))
                || accessor_references(primitive).any(|index| has_extension(accessor(index)))
        };
        let meshes = self.json["meshes"].items().iter().enumerate();
        let fixed = meshes.filter(|(_, mesh)| has_extension(mesh) || mesh["primitives"].items().iter().any(is_fixed));
        fixed.map(|(index, _)| index).collect()
    }

    /// The accessors of the [`fixed_meshes`](Self::fixed_meshes).
    pub(crate) fn fixed_accessors(&self) -> BTreeSet<usize> {
        let primitives =
            self.fixed_meshes().into_iter().flat_map(|mesh| self.json["meshes"][mesh]["primitives"].items());
        primitives.flat_map(accessor_references).filter_map(|index| index.unsigned().ok()).collect()
    }

    /// By node, the transforms of its GPU instances into its space.
    #[doc(hidden)]
    pub fn instances(&self) -> &BTreeMap<usize, Arc<[DAffine3]>> {
        &self.instances
    }

    /// The extension that a pointer would add to a material, and the one that the material has which forbids that.
    #[doc(hidden)]
    pub fn exclusion<'a>(&self, pointer: &'a str) -> Option<(&'a str, &'static str)> {
        let ("/materials", material, path) = pointer::split(pointer)? else { return None };
        let added = path.strip_prefix("extensions/")?.split('/').next()?;
        Some((added, extensions::excluding(&self.json["materials"][material], added)?))
    }

    /// The JSON of one of the cameras of `scene`.
    pub(crate) fn camera_json(&self, scene: &Scene, index: usize) -> Written<Value> {
        let source = self.original(scene, index, self.scene.cameras.len(), |node| node.camera);
        properties::camera(&self.json["cameras"][source], self.scene.cameras.get(source), &scene.cameras[index])
    }

    /// The JSON of one of the lights of `scene`.
    pub(crate) fn light_json(&self, scene: &Scene, index: usize) -> Written<Value> {
        let source = self.original(scene, index, self.scene.lights.len(), |node| node.light);
        let kept = &self.json["extensions"][extensions::LIGHTS]["lights"][source];
        properties::light(kept, self.scene.lights.get(source), &scene.lights[index])
    }

    /// The camera or light whose extras one carries: itself, or the shared one that its node had before.
    fn original(&self, scene: &Scene, index: usize, own: usize, of: fn(&Node) -> Option<usize>) -> usize {
        if index < own {
            return index;
        }
        let mut nodes = scene.nodes.iter().zip(&self.scene.nodes);
        nodes.find_map(|(new, old)| of(old).filter(|_| of(new) == Some(index))).unwrap_or(index)
    }

    /// The rest value of a property that KHR_animation_pointer can animate, or glTF's default for it.
    ///
    /// `scene` is this document's scene or a changed clone. `None` means that there is no such property, or that it
    /// has no finite value, as with the range of a light that has none.
    pub fn pointer_value(&self, scene: &Scene, pointer: &str) -> Option<Vec<f64>> {
        pointer::value(&self.json, &self.scene, scene, pointer)
    }
}

/// Where a primitive names the accessors of its attributes, morph targets and indices.
fn accessor_references(primitive: &Value) -> impl Iterator<Item = &Value> {
    ["attributes/*", "targets/*/*", "indices"].into_iter().flat_map(|path| select(primitive, path))
}

impl std::fmt::Debug for Document {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Document").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
