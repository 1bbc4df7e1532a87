//! EXT_meshopt_compression and KHR_meshopt_compression.

use bytemuck::Pod;
use serde_json::Value;

use super::context::Context;
use crate::json::{Checked, Json};

/// The bytes of one compressed view.
pub(super) fn decode(compression: &Value, encoded: &[u8], context: &mut Context) -> Checked<Vec<u8>> {
    let (count, stride) = (compression.require("count")?.unsigned()?, compression.require("byteStride")?.unsigned()?);
    let mode = compression.require("mode")?.text()?;
    context.reserve(count, stride, compression)?;
    // The decoder asserts these conditions, and would abort.
    let decoded = match (mode, stride) {
        _ if count == 0 => return Err(compression.fault("the count is 0")),
        ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => vertices(encoded, count, stride / 4),
        ("TRIANGLES", 2) if count % 3 == 0 => bytes(meshopt::decode_index_buffer::<u16>(encoded, count)),
        ("TRIANGLES", 4) if count % 3 == 0 => bytes(meshopt::decode_index_buffer::<u32>(encoded, count)),
        ("INDICES", 2) => bytes(meshopt::decode_index_sequence::<u16>(encoded, count)),
        ("INDICES", 4) => bytes(meshopt::decode_index_sequence::<u32>(encoded, count)),
        _ => return Err(compression.fault(format!("mode {mode} cannot hold {count} items of {stride} bytes"))),
    };
    let mut decoded = decoded.ok_or_else(|| compression.fault("the compressed data is damaged"))?;
    match (compression.text_at("filter")?.unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => filter(&mut decoded, meshopt::decode_filter_oct::<i8>),
        ("OCTAHEDRAL", 8) => filter(&mut decoded, meshopt::decode_filter_oct::<i16>),
        ("QUATERNION", 8) => filter(&mut decoded, meshopt::decode_filter_quat),
        ("EXPONENTIAL", 4..) => filter(&mut decoded, meshopt::decode_filter_exp::<1>),
        ("COLOR", 4) => filter(&mut decoded, meshopt::decode_filter_color::<u8>),
        ("COLOR", 8) => filter(&mut decoded, meshopt::decode_filter_color::<u16>),
        (name, _) => return Err(compression.fault(format!("there is no filter {name} for items of {stride} bytes"))),
    }
    Ok(decoded)
}

fn bytes<T: Pod>(items: meshopt::Result<Vec<T>>) -> Option<Vec<u8>> {
    Some(bytemuck::cast_slice(&items.ok()?).to_vec())
}

/// Filters a copy, since bytes need not be aligned for `T`.
fn filter<T: Pod>(bytes: &mut [u8], apply: fn(&mut [T])) {
    let mut items: Vec<T> = bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect();
    apply(&mut items);
    bytes.copy_from_slice(bytemuck::cast_slice(&items));
}

/// The crate's safe decoder takes the stride as a type, so each stride needs one.
#[derive(Clone)]
struct Vertex<const WORDS: usize>([[u8; 4]; WORDS]);

impl<const WORDS: usize> Default for Vertex<WORDS> {
    fn default() -> Self {
        Self([[0; 4]; WORDS])
    }
}

fn vertices(encoded: &[u8], count: usize, words: usize) -> Option<Vec<u8>> {
    fn sized<const WORDS: usize>(encoded: &[u8], count: usize) -> Option<Vec<u8>> {
        let vertices = meshopt::decode_vertex_buffer::<Vertex<WORDS>>(encoded, count).ok()?;
        let mut bytes = Vec::with_capacity(count * WORDS * 4);
        vertices.iter().for_each(|vertex| bytes.extend_from_slice(vertex.0.as_flattened()));
        Some(bytes)
    }
    macro_rules! by_words {
        ($($words:literal)*) => {
            match words {
                $($words => sized::<$words>(encoded, count),)*
                _ => None,
            }
        };
    }
    by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38
        39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64)
}
