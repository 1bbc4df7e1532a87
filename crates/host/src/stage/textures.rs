//! Images on materials. A flipbook is a sprite sheet whose offset steps from cell to cell.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::{DQuat, DVec2, UVec2};
use rigbake_gltf::Document;
use rigbake_morph::image::{Picture, SheetLayout, codec};
use rigbake_rig::params::{Arg, Args, Callback, FromArg, Param, Type, check};
use rigbake_rig::{Assignment, Blueprint, ClipSpec, Fault, Origin, Registry, Signal};
use rigbake_scene::{AlphaMode, Image, Material, Mesh, Node, Scene, TextureUse, shapes};

use super::Stage;
use crate::errors::encoding_fault;
use crate::images::{DrawnFrames, Flipbook, StillImage, sheet_layout};
use crate::options::RunOptions;

/// Pixels round each cell: enough for bilinear filtering of the first three mipmaps.
const MARGIN: u32 = 8;

/// What a material can show.
#[derive(Clone)]
pub(crate) enum Texture {
    Still(Arc<StillImage>),
    Flipbook(Arc<Flipbook>),
}

impl FromArg for Texture {
    fn from_arg(arg: &Arg) -> Option<Self> {
        FromArg::from_arg(arg).map(Self::Still).or_else(|| FromArg::from_arg(arg).map(Self::Flipbook))
    }
}

impl Texture {
    fn size(&self) -> UVec2 {
        match self {
            Self::Still(still) => still.picture.size(),
            Self::Flipbook(flipbook) => flipbook.size,
        }
    }

    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Still(own), Self::Still(other)) => own.picture == other.picture,
            (Self::Flipbook(own), Self::Flipbook(other)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }
}

/// The images that a script has put on one scene's materials.
#[derive(Default)]
pub(crate) struct Textures {
    /// Each with its index in the scene.
    images: Vec<(Texture, usize)>,
    /// Each textured material, with the line that gave it its texture.
    materials: Vec<(usize, Option<Origin>)>,
    /// Each flipbook on a material, with an assignment that plays it once and holds its last frame.
    plays: Vec<(Arc<Flipbook>, Assignment)>,
    /// Whether the script returned the one image, and the scene is only there to show it.
    is_result: bool,
}

/// The offset of a flipbook's cell at a time.
struct CellOffset {
    layout: SheetLayout,
    frames: u32,
    fps: f64,
    looping: bool,
}

impl Callback for CellOffset {
    fn call(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        // A frame's own time must not round down into the frame before.
        let frame = (arguments.first().and_then(f64::from_arg).unwrap_or(0.0) * self.fps + 1e-6) as u32;
        let frame = if self.looping { frame % self.frames } else { frame.min(self.frames - 1) };
        Ok(self.layout.offset(frame).extend(0.0).into())
    }

    fn origin(&self) -> Option<Origin> {
        None
    }
}

impl Stage {
    /// Makes a texture the base colour of a material that the script added.
    pub(crate) fn set_texture(
        &mut self,
        material: usize,
        texture: Texture,
        registry: &Registry,
        origin: &Option<Origin>,
    ) -> Result<(), Fault> {
        let sheet = match &texture {
            Texture::Flipbook(flipbook) => {
                Some((flipbook, sheet_layout(flipbook.size, flipbook.moments.len(), MARGIN)?))
            }
            Texture::Still(_) => None,
        };
        self.textures.materials.push((material, origin.clone()));
        let scene = &mut self.blueprint.scene;
        let known = self.textures.images.iter().find(|(known, _)| known.is(&texture)).map(|(_, image)| *image);
        let image = known.unwrap_or_else(|| {
            self.textures.images.push((texture.clone(), scene.images.len()));
            scene.images.push(Image { name: scene.materials[material].name.clone(), bytes: None });
            scene.images.len() - 1
        });
        let (offset, scale) = sheet.map_or((DVec2::ZERO, DVec2::ONE), |(_, layout)| (layout.offset(0), layout.scale()));
        scene.materials[material].base_color_texture =
            Some(TextureUse { image, tex_coord: 0, offset, rotation_radians: 0.0, scale });
        let Some((flipbook, layout)) = sheet else { return Ok(()) };

        let pointer = format!(
            "/materials/{material}/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset"
        );
        let property = self.pointer(&pointer).expect("the material has a texture now");
        let variable = self.blueprint.pointer_variable(&pointer).expect("it has just been added");
        self.blueprint.variables[variable].is_stepped = true;
        let play = |looping| -> Result<_, Fault> {
            let cell_offset = CellOffset { layout, frames: flipbook.moments.len() as u32, fps: flipbook.fps, looping };
            let given = Args {
                items: vec![Signal::driver(vec![Signal::TIME], Arc::new(cell_offset))?.into()],
                ..Args::default()
            };
            let signal = check(given, &[Param::new("offset", Type::VECTOR_SIGNAL, "")], 1, registry)?.get("offset");
            Ok(Assignment { property, signal, origin: origin.clone() })
        };
        self.blueprint.drives.push(play(flipbook.looping)?);
        self.textures.plays.push((flipbook.clone(), play(false)?));
        Ok(())
    }
}

