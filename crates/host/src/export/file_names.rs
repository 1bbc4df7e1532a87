//! File names for clips.

use std::collections::HashSet;

/// Leaves room for a count and an ending within the 255 bytes that file systems allow.
const MOST_BYTES: usize = 200;

/// A name for each that is safe on every system, and differs from the others even where case is ignored.
pub(super) fn distinct<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let names = labels.map(|label| {
        let safe = label.trim_matches(['.', ' ']).replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
        let mut stem = safe[..safe.floor_char_boundary(MOST_BYTES)].to_owned();
        if stem.is_empty() || is_device(&stem) {
            stem.insert(0, '_');
        }
        let (mut name, mut count) = (stem.clone(), 1);
        while !taken.insert(name.to_lowercase()) {
            count += 1;
            name = format!("{stem}_{count}");
        }
        name
    });
    names.collect()
}

/// Windows keeps these names for devices, whatever their ending.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).to_ascii_lowercase();
    matches!(
        stem.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    )
}

#[test]
fn names_stay_in_the_folder_and_apart() {
    let names = distinct(["Walk", "walk", "../up", "Rig|Run", "", "CON", "Walk_2"].into_iter());
    assert_eq!(names, ["Walk", "walk_2", "_up", "Rig_Run", "_", "_CON", "Walk_2_2"]);
}
