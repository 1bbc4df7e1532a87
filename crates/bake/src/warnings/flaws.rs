//! Warns of constraints that flip, jump or leave shear, each with the way out for its kind.

use std::collections::BTreeMap;

use rigbake_math::round_for_display;
use rigbake_rig::{Fault, FlawKind, RigClip};

use crate::context::Context;
use crate::keys::KeyedClip;

const SHEAR_HELP: &str = "A parent is scaled unevenly, and no position, rotation and scale can undo that in a child that is \
    turned. Scale the parent evenly, or hang the node from something else and carry it with a \"parent\" constraint \
    that has scale_axes = \"none\".";

/// One warning for each constraint and sort of flaw, which names the first frame and counts the rest.
pub(super) fn flaws(context: &Context, rig_clips: &[&RigClip], clips: &[KeyedClip]) -> Vec<Fault> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (clip, keyed) in rig_clips.iter().zip(clips) {
        for flaw in &keyed.flaws {
            let is_shear = matches!(flaw.kind, FlawKind::Shear(_));
            // A locator's own flip shows only through what reads it, so it is told. Its shear never shows.
            if !is_shear || context.metric.exported[flaw.node] {
                found.entry((flaw.constraint, is_shear)).or_default().push((clip, flaw));
            }
        }
    }
    let warnings = found.into_values().map(|all| {
        let (clip, flaw) = all[0];
        let (label, origin) = context.rig.describe_miss(flaw.constraint);
        let node = context.rig.scene().node_label(flaw.node);
        let way_out = way_out(context.rig.blueprint().constraints[flaw.constraint].configured.name());
        let smooth = "although its inputs move smoothly";
        let (what, help) = match flaw.kind {
            FlawKind::Flip(degrees) => (format!("flips {node:?} by {degrees:.0}°, {smooth}"), way_out),
            FlawKind::Jump(length) => {
                (format!("makes {node:?} jump by {}, {smooth}", round_for_display(length)), way_out)
            }
            FlawKind::Shear(degrees) => (format!("leaves {node:?} sheared, with axes at {degrees:.0}°"), SHEAR_HELP),
        };
        let others = if all.len() > 1 { format!(", and {} more", all.len() - 1) } else { String::new() };
        Fault::new(format!("{label} {what}\n  clip {:?}, frame {}{others}", clip.label, flaw.frame), help).at(origin)
    });
    warnings.collect()
}

fn way_out(kind: &str) -> &'static str {
    match kind {
        "aim" | "look_at" | "stretch_to" => {
            "The target passes behind the node, through it, or along its up direction. Keep it clear of those, or fade \
             the constraint's `weight` to 0 around that frame."
        }
        "two_bone_ik" => {
            "The target passes through the limb's root, or the limb passes its `pole`. Give a `pole` that stays to one \
             side of the limb, and keep the target away from the root."
        }
        "chain_ik" => {
            "The chain changes the way it folds. Key it roughly into one shape all through the clip, or loosen the \
             limits in `joints`."
        }
        "on_top" | "on_surface" | "collide" | "clamp_to_path" => {
            "The nearest place that suits it leaps, as at an edge. Smooth that edge, or add a \"spring\" constraint \
             after this one to ease the node over it."
        }
        "twist" | "limit_rotation" | "copy_rotation" => {
            "A rotation passes half a turn, where the short way round changes sides. Keep it within half a turn, or \
             fade the constraint's `weight` to 0 around that frame."
        }
        _ => {
            "It has two answers there. Keep its inputs clear of that pose, or fade its `weight` to 0 around that frame."
        }
    }
}
