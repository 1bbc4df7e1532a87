//! What a loaded rig keeps from frame to frame: its triangles and decoded textures.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use image::imageops::thumbnail;
use image::{ImageReader, RgbaImage};
use rigbake_host::Loaded;
use rigbake_rig::RigClip;
use rigbake_scene::{Attribute, Bounds, Primitive};

/// What stays the same in every frame of a script that has run.
pub(crate) struct Subject {
    pub(crate) loaded: Loaded,
    /// By rising node.
    pub(crate) parts: Vec<Part>,
    /// For each of the scene's images that is in use and could be decoded.
    pub(crate) textures: Vec<Option<Arc<Texture>>>,
    /// At rest.
    pub(crate) diagonal: f64,
    /// The height of the grid.
    pub(crate) floor: f64,
    /// By clip, the spans in which each foot is planted. An entry is empty while they are being found.
    contacts: Mutex<BTreeMap<usize, Vec<Vec<[f64; 2]>>>>,
}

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
        Self { parts, textures, diagonal, floor, loaded, contacts: Mutex::default() }
    }

    /// When each foot is planted in a clip. That takes a pass over the clip, so at first it is empty, and `wake` is called later.
    pub(crate) fn contacts(
        self: &Arc<Self>,
        clip: &RigClip,
        wake: impl FnOnce() + Send + 'static,
    ) -> Vec<Vec<[f64; 2]>> {
        let (subject, index) = (self.clone(), clip.index());
        let find = move || {
            let clip = subject.loaded.rig.clips().iter().find(|clip| clip.index() == index);
            // A clip that cannot be evaluated shows its error in the viewport.
            let found = clip.and_then(|clip| subject.loaded.foot_contacts(clip).ok()).unwrap_or_default();
            if !found.is_empty() {
                subject.contacts.lock().unwrap_or_else(PoisonError::into_inner).insert(index, found);
                wake();
            }
        };
        let mut known = self.contacts.lock().unwrap_or_else(PoisonError::into_inner);
        let spans = known.entry(index).or_insert_with(|| {
            std::thread::Builder::new().name("contacts".into()).stack_size(8 << 20).spawn(find).ok();
            Vec::new()
        });
        spans.clone()
    }

    /// The clip to show first: the script's own latest, else the model's first.
    pub(crate) fn main_clip(&self) -> Option<usize> {
        let clips = self.loaded.rig.clips();
        clips.iter().rposition(|clip| clip.spec.imported.is_none()).or((!clips.is_empty()).then_some(0))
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
