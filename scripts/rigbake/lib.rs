//! The Lua files of this folder, compiled in, which a script finds as `rigbake.NAME`.

/// The modules that run before every script, so that their kinds need no `require`.
pub const PRELOADED: &[&str] = &["rigbake.look_at"];

/// The text of a module, by the name that `require` is given.
pub fn source(name: &str) -> Option<&'static str> {
    match name.strip_prefix("rigbake.")? {
        "biped" => Some(include_str!("biped.lua")),
        "body" => Some(include_str!("body.lua")),
        "cape" => Some(include_str!("cape.lua")),
        "control" => Some(include_str!("control.lua")),
        "foot" => Some(include_str!("foot.lua")),
        "limb" => Some(include_str!("limb.lua")),
        "quadruped" => Some(include_str!("quadruped.lua")),
        "spine" => Some(include_str!("spine.lua")),
        "tail" => Some(include_str!("tail.lua")),
        "look_at" => Some(include_str!("look_at.lua")),
        _ => None,
    }
}
