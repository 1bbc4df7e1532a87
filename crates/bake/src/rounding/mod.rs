//! For `quantize`: rounds the input's meshes to values that store small, before any key is fitted.
//!
//! The error metric then plays the rounded meshes against the exact ones, so keys get only what rounding leaves of the
//! tolerance, and the report covers both.

mod attributes;

use std::collections::HashMap;

use rayon::prelude::*;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Mesh, Posture, Scene, grids};

use crate::Report;
use crate::context::{Context, in_order};
use crate::measure::{ErrorMetric, WorldState, largest_scale};
use crate::settings::DEFAULT_TOLERANCE;
use attributes::Precision;

/// The most of the tolerance that rounding alone may take. Less would cost more in vertices than it saves in keys.
const MOST_ERROR: f64 = 0.35;
/// The first step between positions to try, as a fraction of the tolerance. Rounding moves a vertex by 0.87 steps.
const COARSEST_STEP: f64 = 0.25;
/// However loose the tolerance, a small mesh in a large scene keeps this many steps across, or its shape would show it.
const LEAST_STEPS: f64 = 2048.0;
/// What to try in turn: how often to halve that step, and the steps in a skin weight. Only meshopt stores a power of
/// two of those.
const ATTEMPTS: [(i32, f32); 8] = [
    (0, grids::UNSIGNED_BYTE),
    (1, grids::UNSIGNED_BYTE),
    (0, 1024.0),
    (1, 2048.0),
    (0, grids::UNSIGNED_SHORT),
    (1, grids::UNSIGNED_SHORT),
    (3, grids::UNSIGNED_SHORT),
    (6, grids::UNSIGNED_SHORT),
];
/// Each clip is looked at in this many frames to choose among those. The bake measures all the rest.
const LOOKS: usize = 12;
/// Below this fraction of the default tolerance, normals and texture coordinates get 16 bits too.
const FINE_TOLERANCE: f64 = 0.25;
/// An uneven scale multiplies the error of a normal by the ratio of its axes, so above this ratio it gets 16 bits.
const UNEVEN_SCALE: f64 = 2.0;

/// The meshes whose vertices are rounded, by index. A deformed mesh is not, since its targets are fitted to it.
pub(crate) struct RoundedMeshes<'a> {
    meshes: Vec<Option<Mesh>>,
    pub(crate) metric: ErrorMetric<'a>,
    /// With no clip playing.
    rest_error: f64,
}

impl<'a> RoundedMeshes<'a> {
    /// The coarsest rounding that leaves most of the tolerance to the keys, if there is one.
    pub(crate) fn choose(context: &Context<'a>, clips: &[&RigClip]) -> Result<Option<Self>, Fault> {
        let (rig, scene) = (context.rig, context.rig.scene());
        let (rest, steps) = (Posture::at_rest(scene, rig.hierarchy()), coarsest_steps(context));
        if steps.iter().all(Option::is_none) {
            return Ok(None);
        }
        let mut precisions = vec![precision(context); scene.meshes.len()];
        for (node, world) in scene.nodes.iter().zip(&rest.worlds) {
            let thinnest = (0..3).map(|axis| world.matrix3.col(axis).length()).fold(f64::INFINITY, f64::min);
            node.mesh
                .into_iter()
                .for_each(|mesh| precisions[mesh].is_fine |= largest_scale(world) > UNEVEN_SCALE * thinnest);
        }
        for (halvings, weight_steps) in ATTEMPTS.into_iter().filter(|(_, steps)| context.meshopt || steps % 2.0 == 1.0)
        {
            let meshes = scene.meshes.par_iter().zip(&steps).zip(&precisions).map(|((mesh, step), precision)| {
                let step = step.map(|step| step / 2_f32.powi(halvings))?;
                Some(attributes::with_rounded_shape(mesh, step, weight_steps, *precision))
            });
            let meshes: Vec<_> = meshes.collect();
            let metric = context.metric.playing(&meshes);
            let at_rest = WorldState { worlds: &rest.worlds, weights: &rest.weights };
            let rest_error = metric.distance(at_rest, at_rest);
            let errors = in_order(clips.par_iter().map(|clip| error_in(context, &metric, clip)))?;
            if errors.into_iter().fold(rest_error, f64::max) <= MOST_ERROR * context.tolerance {
                return Ok(Some(Self { meshes, metric, rest_error }));
            }
        }
        Ok(None)
    }

