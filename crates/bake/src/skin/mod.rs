//! The bake of a deformed mesh as joints and weights, with morph targets for what those leave.

mod blend;
mod channels;
mod decompose;
mod fitted;
mod install;
mod joints;
mod rotation;
mod subject;
mod weights;

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::Scene;

use crate::context::Context;
use crate::keys::KeyedClip;
use crate::{MeshReport, morph};
pub(crate) use channels::KEY_SHARE;
pub(crate) use fitted::Fitted;
use subject::Subject;

/// Everything that the bake of one mesh changes.
struct Outcome {
    scene: Scene,
    clips: Vec<KeyedClip>,
    warnings: Vec<Fault>,
    report: MeshReport,
}

/// Bakes a stack into `scene` and `clips`, whose node motion is baked already: with joints if the script asked for
/// them and they serve, and else with morph targets alone.
pub(crate) fn bake_mesh(
    context: &Context,
    stack: &MeshStack,
    rig_clips: &[&RigClip],
    scene: &mut Scene,
    clips: &mut [KeyedClip],
    warnings: &mut Vec<Fault>,
) -> Result<MeshReport, Fault> {
    let output = context.rig.blueprint().outputs.get(&stack.node()).filter(|output| output.joints > 0);
    let Some(output) = output else { return morph::bake_mesh(context, stack, None, rig_clips, scene, clips, warnings) };
    let label = scene.node_label(stack.node());
    let without_joints = |reason: Option<(&str, &str)>| -> Result<Outcome, Fault> {
        let (mut scene, mut clips) = (scene.clone(), clips.to_vec());
        let mut warnings = Vec::from_iter(reason.map(|(reason, help)| {
            Fault::new(format!("{label:?} is baked as morph targets alone, since {reason}"), help).at(&output.origin)
        }));
        let report = morph::bake_mesh(context, stack, None, rig_clips, &mut scene, &mut clips, &mut warnings)?;
        Ok(Outcome { scene, clips, warnings, report })
    };
    let most_joints = context.engine.profile().joints.min(65_536);
    let outcome = match Subject::new(context, stack) {
        None => without_joints(Some((
            "its skin does not give every vertex from one to four joints",
            "Export it with at most four influences, or bake it as \"morph\".",
        )))?,
        Some(subject) if subject.own_joints() >= most_joints => without_joints(Some((
            "its skin already has all the joints that the engine profile allows",
            "Choose an --engine that takes more joints, or bake it as \"morph\".",
        )))?,
        Some(subject) => {
            let (has_skin, most) = (subject.skin.is_some(), output.joints.min(most_joints - subject.own_joints()));
            let found = decompose::decompose(context, &subject, rig_clips, most)?;
            match found.map(|found| with_joints(context, &Fitted { subject, found }, rig_clips, scene, clips)) {
                None => without_joints(None)?,
                // Helpers have to save targets to be worth their keys.
                Some(Ok(helped)) if has_skin && helped.report.targets > 0 => {
                    let cost = |outcome: &Outcome| (outcome.warnings.len(), outcome.report.targets);
                    without_joints(None).ok().filter(|plain| cost(plain) <= cost(&helped)).unwrap_or(helped)
                }
                Some(Ok(skinned)) if skinned.report.joints > 0 => skinned,
                Some(Ok(_)) => without_joints(None)?,
                Some(Err(mut fault)) => {
                    context.control.check()?;
                    fault.help += " More `joints` may leave less for the targets.";
                    let reason = "the fitted joints leave more than its targets can correct";
                    let help = "Raise `joints` or --tolerance, or bake it as \"morph\".";
                    without_joints((!has_skin).then_some((reason, help))).map_err(|_| fault)?
                }
            }
        }
    };
    context.control.check()?;
    *scene = outcome.scene;
    clips.iter_mut().zip(outcome.clips).for_each(|(clip, baked)| *clip = baked);
    warnings.extend(outcome.warnings);
    Ok(outcome.report)
}

fn with_joints(
    context: &Context,
    fitted: &Fitted,
    rig_clips: &[&RigClip],
    scene: &Scene,
    clips: &[KeyedClip],
) -> Result<Outcome, Fault> {
    let (mut scene, mut clips, mut warnings) = (scene.clone(), clips.to_vec(), Vec::new());
    let joints = install::add_joints(&mut scene, fitted);
    let mut errors = Vec::new();
    for (rig_clip, keyed) in rig_clips.iter().zip(&mut clips) {
        errors.extend(channels::add_channels(context, fitted, &joints, rig_clip, keyed)?);
    }
    let stack = fitted.subject.stack;
    let report = MeshReport {
        joints: joints.len(),
        skin_rms: Some((errors.iter().map(|[mean, _]| mean).sum::<f64>() / errors.len() as f64).sqrt()),
        skin_error: Some(errors.iter().map(|[_, worst]| *worst).fold(0.0, f64::max).sqrt()),
        ..morph::bake_mesh(context, stack, Some(fitted), rig_clips, &mut scene, &mut clips, &mut warnings)?
    };
    Ok(Outcome { scene, clips, warnings, report })
}
