//! Tells a model from a script by its first bytes.

use rigbake_files::decode_text;

/// Whether a file starts as a GLB or a JSON object does. No Lua script can.
#[doc(hidden)]
pub fn looks_like_gltf(start: &[u8]) -> bool {
    // A character that is cut in two must not change how the start is decoded.
    let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    matches!(start, [b'g', b'l', b'T', b'F', _, 0, 0, 0, ..]) || decode_text(text).trim_start().starts_with('{')
}
