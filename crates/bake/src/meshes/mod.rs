//! Bakes each deformed mesh, and chooses how: as morph targets over all of it or over its regions, or as new joints with
//! targets for what those leave.

mod choice;
mod cost;
mod deformer_pool;
mod fitted_skin;
mod joints;
mod targets;

use rigbake_rig::{Fault, MeshMethod, MeshOutput, MeshStack, RigClip};
use rigbake_scene::Scene;

use crate::MeshReport;
use crate::context::Context;
use crate::failure::Failure;
use crate::keys::KeyedClip;
use joints::{FittedJoints, SkinInput};
use targets::{Limit, Subject};

/// glTF numbers a skin's joints with 16 bits.
const MOST_JOINTS: usize = 1 << 16;

/// One mesh, and the scene and clips that it is to be added to.
struct MeshBake<'a> {
    context: &'a Context<'a>,
    stack: &'a MeshStack,
    rig_clips: &'a [&'a RigClip],
    scene: &'a Scene,
    clips: &'a [KeyedClip],
}

/// Everything that the bake of one mesh changes.
struct Outcome {
    scene: Scene,
    clips: Vec<KeyedClip>,
    warnings: Vec<Fault>,
    report: MeshReport,
}

/// Bakes a stack into `scene` and `clips`, whose node motion is baked already.
pub(crate) fn bake_mesh(
    context: &Context,
    stack: &MeshStack,
    rig_clips: &[&RigClip],
    scene: &mut Scene,
    clips: &mut Vec<KeyedClip>,
    warnings: &mut Vec<Fault>,
) -> Result<MeshReport, Failure> {
    let bake = MeshBake { context, stack, rig_clips, scene, clips };
    let mut outcome = match context.rig.blueprint().outputs.get(&stack.node()) {
        Some(output) if output.method == MeshMethod::Auto => bake.cheapest(output.joints)?,
        Some(output) if output.method == MeshMethod::Regions => bake.as_regions()?,
        Some(output) if output.joints > 0 => bake.as_skin(output)?,
        Some(_) => bake.with_targets(Subject::Whole)?,
        None => bake.by_default()?,
    };
    cost::Cost { file: outcome.report.bytes, gpu: outcome.report.gpu_bytes } = bake.cost(&outcome);
    context.control.check()?;
    (*scene, *clips) = (outcome.scene, outcome.clips);
    warnings.extend(outcome.warnings);
    Ok(outcome.report)
}

/// Tries a second way when the first falls short of the tolerance. If that fails too, the first failure stands.
fn or_else(
    first: Result<Outcome, Failure>,
    second: impl FnOnce() -> Result<Outcome, Failure>,
) -> Result<Outcome, Failure> {
    let Err(Failure::Shortfall(shortfall)) = first else { return first };
    match second() {
        Err(Failure::Fault(fault)) if fault.is_cancellation() => Err(fault.into()),
        result => result.map_err(|_| Failure::Shortfall(shortfall)),
    }
}

/// For a second way that does not apply to this mesh. [`or_else`] never shows it.
fn no_way() -> Failure {
    Fault::new("there is no other way to bake it", "").into()
}

