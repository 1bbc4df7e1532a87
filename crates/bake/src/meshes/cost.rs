//! What the bake of a mesh adds to the file, and to the memory of the graphics card.

use rigbake_scene::{Attribute, Clip, Scene};

use super::{MeshBake, Outcome};

/// About what an accessor or a channel takes in the JSON.
const JSON_BYTES: usize = 150;
/// A joint's matrix, and a vertex's four joints and weights.
const JOINT_BYTES: usize = 64;
const INFLUENCE_BYTES: usize = 24;
/// A byte on the graphics card counts as this fraction of one in the file. It is never downloaded, but a sparse target is
/// dense there.
const GPU_WEIGHT: f64 = 0.05;

/// In bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) file: usize,
    pub(super) gpu: usize,
}

impl Cost {
    pub(super) fn total(self) -> f64 {
        self.file as f64 + GPU_WEIGHT * self.gpu as f64
    }
}

impl MeshBake<'_> {
    pub(super) fn cost(&self, outcome: &Outcome) -> Cost {
        let (node, report) = (self.stack.node(), &outcome.report);
        let before = of_targets(self.scene, [node].into_iter());
        let after =
            of_targets(&outcome.scene, [node].into_iter().chain(report.pieces.iter().skip(1).map(|piece| piece.node)));
        let [keys_before, keys_after] =
            [self.clips, &outcome.clips].map(|clips| clips.iter().map(|keyed| of_keys(&keyed.clip)).sum::<usize>());
        let is_newly_skinned = report.joints > 0 && self.scene.nodes[node].skin.is_none();
        let skin = report.joints * JOINT_BYTES + if is_newly_skinned { report.vertices * INFLUENCE_BYTES } else { 0 };
        Cost {
            file: (after.file + keys_after + skin).saturating_sub(before.file + keys_before),
            gpu: (after.gpu + skin).saturating_sub(before.gpu),
        }
    }
}

fn of_keys(clip: &Clip) -> usize {
    clip.channels
        .iter()
        .map(|channel| 2 * JSON_BYTES + size_of_val(&*channel.times) + size_of_val(&*channel.values))
        .sum()
}

fn of_targets(scene: &Scene, nodes: impl Iterator<Item = usize>) -> Cost {
    let primitives = nodes.filter_map(|node| scene.nodes[node].mesh).flat_map(|mesh| &scene.meshes[mesh].primitives);
    let of_offsets = |cost: Cost, offsets: &Attribute| {
        let moved =
            offsets.values.chunks(offsets.width.max(1)).filter(|row| row.iter().any(|lane| *lane != 0.0)).count();
        let (dense, sparse) =
            (size_of_val(&*offsets.values), JSON_BYTES + moved * (size_of::<u16>() + offsets.width * size_of::<f32>()));
        Cost { file: cost.file + JSON_BYTES + dense.min(sparse), gpu: cost.gpu + dense }
    };
    primitives
        .flat_map(|primitive| &primitive.targets)
        .flat_map(|target| target.values())
        .fold(Cost::default(), of_offsets)
}
