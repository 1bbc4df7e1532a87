//! Loads buffers from the GLB chunk, data URIs or files, and finds each buffer view in them.

use std::ops::Range;

use serde_json::Value;

use super::context::Context;
use super::meshopt;
use crate::document::{Storage, View};
use crate::extensions::MESHOPT;
use crate::json::{Checked, Json};
use crate::uri::{self, Resource};

/// Core glTF allows 252 bytes, and meshopt 256.
const MAX_STRIDE: usize = 256;

/// A GLB file, and where its binary chunk is.
pub(super) type Embedded = (Vec<u8>, Range<usize>);

/// Loads every buffer and finds, or decompresses, every view.
pub(super) fn read(root: &Value, mut embedded: Option<Embedded>, context: &mut Context) -> Checked<Storage> {
    let mut storage = Storage::default();
    // Each buffer's range in the blob of the same index.
    let mut ranges = Vec::new();
    for buffer in root.objects("buffers")? {
        let (blob, range) = load(buffer, &mut embedded, context)?;
        storage.blobs.push(blob);
        ranges.push(range);
    }
    for view in root.objects("bufferViews")? {
        let stride = view.unsigned_at("byteStride")?.filter(|stride| *stride > 0);
        if stride.is_some_and(|stride| stride > MAX_STRIDE) {
            return Err(view["byteStride"].fault(format!("a stride is at most {MAX_STRIDE} bytes")));
        }
        let (blob, range) = if let Some(compression) = compression(view) {
            let (blob, range) = locate(compression, &ranges)?;
            let bytes = meshopt::decode(compression, &storage.blobs[blob][range], context)?;
            let range = 0..bytes.len();
            storage.blobs.push(bytes);
            (storage.blobs.len() - 1, range)
        } else {
            locate(view, &ranges)?
        };
        storage.views.push(View { blob, range, stride });
    }
    Ok(storage)
}

fn compression(object: &Value) -> Option<&Value> {
    MESHOPT.iter().find_map(|name| object.extension(name))
}

fn load(buffer: &Value, embedded: &mut Option<Embedded>, context: &mut Context) -> Checked<(Vec<u8>, Range<usize>)> {
    let length = buffer.require("byteLength")?.unsigned()?;
    // A fallback only repeats what the compressed views hold, and a buffer with no source has nothing to give.
    let is_fallback = compression(buffer).is_some_and(|compression| compression["fallback"] == true);
    let (blob, range) = match buffer.get("uri") {
        _ if is_fallback => return Ok((Vec::new(), 0..0)),
        Some(uri) => {
            let bytes = fetch(uri, context)?;
            let range = 0..bytes.len();
            (bytes, range)
        }
        None => match embedded.take() {
            Some(embedded) => embedded,
            None => return Ok((Vec::new(), 0..0)),
        },
    };
    context.reserve(range.len(), 1, buffer)?;
    if range.len() < length {
        let source = buffer["uri"].as_str().filter(|uri| !uri.starts_with("data:")).unwrap_or("the embedded data");
        return Err(buffer.fault(format!("{source} has {} bytes, and should have {length}", range.len())));
    }
    Ok((blob, range.start..range.start + length))
}

fn fetch(uri: &Value, context: &mut Context) -> Checked<Vec<u8>> {
    match uri::resolve(uri.text()?, &context.folder) {
        Resource::Data(bytes) => bytes.ok_or_else(|| uri.fault("the data URI is malformed")),
        Resource::Network => Err(uri
            .fault(format!("{uri} is on a network, and Rigbake fetches nothing"))
            .with_help("Save the file beside the model, and change the URI to its name.")),
        Resource::File(file) => match context.outside_allowed_folders(&file, uri) {
            Some(fault) => Err(fault),
            None => context.load(&file).map_err(|error| {
                uri.fault(error.to_string()).with_help("Put a readable copy of that file there, or export as one .glb.")
            }),
        },
    }
}

fn locate(view: &Value, buffers: &[Range<usize>]) -> Checked<(usize, Range<usize>)> {
    let buffer = view.require("buffer")?.unsigned()?;
    let (offset, length) = (view.unsigned_at("byteOffset")?.unwrap_or(0), view.require("byteLength")?.unsigned()?);
    let (end, range) = (offset.saturating_add(length), &buffers[buffer]);
    if end > range.len() {
        return Err(view.fault(format!("it ends at byte {end}, but buffer {buffer} holds {} bytes", range.len())));
    }
    Ok((buffer, range.start + offset..range.start + end))
}
