use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;

use rigbake_scene::Scene;
use serde_json::{Value, json};

use crate::accessor::{Origin, Spans};
use crate::extensions::{self, Unknown};

/// A model as it was read: its JSON, its bytes and the scene that they describe.
#[derive(Clone)]
pub struct Document {
    pub(crate) json: Value,
    pub(crate) storage: Storage,
    /// For each accessor.
    pub(crate) spans: Vec<Spans>,
    pub(crate) origins: Vec<Origin>,
    /// For each image, the file that it names, whether or not that exists.
    pub(crate) image_files: Vec<Option<PathBuf>>,
    pub(crate) unknown: Unknown,
    pub(crate) scene: Scene,
    pub(crate) warnings: Vec<String>,
    pub(crate) imports: Option<Imports>,
}

/// What writing must know of a document that others were imported into.
#[derive(Clone)]
pub(crate) struct Imports {
    /// How many nodes it had before. Its `scenes` list only these.
    pub(crate) own_nodes: usize,
    /// Imported roots that their model's default scene did not show.
    pub(crate) unshown: BTreeSet<usize>,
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
            origins: Vec::new(),
            image_files: Vec::new(),
            unknown: Unknown::default(),
            scene: Scene::default(),
            warnings: Vec::new(),
            imports: None,
        }
    }

    /// The scene as it was read. Clone it to change it.
    pub fn scene(&self) -> &Scene {
        &self.scene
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
            self.json["animations"][clip]["channels"][channel]["target"]["path"] == "pointer"
        };
        channels.filter(is_pointer).collect()
    }

    /// The rest value of a property that KHR_animation_pointer can animate, or glTF's default for it.
    ///
    /// `scene` is this document's scene or a changed clone. `None` means that there is no such property, or that it
    /// has no finite value, as with the range of a light that has none.
    pub fn pointer_value(&self, scene: &Scene, pointer: &str) -> Option<Vec<f64>> {
        crate::pointer::value(&self.json, &self.scene, scene, pointer)
    }
}

impl std::fmt::Debug for Document {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Document").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
