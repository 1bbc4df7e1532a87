//! The files that the name of a module can stand for.

use std::path::{Component, Path, PathBuf};

use rigbake_files::FileError;
use rigbake_rig::Fault;

use super::habits::table_help;
use crate::errors::file_fault;
use crate::session::Session;

/// What follows a module's name in its path, in the order in which they are tried.
const ENDINGS: [&str; 4] = [".lua", "/init.lua", ".luau", "/init.luau"];

/// Whether a name starts from the file that requires it.
pub(super) fn is_relative(name: &str) -> bool {
    ["./", "../", "@self/"].iter().any(|start| name.starts_with(start))
}

/// The path and the text of a module. `from` is the folder of the file that requires it.
pub(super) fn find(session: &Session, name: &str, from: &Path) -> Result<(PathBuf, String), Fault> {
    let plugins = session.options.spelling.with_value("plugins", "DIR");
    let invalid = |reason: &str| {
        Fault::new(
            format!("{name:?} is not the name of a module{reason}"),
            format!(
                "Write \"name\", \"folder.name\" or \"./name\". For a module in another folder, add {plugins}, \
                 and write its name alone."
            ),
        )
    };
    let (levels_up, tail) = split(name).ok_or_else(|| invalid(""))?;
    let mut roots = vec![session.resolve(""), session.resolve("plugins")];
    roots.extend(session.options.plugin_folders.iter().cloned());
    let mut folders = if levels_up == 0 { roots.clone() } else { Vec::new() };
    if is_relative(name) {
        let folder = (0..levels_up).fold(from.to_owned(), |folder, _| parent(&folder));
        let real = |folder: &Path| rigbake_files::absolute(&Path::new(".").join(folder));
        if levels_up > 0 && !roots.iter().any(|root| real(&folder).join(&tail).starts_with(real(root))) {
            return Err(invalid(" within the script's folder"));
        }
        folders.retain(|root| *root != folder);
        folders.insert(0, folder);
    }
    // A script may share its name with the plugin that it uses.
    let script = session.resolve(&session.script.file_name().unwrap_or_default().to_string_lossy());
    let with_ending = |ending| {
        let paths = folders.iter().map(|folder| folder.join(format!("{tail}{ending}")));
        paths.filter(|path| *path != script).collect::<Vec<_>>()
    };
    for path in ENDINGS.into_iter().flat_map(with_ending) {
        match session.read_text(&path) {
            Ok(source) => return Ok((path, source)),
            Err(FileError::Missing { .. }) => {}
            // A file stands where a folder of that name would.
            Err(_) if path.parent().is_some_and(Path::is_file) => {}
            Err(error) => return Err(file_fault(error)),
        }
    }
    let tried: Vec<_> = with_ending(ENDINGS[0]).iter().map(|path| path.display().to_string()).collect();
    let help = table_help(name, session.options.spelling).unwrap_or_else(|| {
        format!("Rigbake's own is \"rigbake\". Put yours at {}, or add {plugins}.", tried.join(" or "))
    });
    Err(Fault::new(format!("there is no module {name:?}"), help))
}

/// How many folders a name climbs, and its path from there with no ending.
fn split(name: &str) -> Option<(usize, String)> {
    let name = name.strip_suffix(".lua").or_else(|| name.strip_suffix(".luau")).unwrap_or(name);
    let name = name.strip_prefix("@self/").unwrap_or(name).trim_start_matches("./");
    let tail = name.trim_start_matches("../");
    let parts: Vec<_> = tail.split(['.', '/']).collect();
    let is_valid = parts.iter().all(|part| !part.is_empty() && !part.contains(['\\', ':']));
    is_valid.then(|| ((name.len() - tail.len()) / "../".len(), parts.join("/")))
}

/// The folder above, as the path is written.
fn parent(folder: &Path) -> PathBuf {
    match (folder.components().next_back(), folder.parent()) {
        (Some(Component::Normal(_)), Some(parent)) => parent.into(),
        _ => folder.join(".."),
    }
}
