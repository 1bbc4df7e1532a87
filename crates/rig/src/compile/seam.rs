//! Closes a loop. Each value's gaps in pose and in speed across the seam are shared between its two sides, and fade out
//! along cubic Hermite curves.

use std::sync::Arc;

use glam::{DQuat, DVec3, DVec4};
use rigbake_motion::guess_root_joint;
use rigbake_scene::NodeId;

use super::heading::{in_parent, rotation, turn_between};
use super::player::Player;
use super::{Source, Sources};
use crate::{Blueprint, ClipSpec, Fault, Pose, Slot, ValueType};

/// The seconds that a correction spans, half on each side of the seam, unless the script says.
const DEFAULT_BLEND: f64 = 0.5;
/// Speeds are measured over this many seconds, which is well inside a frame.
const PROBE_SECONDS: f64 = 1e-3;
/// A root that ends this fraction of the scene's size from where it starts has travelled. Less is sway.
const LEAST_TRAVEL: f64 = 0.05;
/// Closing an avar changes the values that read it, so those are closed after it, through this many levels.
const MOST_PASSES: usize = 6;
/// A gap below this is rounding.
const NO_GAP: f64 = 1e-7;

/// One value's correction.
pub(crate) struct Seam {
    duration: f64,
    /// The seconds over which it fades on each side.
    reach: f64,
    is_rotation: bool,
    /// What the start and the end gain, each as a value and a speed. For a rotation they are scaled axes.
    corrections: [[DVec4; 2]; 2],
}

impl Seam {
    pub(super) fn correct(&self, value: DVec4, time: f64) -> DVec4 {
        let sides = [(time, 1.0), (self.duration - time, -1.0)].into_iter().zip(self.corrections);
        sides.filter(|((away, _), _)| *away < self.reach).fold(value, |value, ((away, direction), [gap, speed])| {
            let u = (away / self.reach).max(0.0);
            let (gap, drift) =
                (gap * (1.0 - u * u * (3.0 - 2.0 * u)), speed * direction * self.reach * u * (1.0 - u).powi(2));
            if !self.is_rotation {
                return value + gap + drift;
            }
            let [gap, drift] = [gap, drift].map(|turn| DQuat::from_scaled_axis(turn.truncate()));
            (drift * gap * DQuat::from_vec4(value)).into()
        })
    }
}

/// The short way from one rotation to another, as a scaled axis.
fn turn(from: DQuat, to: DQuat) -> DVec3 {
    let turn = (to * from.inverse()).normalize();
    let (half_sine, sign) = (turn.xyz().length(), turn.w.signum());
    turn.xyz().normalize_or_zero() * sign * 2.0 * half_sine.atan2(turn.w.abs())
}

/// What a node is meant to keep from one round to the next, in its parent's space.
#[derive(Clone, Copy, Default)]
struct Kept {
    travel: DVec3,
    heading: DQuat,
}

/// `values` are at the start, just after it, just before the end, and at the end.
fn corrections(values: [DVec4; 4], probe: f64, is_rotation: bool, kept: Kept) -> [[DVec4; 2]; 2] {
    let turned = |turn: DQuat, lanes: DVec4| (turn * lanes.truncate()).extend(lanes.w);
    let [start, after, before, end] = values;
    if !is_rotation {
        let gap = end - start - kept.travel.extend(0.0);
        let speed = (turned(kept.heading.inverse(), end - before) - (after - start)) / probe;
        return [[gap / 2.0, speed / 2.0], [-gap / 2.0, turned(kept.heading, -speed / 2.0)]];
    }
    let [start, after] = [start, after].map(DQuat::from_vec4);
    let [before, end] = [before, end].map(|lanes| kept.heading.inverse() * DQuat::from_vec4(lanes));
    let gap = turn(start, end) / 2.0;
    let half = DQuat::from_scaled_axis(gap);
    let speed = (half.inverse() * turn(before, end) - half * turn(start, after)) / probe / 2.0;
    [[gap, speed], [kept.heading * -gap, kept.heading * -speed]].map(|side| side.map(|turn| turn.extend(0.0)))
}

