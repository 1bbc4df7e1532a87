//! What a loaded rig keeps from frame to frame: its triangles and decoded textures.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use image::imageops::thumbnail;
use image::{ImageReader, RgbaImage};
use rigbake_host::{KeyNames, Loaded};
use rigbake_rig::{RigClip, Slot};
use rigbake_scene::{Attribute, Bounds, Primitive};

use super::Item;

/// What stays the same in every frame of a script that has run.
pub(crate) struct Subject {
    pub(crate) loaded: Loaded,
    pub(crate) names: KeyNames,
    /// Those of its skins and its script or, in a file with neither those nor meshes, every node.
    pub(crate) joints: BTreeSet<usize>,
    /// By rising node.
    pub(crate) parts: Vec<Part>,
    /// For each of the scene's images that is in use and could be decoded.
    pub(crate) textures: Vec<Option<Arc<Texture>>>,
    /// At rest.
    pub(crate) diagonal: f64,
    /// The height of the grid.
    pub(crate) floor: f64,
    /// By clip, the spans in which each foot is planted. An entry is `None` while they are being found.
    contacts: Mutex<BTreeMap<usize, Option<Contacts>>>,
}

/// For each foot, the first and last second of each contact.
pub(crate) type Contacts = Vec<Vec<[f64; 2]>>;

/// One primitive of one node.
pub(crate) struct Part {
    pub(crate) node: usize,
    /// Among all of the mesh's.
    pub(crate) vertices: Range<usize>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each vertex: its texture coordinates, then its colour.
    pub(crate) uv_and_color: Vec<[f32; 6]>,
    pub(crate) material: Option<usize>,
    pub(crate) image: Option<usize>,
}

/// An image, then ever smaller copies of it.
pub(crate) struct Texture(pub(crate) Vec<RgbaImage>);

/// The images of the last subject, so that a reload need not decode them again.
#[derive(Default)]
pub(crate) struct Textures(Vec<(Arc<[u8]>, Arc<Texture>)>);

