//! Materials and their images.

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4};

/// The part of a glTF material that Rigbake makes, animates or draws. The rest stays in the source document.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub struct Material {
    pub name: Option<String>,
    /// Linear RGB and alpha.
    pub base_color: DVec4,
    pub base_color_texture: Option<TextureUse>,
    pub metallic: f64,
    pub roughness: f64,
    /// Linear RGB.
    pub emissive: DVec3,
    pub alpha_mode: AlphaMode,
    pub double_sided: bool,
}

impl Default for Material {
    /// glTF's defaults.
    fn default() -> Self {
        Self {
            name: None,
            base_color: DVec4::ONE,
            base_color_texture: None,
            metallic: 1.0,
            roughness: 1.0,
            emissive: DVec3::ZERO,
            alpha_mode: AlphaMode::Opaque,
            double_sided: false,
        }
    }
}

/// What a material does with alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub enum AlphaMode {
    Opaque,
    Mask { cutoff: f64 },
    Blend,
}

/// An image on a surface, placed as by KHR_texture_transform.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub struct TextureUse {
    pub image: usize,
    pub tex_coord: usize,
    pub offset: DVec2,
    pub rotation_radians: f64,
    pub scale: DVec2,
}

/// An image, still encoded.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// Need not be unique.
    pub name: Option<String>,
    /// `None` when its file could not be read.
    pub bytes: Option<Arc<[u8]>>,
}
