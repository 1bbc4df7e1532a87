use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::Folder;

/// Every file below a folder, by its path within it.
fn files(root: &Path) -> BTreeMap<PathBuf, String> {
    let (mut found, mut waiting) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if let Ok(bytes) = std::fs::read(&path) {
            // Git may check text out with either line ending.
            found
                .insert(path.strip_prefix(root).unwrap().into(), String::from_utf8_lossy(&bytes).replace("\r\n", "\n"));
        }
    }
    found
}

/// The page of commands, less those that a build with no window lacks.
fn without_graphics(page: &str) -> String {
    let sections = page.split("\n## ").filter(|text| !text.starts_with("view\n") && !text.starts_with("render\n"));
    Vec::from_iter(sections).join("\n## ").replace(" · [view](#view) · [render](#render)", "")
}

#[test]
fn the_committed_reference_is_current_and_its_links_hold() {
    let folder = Folder::new();
    folder.ok(&["reference", "pages"]);
    let fresh = files(&folder.path("pages"));
    let mut committed = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/reference"));
    if !cfg!(feature = "viewer") {
        committed.entry("command-line.md".into()).and_modify(|page| *page = without_graphics(page));
    }
    let stale: Vec<_> = fresh.keys().filter(|name| committed.get(*name) != fresh.get(*name)).collect();
    let extra: Vec<_> = committed.keys().filter(|name| !fresh.contains_key(*name)).collect();
    assert!(
        stale.is_empty() && extra.is_empty(),
        "run `cargo run -- reference docs/reference` and delete any extra files\nstale: {stale:?}\nextra: {extra:?}"
    );
    for link in fresh.values().flat_map(|text| text.split("](").skip(1)) {
        let target = link.split([')', '#']).next().unwrap();
        assert!(target.is_empty() || fresh.contains_key(Path::new(target)), "{target} is not in the reference");
    }
    assert_eq!(fresh[Path::new("curves.md")].matches("| `color_space` |").count(), 1);
}

#[test]
fn a_file_is_no_folder_for_the_reference() {
    Folder::new().fails(&["reference", "slide.lua"], 1, &["cannot write", "slide.lua"]);
}
