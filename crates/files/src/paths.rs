//! One spelling for a path: with its links resolved, and as other programs read it.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// How many links are followed in one path, as on Linux. More than that means a circle.
const MAX_LINKS: usize = 40;

/// One spelling for a file, whether or not it exists yet: absolute, with links and `..` resolved.
pub fn absolute(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| resolve(path, &mut Vec::new()))
}

/// Every link on the way to a file, any of which could be pointed elsewhere.
#[doc(hidden)]
pub fn links_to(path: &Path) -> Vec<PathBuf> {
    let mut links = Vec::new();
    resolve(path, &mut links);
    links
}

/// Goes part by part, so that it also follows a link to what does not exist yet.
fn resolve(path: &Path, links: &mut Vec<PathBuf>) -> PathBuf {
    let whole = std::path::absolute(if path.as_os_str().is_empty() { Path::new(".") } else { path });
    let mut resolved = PathBuf::new();
    for part in whole.as_deref().unwrap_or(path).components() {
        match part {
            Component::ParentDir => drop(resolved.pop()),
            Component::Normal(name) => {
                let next = resolved.join(name);
                resolved = match fs::read_link(&next) {
                    Ok(target) if links.len() < MAX_LINKS => {
                        links.push(next);
                        resolve(&resolved.join(target), links)
                    }
                    // This settles the case of the letters, where the system ignores it.
                    _ => fs::canonicalize(&next).unwrap_or(next),
                };
            }
            _ => resolved.push(part),
        }
    }
    resolved
}

/// A Windows path as build tools and URIs want it: with forward slashes, and with no `\\?\` in front.
#[doc(hidden)]
pub fn plain_windows_path(path: &str) -> String {
    let path = path.replace('\\', "/");
    match path.strip_prefix("//?/").or_else(|| path.strip_prefix("//./")) {
        Some(rest) if rest.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("UNC/")) => {
            format!("/{}", &rest[3..])
        }
        Some(rest) if starts_with_drive(rest) => rest.into(),
        _ => path,
    }
}

/// Whether a path starts as `C:` does.
#[doc(hidden)]
pub fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_spellings_of_a_missing_file_agree() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(absolute(&folder.path().join("x/../y/a.glb")), absolute(&folder.path().join("y/a.glb")));
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_to_what_does_not_exist() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().canonicalize().unwrap().join(name);
        for (link, target) in [("latest", "takes"), ("takes", "disk/takes")] {
            std::os::unix::fs::symlink(target, at(link)).unwrap();
        }
        assert_eq!(absolute(&at("latest/../a.glb")), at("disk/a.glb"));
        assert_eq!(links_to(&at("latest/a.glb")), [at("latest"), at("takes")]);
    }

    #[test]
    fn windows_paths_lose_their_prefixes() {
        for (path, wanted) in [
            (r"\\?\C:\art\a.png", "C:/art/a.png"),
            (r"\\?\UNC\nas\art\a.png", "//nas/art/a.png"),
            (r"\\nas\art\a.png", "//nas/art/a.png"),
            (r"..\art/a.png", "../art/a.png"),
        ] {
            assert_eq!(plain_windows_path(path), wanted);
        }
    }
}