impl Sources {
    pub(super) fn close_loop(
        &mut self,
        spec: &ClipSpec,
        duration: f64,
        blend: Option<f64>,
        player: Player,
    ) -> Result<(), Fault> {
        let (blueprint, probe) = (player.blueprint, PROBE_SECONDS.min(duration / 4.0));
        let reach = blend.unwrap_or(DEFAULT_BLEND).min(duration) / 2.0;
        let mut travellers = None;
        for pass in 0..if reach > 0.0 { MOST_PASSES } else { 0 } {
            let mut playback = player.start(self)?;
            let [start, after, before, end] =
                [0.0, probe, duration - probe, duration].map(|time| playback.at(time).cloned());
            let poses = [start?, after?, before?, end?];
            let travellers =
                travellers.get_or_insert_with(|| travellers_of(self, spec, [&poses[0], &poses[3]], blueprint));
            let mut is_closed = pass > 0;
            for (&slot, (source, _)) in &mut self.0 {
                let mut reads = Vec::new();
                source.reads(&mut reads);
                let variable = if let Slot::Variable(index) = slot { Some(&blueprint.variables[index]) } else { None };
                if reads.is_empty() != (pass == 0) || variable.is_some_and(|variable| variable.is_stepped) {
                    continue;
                }
                let is_rotation = matches!(slot, Slot::Rotation(_))
                    || variable.is_some_and(|it| it.rest.value_type() == ValueType::Rotation);
                let kept =
                    travellers.iter().find(|(node, _)| [Slot::Position(*node), Slot::Rotation(*node)].contains(&slot));
                let values = poses.each_ref().map(|pose| pose.lanes(slot));
                let corrections =
                    corrections(values, probe, is_rotation, kept.map(|(_, kept)| *kept).unwrap_or_default());
                if corrections[0][0].length().max(corrections[0][1].length() * probe) > NO_GAP {
                    *source = Arc::new(Source::Closed(
                        source.clone(),
                        Box::new(Seam { duration, reach, is_rotation, corrections }),
                    ));
                    is_closed = false;
                }
            }
            if is_closed {
                break;
            }
        }
        Ok(())
    }
}

/// The nodes that travel through the clip: its root joint, that joint's ancestors, and loose nodes such as IK goals.
fn travellers_of(
    sources: &Sources,
    spec: &ClipSpec,
    [start, end]: [&Pose; 2],
    blueprint: &Blueprint,
) -> Vec<(usize, Kept)> {
    let scene = &blueprint.scene;
    let travel = |node: usize| {
        start.parent_world(node).transform_vector3(end.local(node).translation - start.local(node).translation)
    };
    let least = LEAST_TRAVEL * scene.rest_diagonal();
    let positions =
        sources.0.keys().filter_map(|slot| if let Slot::Position(node) = slot { Some(*node) } else { None });
    let mut nodes: Vec<_> = positions.filter(|&node| travel(node).with_y(0.0).length() > least).collect();
    let named = spec.root_motion.as_ref().map(|motion| motion.joint);
    let root = named.or_else(|| Some(guess_root_joint(scene, nodes.iter().copied().map(NodeId::new))?.index()));
    // Hands and feet that hang beside the root go with it. What is below it moves only against it.
    nodes.retain(|&node| root.is_none_or(|root| !scene.lineage(node).skip(1).any(|above| above == root)));
    nodes.extend(named.filter(|named| !nodes.contains(named)));
    let kept = nodes.into_iter().map(|node| {
        let parent = start.parent_world(node);
        let [from, to] = [start, end].map(|pose| rotation(&(parent * pose.local(node).to_affine())));
        let heading = if spec.edits.turns { in_parent(turn_between(from, to), &parent) } else { DQuat::IDENTITY };
        // A climb is travel too, but the bob of a walk is not.
        let travel = if travel(node).y.abs() > least { travel(node) } else { travel(node).with_y(0.0) };
        (
            node,
            Kept {
                travel: start.world_to_parent(node).map_or(DVec3::ZERO, |back| back.transform_vector3(travel)),
                heading,
            },
        )
    });
    kept.collect()
}
