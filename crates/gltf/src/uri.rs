//! From URIs to bytes or paths, and back.

use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rigbake_files::{absolute, decode_text, plain_windows_path, starts_with_drive};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What a URI names.
pub(crate) enum Resource {
    /// `None` when the data is malformed.
    Data(Option<Vec<u8>>),
    /// Absolute, with links resolved.
    File(PathBuf),
    Network,
}

pub(crate) fn resolve(uri: &str, folder: &Path) -> Resource {
    let is_scheme = |text: &str| text.len() > 1 && text.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    // One letter before a colon is a Windows drive.
    let written = match uri.split_once(':').filter(|(scheme, _)| is_scheme(scheme)) {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("data") => return Resource::Data(decode_data(rest)),
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => file_path(rest),
        Some(_) => return Resource::Network,
        None => uri,
    };
    let decoded = decode_text(&percent_decode_str(written).collect::<Vec<_>>()).replace('\\', "/");
    if decoded.starts_with("//") {
        return Resource::Network;
    }
    // Twice: dropping a missing folder and its `..` can uncover a link.
    let locate = |name: &str| absolute(&absolute(&folder.join(name)));
    let path = locate(&decoded);
    // Some exporters do not escape a `%` that is part of the name.
    let literal = (written.contains('%') && !path.exists()).then(|| locate(&written.replace('\\', "/")));
    Resource::File(literal.filter(|literal| literal.exists()).unwrap_or(path))
}

/// The path of a `file:` URI, still escaped. It starts with `//` only when it is on another machine.
fn file_path(rest: &str) -> &str {
    let is_local = |path: &&str| path.starts_with('/');
    let path = ["//localhost", "//"].iter().find_map(|host| rest.strip_prefix(host).filter(is_local)).unwrap_or(rest);
    let bare = path.trim_start_matches('/');
    if starts_with_drive(&percent_decode_str(bare).decode_utf8_lossy()) { bare } else { path }
}

/// The bytes of a data URI, given what follows `data:`.
pub(crate) fn decode_data(rest: &str) -> Option<Vec<u8>> {
    let (header, data) = rest.split_once(',')?;
    let unescaped = || percent_decode_str(data);
    if !header.to_ascii_lowercase().ends_with(";base64") {
        return Some(unescaped().collect());
    }
    let tidied = || unescaped().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>();
    BASE64.decode(data).or_else(|_| BASE64.decode(tidied())).ok()
}

pub(crate) fn of_data(bytes: &[u8]) -> String {
    let mut uri = String::from("data:application/octet-stream;base64,");
    BASE64.encode_string(bytes, &mut uri);
    uri
}

/// The URI that leads from `folder` to `file`. Both are absolute.
pub(crate) fn relative(file: &Path, folder: &Path) -> String {
    relative_on(&file.to_string_lossy(), &folder.to_string_lossy(), cfg!(windows))
}

fn relative_on(file: &str, folder: &str, is_windows: bool) -> String {
    let [file, folder] = [file, folder].map(|path| if is_windows { plain_windows_path(path) } else { path.into() });
    let [down, up] = [&file, &folder].map(|path| path.split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>());
    let is_same = |(a, b): &(&&str, &&str)| a == b || (is_windows && a.to_lowercase() == b.to_lowercase());
    let shared = down.iter().zip(&up).take_while(is_same).count();
    let escaped = |parts: &[&str]| {
        parts.iter().map(|part| utf8_percent_encode(part, ESCAPED).to_string()).collect::<Vec<_>>().join("/")
    };
    // No relative path leads to another drive, or to another server or share.
    match down.split_first() {
        Some((drive, rest)) if is_windows && starts_with_drive(drive) && shared == 0 => {
            format!("file:///{drive}/{}", escaped(rest))
        }
        _ if is_windows && file.starts_with("//") && shared < 2 => format!("file://{}", escaped(&down)),
        _ => "../".repeat(up.len() - shared) + &escaped(&down[shared..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_is_reached_from_any_windows_folder() {
        for (file, folder, wanted) in [
            (r"\\?\C:\art\my maps\a.png", r"\\?\C:\art\out", "../my%20maps/a.png"),
            (r"\\?\C:\Art\a.png", r"c:\art\out\", "../a.png"),
            (r"\\?\C:\a.png", r"C:\", "a.png"),
            (r"\\?\D:\art\é.png", r"\\?\C:\art", "file:///D:/art/%C3%A9.png"),
            (r"\\?\UNC\nas\art\a.png", r"\\NAS\art\out", "../a.png"),
            (r"\\?\UNC\nas\art\a.png", r"\\?\UNC\nas\game", "file://nas/art/a.png"),
            (r"\\?\UNC\nas\art\a.png", r"\\?\C:\out", "file://nas/art/a.png"),
        ] {
            assert_eq!(relative_on(file, folder, true), wanted);
        }
        assert_eq!(relative_on("/Art/a.png", "/art/out", false), "../../Art/a.png");
    }

    #[test]
    fn a_file_uri_keeps_its_drive_or_its_root() {
        for rest in ["///C:/a.png", "/C:/a.png", "//C:/a.png", "//localhost/C:/a.png", "C:/a.png"] {
            assert_eq!(file_path(rest), "C:/a.png");
        }
        let found = ["///c%3A/a.png", "///art/a.png", "//localhost/a.png", "//nas/a.png"].map(file_path);
        assert_eq!(found, ["c%3A/a.png", "/art/a.png", "/a.png", "//nas/a.png"]);
    }
}
