//! Bringing one document into another.

mod json;
mod lists;

use std::collections::BTreeSet;

use rigbake_scene::{Scene, limits};

use self::lists::Offsets;
use crate::Document;
use crate::accessor::Origin;
use crate::document::{Imports, View};
use crate::json::Json;

/// What [`Document::import`] brought in.
#[derive(Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The top nodes of the other model's default scene.
    pub roots: Vec<usize>,
    /// What may not have survived.
    pub warnings: Vec<String>,
}

/// Why a model cannot be imported.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ImportError(String);

impl Document {
    /// Appends all of `other` to this document and to `scene`, which is a changed clone of this document's scene.
    /// What `scene` holds keeps its index. On an error, nothing has changed.
    pub fn import(&mut self, scene: &mut Scene, other: &Document) -> Result<Imported, ImportError> {
        let bytes: usize = self.storage.blobs.iter().chain(&other.storage.blobs).map(Vec::len).sum();
        if bytes as u64 > limits::DECODED_BYTES || scene.nodes.len() + other.scene.nodes.len() > limits::NODES {
            let (nodes, bytes) = (limits::NODES, limits::DECODED_BYTES);
            return Err(ImportError(format!("the scene would pass the limit of {nodes} nodes or {bytes} bytes")));
        }
        let own_nodes = self.scene.nodes.len();
        self.hold_places(scene).map_err(ImportError)?;
        let offsets = Offsets::after(&self.scene);
        let warnings = json::append(&mut self.json, other);
        self.append_storage(other);
        let moved = offsets.moved(&other.scene);
        lists::append(&mut self.scene, moved.clone());
        lists::append(scene, moved);

        let listed = other.json["scenes"].items().get(other.json["scene"].whole().unwrap_or(0));
        let listed: Option<BTreeSet<_>> =
            listed.map(|scene| scene["nodes"].items().iter().filter_map(|node| node.whole().ok()).collect());
        let tops = (0..other.scene.nodes.len()).filter(|&node| other.scene.nodes[node].parent.is_none());
        let (roots, unshown): (Vec<_>, Vec<_>) = tops
            .map(|node| node + offsets.nodes)
            .partition(|node| listed.as_ref().is_none_or(|listed| listed.contains(&(node - offsets.nodes))));
        self.imports.get_or_insert(Imports { own_nodes, unshown: BTreeSet::new() }).unshown.extend(unshown);
        Ok(Imported { roots, warnings })
    }

    fn append_storage(&mut self, other: &Document) {
        let (blobs, views, accessors) = (self.storage.blobs.len(), self.storage.views.len(), self.spans.len());
        self.storage.blobs.extend_from_slice(&other.storage.blobs);
        self.storage
            .views
            .extend(other.storage.views.iter().map(|view| View { blob: view.blob + blobs, ..view.clone() }));
        self.spans.extend_from_slice(&other.spans);
        self.spans[accessors..].iter_mut().flatten().flatten().for_each(|span| span.view += views);
        let origins = other.origins.iter();
        self.origins.extend(origins.map(|origin| Origin { accessor: origin.accessor + accessors, ..origin.clone() }));
        self.image_files.extend_from_slice(&other.image_files);
        self.unknown.is_present |= other.unknown.is_present;
    }
}
