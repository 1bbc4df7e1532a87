//! Chooses among the ways to bake a mesh, and among the ways to divide it.

use super::targets::{Division, Limit, Partition, Subject, can_cut, needs_more_than};
use super::{MeshBake, Outcome, no_way, or_else};
use crate::failure::Failure;

/// The most joints to fit when the script did not ask for any.
const FALLBACK_JOINTS: usize = 32;
/// A mesh whose positions alone need more targets than this is better in regions, so `"auto"` tries those first.
const MANY_TARGETS: usize = 24;
/// Below this many bytes, no other way could save enough to be worth a second bake.
const SMALL_BYTES: f64 = 100e3;
/// The fewest and most pieces at the first try, and the factor for a second try. Each piece is a draw call.
const PIECES: [usize; 2] = [4, 16];
const FINER: usize = 3;
/// Normals that are farther off than this are at folds, which finer pieces do not mend.
const MENDABLE_DEGREES: f64 = 10.0;

impl MeshBake<'_> {
    /// Morph targets, or if those cannot meet the tolerance, whatever else is cheapest.
    pub(super) fn by_default(&self) -> Result<Outcome, Failure> {
        let whole = || self.with_targets(Subject::Whole);
        let limit = Limit::of(self.context, self.stack);
        let most = limit.ignoring_own(self.context, self.stack).unwrap_or(limit).targets;
        if self.is_hopeless_whole(most)? {
            // The refusal says what the plain way reached.
            return self
                .cheapest_of(None, FALLBACK_JOINTS)
                .or_else(|failure| if failure.is_cancellation() { Err(failure) } else { whole() });
        }
        or_else(whole(), || self.cheapest_of(None, FALLBACK_JOINTS))
    }

    /// For `"auto"`, with up to this many `joints`.
    pub(super) fn cheapest(&self, joints: usize) -> Result<Outcome, Failure> {
        if self.is_hopeless_whole(MANY_TARGETS)? {
            return or_else(self.cheapest_of(None, joints), || self.with_targets(Subject::Whole));
        }
        match self.with_targets(Subject::Whole) {
            Ok(whole) => self.cheapest_of(Some(whole), joints),
            failed => or_else(failed, || self.cheapest_of(None, joints)),
        }
    }

    /// Only a stack that follows the skin is asked, since that is what gains shapes with every joint and clip.
    fn is_hopeless_whole(&self, most: usize) -> Result<bool, Failure> {
        Ok(self.stack.follows_skin() && needs_more_than(self.context, self.stack, (self.rig_clips, self.clips), most)?)
    }

    /// Good shading comes first, and then the cost.
    fn rank(&self, outcome: &Outcome) -> (usize, f64) {
        (outcome.warnings.len(), self.cost(outcome).total())
    }

    /// The best of regions, joints and what is known already. Joints seldom help a mesh that has a skin, so there they
    /// are a last resort.
    fn cheapest_of(&self, mut best: Option<Outcome>, joints: usize) -> Result<Outcome, Failure> {
        let (has_skin, mut first_failure) = (self.scene.nodes[self.stack.node()].skin.is_some(), None);
        for is_skin in [false, true] {
            let is_settled = |best: &Outcome| self.rank(best) < (0, SMALL_BYTES) || (is_skin && has_skin);
            if best.as_ref().is_some_and(is_settled) {
                break;
            }
            match if is_skin {
                self.with_joints(joints).and_then(|it| it.ok_or_else(no_way))
            } else {
                self.in_regions(true)
            } {
                Ok(other) => best = Some(best.filter(|best| self.rank(best) <= self.rank(&other)).unwrap_or(other)),
                Err(failure) if failure.is_cancellation() => return Err(failure),
                Err(failure) => _ = first_failure.get_or_insert(failure),
            }
        }
        best.ok_or_else(|| first_failure.unwrap_or_else(no_way))
    }

    /// With finer pieces if the first cannot hold the tolerance, or have no room for good shading. `saves_memory` cuts a
    /// mesh whose targets would fit on one node, if they would be heavy there.
    fn in_regions(&self, saves_memory: bool) -> Result<Outcome, Failure> {
        let (scene, node) = (self.context.rig.scene(), self.stack.node());
        let mesh = scene.nodes[node].mesh.map(|mesh| &scene.meshes[mesh]);
        let Some(mesh) = mesh.filter(|_| can_cut(scene, node)) else { return self.with_targets(Subject::Whole) };
        // A piece is best about where a target's offsets, 24 bytes a vertex, take as much as its weights, 4 bytes a frame.
        let frames: usize = self.rig_clips.iter().map(|clip| clip.frame_count()).sum();
        let count = (6 * mesh.vertex_count() / frames.max(1)).clamp(PIECES[0], PIECES[1]);
        let divided = |count: usize| {
            self.with_targets(Subject::Regions(&Division {
                partition: Partition::new(scene, self.stack, mesh, count),
                saves_memory,
            }))
        };
        let most = Limit::of(self.context, self.stack).targets;
        let is_just_short = |Outcome { warnings, report, scene, .. }: &Outcome| {
            let is_full = report.pieces.iter().any(|piece| scene.rest_weights(piece.node).len() >= most);
            is_full && !warnings.is_empty() && report.normal_degrees < MENDABLE_DEGREES
        };
        match divided(count) {
            Ok(coarse) if is_just_short(&coarse) => match divided(FINER * count) {
                Ok(fine) if fine.warnings.len() < coarse.warnings.len() => Ok(fine),
                Err(failure) if failure.is_cancellation() => Err(failure),
                _ => Ok(coarse),
            },
            coarse => or_else(coarse, || divided(FINER * count)),
        }
    }

    /// For `"regions"`. Where a stack moves parts of the mesh that do not touch, those parts are the best regions.
    pub(super) fn as_regions(&self) -> Result<Outcome, Failure> {
        match (!self.stack.follows_skin()).then(|| self.with_targets(Subject::Whole)) {
            Some(Ok(outcome)) if outcome.report.method == "regions" || outcome.report.targets <= 1 => Ok(outcome),
            Some(Err(failure @ Failure::Fault(_))) => Err(failure),
            _ => self.in_regions(false),
        }
    }
}
