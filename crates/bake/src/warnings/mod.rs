//! What a bake tells the user short of failing.

mod crossings;
mod flaws;
mod playability;
mod pointers;

use std::collections::{BTreeMap, BTreeSet};

use glam::DAffine3;
use rigbake_math::round_for_display;
use rigbake_rig::{Assignment, Fault, MeshMethod, Origin, RigClip, Slot};
use rigbake_scene::Scene;

use crate::Report;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::measure::largest_scale;
use crossings::crossings;
use playability::{beyond_engine, lost_mesh_weights};
use pointers::pointers;

/// Keys that run to this many times a clip's duration were most likely typed in frames.
const LATE_KEY_FACTOR: f64 = 10.0;
/// The same for keys that make an imported clip this many times as long.
const STRETCH_FACTOR: f64 = 5.0;
/// A loop whose ends are this many times the tolerance apart jumps visibly.
const OPEN_SEAM_FACTOR: f64 = 10.0;

pub(crate) fn add(report: &mut Report, context: &Context, rig_clips: &[&RigClip], clips: &[KeyedClip], baked: &Scene) {
    report.warnings.extend(misses(context, rig_clips, clips));
    report.warnings.extend(flaws::flaws(context, rig_clips, clips));
    report.warnings.extend(rig_clips.iter().flat_map(|clip| context.rig.dynamics_warnings(clip)));
    report.warnings.extend(moved_skins(context, rig_clips));
    report.warnings.extend(beyond_engine(context, clips, baked));
    report.warnings.extend(late_keys(context, rig_clips));
    report.warnings.extend(rig_clips.iter().filter_map(|clip| stretched_clip(context, clip)));
    report.warnings.extend(moved_instances(context, rig_clips));
    report.warnings.extend(lost_mesh_weights(context, clips, baked));
    pointers(report, context, rig_clips, clips);
    open_loops(report, rig_clips);
    unused_skins(report, context);
    for (rig_clip, keyed) in rig_clips.iter().zip(clips) {
        report.warnings.extend(crossings(context.rig.scene(), rig_clip, &keyed.clip));
    }
}

/// One warning for each constraint that fell short, and one for those that contradict, with the frames.
fn misses(context: &Context, rig_clips: &[&RigClip], clips: &[KeyedClip]) -> Vec<Fault> {
    const LISTED_CLIPS: usize = 4;
    #[derive(Default)]
    struct Tally {
        constraints: BTreeSet<usize>,
        distance: f64,
        frames_by_clip: BTreeMap<usize, Vec<usize>>,
    }
    let mut tallies: BTreeMap<Option<usize>, Tally> = BTreeMap::new();
    for (clip, keyed) in clips.iter().enumerate() {
        for (frame, miss) in &keyed.misses {
            let tally = tallies.entry((!miss.is_conflict).then_some(miss.constraint)).or_default();
            tally.constraints.insert(miss.constraint);
            tally.distance = tally.distance.max(miss.distance);
            tally.frames_by_clip.entry(clip).or_default().push(*frame);
        }
    }
    let warnings = tallies.into_iter().map(|(alone, tally)| {
        let described: Vec<_> =
            tally.constraints.iter().map(|&constraint| context.rig.describe_miss(constraint)).collect();
        let (mut message, help) = if alone.is_some() {
            (
                format!("{} is out of reach", described[0].0),
                "Move the target closer, or lower the constraint's `weight` in those frames.",
            )
        } else {
            let located = described.iter().map(|(label, origin)| {
                origin.as_ref().map_or(label.to_string(), |origin| format!("{label} ({origin})"))
            });
            (
                located.collect::<Vec<_>>().join(", ") + " contradict one another",
                "Loosen one of them. If they are only slow to agree, raise `iterations`.",
            )
        };
        message += &format!(", by up to {}", round_for_display(tally.distance));
        for (clip, frames) in tally.frames_by_clip.iter().take(LISTED_CLIPS) {
            message += &format!("\n  clip {:?}, frames {}", rig_clips[*clip].label, runs(frames));
        }
        if tally.frames_by_clip.len() > LISTED_CLIPS {
            message += &format!("\n  and {} more clips", tally.frames_by_clip.len() - LISTED_CLIPS);
        }
        Fault::new(message, help).at(described[0].1)
    });
    warnings.collect()
}

/// Rising numbers as runs, such as "0-4, 9".
fn runs(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 >= *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let mut runs: Vec<_> = runs.take(7).collect();
    if let Some(overflow) = runs.get_mut(6) {
        *overflow = "…".into();
    }
    runs.join(", ")
}

/// Keys that run far past the end of their clip were most likely written in frames.
fn late_keys(context: &Context, rig_clips: &[&RigClip]) -> Vec<Fault> {
    let assignments = rig_clips
        .iter()
        .filter(|clip| clip.duration > 0.0)
        .flat_map(|clip| clip.spec.assignments.iter().map(move |assignment| (clip, assignment)));
    let warnings = assignments.filter_map(|(clip, assignment)| {
        let end = assignment
            .signal
            .as_curve()
            .map(|curve| curve.end())
            .filter(|end| end.is_finite() && *end >= LATE_KEY_FACTOR * clip.duration)?;
        let keyed = context.rig.blueprint().slot_label(assignment.property.slot);
        let message =
            format!("the keys of {keyed} run to {end} s, but clip {:?} ends at {} s", clip.label, clip.duration);
        Some(
            Fault::new(
                message,
                "Times are in seconds, not frames. Divide them by the frame rate, or lengthen the clip.",
            )
            .at(&assignment.origin),
        )
    });
    warnings.collect()
}

