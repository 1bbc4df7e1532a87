//! Every Lua snippet in the manual bakes with no warning, the recipes' commands run, and every link holds.
//!
//! A snippet that starts `-- NAME.lua` is saved as that file. One that returns a scene is a whole script. Any other goes into
//! the page's last whole script or, before there is one, into a script that has loaded the example character.

use std::path::{Path, PathBuf};

use crate::support::Folder;

const START: &str = "local rig = require('rigbake')\nlocal scene = rig.load('character.glb')\nreturn scene\n";

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    project().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

/// The Markdown pages of these folders, each with its text.
fn pages(folders: &[&str]) -> Vec<(PathBuf, String)> {
    (folders.iter().flat_map(|folder| files(folder)))
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
        .map(|page| (page.clone(), std::fs::read_to_string(page).unwrap().replace("\r\n", "\n")))
        .collect()
}

fn snippets<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    text.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn folder_of_assets() -> Folder {
    let folder = Folder::new();
    for asset in files("assets") {
        let name = asset.file_name().unwrap().to_str().unwrap();
        [name.to_owned(), format!("assets/{name}")]
            .iter()
            .for_each(|copy| folder.write(copy, std::fs::read(&asset).unwrap()));
    }
    folder
}

/// Bakes each snippet of a page, and gives their number. The last whole script is left as `rig.lua`.
fn bake_snippets(folder: &Folder, page: &Path, text: &str) -> usize {
    let (snippets, mut whole) = (snippets(text, "lua"), START);
    for (index, &snippet) in snippets.iter().enumerate() {
        let first_line = snippet.lines().next().unwrap();
        if let Some(name) = first_line.strip_prefix("-- ").filter(|name| name.ends_with(".lua")) {
            folder.write(name, snippet);
            continue;
        }
        let name = format!("{}_{index}.lua", page.file_stem().unwrap().display());
        if snippet.lines().any(|line| line.starts_with("return ")) {
            whole = snippet;
            folder.write(&name, whole);
        } else {
            folder.write(&name, whole.replace("return scene", &format!("{snippet}return scene")));
        }
        folder.ok(&["bake", &name, "--strict"]);
    }
    folder.write("rig.lua", whole);
    snippets.len()
}

#[test]
fn every_lua_snippet_bakes() {
    let folder = folder_of_assets();
    let count: usize = pages(&[".", "docs"]).iter().map(|(page, text)| bake_snippets(&folder, page, text)).sum();
    assert!(count >= 6);
}

#[test]
fn every_recipe_has_a_picture_and_its_script_and_commands_run() {
    let recipes = pages(&["docs/recipes"]);
    assert!(recipes.len() > 13);
    for (page, text) in recipes.iter().filter(|(page, _)| !page.ends_with("README.md")) {
        let folder = folder_of_assets();
        assert!(bake_snippets(&folder, page, text) > 0 && text.contains("!["), "{}", page.display());
        for line in snippets(text, "sh").iter().flat_map(|snippet| snippet.lines()) {
            let words = Vec::from_iter(line.split('#').next().unwrap().split_whitespace());
            if let ["rigbake", arguments @ ..] = &words[..]
                && !matches!(arguments[0], "view" | "render" | "watch")
            {
                folder.ok(&Vec::from_iter(arguments.iter().map(|word| word.trim_matches('"'))));
            }
        }
    }
}

#[test]
fn every_link_finds_its_file_and_heading() {
    let anchor = |heading: &str| {
        heading.trim().to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    for (page, text) in pages(&[".", "docs", "docs/recipes", "scripts"]) {
        let links = text.split("```").step_by(2).flat_map(|prose| prose.split("](").skip(1));
        for link in links.map(|rest| rest.split(')').next().unwrap()).filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(target.exists(), "{} links to {link}", page.display());
            if !heading.is_empty() {
                let text = std::fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|line| anchor(line.trim_start_matches('#')) == heading),
                    "{} links to {link}",
                    page.display()
                );
            }
        }
    }
}
