//! Keeps a mesh's exact frames, so that they need not be deformed again to measure the result.

use glam::Vec3;
use memmap2::MmapMut;

/// The most that is kept of one mesh. Its other frames are evaluated again. One that is divided needs the memory for
/// its many coordinates.
const MOST_BYTES: [usize; 2] = [128 << 20, 64 << 20];

/// A mesh's exact world-space vertices in some frames, so that measuring a result need not evaluate them again.
/// A frame is its positions, then its normals.
pub(super) struct FrameCache {
    /// `None` when there is no room for any.
    pages: Option<MmapMut>,
    vertices: usize,
}

impl FrameCache {
    pub(super) fn new(vertices: usize, frames: usize, is_divided: bool) -> Self {
        let frame_bytes = 2 * size_of::<Vec3>() * vertices.max(1);
        let bytes = frame_bytes * frames.min(MOST_BYTES[usize::from(is_divided)] / frame_bytes);
        let pages = (bytes > 0).then(|| MmapMut::map_anon(bytes).ok()).flatten();
        // With small pages, faults take much of the time that keeping frames saves. It is only a hint.
        #[cfg(target_os = "linux")]
        pages.iter().for_each(|pages| _ = pages.advise(memmap2::Advice::HugePage));
        Self { pages, vertices: vertices.max(1) }
    }

    /// Room for frame after frame, until it runs out.
    pub(super) fn slots(&mut self) -> impl Iterator<Item = (&mut [Vec3], &mut [Vec3])> {
        let (all, vertices) = (self.pages.as_deref_mut().map(bytemuck::cast_slice_mut), self.vertices);
        all.unwrap_or_default().chunks_mut(2 * vertices).map(move |frame| frame.split_at_mut(vertices))
    }

    /// What was written in one of those slots.
    pub(super) fn get(&self, index: usize) -> Option<(&[Vec3], &[Vec3])> {
        let all: &[Vec3] = bytemuck::cast_slice(self.pages.as_deref()?);
        Some(all.chunks(2 * self.vertices).nth(index)?.split_at(self.vertices))
    }
}
