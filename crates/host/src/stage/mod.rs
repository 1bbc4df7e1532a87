//! A scene while a script edits it, before it is compiled into a rig.

mod clip_patterns;
mod control_look;
mod events;
mod humanoid;
mod legal_range;
mod motion_report;
mod removal;
mod sampling;
mod source_motion;
mod textures;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::DVec4;
use rigbake_bake::Settings;
use rigbake_gltf::{Document, Edits};
use rigbake_rig::{Blueprint, Fault, Origin, Property, Registry, Role, ValueType, Variable};
use rigbake_scene::{NodeId, Target};

pub(crate) use self::clip_patterns::Matcher;
pub use self::control_look::ControlLook;
pub(crate) use self::events::{EventEntry, event_entries};
pub(crate) use self::humanoid::declared_roles;
use self::legal_range::legal_range;
pub use self::motion_report::MotionReport;
use self::sampling::SampledRigs;
pub(crate) use self::source_motion::SourceMotion;
use self::textures::Textures;
pub(crate) use self::textures::{Texture, quad_stage};
use crate::keys::{KeyNames, LoadedKeys};

/// One scene while a script works on it.
pub(crate) struct Stage {
    pub(crate) blueprint: Blueprint,
    /// What the writer patches. It is empty for a scene that did not come from glTF.
    pub(crate) document: Arc<Document>,
    /// The nodes of skins, and those added as joints.
    pub(crate) joints: BTreeSet<NodeId>,
    /// From `scene:bake_options`.
    pub(crate) settings: Settings,
    pub(crate) textures: Textures,
    /// Extras and removed nodes. Clips are given by their indices in the blueprint.
    pub(crate) edits: Edits,
    /// The line that removed each node.
    pub(crate) removals: BTreeMap<NodeId, Option<Origin>>,
    /// What its VRM extension and `scene:humanoid` say. Later ones win.
    pub(crate) roles: Vec<(rigbake_motion::Role, Option<usize>)>,
    pub(crate) sampled: SampledRigs,
    pub(crate) motions: Vec<MotionReport>,
    /// By the clips that were retargeted.
    pub(crate) sources: BTreeMap<usize, SourceMotion>,
    /// In the order of the script.
    pub(crate) keys: Vec<LoadedKeys>,
    pub(crate) controls: BTreeMap<usize, ControlLook>,
    /// Locators that are only parts of a rig, and are not drawn.
    pub(crate) helpers: BTreeSet<NodeId>,
    /// The nodes whose meshes are cloth.
    pub(crate) cloths: Vec<usize>,
    /// By the first of its two ends, the radius that each capsule was fitted with.
    pub(crate) capsule_radii: BTreeMap<usize, f64>,
}

impl Stage {
    pub(crate) fn new(document: Arc<Document>) -> Self {
        let blueprint = Blueprint::new(document.scene().clone());
        let mut stage = Self {
            blueprint,
            roles: declared_roles(&document),
            document,
            joints: BTreeSet::new(),
            settings: Settings::default(),
            textures: Textures::default(),
            edits: Edits::default(),
            removals: BTreeMap::new(),
            sampled: SampledRigs::default(),
            motions: Vec::new(),
            sources: BTreeMap::new(),
            keys: Vec::new(),
            controls: BTreeMap::new(),
            helpers: BTreeSet::new(),
            cloths: Vec::new(),
            capsule_radii: BTreeMap::new(),
        };
        stage.adopt(0, 0);
        stage.adopt_events(0);
        // A file of motion has a skeleton, but no skin to say so.
        if stage.blueprint.scene.meshes.is_empty() && (stage.document.is_foreign() || !stage.roles.is_empty()) {
            stage.joints.extend((0..stage.blueprint.scene.nodes.len()).map(NodeId::new));
        }
        stage
    }

    /// The blueprint to compile: with the window's keys, the `clips` of its stacks looked up, and nothing that was removed.
    pub(crate) fn finished_blueprint(
        &self,
        keys: &[LoadedKeys],
        registry: &Registry,
        matches: &Matcher,
        warnings: &mut Vec<Fault>,
    ) -> Result<Blueprint, Fault> {
        let mut blueprint = self.blueprint.clone();
        for keys in keys {
            for name in keys.add_clips(&mut blueprint, true) {
                warnings.push(keys.warning(&format!("the clip {name:?} has its keys alone, since its base is gone")));
            }
            let is_control = |node| (!self.is_removed(node)).then(|| self.controls.contains_key(&node));
            let names = KeyNames::new(&blueprint, blueprint.clips.len(), is_control);
            warnings.extend(keys.assign(&mut blueprint, &names, registry)?);
        }
        clip_patterns::resolve(&mut blueprint, matches, warnings)?;
        self.check_removals()?;
        self.strip_removed(&mut blueprint);
        Ok(blueprint)
    }

    /// Registers the joints and pointer channels of the skins and clips that a file has just added, from these indices on.
    pub(crate) fn adopt(&mut self, first_skin: usize, first_clip: usize) {
        let scene = &self.blueprint.scene;
        self.joints.extend(scene.skins[first_skin..].iter().flat_map(|skin| &skin.joints).copied().map(NodeId::new));
        let channels = scene.clips[first_clip..].iter().flat_map(|clip| &clip.channels);
        let targets: Vec<_> = channels.map(|channel| channel.target.clone()).collect();
        // With a variable for each, a clip built on an imported one inherits its pointer channels too.
        for target in targets {
            if let Target::Pointer(pointer) = &target {
                self.pointer(pointer);
            }
        }
    }

    /// The property for a KHR_animation_pointer path, or `None` when that names nothing that can be animated.
    ///
    /// One that its material must not have works in the rig, and is not baked.
    pub(crate) fn pointer(&mut self, pointer: &str) -> Option<Property> {
        let is_excluded = self.document.exclusion(pointer).is_some();
        let is_stand_in =
            |variable: &Variable| is_excluded && variable.role == Role::Internal && variable.name == pointer;
        let known = self.blueprint.pointer_variable(pointer);
        if let Some(variable) = known.or_else(|| self.blueprint.variables.iter().position(is_stand_in)) {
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
        let mut components = DVec4::W.to_array();
        components[..rest.len()].copy_from_slice(&rest);
        let role = if is_excluded { Role::Internal } else { Role::Pointer(rest.len()) };
        let mut variable = Variable::new(pointer.into(), role, value_type.from_lanes(components.into()));
        // The range is widened to take in the rest value, so a file's own value stays, legal or not, as do the zeros
        // in unused components.
        let ((min, max), rest) = (legal_range(pointer), variable.rest.lanes());
        (variable.min, variable.max) = (rest.min(DVec4::splat(min)), rest.max(DVec4::splat(max)));
        Some(self.blueprint.add_variable(variable))
    }
}
