//! Bakes each deformed mesh, and chooses how: as morph targets, or as new joints with targets for what those leave.

mod deformer_pool;
mod fitted_skin;
mod joints;
mod targets;

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::Scene;

use crate::MeshReport;
use crate::context::Context;
use crate::keys::KeyedClip;
use joints::{FittedJoints, SkinInput};

/// glTF numbers a skin's joints with 16 bits.
const MOST_JOINTS: usize = 1 << 16;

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
    let Some(output) = output else { return targets::bake(context, stack, None, rig_clips, scene, clips, warnings) };
    let label = scene.node_label(stack.node());
    // `reason` is why joints were not used and the way out, when the user should hear of it.
    let without_joints = |reason: Option<(&str, &str)>| -> Result<Outcome, Fault> {
        let (mut scene, mut clips) = (scene.clone(), clips.to_vec());
        let mut warnings = Vec::from_iter(reason.map(|(reason, help)| {
            Fault::new(format!("{label:?} is baked as morph targets alone, since {reason}"), help).at(&output.origin)
        }));
        let report = targets::bake(context, stack, None, rig_clips, &mut scene, &mut clips, &mut warnings)?;
        Ok(Outcome { scene, clips, warnings, report })
    };
    let most_joints = context.engine.profile().joints.min(MOST_JOINTS);
    let outcome = match SkinInput::new(context, stack) {
        None => without_joints(Some((
            "its skin does not give every vertex from one to four joints",
            "Export it with at most four influences, or bake it as \"morph\".",
        )))?,
        Some(input) if input.own_joints() >= most_joints => without_joints(Some((
            "its skin already has all the joints that the engine profile allows",
            &format!("Choose an {} that takes more joints, or bake it as \"morph\".", context.setting("engine")),
        )))?,
        Some(input) => {
            let (has_skin, most) = (input.has_skin(), output.joints.min(most_joints - input.own_joints()));
            let fitted = FittedJoints::fit(context, input, rig_clips, most)?;
            match fitted.map(|fitted| with_joints(context, stack, &fitted, rig_clips, scene, clips)) {
                None => without_joints(None)?,
                // Joints that are added to an existing skin have to save targets to be worth their keys.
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
                    let help = format!("Raise `joints` or {}, or bake it as \"morph\".", context.setting("tolerance"));
                    without_joints((!has_skin).then_some((reason, &help))).map_err(|_| fault)?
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
    stack: &MeshStack,
    fitted: &FittedJoints,
    rig_clips: &[&RigClip],
    scene: &Scene,
    clips: &[KeyedClip],
) -> Result<Outcome, Fault> {
    let (mut scene, mut clips, mut warnings) = (scene.clone(), clips.to_vec(), Vec::new());
    let new_joints = joints::add_joints(&mut scene, fitted);
    let mut squared_errors = Vec::new();
    for (rig_clip, keyed) in rig_clips.iter().zip(&mut clips) {
        squared_errors.extend(joints::add_channels(context, fitted, &new_joints, rig_clip, keyed)?);
    }
    let mean_square = squared_errors.iter().map(|[mean, _]| mean).sum::<f64>() / squared_errors.len() as f64;
    let report = MeshReport {
        joints: new_joints.len(),
        skin_rms: Some(mean_square.sqrt()),
        skin_error: Some(squared_errors.iter().map(|[_, worst]| *worst).fold(0.0, f64::max).sqrt()),
        ..targets::bake(context, stack, Some(fitted), rig_clips, &mut scene, &mut clips, &mut warnings)?
    };
    Ok(Outcome { scene, clips, warnings, report })
}
