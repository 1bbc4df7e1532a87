//! From URIs to bytes or paths, and back.

use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rigbake_files::{absolute, decode_text};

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
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => match rest.strip_prefix("///") {
            Some(local) if local.get(1..2) == Some(":") => local,
            Some(_) => &rest[2..],
            None => rest,
        },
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
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let down = file.components().skip(shared).filter_map(|part| match part {
        Component::RootDir => None,
        // No relative path leads to another drive.
        Component::Prefix(drive) => {
            Some(format!("file:///{}", drive.as_os_str().to_string_lossy().trim_start_matches(['\\', '?'])))
        }
        _ => Some(utf8_percent_encode(&part.as_os_str().to_string_lossy(), ESCAPED).to_string()),
    });
    let ups = if shared == 0 { 0 } else { folder.components().count() - shared };
    std::iter::repeat_n("..".to_string(), ups).chain(down).collect::<Vec<_>>().join("/")
}
