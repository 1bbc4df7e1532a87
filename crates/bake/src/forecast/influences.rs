//! What becomes of a vertex that has more joints than an engine reads.

use glam::Vec3;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Hierarchy, Posture, Primitive, Scene, Skinning, Vertices};

use crate::context::Context;
use crate::engines::{ExtraInfluences, Profile};
use crate::keys::KeyedClip;

/// Of one mesh in one clip, at most this many vertices are measured, by leaving out frames.
const MOST_VERTEX_FRAMES: usize = 1 << 20;

/// A vertex among all of its mesh's, with the joints and weights that the engine skins it by.
type Truncated = (usize, Vec<(usize, f32)>);

/// For each clip, the farthest that such a vertex is from the rig at a frame. `scene` is the baked one.
pub(super) fn errors(
    context: &Context,
    profile: Profile,
    rig_clips: &[&RigClip],
    clips: &[KeyedClip],
    scene: &Scene,
) -> Result<Vec<f64>, Fault> {
    let mut errors = vec![0.0_f64; clips.len()];
    for node in (0..context.rig.scene().nodes.len()).filter(|&node| scene.nodes[node].skin.is_some()) {
        let Some(mesh) = scene.nodes[node].mesh.map(|mesh| &scene.meshes[mesh]) else { continue };
        let (mut truncated, mut vertices) = (Vec::new(), 0);
        for primitive in &mesh.primitives {
            truncated.extend(truncate(primitive, profile).into_iter().map(|(vertex, read)| (vertices + vertex, read)));
            vertices += primitive.positions().len();
        }
        if truncated.is_empty() {
            continue;
        }
        let (hierarchy, skinning) = (Hierarchy::new(&scene.nodes), Skinning::new(scene, node));
        let (mut pose, mut exact, mut morphed) = (context.rig.pose(), Vertices::default(), Vertices::default());
        for ((rig_clip, keyed), error) in rig_clips.iter().zip(clips).zip(&mut errors) {
            let (mut posture, frames) = (Posture::at_rest(scene, &hierarchy), rig_clip.frame_count());
            for frame in (0..frames).rev().step_by((frames * vertices).div_ceil(MOST_VERTEX_FRAMES)) {
                context.control.check()?;
                context.rig.evaluate(rig_clip, rig_clip.frame_time(frame), &mut pose)?;
                context.rig.vertices(&pose, node, &mut exact)?;
                posture.play(scene, &hierarchy, &keyed.clip.channels, rig_clip.frame_time(frame));
                morphed.morph(mesh, &posture.weights[node]);
                let matrices = skinning.matrices(scene, |node| posture.worlds[node]);
                for (vertex, read) in &truncated {
                    let by_joint = |&(joint, weight): &(usize, f32)| {
                        matrices[joint].transform_point3(morphed.positions[*vertex]) * weight
                    };
                    let played: Vec3 = read.iter().map(by_joint).sum();
                    *error = error.max(played.distance(exact.positions[*vertex]).into());
                }
            }
        }
    }
    Ok(errors)
}

/// The vertices of a primitive that lose a joint.
fn truncate(primitive: &Primitive, profile: Profile) -> Vec<Truncated> {
    let set = |name: &str, index: usize| primitive.attributes.get(&format!("{name}_{index}"));
    let sets: Vec<_> = (0..).map_while(|index| set("JOINTS", index).zip(set("WEIGHTS", index))).collect();
    if 4 * sets.len() <= profile.influences {
        return Vec::new();
    }
    let truncated = (0..primitive.positions().len()).filter_map(|vertex| {
        let slots = sets.iter().flat_map(|(joints, weights)| joints.row(vertex).iter().zip(weights.row(vertex)));
        let mut read: Vec<_> = slots.map(|(&joint, &weight)| (joint as usize, weight)).collect();
        if profile.extra_influences == ExtraInfluences::WeakestDropped {
            read.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let lost = read.split_off(profile.influences);
        read.retain(|(_, weight)| *weight > 0.0);
        let total: f32 = read.iter().map(|(_, weight)| weight).sum();
        if profile.extra_influences != ExtraInfluences::WeightLost {
            read.iter_mut().for_each(|(_, weight)| *weight /= total);
        }
        lost.iter().any(|(_, weight)| *weight > 0.0).then_some((vertex, read))
    });
    truncated.collect()
}