impl Textures {
    /// Draws the images into a copy of their stage's blueprint. Gives the frames, if they are the script's result.
    pub(crate) fn finish(&self, blueprint: &mut Blueprint, options: &RunOptions) -> Result<Option<DrawnFrames>, Fault> {
        self.check_coordinates(&blueprint.scene)?;
        let mut result = None;
        for (texture, image) in &self.images {
            let (bytes, drawn) = match texture {
                Texture::Still(still) => (
                    still.encoded.clone().map_or_else(|| texture_png(&still.picture), Ok)?,
                    DrawnFrames { frames: vec![Picture::clone(&still.picture)], fps: 1.0 },
                ),
                Texture::Flipbook(flipbook) => {
                    let drawn = flipbook.draw(options)?;
                    let sheet = sheet_layout(flipbook.size, drawn.frames.len(), MARGIN)?.draw(&drawn.frames);
                    (texture_png(&sheet)?, drawn)
                }
            };
            blueprint.scene.images[*image].bytes = Some(bytes);
            if !drawn.frames.iter().all(Picture::is_opaque) {
                let materials = blueprint.scene.materials.iter_mut();
                let users = materials.filter(|user| user.base_color_texture.is_some_and(|used| used.image == *image));
                users.for_each(|user| user.alpha_mode = AlphaMode::Blend);
            }
            result = self.is_result.then_some(drawn);
        }
        if blueprint.clips.iter().all(|clip| clip.removed) {
            blueprint.clips.extend(self.default_clip());
        }
        Ok(result)
    }

    fn check_coordinates(&self, scene: &Scene) -> Result<(), Fault> {
        let mut bare = scene
            .meshes
            .iter()
            .flat_map(|mesh| &mesh.primitives)
            .filter(|part| !part.attributes.contains_key("TEXCOORD_0"));
        let textured =
            bare.find_map(|part| self.materials.iter().find(|(material, _)| part.material == Some(*material)));
        textured.map_or(Ok(()), |(_, origin)| {
            let help = "Leave out `texture`, or use a shape that has them, such as rig.shapes.grid.";
            Err(Fault::new("a mesh with this `texture` has no texture coordinates", help).at(origin))
        })
    }

    /// The clip for a scene that has flipbooks and no clips. It lasts as long as the longest, which plays once.
    fn default_clip(&self) -> Option<ClipSpec> {
        let greatest = |of: fn(&Flipbook) -> f64| self.plays.iter().map(|(flipbook, _)| of(flipbook)).reduce(f64::max);
        let mut clip = ClipSpec::default();
        clip.name = Some("Flipbook".into());
        clip.origin = self.plays.first()?.1.origin.clone();
        // A clip needs at least 1 fps, so a slower rate is raised to its least whole multiple that has.
        clip.fps = greatest(|flipbook| flipbook.fps).map(|fps| fps * fps.recip().ceil());
        clip.duration = greatest(Flipbook::duration);
        let longest = self.plays.iter().filter(|(flipbook, _)| Some(flipbook.duration()) == clip.duration);
        clip.assignments = longest.map(|(_, once)| once.clone()).collect();
        Some(clip)
    }
}

/// Colour is spread under the clear pixels, so that filtering leaves no dark fringe.
fn texture_png(picture: &Picture) -> Result<Arc<[u8]>, Fault> {
    codec::png(&picture.with_edges_spread()).map(Into::into).map_err(encoding_fault)
}

/// A scene that shows a script's result on a quad, which is one unit high and faces +z.
pub(crate) fn quad_stage(texture: Texture, registry: &Registry, origin: &Option<Origin>) -> Result<Stage, Fault> {
    let (mut stage, name, size) = (Stage::new(Arc::new(Document::empty())), Some("Image".to_owned()), texture.size());
    let mut quad = shapes::grid(DVec2::new(f64::from(size.x) / f64::from(size.y), 1.0), [1, 1]);
    quad.material = Some(0);
    let scene = &mut stage.blueprint.scene;
    scene.materials.push(Material { name: name.clone(), metallic: 0.0, double_sided: true, ..Material::default() });
    scene.meshes.push(Mesh { name: name.clone(), primitives: vec![quad], ..Mesh::default() });
    let mut node = Node { name, mesh: Some(0), ..Node::default() };
    node.rest.rotation = DQuat::from_rotation_x(FRAC_PI_2);
    scene.nodes.push(node);
    stage.set_texture(0, texture, registry, origin)?;
    stage.textures.is_result = true;
    Ok(stage)
}
