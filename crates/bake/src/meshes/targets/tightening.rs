//! Searches for targets, plays them, and searches again more tightly until they hold.

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::Scene;

use super::candidate::{Candidate, build, install_whole};
use super::motion::MeshMotion;
use super::search::Fit;
use super::verify::{Measured, Verifier};
use super::{ANY_NORMALS, Division, divided, nested};
use crate::context::Context;
use crate::keys::KeyedClip;

/// The fractions of the error budget that the search for targets may use, tried in turn until its result plays within
/// the tolerance. The first leaves just enough for the keys of the weights.
pub(super) const SEARCH_BOUNDS: [f32; 4] = [0.97, 0.85, 0.6, 0.3];
/// The same for many regions, whose bases leave more out and whose results cost more to play.
const REGION_BOUNDS: [f32; 3] = [0.85, 0.65, 0.35];

/// `most` is the most targets on one node.
pub(super) fn best_candidate(
    context: &Context,
    stack: &MeshStack,
    (motion, division): (&MeshMotion, Option<&Division>),
    (rig_clips, scene, clips): (&[&RigClip], &Scene, &[KeyedClip]),
    (most, normal_degrees): (usize, f64),
) -> Result<Candidate, Fault> {
    let (verifier, mut fewest) = (Verifier::new(context, stack, motion, rig_clips), vec![0; motion.regions.len()]);
    let Some(division) = division else {
        return tighten(context, (most, &SEARCH_BOUNDS), normal_degrees, |bound| {
            let fits = Fit::of_each(motion, &fewest, most, bound);
            fewest = fits.iter().map(|fit| fit.targets() + usize::from(fits.len() == 1)).collect();
            let is_last = fits.iter().all(|fit| fit.is_last);
            let add = |scene: &mut _, clips: &mut _| install_whole(context, (motion, &fits, &verifier), scene, clips);
            Ok((build(context, (motion, &verifier), (scene, clips), is_last, add)?, is_last))
        });
    };
    // Normals that are off there have given way for want of room, which a tighter search cannot mend.
    tighten(context, (most, &REGION_BOUNDS), ANY_NORMALS, |bound| {
        let fits = nested::fit_all(motion, most, bound);
        // A region that is out of room stays out of the tolerance, however many targets the others get.
        let is_last = fits.iter().any(nested::NestedFit::is_out_of_room);
        let add = |scene: &mut _, clips: &mut _| {
            divided::install(context, (motion, &fits, &verifier), (division, most), scene, clips)
        };
        Ok((build(context, (motion, &verifier), (scene, clips), is_last, add)?, is_last))
    })
}

/// The search works on the basis, which is not exact. If playing its result finds it out, it is run again more tightly.
/// `try_at` gives the candidate for one of the `bounds`, and whether a tighter one could not have more targets.
fn tighten(
    context: &Context,
    (most_targets, bounds): (usize, &[f32]),
    normal_degrees: f64,
    mut try_at: impl FnMut(f32) -> Result<(Candidate, bool), Fault>,
) -> Result<Candidate, Fault> {
    let mut earlier: Option<Candidate> = None;
    for bound in bounds {
        let (candidate, is_last) = try_at(*bound)?;
        // Separate parts of a mesh that is not cut share one limit, which a tighter search may pass.
        let is_within_limit = candidate.most_targets() <= most_targets;
        if is_within_limit
            && candidate.holds_at_frames(context, normal_degrees)
            && candidate.worst(Measured::followed_error) <= context.tolerance
        {
            return Ok(candidate);
        }
        // If one more try did not mend the moments between frames, the targets are not the cause.
        if let Some(earlier) =
            earlier.filter(|earlier| !is_within_limit || earlier.holds_at_frames(context, normal_degrees))
        {
            return Ok(earlier);
        }
        if is_last || Some(bound) == bounds.last() {
            return Ok(candidate);
        }
        earlier = Some(candidate);
    }
    unreachable!("the last bound returns")
}
