//! Tells a model from a script by its first bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rigbake_files::decode_text;

/// Enough for any blank space before the first brace.
const START_BYTES: u64 = 4096;

/// Whether a file starts as a GLB or a JSON object does. No Lua script can.
#[doc(hidden)]
pub fn looks_like_gltf(path: &Path) -> bool {
    let mut start = Vec::new();
    // Checked before opening, since opening a pipe blocks.
    if !path.is_file() || File::open(path).and_then(|file| file.take(START_BYTES).read_to_end(&mut start)).is_err() {
        return false;
    }
    // A character that is cut in two must not change how the start is decoded.
    let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
    matches!(start[..], [b'g', b'l', b'T', b'F', _, 0, 0, 0, ..]) || decode_text(text).trim_start().starts_with('{')
}
