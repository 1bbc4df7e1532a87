//! The Lua interface, declared as data. Argument checking, suggestions, the reference and the editor stubs all come
//! from these declarations.

mod angle;
mod bake_options;
mod call;
mod cameras;
mod chains;
mod classes;
mod clip_edits;
mod clips;
mod cloth;
mod colliders;
mod controls;
mod curves;
mod dynamics;
mod extras;
mod feet;
mod image_guides;
mod images;
mod importing;
mod influences;
mod key_files;
mod key_lints;
mod lattices;
mod layers;
mod lights;
mod lookup;
mod materials;
mod member;
mod mesh_paths;
mod modelling;
mod morphing;
mod motions;
mod node_edits;
mod nodes;
mod operators;
mod paths;
mod plugin_params;
mod plugins;
mod pointers;
mod pose_driver;
mod quotas;
mod rotation_forms;
mod sampling;
mod scenes;
mod shapes;
mod signals;
mod skins;
mod smoothing;
mod speed;
mod stacks;
mod values;
mod window_keys;

use std::sync::LazyLock;

pub(crate) use call::{Call, SharedStage};
pub(crate) use classes::{class_of, describe, identity};
pub use member::{Form, Member};
pub(crate) use operators::Operator;
pub(crate) use quotas::{count_addition, too_many};

/// Every function, method and field of the Lua interface.
pub fn members() -> &'static [Member] {
    static MEMBERS: LazyLock<Vec<Member>> = LazyLock::new(|| {
        let groups = [
            scenes::members(),
            importing::members(),
            motions::members(),
            lookup::members(),
            nodes::members(),
            node_edits::members(),
            controls::members(),
            chains::members(),
            shapes::members(),
            modelling::members(),
            morphing::members(),
            skins::members(),
            influences::members(),
            materials::members(),
            images::members(),
            cameras::members(),
            lights::members(),
            pointers::members(),
            signals::members(),
            angle::members(),
            pose_driver::members(),
            clips::members(),
            clip_edits::members(),
            layers::members(),
            sampling::members(),
            feet::members(),
            extras::members(),
            curves::members(),
            paths::members(),
            key_files::members(),
            window_keys::members(),
            smoothing::members(),
            mesh_paths::members(),
            speed::members(),
            stacks::members(),
            dynamics::members(),
            cloth::members(),
            plugins::members(),
            colliders::members(),
            lattices::members(),
            bake_options::members(),
            values::members(),
            rotation_forms::members(),
        ];
        groups.into_iter().flatten().collect()
    });
    &MEMBERS
}