impl Subject {
    pub(crate) fn new(loaded: Loaded, known: &mut Textures) -> Self {
        let scene = loaded.rig.scene();
        let mut parts = Vec::new();
        for (node, mesh) in
            scene.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, &scene.meshes[node.mesh?])))
        {
            let mut first = 0;
            for primitive in &mesh.primitives {
                let texture = primitive.material.and_then(|material| scene.materials[material].base_color_texture);
                let vertices = first..first + primitive.positions().len();
                first = vertices.end;
                let (triangles, uv_and_color) =
                    (primitive.triangles(), uv_and_color(primitive, texture.map_or(0, |texture| texture.tex_coord)));
                parts.push(Part {
                    node,
                    vertices,
                    triangles,
                    uv_and_color,
                    material: primitive.material,
                    image: texture.map(|texture| texture.image),
                });
            }
        }
        parts.retain(|part| !part.triangles.is_empty());

        let earlier = std::mem::take(&mut known.0);
        let textures = scene.images.iter().enumerate().map(|(index, image)| {
            let bytes = image.bytes.as_ref().filter(|_| parts.iter().any(|part| part.image == Some(index)))?;
            let same = earlier.iter().find(|(known, _)| Arc::ptr_eq(known, bytes)).map(|(_, texture)| texture.clone());
            let texture = same.or_else(|| Texture::decode(bytes).map(Arc::new))?;
            known.0.push((bytes.clone(), texture.clone()));
            Some(texture)
        });
        let textures = textures.collect();
        let (bounds, diagonal) = (scene.rest_bounds(), scene.rest_diagonal());
        // A hair below, so that the grid does not flicker through a floor.
        let floor = bounds.map_or(0.0, |Bounds { min, .. }| min.y.min(0.0)) - 1e-3 * diagonal;
        let mut joints = loaded.joints.clone();
        if joints.is_empty() && parts.is_empty() {
            joints.extend(
                (0..scene.nodes.len()).filter(|&node| !scene.nodes[node].is_locator && !loaded.is_removed(node)),
            );
        }
        Self { names: loaded.key_names(), joints, parts, textures, diagonal, floor, loaded, contacts: Mutex::default() }
    }

    /// The radius of a locator, in the world.
    pub(crate) fn marker_size(&self) -> f64 {
        0.025 * self.diagonal
    }

    /// What to call an item, on one line.
    pub(crate) fn label(&self, item: Item) -> String {
        let label = match item {
            Item::Node(node) => self.loaded.rig.scene().node_label(node),
            Item::Point(variable) => self.loaded.rig.blueprint().slot_label(Slot::Variable(variable)),
        };
        rigbake_files::plain_text(&label).replace('\n', " ")
    }

    /// The item that has the same name here as one of an earlier run.
    pub(crate) fn same_item(&self, earlier: &Self, item: Item) -> Option<Item> {
        match self.names.property(&earlier.names.target(item.slots()[0])?)?.slot {
            Slot::Variable(variable) => Some(Item::Point(variable)),
            slot => slot.node().map(Item::Node),
        }
    }

    /// When each foot is planted in a clip. That takes a pass over the clip, so at first it is `None`, and `wake` is called later.
    pub(crate) fn contacts(self: &Arc<Self>, clip: &RigClip, wake: impl FnOnce() + Send + 'static) -> Option<Contacts> {
        let (subject, index) = (self.clone(), clip.index());
        let find = move || {
            let clip = subject.loaded.rig.clips().iter().find(|clip| clip.index() == index);
            // A clip that cannot be evaluated shows its error in the viewport.
            let found = clip.and_then(|clip| subject.loaded.foot_contacts(clip).ok()).unwrap_or_default();
            subject.contacts.lock().unwrap_or_else(PoisonError::into_inner).insert(index, Some(found));
            wake();
        };
        let mut known = self.contacts.lock().unwrap_or_else(PoisonError::into_inner);
        let spans = known.entry(index).or_insert_with(|| {
            std::thread::Builder::new().name("contacts".into()).stack_size(8 << 20).spawn(find).ok();
            None
        });
        spans.clone()
    }

    /// The index among the rig's clips of the one that a key file names.
    pub(crate) fn clip_named(&self, name: &str) -> Option<usize> {
        let wanted = self.names.clip(name)?;
        self.loaded.rig.clips().iter().position(|clip| clip.index() == wanted)
    }

    /// The clip to show first: the script's own latest, else the model's first.
    pub(crate) fn main_clip(&self) -> Option<usize> {
        let clips = self.loaded.rig.clips();
        clips
            .iter()
            .rposition(|clip| clip.spec.imported.is_none() || clip.spec.origin.is_some())
            .or((!clips.is_empty()).then_some(0))
    }
}

fn uv_and_color(primitive: &Primitive, tex_coord: usize) -> Vec<[f32; 6]> {
    let sources = [primitive.attributes.get(&format!("TEXCOORD_{tex_coord}")), primitive.attributes.get("COLOR_0")];
    let vertices = (0..primitive.positions().len()).map(|vertex| {
        let mut lanes = [0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
        for (lanes, source) in <[_; 2]>::from(lanes.split_at_mut(2)).into_iter().zip(sources) {
            lanes
                .iter_mut()
                .zip(source.map_or(&[][..], |source: &Attribute| source.row(vertex)))
                .for_each(|(lane, value)| *lane = *value);
        }
        lanes
    });
    vertices.collect()
}

impl Texture {
    /// Every graphics card takes this size.
    const LARGEST_SIDE: u32 = 4096;

    fn decode(bytes: &[u8]) -> Option<Self> {
        let whole =
            ImageReader::new(std::io::Cursor::new(bytes)).with_guessed_format().ok()?.decode().ok()?.into_rgba8();
        let halved = |image: &RgbaImage| {
            (image.width().max(image.height()) > 1)
                .then(|| thumbnail(image, (image.width() / 2).max(1), (image.height() / 2).max(1)))
        };
        let levels = std::iter::successors(Some(whole), halved);
        Some(Self(levels.filter(|level| level.width().max(level.height()) <= Self::LARGEST_SIDE).collect()))
    }
}
