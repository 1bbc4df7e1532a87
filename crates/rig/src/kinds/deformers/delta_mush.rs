//! Delta mush: Laplacian smoothing, after which the detail that smoothing takes from the rest mesh is put back.

use glam::{DMat3, DVec3, Vec3};

use super::relaxation::{self, Relaxation};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Type};
use crate::{Fault, Kind};

/// In smoothed edge lengths. A longer offset would magnify the rounding of the axes until it showed.
const LONGEST_DETAIL: f64 = 1e3;

pub(super) fn kind() -> Kind {
    let doc = "Smooths away the creases that a deformation makes, and keeps the detail that was modelled. \
               Put it after other deformers, or give it stage = \"after_skin\" to mend rough skin weights.";
    declare("delta_mush", doc, relaxation::params(10, Type::NUMBER), build)
}

struct DeltaMush {
    relaxation: Relaxation,
    strength: f64,
    /// `None` for a point that is pinned, or round which smoothing leaves no surface. It is left alone.
    details: Vec<Option<Detail>>,
}

/// What smoothing takes from a point at rest.
struct Detail {
    /// The neighbour that sets the tangent.
    toward: usize,
    /// In the smoothed surface's axes.
    offset: DVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let relaxation = Relaxation::new(args, site)?;
    let mut mush = DeltaMush { relaxation, strength: args.get("strength"), details: Vec::new() };
    let (smoothed, areas) = mush.smooth(site.points);
    let details = site.points.iter().enumerate().map(|(point, rest)| {
        let across = |other: &usize| (smoothed[*other] - smoothed[point]).cross(areas[point]).length_squared();
        let around = mush.relaxation.neighbours[point].iter().map(|&other| other as usize);
        let toward = around.max_by(|a, b| across(a).total_cmp(&across(b)))?;
        let axes = mush.axes(point, toward, &smoothed, &areas).filter(|_| mush.relaxation.is_free[point])?;
        let offset = axes.inverse() * (rest.as_dvec3() - smoothed[point]);
        (offset.length() < LONGEST_DETAIL).then_some(Detail { toward, offset })
    });
    mush.details = details.collect();
    Ok(Box::new(mush))
}

impl DeltaMush {
    /// The smoothed points, and their [`Relaxation::areas`].
    fn smooth(&self, points: &[Vec3]) -> (Vec<DVec3>, Vec<DVec3>) {
        let mut smoothed: Vec<_> = points.iter().map(|point| point.as_dvec3()).collect();
        self.relaxation.relax(self.relaxation.iterations, self.strength, &mut smoothed);
        let areas = self.relaxation.areas(&smoothed);
        (smoothed, areas)
    }

    /// Square axes on the smoothed surface. They are as long as its edges, so detail grows with a scaled joint.
    #[inline]
    fn axes(&self, point: usize, toward: usize, smoothed: &[DVec3], areas: &[DVec3]) -> Option<DMat3> {
        let around = &self.relaxation.neighbours[point];
        let squares = around.iter().map(|&other| smoothed[other as usize].distance_squared(smoothed[point]));
        let square = squares.sum::<f64>() / around.len() as f64;
        let (normal, side) = (areas[point], areas[point].cross(smoothed[toward] - smoothed[point]));
        let (normal_square, side_square) = (normal.length_squared(), side.length_squared());
        // These roots do not wait for each other, as they would if each axis were normalised in turn.
        let [normal_scale, side_scale] = [normal_square.recip(), square / side_square].map(f64::sqrt);
        let (normal, side) = (normal * normal_scale, side * side_scale);
        (normal_square > 1e-8 * square * square && side_scale.is_normal())
            .then(|| DMat3::from_cols(side.cross(normal), side, normal * square.sqrt()))
    }
}

impl Deformer for DeltaMush {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        if frame.is_at_rest {
            return Ok(());
        }
        let (smoothed, areas) = self.smooth(points);
        // A change within rounding is none, so that parts that move rigidly stay out of the targets.
        let rounding = 1e-6 * points.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max);
        for (index, (point, detail)) in points.iter_mut().zip(&self.details).enumerate() {
            let Some(Detail { toward, offset }) = detail else { continue };
            let Some(axes) = self.axes(index, *toward, &smoothed, &areas) else { continue };
            let mended = (smoothed[index] + axes * *offset).as_vec3();
            if !mended.abs_diff_eq(*point, rounding) {
                *point = mended;
            }
        }
        Ok(())
    }

    fn only_nudges(&self) -> bool {
        true
    }

    fn is_field(&self) -> bool {
        false
    }
}
