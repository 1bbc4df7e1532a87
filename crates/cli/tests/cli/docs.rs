//! Every Lua snippet in the manual bakes with no warning.
//!
//! One that starts `-- NAME.lua` is saved as that file. One that returns a scene is a whole script. Any other goes into
//! the page's last whole script or, before there is one, into a script that has loaded the example character.

use std::path::Path;

use crate::support::Folder;

const START: &str = "local rig = require('rigbake')\nlocal scene = rig.load('character.glb')\nreturn scene\n";

#[test]
fn every_lua_snippet_bakes() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let files = |folder: &str| {
        std::fs::read_dir(project.join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
    };
    let folder = Folder::new();
    for asset in files("assets") {
        let name = asset.file_name().unwrap().to_str().unwrap();
        [name.to_owned(), format!("assets/{name}")]
            .iter()
            .for_each(|copy| folder.write(copy, std::fs::read(&asset).unwrap()));
    }
    let mut count = 0;
    for page in files("docs")
        .chain([project.join("README.md")])
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        let (text, mut whole) = (std::fs::read_to_string(&page).unwrap().replace("\r\n", "\n"), START.to_owned());
        for snippet in text.split("```lua\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            count += 1;
            if let Some(name) =
                snippet.lines().next().and_then(|line| line.strip_prefix("-- ")).filter(|name| name.ends_with(".lua"))
            {
                folder.write(name, snippet);
                continue;
            }
            let is_whole = snippet.lines().any(|line| line.starts_with("return "));
            if is_whole {
                whole = snippet.into();
            }
            let name = format!("{}_{count}.lua", page.file_stem().unwrap().display());
            folder.write(
                &name,
                if is_whole { whole.clone() } else { whole.replace("return scene", &format!("{snippet}return scene")) },
            );
            folder.ok(&["bake", &name, "--strict"]);
        }
    }
    assert!(count >= 6);
}
