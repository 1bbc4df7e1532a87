//! Onion skins: the meshes a few frames before and after the one that is shown.

use rigbake_rig::Fault;
use rigbake_scene::Vertices;

use super::{SnapshotRequest, Vertex};

/// About how far apart they are.
const GHOST_SECONDS: f64 = 0.1;
/// The farthest first, since each is drawn over those before it.
const STEPS: [f64; 4] = [-2.0, 2.0, -1.0, 1.0];

/// One of the subject's parts at another time. The last lane of each vertex says how many steps away that is.
pub(crate) struct Ghost {
    pub(crate) part: usize,
    pub(crate) vertices: Vec<Vertex>,
}

impl SnapshotRequest {
    /// For the parts that move. They show the clip as it is keyed, so they stay the same during a drag.
    pub(crate) fn ghosts(&self) -> Result<Vec<Ghost>, Fault> {
        let rig = &self.subject.loaded.rig;
        let clip = self.clip.filter(|_| self.overlays.onion).map(|clip| &rig.clips()[clip]);
        let Some(clip) = clip.filter(|clip| clip.duration > 0.0) else { return Ok(Vec::new()) };
        let (mut pose, mut posed) = (self.blank_pose(), Vertices::default());
        let mut parts_at = |time: f64, step: f64| {
            rig.evaluate(clip, time, &mut pose)?;
            let mut parts = Vec::new();
            for siblings in self.subject.parts.chunk_by(|a, b| a.node == b.node) {
                rig.vertices(&pose, siblings[0].node, &mut posed)?;
                let vertex = |vertex: usize| {
                    let (position, normal) = (posed.positions[vertex], posed.normals[vertex]);
                    [position.x, position.y, position.z, normal.x, normal.y, normal.z, step as f32]
                };
                parts.extend(siblings.iter().map(|part| part.vertices.clone().map(vertex).collect::<Vec<_>>()));
            }
            Ok::<_, Fault>(parts)
        };
        let (now, mut ghosts) = (parts_at(self.time, 0.0)?, Vec::new());
        for step in STEPS {
            let time = self.time + step * (GHOST_SECONDS * clip.fps).round().max(1.0) / clip.fps;
            let time = if clip.spec.looping { time.rem_euclid(clip.duration) } else { time };
            if (0.0..=clip.duration).contains(&time) {
                let all =
                    parts_at(time, step)?.into_iter().enumerate().map(|(part, vertices)| Ghost { part, vertices });
                ghosts.extend(
                    all.filter(|ghost| ghost.vertices.iter().zip(&now[ghost.part]).any(|(a, b)| a[..3] != b[..3])),
                );
            }
        }
        Ok(ghosts)
    }
}
