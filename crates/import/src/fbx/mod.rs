//! Reads FBX, binary or text, through the ufbx library. The scene arrives in metres, with +y up.

mod materials;
mod meshes;
mod numbering;
mod takes;
mod truncation;

use glam::{DQuat, DVec3};
use rigbake_math::Trs;
use rigbake_scene::{Node, Scene, limits};

use crate::ModelError;
use numbering::Numbering;

const BINARY_MAGIC: &[u8] = b"Kaydara FBX Binary";
/// For each of ufbx's two allocators.
const MOST_BYTES: usize = 2 << 30;

/// An FBX file as a scene.
#[non_exhaustive]
pub struct Fbx {
    /// An image that is not embedded has no bytes yet.
    pub scene: Scene,
    /// For each image, the paths at which to look for it, most likely first. They are as the file gives them.
    pub image_paths: Vec<Vec<String>>,
}

/// Whether a file starts as an FBX does.
pub fn is_fbx(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    bytes.starts_with(BINARY_MAGIC)
        || start.trim_start_matches('\u{feff}').starts_with("; FBX")
        || start.contains("FBXHeaderExtension:")
}

/// It opens no other file. With `clips_only`, meshes and materials are skipped, which is quicker.
pub fn read_fbx(bytes: &[u8], clips_only: bool) -> Result<Fbx, ModelError> {
    if bytes.starts_with(BINARY_MAGIC) { truncation::check_binary(bytes) } else { truncation::check_text(bytes) }?;
    let allocator = || ufbx::AllocatorOpts { memory_limit: MOST_BYTES, ..Default::default() };
    let options = ufbx::LoadOpts {
        file_format: ufbx::FileFormat::Fbx,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_unit_meters: 1.0,
        space_conversion: ufbx::SpaceConversion::ModifyGeometry,
        // glTF has neither a transform for the geometry alone nor a scale that children do not inherit.
        geometry_transform_handling: ufbx::GeometryTransformHandling::ModifyGeometry,
        inherit_mode_handling: ufbx::InheritModeHandling::Compensate,
        generate_missing_normals: true,
        normalize_normals: true,
        clean_skin_weights: true,
        use_blender_pbr_material: true,
        ignore_embedded: clips_only,
        node_depth_limit: limits::HIERARCHY_DEPTH as u32,
        temp_allocator: allocator(),
        result_allocator: allocator(),
        ..Default::default()
    };
    let file = ufbx::load_memory(bytes, options).map_err(|error| unreadable(&error))?;
    if file.nodes.count > limits::NODES {
        return Err(ModelError::past_limit("nodes", limits::NODES, "Export less of the scene."));
    }
    let numbering = Numbering::of(&file);
    let nodes = file.nodes.iter().filter(|node| numbering.index(node.element.typed_id).is_some()).map(|node| Node {
        name: Some(node.element.name.to_string()).filter(|name| !name.is_empty()),
        parent: node.parent.as_ref().and_then(|parent| numbering.index(parent.element.typed_id)),
        rest: Trs {
            translation: vector(node.local_transform.translation),
            rotation: rotation(node.local_transform.rotation),
            scale: vector(node.local_transform.scale),
        },
        ..Node::default()
    });
    let mut fbx = Fbx { scene: Scene { nodes: nodes.collect(), ..Scene::default() }, image_paths: Vec::new() };
    if !clips_only {
        materials::add(&file, &mut fbx);
    }
    meshes::add(&file, &numbering, &mut fbx.scene, clips_only)?;
    fbx.scene.clips = takes::read(&file, &numbering, &fbx.scene)?;
    check_finite(&fbx.scene)?;
    Ok(fbx)
}

fn vector(vector: ufbx::Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

fn rotation(rotation: ufbx::Quat) -> DQuat {
    DQuat::from_vec4(glam::DVec4::new(rotation.x, rotation.y, rotation.z, rotation.w).normalize_or(glam::DVec4::W))
}

fn unreadable(error: &ufbx::Error) -> ModelError {
    if matches!(error.type_, ufbx::ErrorType::MemoryLimit) {
        return ModelError::past_limit("bytes of data", MOST_BYTES, "Export less of the scene.");
    }
    let detail = format!("{} {}", error.description, error.info()).trim().to_lowercase();
    ModelError::new(
        format!("it is not a whole FBX file: {detail}"),
        "It is damaged or cut short. Copy or export it again.",
    )
}

fn check_finite(scene: &Scene) -> Result<(), ModelError> {
    let is_sound = |values: &[f32]| values.iter().all(|value| value.abs() < 1e15);
    let is_node_sound = |node: &Node| {
        let primitives = node.mesh.iter().flat_map(|&mesh| &scene.meshes[mesh].primitives);
        let mut attributes =
            primitives.flat_map(|primitive| primitive.targets.iter().chain([&primitive.attributes]).flatten());
        is_sound(&node.rest.to_affine().as_affine3a().to_cols_array())
            && attributes.all(|(_, attribute)| is_sound(&attribute.values))
            && node.skin.and_then(|skin| scene.skins[skin].inverse_binds.as_deref()).is_none_or(is_sound)
    };
    let channels = scene.clips.iter().flat_map(|clip| &clip.channels);
    let mut animated =
        channels.filter(|channel| !is_sound(&channel.values)).filter_map(|channel| channel.target.node());
    match scene.nodes.iter().position(|node| !is_node_sound(node)).or_else(|| animated.next()) {
        Some(node) => Err(ModelError::new(
            format!("{:?} has a number that is huge or not a number", scene.node_label(node)),
            "Mend that object, and export the file again.",
        )),
        None => Ok(()),
    }
}