/// An imported clip grows to hold the keys that a script gives it, and its own motion then stops long before the end.
fn stretched_clip(context: &Context, clip: &RigClip) -> Option<Fault> {
    let own = context.rig.scene().clips[clip.spec.imported?].duration();
    let end = |assignment: &&Assignment| assignment.signal.as_curve().map_or(0.0, |curve| curve.end());
    let latest = clip.spec.assignments.iter().find(|assignment| end(assignment) >= clip.duration)?;
    let keyed = context.rig.blueprint().slot_label(latest.property.slot);
    let (own_seconds, seconds) = (round_for_display(own), round_for_display(clip.duration));
    let message = format!("the keys of {keyed} stretch clip {:?} from {own_seconds} s to {seconds} s", clip.label);
    let help = "Times are in seconds, not frames: divide them by the frame rate. For a longer clip in which the motion \
                repeats, add one with this as its `base`.";
    (own > 0.0 && clip.duration >= STRETCH_FACTOR * own).then(|| Fault::new(message, help).at(&latest.origin))
}

/// Only a note, since a loop that travels is meant to end elsewhere.
fn open_loops(report: &mut Report, rig_clips: &[&RigClip]) {
    let is_open = |clip: &&crate::ClipReport| {
        clip.baked_channels > 0 && clip.seam.is_some_and(|seam| seam > OPEN_SEAM_FACTOR * report.tolerance)
    };
    let open: Vec<_> = report
        .clips
        .iter()
        .zip(rig_clips)
        .filter(|(_, clip)| clip.spec.edits.close_loop.is_none())
        .map(|(report, _)| report)
        .filter(is_open)
        .collect();
    if let Some(first) = open.first() {
        let others = if open.len() > 1 { format!(" and {} more", open.len() - 1) } else { String::new() };
        report.notes.push(format!("the loop {:?}{others} will jump at the seam, unless that is travel", first.name));
    }
}

fn unused_skins(report: &mut Report, context: &Context) {
    let asked = context
        .rig
        .blueprint()
        .outputs
        .iter()
        .filter(|(_, output)| output.joints > 0 && output.method == MeshMethod::Plain);
    for label in asked.map(|(node, _)| context.rig.scene().node_label(*node)) {
        if report.meshes.iter().any(|mesh| mesh.node == label && mesh.joints == 0 && mesh.targets > 0) {
            report
                .notes
                .push(format!("{label:?} has morph targets alone, since new joints would not have made it smaller"));
        }
    }
}

/// The nodes that the script keys or constrains, with its lines.
fn moved_nodes<'a>(
    context: &'a Context,
    rig_clips: &'a [&RigClip],
) -> impl Iterator<Item = (usize, &'a Option<Origin>)> {
    let keyed = rig_clips.iter().flat_map(|clip| clip.animated()).filter_map(|(slot, origin)| match slot {
        Slot::Position(node) | Slot::Rotation(node) | Slot::Scale(node) if origin.is_some() => Some((node, origin)),
        _ => None,
    });
    keyed.chain(context.rig.constrained_nodes())
}

fn moved_instances(context: &Context, rig_clips: &[&RigClip]) -> Option<Fault> {
    let scene = context.rig.scene();
    let deformed = context.rig.stacks().iter().map(|stack| (stack.node(), stack.origin()));
    let moved: BTreeMap<_, _> = moved_nodes(context, rig_clips).chain(deformed).collect();
    // Morph targets are fitted to the node's own mesh, and an instance that is larger has a larger error.
    let is_measured = |node: usize| {
        let is_safe = |instance: &DAffine3| context.rig.stack(node).is_none() || largest_scale(instance) <= 1.0 + 1e-6;
        context.control.instances.get(&node).is_some_and(|instances| instances.iter().all(is_safe))
    };
    let mut instanced = (0..scene.nodes.len()).filter(|&node| scene.nodes[node].has_instances && !is_measured(node));
    let (node, origin) =
        instanced.find_map(|node| Some((node, scene.lineage(node).find_map(|above| moved.get(&above))?)))?;
    let message = format!("the error is not measured at the GPU instances of {:?}", scene.node_label(node));
    Some(
        Fault::new(
            message,
            format!(
                "Those that are larger, or far from the node, stray further. Allow for that in {}.",
                context.setting("tolerance")
            ),
        )
        .at(origin),
    )
}

fn moved_skins(context: &Context, rig_clips: &[&RigClip]) -> Vec<Fault> {
    let scene = context.rig.scene();
    let carries_joints =
        |node, skin: usize| scene.skins[skin].joints.iter().any(|&joint| context.rig.hierarchy().contains(node, joint));
    let moved = moved_nodes(context, rig_clips);
    let ignored: BTreeMap<_, _> =
        moved.filter(|(node, _)| scene.nodes[*node].skin.is_some_and(|skin| !carries_joints(*node, skin))).collect();
    let warnings = ignored.into_iter().map(|(node, origin)| {
        let message = format!("moving {:?} does not move its mesh, which is skinned", scene.node_label(node));
        Fault::new(message, "Engines place a skinned mesh by its joints alone. Move the root joint instead.").at(origin)
    });
    warnings.collect()
}

#[test]
fn frames_are_told_in_runs() {
    assert_eq!(runs(&[0, 1, 2, 5, 7, 8]), "0-2, 5, 7-8");
    assert_eq!(runs(&[0, 2, 4, 6, 8, 10, 12, 14]), "0, 2, 4, 6, 8, 10, …");
}
