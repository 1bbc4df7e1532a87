//! The sizes past which Rigbake refuses, before it allocates. Each is well above real use.

/// Bytes in one model, buffer or image file.
pub const FILE_BYTES: u64 = 2 << 30;
/// Bytes that a model's arrays take once decoded.
pub const DECODED_BYTES: u64 = 4 << 30;
/// Nodes in a scene.
pub const NODES: usize = 1_000_000;
/// Levels in the node hierarchy.
pub const HIERARCHY_DEPTH: usize = 50_000;
/// Vertices in a mesh.
pub const VERTICES: usize = 10_000_000;
/// Frames in a clip.
pub const FRAMES: usize = 1_000_000;
/// Pixels along either side of an image.
pub const IMAGE_SIDE: u32 = 16_384;
