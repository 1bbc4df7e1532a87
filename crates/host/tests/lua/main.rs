//! The Lua interface, tested by where things end up.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod baking;
mod between_frames;
mod chains;
mod clips;
mod constraints;
mod contact;
mod copies_and_limits;
mod curves;
mod deform_formulas;
mod deform_shared;
mod deform_surfaces;
mod dynamics;
mod eases;
mod engine_binding;
mod engine_models;
mod faults;
mod habits;
mod images;
mod importing;
mod key_files;
mod key_fitting;
mod key_times;
mod lattices;
mod layers;
mod mesh_paths;
mod misuse;
mod morph_bake;
mod morph_between;
mod morph_engines;
mod morphing;
mod paths;
mod plugins;
mod properties;
mod quotas;
mod repeatable;
mod rotation_forms;
mod sandbox;
mod scenes;
mod skin_bake;
mod skins;
mod smoothing;
mod speed;
mod support;
mod values;
