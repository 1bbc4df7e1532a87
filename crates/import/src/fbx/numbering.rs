//! Which of a file's nodes are kept, and their indices in the scene.

/// ufbx numbers its nodes parents first, after a root of its own that is left out.
pub(super) struct Numbering(Vec<Option<usize>>);

impl Numbering {
    pub(super) fn of(file: &ufbx::Scene) -> Self {
        let mut indices = 0..;
        let kept = file.nodes.iter().map(|node| !node.is_root && !is_viewport(node));
        Self(kept.map(|is_kept| if is_kept { indices.next() } else { None }).collect())
    }

    pub(super) fn index(&self, typed_id: u32) -> Option<usize> {
        *self.0.get(typed_id as usize)?
    }
}

/// MotionBuilder saves its viewports as cameras far outside the scene, where they would set its size and tolerance.
fn is_viewport(node: &ufbx::Node) -> bool {
    node.camera.is_some() && node.children.count == 0 && node.element.name.starts_with("Producer ")
}
