//! Materials, cameras and lights, with whatever the clip animates of them.

use glam::camera::rh::proj::directx;
use glam::{DVec2, DVec3, DVec4, Mat4, Vec3};
use rigbake_rig::{Pose, Rig};
use rigbake_scene::{AlphaMode, LightKind, Material, Projection};

/// The value of a glTF property, if the rig has a variable for it.
fn animated(rig: &Rig, pose: &Pose, pointer: &str) -> Option<DVec4> {
    let blueprint = rig.blueprint();
    Some(pose.property(&blueprint.variable_property(blueprint.pointer_variable(pointer)?)).lanes())
}

/// A material as the shader takes it.
#[derive(Clone, Copy)]
pub(crate) struct ShaderMaterial {
    /// Base colour; emission and alpha cutoff; metallic, roughness, blending and texture rotation; texture offset and scale.
    pub(crate) lanes: [[f32; 4]; 4],
    pub(crate) is_blended: bool,
}

impl ShaderMaterial {
    pub(super) fn of(rig: &Rig, pose: &Pose, index: Option<usize>) -> Self {
        let plain = Material {
            base_color: DVec4::new(0.62, 0.64, 0.68, 1.0),
            metallic: 0.0,
            roughness: 0.55,
            ..Material::default()
        };
        let material = index.map_or(&plain, |index| &rig.scene().materials[index]);
        let now = |path: &str| animated(rig, pose, &format!("/materials/{}/{path}", index?));
        let pbr = |name: &str| now(&format!("pbrMetallicRoughness/{name}"));
        let placed = |name: &str| {
            pbr(&format!("baseColorTexture/extensions/KHR_texture_transform/{name}"))
                .map(|lanes| DVec2::new(lanes.x, lanes.y))
        };
        let texture = material.base_color_texture;
        let offset = placed("offset").or(texture.map(|texture| texture.offset)).unwrap_or_default();
        let scale = placed("scale").or(texture.map(|texture| texture.scale)).unwrap_or(DVec2::ONE);
        let rotation = placed("rotation")
            .map(|lanes| lanes.x)
            .or(texture.map(|texture| texture.rotation_radians))
            .unwrap_or_default();
        let is_blended = material.alpha_mode == AlphaMode::Blend;
        let cutoff = if let AlphaMode::Mask { cutoff } = material.alpha_mode { cutoff } else { -1.0 };
        let [metallic, roughness] = [("metallicFactor", material.metallic), ("roughnessFactor", material.roughness)]
            .map(|(name, rest)| pbr(name).map_or(rest, |lanes| lanes.x));
        let lanes = [
            pbr("baseColorFactor").unwrap_or(material.base_color),
            now("emissiveFactor").map_or(material.emissive, DVec4::truncate).extend(cutoff),
            DVec4::new(metallic, roughness, is_blended.into(), rotation),
            DVec4::new(offset.x, offset.y, scale.x, scale.y),
        ];
        Self { lanes: lanes.map(|lanes| lanes.as_vec4().to_array()), is_blended }
    }

    /// With an orange glow of this strength.
    pub(super) fn highlighted(mut self, glow: f32) -> Self {
        self.lanes[1].iter_mut().zip([1.0, 0.5, 0.1]).for_each(|(emission, tint)| *emission += glow * tint);
        self
    }
}

/// One of the scene's cameras.
#[derive(Clone, Copy)]
pub(crate) struct PosedCamera {
    pub(crate) node: usize,
    /// From the camera's space to the world.
    pub(crate) placement: Mat4,
    projection: Projection,
    near: f32,
    far: Option<f32>,
}

impl PosedCamera {
    pub(super) fn all(rig: &Rig, pose: &Pose) -> Vec<Self> {
        let nodes = rig.scene().nodes.iter().enumerate().filter_map(|(node, holder)| Some((node, holder.camera?)));
        let scene_cameras = nodes.map(|(node, index)| {
            let (camera, world) = (&rig.scene().cameras[index], pose.world_trs(node));
            let mut projection = camera.projection;
            if let Projection::Perspective { vertical_fov_radians: fov, .. } = &mut projection {
                *fov = animated(rig, pose, &format!("/cameras/{index}/perspective/yfov")).map_or(*fov, |lanes| lanes.x);
            }
            let placement = Mat4::from_rotation_translation(world.rotation.as_quat(), world.translation.as_vec3());
            Self { node, placement, projection, near: camera.near as f32, far: camera.far.map(|far| far as f32) }
        });
        scene_cameras.collect()
    }

    /// For a picture this much wider than it is high.
    pub(crate) fn projection(&self, aspect: f32) -> Mat4 {
        match (self.projection, self.far) {
            (Projection::Perspective { vertical_fov_radians: fov, .. }, None) => {
                directx::perspective_infinite(fov as f32, aspect, self.near)
            }
            (Projection::Perspective { vertical_fov_radians: fov, .. }, Some(far)) => {
                directx::perspective(fov as f32, aspect, self.near, far)
            }
            (Projection::Orthographic { half_height, .. }, far) => {
                let half = half_height as f32;
                directx::orthographic(-half * aspect, half * aspect, -half, half, self.near, far.unwrap_or(1e6))
            }
        }
    }
}

/// One of the scene's lights, as the shader takes it: position and whether it has one; direction and the cosine of
/// its outer cone; colour times intensity, and the cosine of its inner cone.
#[derive(Clone, Copy)]
pub(crate) struct ShaderLight(pub(crate) [[f32; 4]; 3]);

impl ShaderLight {
    pub(super) fn all(rig: &Rig, pose: &Pose) -> Vec<Self> {
        let nodes = rig.scene().nodes.iter().enumerate().filter_map(|(node, holder)| Some((node, holder.light?)));
        let lamps = nodes.map(|(node, index)| {
            let (light, world) = (&rig.scene().lights[index], pose.world_trs(node));
            let now =
                |name: &str| animated(rig, pose, &format!("/extensions/KHR_lights_punctual/lights/{index}/{name}"));
            let color = now("color").map_or(light.color, DVec4::truncate)
                * now("intensity").map_or(light.intensity, |lanes| lanes.x);
            let (inner, outer) = match light.kind {
                LightKind::Spot { inner_radians, outer_radians } => (inner_radians.cos(), outer_radians.cos()),
                _ => (-1.0, -2.0),
            };
            let has_position = f64::from(light.kind != LightKind::Directional);
            let lanes = [
                world.translation.extend(has_position),
                (world.rotation * DVec3::NEG_Z).extend(outer),
                color.extend(inner),
            ];
            Self(lanes.map(|lanes| lanes.as_vec4().to_array()))
        });
        lamps.collect()
    }

    pub(super) fn position(&self) -> Vec3 {
        Vec3::from_slice(&self.0[0])
    }
}
