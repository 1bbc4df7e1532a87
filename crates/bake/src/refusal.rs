//! Finds the ways out of a bake that missed its tolerance. Each is tried before it is advised, by baking again.

use rigbake_rig::{Fault, FaultKind, RigClip};
use rigbake_scene::NodeId;

use crate::Engine;
use crate::context::Context;
use crate::failure::{Cause, Failure, Shortfall};
use crate::layers::{Layers, bake_layers};
use rigbake_math::round_for_display;

/// The tolerances to try, as multiples of the error reached. A looser tolerance loosens the keys too, so the error
/// itself is not enough.
const TOLERANCE_FACTORS: [f64; 3] = [1.1, 1.5, 2.2];
/// A tolerance of more than this fraction of a deformation would bake much of it away.
const MOST_OF_EFFECT: f64 = 0.25;
/// Nor is a tolerance of more than this fraction of the whole scene any way out.
const MOST_OF_SCENE: f64 = 0.02;

pub(crate) fn explain(context: &Context, rig_clips: &[&RigClip], failure: Failure) -> Fault {
    match failure {
        Failure::Fault(fault) => fault,
        Failure::Shortfall(shortfall) => match help(context, rig_clips, &shortfall) {
            Ok(help) => {
                Fault::new(&shortfall.fault.message, help).at(&shortfall.fault.origin).of_kind(FaultKind::Tolerance)
            }
            Err(cancelled) => cancelled,
        },
    }
}

fn help(context: &Context, rig_clips: &[&RigClip], shortfall: &Shortfall) -> Result<String, Fault> {
    let mut loosest = MOST_OF_SCENE * context.diagonal;
    let advice = match shortfall.cause {
        Cause::Precision => "glTF stores single precision, so keep the motion nearer the origin.".into(),
        Cause::Shear(shear) => format!(
            "A constraint shears {:?} from frame {}, and glTF cannot store shear. To avoid it, scale its parents and \
             targets evenly.",
            context.rig.scene().node_label(shear.node.index()),
            shear.frame
        ),
        Cause::CollapsedSkin => {
            loosest = 0.0;
            "The skin matrix of a vertex collapses there, since its joints are turned about half a turn against one \
             another, and no morph target can undo that. Spread the twist over more joints, or twist less."
                .into()
        }
        Cause::TooFewTargets { node, effect } => {
            loosest = MOST_OF_EFFECT * effect;
            more_targets(context, rig_clips, node)?
        }
    };
    let setting = context.setting("tolerance");
    Ok(match working_tolerance(context, rig_clips, shortfall.error, loosest)? {
        Some(percent) => format!("{advice} Raise {setting} to {percent}% to accept the error instead."),
        None => format!("{advice} A {setting} that is loose enough would lose too much of the motion."),
    })
}

/// `None` when it fails too, for any reason but being cancelled.
fn trial(context: &Context, rig_clips: &[&RigClip]) -> Result<Option<Layers>, Fault> {
    match bake_layers(context, rig_clips) {
        Err(Failure::Fault(fault)) if fault.is_cancellation() => Err(fault),
        result => Ok(result.ok()),
    }
}

/// The first tolerance up to `loosest` that bakes, as the percentage to type.
fn working_tolerance(
    context: &Context,
    rig_clips: &[&RigClip],
    error: f64,
    loosest: f64,
) -> Result<Option<f64>, Fault> {
    for factor in TOLERANCE_FACTORS.into_iter().filter(|factor| factor * error <= loosest) {
        let percent = round_for_display(context.percent(factor * error));
        let tolerance = percent / 100.0 * context.rest_diagonal;
        if trial(&Context { tolerance, ..*context }, rig_clips)?.is_some() {
            return Ok(Some(percent));
        }
    }
    Ok(None)
}

/// Bakes with no limit on morph targets, and says what would allow as many as that took.
fn more_targets(context: &Context, rig_clips: &[&RigClip], node: NodeId) -> Result<String, Fault> {
    let output = context.rig.blueprint().outputs.get(&node.index());
    let fewer = match output.filter(|output| output.joints > 0) {
        Some(_) => "More `joints`, fewer clips or simpler motion need fewer targets.",
        None => "Fewer clips, or simpler motion, need fewer targets.",
    };
    let Some(layers) = trial(&Context { limits_targets: false, ..*context }, rig_clips)? else {
        return Ok(format!("No number of morph targets is enough. {fewer}"));
    };
    let total = layers.scene.rest_weights(node.index()).len();
    let needed = total - context.rig.scene().rest_weights(node.index()).len();
    let mut steps = Vec::new();
    if output.and_then(|output| output.max_targets).is_some_and(|most| most < needed) {
        steps.push(format!("raise `max_targets` to {needed}"));
    }
    if total > context.engine.profile().morph_targets {
        let able = Engine::Portable.players().filter(|engine| engine.profile().morph_targets >= total);
        let able: Vec<_> = able.map(Engine::name).collect();
        steps.push(format!("choose an {} that takes so many ({})", context.setting("engine"), able.join(", ")));
    }
    if steps.is_empty() {
        return Ok(fewer.into());
    }
    Ok(format!("It takes {needed} targets: {}. {fewer}", steps.join(", and ")))
}
