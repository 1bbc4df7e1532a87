//! Bringing one document into another.

mod json;
mod lists;

use std::collections::BTreeSet;

use rigbake_scene::{NodeId, Scene, limits};

use self::lists::Offsets;
use crate::Document;
use crate::accessor::SourceArray;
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
        if bytes as u64 > limits::DECODED_BYTES || scene.nodes.len() + other.scene().nodes.len() > limits::NODES {
            let (nodes, bytes) = (limits::NODES, limits::DECODED_BYTES);
            return Err(ImportError(format!("the scene would pass the limit of {nodes} nodes or {bytes} bytes")));
        }
        let imported = match &other.foreign {
            Some(foreign) => append_foreign(scene, &foreign.scene),
            None => self.append_document(scene, other)?,
        };
        if let Some(foreign) = &mut self.foreign {
            foreign.scene.clone_from(scene);
        }
        Ok(imported)
    }

    fn append_document(&mut self, scene: &mut Scene, other: &Document) -> Result<Imported, ImportError> {
        let own_nodes = self.scene.nodes.len();
        self.reserve_indices(scene).map_err(ImportError)?;
        let offsets = Offsets::after(&self.scene);
        let warnings = json::append(&mut self.json, other);
        self.append_storage(other);
        self.instances.extend(other.instances.iter().map(|(node, list)| (node + offsets.nodes, list.clone())));
        let moved = offsets.moved(&other.scene);
        lists::append(&mut self.scene, moved.clone());
        lists::append(scene, moved);

        let listed = other.json["scenes"].items().get(other.json["scene"].unsigned().unwrap_or(0));
        let listed: Option<BTreeSet<_>> =
            listed.map(|scene| scene["nodes"].items().iter().filter_map(|node| node.unsigned().ok()).collect());
        let tops = (0..other.scene.nodes.len()).filter(|&node| other.scene.nodes[node].parent.is_none());
        let (roots, hidden_roots): (Vec<_>, Vec<_>) = tops
            .map(|node| node + offsets.nodes)
            .partition(|node| listed.as_ref().is_none_or(|listed| listed.contains(&(node - offsets.nodes))));
        self.imports
            .get_or_insert(Imports { own_nodes, hidden_roots: BTreeSet::new() })
            .hidden_roots
            .extend(hidden_roots.into_iter().map(NodeId::new));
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
        let source_arrays = other.source_arrays.iter();
        self.source_arrays.extend(
            source_arrays.map(|source| SourceArray { accessor: source.accessor + accessors, ..source.clone() }),
        );
        self.image_files.extend_from_slice(&other.image_files);
        self.unknown.is_present |= other.unknown.is_present;
        self.unknown.clip_users.extend(other.unknown.clip_users.iter().cloned());
    }
}

/// A scene with no JSON is appended to `scene` alone, and is then written like anything else that was added to it.
fn append_foreign(scene: &mut Scene, other: &Scene) -> Imported {
    let offsets = Offsets::after(scene);
    lists::append(scene, offsets.moved(other));
    let roots = (offsets.nodes..scene.nodes.len()).filter(|&node| scene.nodes[node].parent.is_none()).collect();
    Imported { roots, warnings: Vec::new() }
}
