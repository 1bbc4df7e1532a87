//! Limiting the joints that carry each vertex.

use glam::Affine3A;
use rigbake_math::round_for_display;
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_scene::{Skinning, Vertices};

use super::clips::remaining_clips;
use super::nodes::mesh_of;
use super::{Call, Member};
use crate::sync::locked;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "Node:limit_influences",
            "Keeps the strongest joints of each vertex of its mesh. It gives the farthest that this moves a vertex, at rest \
             or in a frame of the clips so far, and says so in the bake's summary.",
        )
        .takes(Param::new("n", Type::Integer, "Most engines read 4.").range(1.0, 32.0))
        .gives("number")
        .runs(limit_influences),
    ]
}

fn limit_influences(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (node, most): (usize, usize) = (call.this(), args.get("n"));
    let (mesh, mut limited) =
        call.edit().and_then(|stage| Ok((mesh_of(&stage, call.this_node())?, stage.blueprint.scene.clone())))?;
    let label = limited.node_label(node);
    if limited.nodes[node].skin.is_none() {
        return Err(Fault::new(
            format!("the mesh {label:?} has no skin"),
            "Call it on a skinned mesh; `rigbake inspect` shows them.",
        ));
    }
    let before = Skinning::new(&limited, node);
    limited.meshes[mesh].primitives.iter_mut().for_each(|primitive| primitive.limit_influences(most));
    let after = Skinning::new(&limited, node);
    let mut rest = Vertices::default();
    let weights: Vec<_> = limited.rest_weights(node).iter().map(|&weight| f64::from(weight)).collect();
    rest.morph(&limited.meshes[mesh], &weights);
    let changed: Vec<_> = (0..rest.positions.len()).filter(|&vertex| before.influences(vertex).len() > most).collect();
    let shift = |matrices: Vec<Affine3A>| {
        let place = |skinning: &Skinning, vertex: usize| {
            skinning.matrix(vertex, &matrices).transform_point3(rest.positions[vertex])
        };
        changed
            .iter()
            .map(|&vertex| f64::from(place(&before, vertex).distance(place(&after, vertex))))
            .fold(0.0, f64::max)
    };

    let (mut farthest, mut place) =
        (shift(before.matrices(&limited, |joint| limited.rest_world(joint))), "at rest".to_owned());
    let clips: Vec<_> = call.stage().map(|stage| {
        let clips = remaining_clips(&stage.blueprint).into_iter().map(|(clip, _)| clip);
        clips.filter(|&clip| !changed.is_empty() && stage.blueprint.clip_duration(clip).is_some()).collect()
    })?;
    for clip in clips {
        call.sample(clip, |rig, clip| {
            let mut pose = rig.pose();
            for frame in 0..clip.frame_count() {
                call.session.options.check_cancel()?;
                rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
                let distance = shift(before.matrices(&limited, |joint| pose.world(joint)));
                if distance > farthest {
                    (farthest, place) = (distance, format!("in clip {:?}, frame {frame}", clip.label));
                }
            }
            Ok(())
        })?;
    }
    if !changed.is_empty() {
        let (count, distance) = (changed.len(), round_for_display(farthest));
        let note = format!("keeping {most} joints moves {count} vertices of {label:?}, by up to {distance} ({place})");
        locked(&call.session.notes).push(note);
    }
    call.edit()?.blueprint.scene.meshes = limited.meshes;
    Ok(farthest.into())
}
