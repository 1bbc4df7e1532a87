//! Appends another document's scene, with its indices renumbered.

use rigbake_scene::{Image, Scene, Target};
use serde_json::{Value, json};

use super::json::extend;
use crate::{Document, pointer};

const LIGHTS: &str = "/extensions/KHR_lights_punctual/lights";

impl Document {
    /// Pads the document's lists to the lengths of those in `scene`, so that imported items get the same index in both.
    /// Most of the padding is blank, and writing fills it in as it would any change.
    pub(super) fn reserve_indices(&mut self, scene: &Scene) -> Result<(), String> {
        fn pad<T: Clone>(root: &mut Value, list: &str, items: &mut Vec<T>, count: usize, blank: T) {
            extend(root, list, vec![json!({}); count.saturating_sub(items.len())]);
            items.resize(count.max(items.len()), blank);
        }
        let camera_list = (self.scene.cameras.len()..scene.cameras.len()).map(|index| self.camera_json(scene, index));
        let light_list = (self.scene.lights.len()..scene.lights.len()).map(|index| self.light_json(scene, index));
        let (camera_list, light_list) = (camera_list.collect::<Result<_, _>>()?, light_list.collect::<Result<_, _>>()?);
        let (root, kept) = (&mut self.json, &mut self.scene);
        let cameras = scene.cameras.get(kept.cameras.len()..).unwrap_or_default();
        let lights = scene.lights.get(kept.lights.len()..).unwrap_or_default();
        extend(root, "/cameras", camera_list);
        extend(root, LIGHTS, light_list);
        kept.cameras.extend_from_slice(cameras);
        kept.lights.extend_from_slice(lights);
        pad(root, "/nodes", &mut kept.nodes, scene.nodes.len(), Default::default());
        pad(root, "/meshes", &mut kept.meshes, scene.meshes.len(), Default::default());
        pad(root, "/skins", &mut kept.skins, scene.skins.len(), Default::default());
        pad(root, "/materials", &mut kept.materials, scene.materials.len(), Default::default());
        pad(root, "/images", &mut kept.images, scene.images.len(), Image { name: None, bytes: None });
        self.image_files.resize(kept.images.len(), None);
        Ok(())
    }
}

/// Where imported things start in each list.
pub(super) struct Offsets {
    pub(super) nodes: usize,
    meshes: usize,
    skins: usize,
    clips: usize,
    cameras: usize,
    lights: usize,
    materials: usize,
    images: usize,
}

impl Offsets {
    pub(super) fn after(scene: &Scene) -> Self {
        Self {
            nodes: scene.nodes.len(),
            meshes: scene.meshes.len(),
            skins: scene.skins.len(),
            clips: scene.clips.len(),
            cameras: scene.cameras.len(),
            lights: scene.lights.len(),
            materials: scene.materials.len(),
            images: scene.images.len(),
        }
    }

    /// A copy of a scene, with the indices that it will have once appended.
    pub(super) fn moved(&self, scene: &Scene) -> Scene {
        let shift = |index: &mut Option<usize>, offset: usize| *index = index.map(|index| index + offset);
        let mut scene = scene.clone();
        for node in &mut scene.nodes {
            shift(&mut node.parent, self.nodes);
            shift(&mut node.mesh, self.meshes);
            shift(&mut node.skin, self.skins);
            shift(&mut node.camera, self.cameras);
            shift(&mut node.light, self.lights);
        }
        for mesh in &mut scene.meshes {
            shift(&mut mesh.source, self.meshes);
            mesh.primitives.iter_mut().for_each(|primitive| shift(&mut primitive.material, self.materials));
        }
        scene.skins.iter_mut().flat_map(|skin| &mut skin.joints).for_each(|joint| *joint += self.nodes);
        let textures = scene.materials.iter_mut().filter_map(|material| material.base_color_texture.as_mut());
        textures.for_each(|texture| texture.image += self.images);
        for clip in &mut scene.clips {
            shift(&mut clip.source, self.clips);
            clip.channels.iter_mut().for_each(|channel| self.move_target(&mut channel.target));
        }
        scene
    }

    fn move_target(&self, target: &mut Target) {
        match target {
            Target::Translation(node) | Target::Rotation(node) | Target::Scale(node) | Target::Weights(node) => {
                *node += self.nodes;
            }
            Target::Pointer(text) => pointer::renumber(text, |list, index| {
                index.saturating_add(match list {
                    "/nodes" => self.nodes,
                    "/meshes" => self.meshes,
                    "/materials" => self.materials,
                    "/cameras" => self.cameras,
                    _ => self.lights,
                })
            }),
            Target::Foreign => {}
        }
    }
}

pub(super) fn append(scene: &mut Scene, other: Scene) {
    let Scene { nodes, meshes, skins, clips, cameras, lights, materials, images } = other;
    scene.nodes.extend(nodes);
    scene.meshes.extend(meshes);
    scene.skins.extend(skins);
    scene.clips.extend(clips);
    scene.cameras.extend(cameras);
    scene.lights.extend(lights);
    scene.materials.extend(materials);
    scene.images.extend(images);
}
