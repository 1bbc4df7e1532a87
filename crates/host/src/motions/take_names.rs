//! What an imported take is called.

use std::path::Path;

use rigbake_scene::Clip;

/// What tools call a take that nobody has named, in lower case and without its number.
const STOCK_NAMES: [&str; 14] = [
    "",
    "action",
    "anim",
    "animation",
    "animstack",
    "armatureaction",
    "baselayer",
    "clip",
    "default",
    "layer",
    "mixamocom",
    "scene",
    "take",
    "unrealtake",
];

/// Its own name, or its file's in place of a stock one. Blender writes "Armature|Walk" for "Walk".
pub(super) fn name_for(take: &Clip, file: &Path) -> String {
    let own = take.name.as_deref().unwrap_or_default();
    let is_stock =
        |part: &str| STOCK_NAMES.contains(&part.to_lowercase().replace(|c: char| !c.is_alphabetic(), "").as_str());
    // The first of several parts names the object.
    let parts = own.split('|').skip(usize::from(own.contains('|')));
    let is_numbered = !own.is_empty() && own.chars().all(|c| c.is_ascii_digit() || c == '_');
    if is_numbered || !parts.filter(|part| !part.eq_ignore_ascii_case("armature")).all(is_stock) {
        return own.into();
    }
    file.file_stem().unwrap_or_default().to_string_lossy().into()
}

#[test]
fn only_stock_names_give_way_to_the_file() {
    let named = |name: &str| name_for(&Clip { name: Some(name.into()), ..Clip::default() }, Path::new("mocap/Jog.fbx"));
    for stock in [
        "mixamo.com",
        "Take 001",
        "Armature|mixamo.com|Layer0",
        "Armature|Armature|Take 001|BaseLayer",
        "",
        "Action.002",
    ] {
        assert_eq!(named(stock), "Jog");
    }
    for own in ["Walk", "Armature|Walk", "Take Cover", "12_01", "歩く"] {
        assert_eq!(named(own), own);
    }
}
