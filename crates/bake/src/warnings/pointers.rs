//! What becomes of KHR_animation_pointer channels in the engines that an output is for.

use std::collections::BTreeSet;

use rigbake_rig::{Fault, FaultKind, Origin, RigClip, Role, Slot};
use rigbake_scene::{Channel, Target};

use crate::context::Context;
use crate::engines::Pointers;
use crate::keys::KeyedClip;
use crate::wording::listed;
use crate::{Engine, Report};

pub(super) fn pointers(report: &mut Report, context: &Context, rig_clips: &[&RigClip], clips: &[KeyedClip]) {
    let engine = context.engine;
    let scripted = scripted(context, rig_clips);
    let mut names: BTreeSet<_> = scripted.iter().map(|(name, _)| name.to_string()).collect();
    let inputs = rig_clips.iter().filter_map(|clip| Some(&context.rig.scene().clips[clip.spec.imported?]));
    let copied = inputs.flat_map(|clip| &clip.channels).filter_map(|channel| match &channel.target {
        Target::Pointer(pointer) => Some(pointer.clone()),
        Target::Foreign if engine.profile().pointers == Pointers::Ignores => Some("an unknown target".into()),
        _ => None,
    });
    if engine == Engine::Portable || engine.profile().pointers == Pointers::Ignores {
        names.extend(copied);
    }
    if engine == Engine::Portable {
        names.extend(kept_node_pointers(context, clips));
    }
    if names.is_empty() {
        return;
    }
    let names = listed(names);
    match engine.profile().pointers {
        Pointers::Plays => {}
        Pointers::Needs(condition) => {
            let losses = engine.players().filter_map(|player| {
                let loss = player.profile().pointer_loss?;
                Some(format!("; {} loses {loss} without {}", player.title(), context.choosing(player)))
            });
            let losses: String = losses.collect();
            report
                .notes
                .push(format!("{names} is animated with KHR_animation_pointer, which needs {condition}{losses}"))
        }
        Pointers::Ignores => {
            let message = format!(
                "the animation of {names} is left out, since {} cannot play KHR_animation_pointer",
                engine.name()
            );
            let origin = scripted.first().map_or(&None, |(_, origin)| origin);
            report.warnings.push(
                Fault::new(
                    message,
                    format!("Animate it in the engine, or choose another {}.", context.setting("engine")),
                )
                .of_kind(FaultKind::Engine)
                .at(origin),
            );
        }
    }
}

/// The pointers that the script animates, with its lines.
fn scripted<'a>(context: &'a Context, rig_clips: &[&'a RigClip]) -> Vec<(&'a str, &'a Option<Origin>)> {
    let variables = &context.rig.blueprint().variables;
    let scripted = rig_clips.iter().flat_map(|clip| {
        clip.animated().filter_map(|(slot, origin)| {
            let Slot::Variable(index) = slot else { return None };
            // What a clip takes from its base is on the line of the clip.
            let origin = if origin.is_some() { origin } else { &clip.spec.origin };
            (origin.is_some() && matches!(variables[index].role, Role::Pointer(_)))
                .then_some((&*variables[index].name, origin))
        })
    });
    scripted.collect()
}

/// The nodes whose transform or weights are copied from the input as pointers.
fn kept_node_pointers(context: &Context, clips: &[KeyedClip]) -> Vec<String> {
    let kept = clips.iter().flat_map(|keyed| {
        let is_kept = |channel: &&Channel| {
            keyed.clip.source.zip(channel.source).is_some_and(|source| context.control.node_pointers.contains(&source))
                && !keyed.baked.contains(&channel.target)
        };
        keyed.clip.channels.iter().filter(is_kept).filter_map(|channel| channel.target.node())
    });
    kept.map(|node| format!("{:?}", context.rig.scene().node_label(node))).collect()
}