impl MeshBake<'_> {
    /// Morph targets alone. A mesh whose own targets fill the engine's limit goes past it, which is warned of later.
    fn with_targets(&self, subject: Subject) -> Result<Outcome, Failure> {
        let within = |limit: &Limit| {
            let (mut scene, mut clips, mut warnings) = (self.scene.clone(), self.clips.to_vec(), Vec::new());
            let report = targets::bake(
                self.context,
                self.stack,
                (subject, limit),
                self.rig_clips,
                &mut scene,
                &mut clips,
                &mut warnings,
            )?;
            Ok(Outcome { scene, clips, warnings, report })
        };
        let limit = Limit::of(self.context, self.stack);
        or_else(within(&limit), || within(&limit.ignoring_own(self.context, self.stack).ok_or_else(no_way)?))
    }

    /// How many more joints the engine allows the mesh's skin.
    fn room_for_joints(&self, input: &SkinInput) -> usize {
        self.context.engine.profile().joints.min(MOST_JOINTS).saturating_sub(input.own_joints())
    }

    /// Up to `most` new joints, with targets for what they leave. `None` when no joint can be added, or none is needed.
    fn with_joints(&self, most: usize) -> Result<Option<Outcome>, Failure> {
        let Self { context, stack, rig_clips, .. } = *self;
        let Some(input) = SkinInput::new(context, stack).filter(|input| self.room_for_joints(input) > 0) else {
            return Ok(None);
        };
        let most = most.min(self.room_for_joints(&input));
        let Some(fitted) = FittedJoints::fit(context, input, rig_clips, most)? else { return Ok(None) };
        let (mut scene, mut clips, mut warnings) = (self.scene.clone(), self.clips.to_vec(), Vec::new());
        let new_joints = joints::add_joints(&mut scene, &fitted);
        let mut squared_errors = Vec::new();
        for (rig_clip, keyed) in rig_clips.iter().zip(&mut clips) {
            squared_errors.extend(joints::add_channels(context, &fitted, &new_joints, rig_clip, keyed)?);
        }
        let mean_square = squared_errors.iter().map(|[mean, _]| mean).sum::<f64>() / squared_errors.len() as f64;
        let limit = Limit::of(context, stack);
        let report = MeshReport {
            joints: new_joints.len(),
            skin_rms: Some(mean_square.sqrt()),
            skin_error: Some(squared_errors.iter().map(|[_, worst]| *worst).fold(0.0, f64::max).sqrt()),
            ..targets::bake(
                context,
                stack,
                (Subject::AfterSkin(&fitted), &limit),
                rig_clips,
                &mut scene,
                &mut clips,
                &mut warnings,
            )?
        };
        Ok(Some(Outcome { scene, clips, warnings, report }))
    }

    /// With joints as the script asked, if they serve, and else with morph targets alone.
    fn as_skin(&self, output: &MeshOutput) -> Result<Outcome, Failure> {
        let (context, label) = (self.context, self.scene.node_label(self.stack.node()));
        let targets_since = |reason: &str, help: &str| {
            let mut outcome = self.with_targets(Subject::Whole)?;
            let message = format!("{label:?} is baked as morph targets alone, since {reason}");
            outcome.warnings.insert(0, Fault::new(message, help).at(&output.origin));
            Ok(outcome)
        };
        let Some(input) = SkinInput::new(context, self.stack) else {
            let help = "Export it with at most four influences, or bake it as \"morph\".";
            return targets_since("its skin does not give every vertex from one to four joints", help);
        };
        if self.room_for_joints(&input) == 0 {
            let help =
                format!("Choose an {} that takes more joints, or bake it as \"morph\".", context.setting("engine"));
            return targets_since("its skin already has all the joints that the engine profile allows", &help);
        }
        match self.with_joints(output.joints) {
            // Joints that are added to an existing skin have to save targets to be worth their keys.
            Ok(Some(helped)) if input.has_skin() && helped.report.targets > 0 => {
                let cost = |outcome: &Outcome| (outcome.warnings.len(), outcome.report.targets);
                Ok(self
                    .with_targets(Subject::Whole)
                    .ok()
                    .filter(|plain| cost(plain) <= cost(&helped))
                    .unwrap_or(helped))
            }
            Ok(Some(skinned)) if skinned.report.joints > 0 => Ok(skinned),
            Ok(_) => self.with_targets(Subject::Whole),
            Err(failure) if input.has_skin() => or_else(Err(failure), || self.with_targets(Subject::Whole)),
            Err(failure) => or_else(Err(failure), || {
                let help = format!("Raise `joints` or {}, or bake it as \"morph\".", context.setting("tolerance"));
                targets_since("the fitted joints leave more than its targets can correct", &help)
            }),
        }
    }
}
