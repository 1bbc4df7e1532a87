//! EXT_meshopt_compression, which gives every number back.

use serde_json::{Value, json};

use crate::extensions::MESHOPT;
use crate::json::patch::{member, set};

/// How a view is compressed, with the bytes in one item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Codec {
    /// Of 4, 8, 12, 16 or 64 bytes.
    Attributes(usize),
    /// The same, holding codes that a filter decodes.
    Filtered(usize, Filter),
    /// Of 2 or 4 bytes.
    Indices(usize),
    /// The same and smaller, but it rotates the corners of a triangle.
    Triangles(usize),
}

/// What a decoder does to the items once they are decompressed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Filter {
    Octahedral,
    Quaternion,
    Exponential,
}

impl Filter {
    fn name(self) -> &'static str {
        match self {
            Self::Octahedral => "OCTAHEDRAL",
            Self::Quaternion => "QUATERNION",
            Self::Exponential => "EXPONENTIAL",
        }
    }
}

/// The buffer that compressed views decode into. It has a length, and no bytes in the file.
#[derive(Default)]
pub(super) struct Fallback {
    length: usize,
}

impl Fallback {
    /// Compresses the view that runs from `offset` to the end of `buffer`, unless that would not shrink it. A
    /// filter's codes mean nothing without it, so they always are.
    pub(super) fn compress(&mut self, view: &mut Value, codec: Codec, buffer: &mut Vec<u8>, offset: usize) {
        let length = buffer.len() - offset;
        let (mode, stride, encoded) = match codec {
            Codec::Attributes(stride) | Codec::Filtered(stride, _) => {
                ("ATTRIBUTES", stride, attributes(&buffer[offset..], stride))
            }
            Codec::Indices(stride) => {
                ("INDICES", stride, indices(&buffer[offset..], stride, meshopt::encode_index_sequence))
            }
            Codec::Triangles(stride) => {
                ("TRIANGLES", stride, indices(&buffer[offset..], stride, meshopt::encode_index_buffer))
            }
        };
        let filter = if let Codec::Filtered(_, filter) = codec { Some(filter.name()) } else { None };
        let Some(encoded) = encoded.filter(|encoded| encoded.len() < length || filter.is_some()) else { return };
        buffer.truncate(offset);
        buffer.extend_from_slice(&encoded);
        let mut compression = json!({
            "buffer": 0, "byteOffset": offset, "byteLength": encoded.len(),
            "byteStride": stride, "count": length / stride, "mode": mode,
        });
        set(&mut compression, "filter", filter);
        set(view, "buffer", 1);
        set(view, "byteOffset", Some(self.length).filter(|offset| *offset > 0));
        set(member(view, "extensions"), MESHOPT[0], compression);
        self.length += length.next_multiple_of(4);
    }

    /// `None` when nothing was compressed.
    pub(super) fn buffer(&self) -> Option<Value> {
        (self.length > 0)
            .then(|| json!({ "byteLength": self.length, "extensions": { MESHOPT[0]: { "fallback": true } } }))
    }
}

/// The compressed size of a triangle list as [`Codec::Triangles`], and as [`Codec::Indices`].
pub(super) fn index_bytes(indices: &[u32]) -> [usize; 2] {
    let vertices = indices.iter().max().map_or(0, |largest| *largest as usize + 1);
    [meshopt::encode_index_buffer, meshopt::encode_index_sequence]
        .map(|encode| encode(indices, vertices).map_or(usize::MAX, |encoded| encoded.len()))
}

fn attributes(bytes: &[u8], stride: usize) -> Option<Vec<u8>> {
    fn sized<const STRIDE: usize>(bytes: &[u8]) -> Option<Vec<u8>> {
        // The extension allows only version 0 of the codec.
        meshopt::encode_vertex_buffer_level(bytes.as_chunks::<STRIDE>().0, 2, Some(0)).ok()
    }
    match stride {
        4 => sized::<4>(bytes),
        8 => sized::<8>(bytes),
        12 => sized::<12>(bytes),
        64 => sized::<64>(bytes),
        16 => sized::<16>(bytes),
        _ => None,
    }
}

fn indices(bytes: &[u8], stride: usize, encode: fn(&[u32], usize) -> meshopt::Result<Vec<u8>>) -> Option<Vec<u8>> {
    let index = |item: &[u8]| item.iter().rev().fold(0, |index, byte| index << 8 | u32::from(*byte));
    let indices: Vec<_> = bytes.chunks_exact(stride).map(index).collect();
    // The codec spends two bits of each difference.
    let largest = indices.iter().copied().max().filter(|largest| *largest < 1 << 30)?;
    encode(&indices, largest as usize + 1).ok()
}
