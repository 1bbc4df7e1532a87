//! The take that a clip was retargeted from, to draw beside it.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use rigbake_gltf::Document;
use rigbake_scene::{Clip, Hierarchy, Posture, Scene};

#[derive(Clone)]
pub(crate) struct SourceMotion {
    pub(crate) document: Arc<Document>,
    /// Among the document's clips.
    pub(crate) take: usize,
    /// Turns and scales the source's world to suit the target.
    pub(crate) alignment: DMat3,
    /// The joint that travels, in the source and in the target.
    pub(crate) root: (usize, usize),
}

impl SourceMotion {
    /// Its bones at a time, in the target's world, with its root straight above or below `over`. `retargeted` is the clip
    /// that was made of it for `target`.
    pub(crate) fn bones(&self, time: f64, over: DVec3, target: &Scene, retargeted: &Clip) -> Vec<[DVec3; 2]> {
        let source = self.document.scene();
        let positions = |scene: &Scene, clip: &Clip, time: f64| -> Vec<DVec3> {
            let hierarchy = Hierarchy::new(&scene.nodes);
            let mut posture = Posture::at_rest(scene, &hierarchy);
            posture.play(scene, &hierarchy, &clip.channels, time);
            posture.worlds.iter().map(|world| world.translation).collect()
        };
        let (take, (theirs, ours)) = (&source.clips[self.take], self.root);
        // The floors are matched in the middle of the take, since its first frame may be a pose for calibration.
        let middle = take.duration() / 2.0;
        let rise =
            positions(target, retargeted, middle)[ours] - self.alignment * positions(source, take, middle)[theirs];
        let now = positions(source, take, time);
        let offset = (over - self.alignment * now[theirs]).with_y(rise.y);
        let hierarchy = Hierarchy::new(&source.nodes);
        let bones = source.nodes.iter().enumerate().filter_map(|(node, it)| Some([it.parent?, node]));
        let bones = bones.filter(|&[parent, _]| hierarchy.contains(theirs, parent));
        bones.map(|ends| ends.map(|end| self.alignment * now[end] + offset)).collect()
    }
}
