//! Loads buffers from the GLB chunk, data URIs or files, and finds each buffer view in them.

use std::ops::Range;

use serde_json::Value;

use super::context::Context;
use super::meshopt;
use super::needs::Needs;
use crate::document::{Storage, View};
use crate::extensions::MESHOPT;
use crate::json::patch::set;
use crate::json::{Checked, Json};
use crate::uri::{self, Resource};

/// Core glTF allows 252 bytes, and meshopt 256.
const MAX_STRIDE: usize = 256;

/// A GLB file, and where its binary chunk is.
pub(super) type Embedded = (Vec<u8>, Range<usize>);

/// Loads every buffer and finds, or decompresses, every view. One that is faulty and not needed is left empty.
pub(super) fn read(
    root: &Value,
    mut embedded: Option<Embedded>,
    needs: &Needs,
    context: &mut Context,
) -> Checked<Storage> {
    let mut storage = Storage::default();
    // Each buffer's range in the blob of the same index.
    let mut ranges = Vec::new();
    for (index, buffer) in root.objects("buffers")?.iter().enumerate() {
        let needed = needs.buffer_ends.get(&index).copied();
        let loaded = load(buffer, &mut embedded, context).and_then(|(blob, range)| {
            let range = declared_part(index, buffer, range, needed.unwrap_or(0), context)?;
            Ok((blob, range))
        });
        let (blob, range) = match loaded {
            Err(fault) if needed.is_none() => {
                context.warn(format!("/buffers/{index} cannot be read, and is left out: {}", fault.problem()));
                Default::default()
            }
            loaded => loaded?,
        };
        storage.blobs.push(blob);
        ranges.push(range);
    }
    let mut has_warned = false;
    for (index, json) in root.objects("bufferViews")?.iter().enumerate() {
        let view = match view(json, &ranges, &mut storage.blobs, context) {
            Err(fault) if !needs.views.contains(&index) => {
                // What uses the others has warnings of its own.
                if !std::mem::replace(&mut has_warned, true) {
                    context.warn(format!("/bufferViews/{index} cannot be read, and is left out: {}", fault.problem()));
                }
                storage.blobs.push(Vec::new());
                View { blob: storage.blobs.len() - 1, range: 0..0, stride: None }
            }
            view => view?,
        };
        storage.views.push(view);
    }
    Ok(storage)
}

/// glTF has no empty view, and an unknown extension can keep one in the output. So each gets one word of zeros.
pub(super) fn fill_empty_views(root: &mut Value, storage: &mut Storage) {
    for (index, view) in storage.views.iter_mut().enumerate().filter(|(_, view)| view.range.is_empty()) {
        *view = View { blob: storage.blobs.len(), range: 0..4, stride: None };
        storage.blobs.push(vec![0; 4]);
        set(&mut root["bufferViews"][index], "byteStride", Value::Null);
    }
}

fn view(json: &Value, buffers: &[Range<usize>], blobs: &mut Vec<Vec<u8>>, context: &mut Context) -> Checked<View> {
    let stride = json.unsigned_at("byteStride")?.filter(|stride| *stride > 0);
    if stride.is_some_and(|stride| stride > MAX_STRIDE) {
        return Err(json["byteStride"].fault(format!("a stride is at most {MAX_STRIDE} bytes")));
    }
    let (blob, range) = locate(compression(json).unwrap_or(json), buffers)?;
    let Some(compression) = compression(json) else { return Ok(View { blob, range, stride }) };
    let bytes = meshopt::decode(compression, &blobs[blob][range], context)?;
    let range = 0..bytes.len();
    blobs.push(bytes);
    Ok(View { blob: blobs.len() - 1, range, stride })
}

fn compression(object: &Value) -> Option<&Value> {
    MESHOPT.iter().find_map(|name| object.extension(name))
}

fn load(buffer: &Value, embedded: &mut Option<Embedded>, context: &mut Context) -> Checked<(Vec<u8>, Range<usize>)> {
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
    Ok((blob, range))
}

/// As much of a buffer's data as it declares. A wrong length does no harm while the `needed` bytes are there.
fn declared_part(
    index: usize,
    buffer: &Value,
    data: Range<usize>,
    needed: usize,
    context: &mut Context,
) -> Checked<Range<usize>> {
    let (length, actual) = (buffer.require("byteLength")?.unsigned()?, data.len());
    if actual == 0 && (buffer.get("uri").is_none() || compression(buffer).is_some()) {
        return Ok(data);
    }
    if length <= actual && (needed <= length || needed > actual) {
        return Ok(data.start..data.start + length);
    }
    let source = buffer["uri"].as_str().filter(|uri| !uri.starts_with("data:")).unwrap_or("the embedded data");
    let problem = format!("{source} has {actual} bytes, and should have {length}");
    if needed > actual {
        return Err(buffer.fault(problem));
    }
    context.warn(format!("/buffers/{index} has the wrong byteLength: {problem}"));
    Ok(data)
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
    let buffer = view.require("buffer")?.index_into("/buffers", buffers.len())?;
    let (offset, length) = (view.unsigned_at("byteOffset")?.unwrap_or(0), view.require("byteLength")?.unsigned()?);
    let (end, range) = (offset.saturating_add(length), &buffers[buffer]);
    if end > range.len() {
        return Err(view.fault(format!("it ends at byte {end}, but buffer {buffer} holds {} bytes", range.len())));
    }
    Ok((buffer, range.start + offset..range.start + end))
}