    /// For a bake with no clips, whose only error is that of rounding.
    pub(crate) fn report_at_rest(&self, report: &mut Report) {
        let engines = report.engines.iter_mut().map(|engine| (&mut engine.error, &mut engine.error_between_frames));
        for (at_frames, between) in engines.chain([(&mut report.error, &mut report.error_between_frames)]) {
            [at_frames].into_iter().chain(between).for_each(|error| *error = error.max(self.rest_error));
        }
    }

    /// Puts them into the baked scene.
    pub(crate) fn install(&self, scene: &mut Scene) {
        for (mesh, rounded) in scene.meshes.iter_mut().zip(&self.meshes) {
            rounded.iter().for_each(|rounded| mesh.primitives.clone_from(&rounded.primitives));
        }
    }
}

/// Rounds the texture coordinates and colours of every mesh, which move nothing.
pub(crate) fn round_surfaces(context: &Context, scene: &mut Scene) {
    let free = scene.meshes.iter_mut().filter(|mesh| !is_fixed(context, mesh));
    free.for_each(|mesh| attributes::round_surface(mesh, precision(context)));
}

fn is_fixed(context: &Context, mesh: &Mesh) -> bool {
    mesh.source.is_some_and(|source| context.control.fixed_meshes.contains(&source))
}

fn precision(context: &Context) -> Precision {
    let is_fine = context.tolerance < FINE_TOLERANCE * DEFAULT_TOLERANCE * context.diagonal;
    Precision { is_fine, has_filters: context.meshopt }
}

/// What rounding alone does in a few frames of a clip.
fn error_in(context: &Context, metric: &ErrorMetric, clip: &RigClip) -> Result<f64, Fault> {
    let (mut pose, nodes, mut error) = (context.rig.pose(), 0..context.rig.scene().nodes.len(), 0.0);
    for frame in (0..clip.frame_count()).rev().step_by(clip.frame_count().div_ceil(LOOKS)) {
        context.control.check()?;
        context.rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
        let worlds: Vec<_> = nodes.clone().map(|node| pose.world(node)).collect();
        let weights: Vec<_> = nodes.clone().map(|node| pose.weights(node).to_vec()).collect();
        let state = WorldState { worlds: &worlds, weights: &weights };
        error = metric.distance(state, state).max(error);
    }
    Ok(error)
}

/// For each mesh that may be rounded, a power of two in its own space. The meshes on one skeleton get the same, so
/// that the seams between them stay closed.
fn coarsest_steps(context: &Context) -> Vec<Option<f32>> {
    let scene = context.rig.scene();
    let rest = Posture::at_rest(scene, context.rig.hierarchy());
    let sizes: Vec<_> = scene.meshes.iter().map(|mesh| mesh.bounds().map_or(0.0, |it| it.diagonal())).collect();
    let placed = || scene.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.mesh?, node.skin)));
    let mut skin_sizes = HashMap::new();
    for (_, mesh, skin) in placed() {
        let size = skin_sizes.entry(skin.map(|skin| &scene.skins[skin].joints)).or_insert(0.0);
        *size = sizes[mesh].max(*size);
    }
    let mut steps = vec![f64::INFINITY; scene.meshes.len()];
    for (node, mesh, skin) in placed() {
        let (scale, size) = match skin {
            Some(index) => {
                let matrices = scene.skins[index].matrices(|joint| rest.worlds[joint]);
                (
                    matrices.map(|matrix| largest_scale(&matrix)).fold(0.0, f64::max),
                    skin_sizes[&Some(&scene.skins[index].joints)],
                )
            }
            None => (largest_scale(&rest.worlds[node]), sizes[mesh]),
        };
        let stays = context.rig.stack(node).is_some() || is_fixed(context, &scene.meshes[mesh]);
        let step = if stays { 0.0 } else { (COARSEST_STEP * context.tolerance / scale).min(size / LEAST_STEPS) };
        steps[mesh] = steps[mesh].min(step);
    }
    steps.into_iter().map(|step| Some(step.log2().floor().exp2() as f32).filter(|step| step.is_normal())).collect()
}
