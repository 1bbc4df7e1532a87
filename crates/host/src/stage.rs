use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec4;
use rigbake_bake::Settings;
use rigbake_gltf::Document;
use rigbake_rig::{Blueprint, Property, Role, ValueType, Variable};
use rigbake_scene::Target;

use crate::images::Textures;

use crate::legal_range::legal_range;

/// One scene while a script works on it.
pub(crate) struct Stage {
    pub(crate) blueprint: Blueprint,
    pub(crate) document: Arc<Document>,
    /// The nodes of skins, and those added as joints.
    pub(crate) joints: BTreeSet<usize>,
    pub(crate) settings: Settings,
    pub(crate) textures: Textures,
}

impl Stage {
    pub(crate) fn new(document: Arc<Document>) -> Self {
        let blueprint = Blueprint::new(document.scene().clone());
        let mut stage = Self {
            blueprint,
            document,
            joints: BTreeSet::new(),
            settings: Settings::default(),
            textures: Textures::default(),
        };
        stage.adopt(0, 0);
        stage
    }

    /// Takes note of the skins and clips that came from a file, from these indices on.
    pub(crate) fn adopt(&mut self, first_skin: usize, first_clip: usize) {
        self.joints.extend(self.blueprint.scene.skins[first_skin..].iter().flat_map(|skin| &skin.joints));
        let document = self.document.clone();
        // With a variable for each, a clip built on an imported one inherits its pointer channels too.
        for channel in document.scene().clips[first_clip..].iter().flat_map(|clip| &clip.channels) {
            if let Target::Pointer(pointer) = &channel.target {
                self.pointer(pointer);
            }
        }
    }

    /// The property for a KHR_animation_pointer path, or `None` when that names nothing that can be animated.
    pub(crate) fn pointer(&mut self, pointer: &str) -> Option<Property> {
        if let Some(variable) = self.blueprint.pointer_variable(pointer) {
            return Some(self.blueprint.variable_property(variable));
        }
        let rest = self.document.pointer_value(&self.blueprint.scene, pointer)?;
        let value_type = match rest.len() {
            1 => ValueType::Number,
            3 if pointer.to_lowercase().contains("color") || pointer.ends_with("emissiveFactor") => ValueType::Color,
            2 | 3 => ValueType::Vector,
            4 => ValueType::Color,
            _ => return None,
        };
        let mut lanes = DVec4::W.to_array();
        lanes[..rest.len()].copy_from_slice(&rest);
        let mut variable =
            Variable::new(pointer.into(), Role::Pointer(rest.len()), value_type.from_lanes(lanes.into()));
        // A file's own value stays, legal or not. This also leaves room for the zeros in unused lanes.
        let ((min, max), rest) = (legal_range(pointer), variable.rest.lanes());
        (variable.min, variable.max) = (rest.min(DVec4::splat(min)), rest.max(DVec4::splat(max)));
        Some(self.blueprint.add_variable(variable))
    }
}
