//! Fits targets to the pieces of a divided mesh, the hardest first.
//!
//! A piece is fitted together with those of its seams that no earlier piece has. Each of those seams then gets a few weights
//! that are mixes of the piece's, so they cost that piece no targets. The later pieces at the seam take them over, get what
//! they can from them by least squares, and need targets of their own only for the rest. Each piece also has one target
//! that is always at full weight, so that all the others can stay within 0..1.

use faer::{Mat, MatRef};
use rayon::prelude::*;

use super::motion::MeshMotion;
use super::region::Region;
use super::reweighting::{Decomposition, Problem};
use super::search::emphasis_of;
use super::tall_matrix::TallMatrix;
use crate::sampling::Source;

/// A piece is fitted this much more tightly than its seams, which lose a little more when their weights are cut to a few.
const SEAM_HEADROOM: f32 = 0.9;
/// What normals count for, tried in turn until every region has room. The pieces that are fitted first would otherwise spend
/// on their seams' normals the targets that later ones need for positions.
const NORMAL_WEIGHTS: [f32; 4] = [1.0, 0.4, 0.15, 0.02];
/// A piece whose scores stay within this distance through a clip is held still there.
const STILL: f64 = 0.1;

/// The targets of one region.
#[derive(Clone)]
pub(super) struct NestedFit {
    /// The piece that it was fitted with.
    pub(super) owner: usize,
    /// The regions whose weights it takes, in order.
    pub(super) parents: Vec<usize>,
    /// In its basis: the constant shape, then one for each weight of its parents, then one for each of its own.
    pub(super) shapes: Mat<f64>,
    /// Its own, with a column for each sample.
    pub(super) weights: Mat<f64>,
    /// For each sample, the longest vector that it leaves, where 1 is all that may be left.
    pub(super) errors: Vec<f32>,
    /// Below 1 where normals gave way to positions.
    normal_weight: f32,
}

impl NestedFit {
    pub(super) fn targets(&self) -> usize {
        self.weights.nrows()
    }

    pub(super) fn is_out_of_room(&self) -> bool {
        self.errors.iter().any(|error| *error > 1.0)
    }
}

/// The rows of several matrices, one under another.
pub(super) fn stacked<'a>(parts: impl Iterator<Item = MatRef<'a, f64>>, columns: usize) -> Mat<f64> {
    let parts: Vec<_> = parts.collect();
    let (mut all, mut first) = (Mat::zeros(parts.iter().map(|part| part.nrows()).sum(), columns), 0);
    for part in parts {
        all.subrows_mut(first, part.nrows()).copy_from(part);
        first += part.nrows();
    }
    all
}

/// A row of ones, and under it these weights.
pub(super) fn with_constant<'a>(weights: impl Iterator<Item = &'a Mat<f64>>, samples: usize) -> Mat<f64> {
    let ones = Mat::ones(1, samples);
    stacked([ones.as_ref()].into_iter().chain(weights.map(|it| it.as_ref())), samples)
}

struct Fitter<'a> {
    motion: &'a MeshMotion<'a>,
    most: usize,
    bound: f32,
    normal_weight: f32,
    /// The samples whose errors count.
    judged: Vec<usize>,
    fits: Vec<Option<NestedFit>>,
}

/// A fit for each region that leaves no vector longer than `bound`, as far as `most` targets to a piece allow.
pub(super) fn fit_all(motion: &MeshMotion, most: usize, bound: f32) -> Vec<NestedFit> {
    let mut fits = Vec::new();
    for normal_weight in NORMAL_WEIGHTS {
        fits = fit_in_turn(motion, (most, bound), normal_weight);
        if !fits.iter().any(NestedFit::is_out_of_room) {
            break;
        }
    }
    fits
}

fn fit_in_turn(motion: &MeshMotion, (most, bound): (usize, f32), normal_weight: f32) -> Vec<NestedFit> {
    let is_judged = |source: Source| source == Source::Frame || (source == Source::Probe && !motion.fits_frames_alone);
    let judged = (0..motion.sources.len()).filter(|&sample| is_judged(motion.sources[sample])).collect();
    let mut fitter = Fitter { motion, most, bound, normal_weight, judged, fits: vec![None; motion.regions.len()] };
    let mut waiting: Vec<_> =
        (0..motion.regions.iter().filter(|region| region.extent.pieces.len() == 1).count()).collect();
    waiting.sort_by_cached_key(|&piece| {
        std::cmp::Reverse(fitter.regions_of(piece).map(|it| motion.regions[it].basis.columns()).sum::<usize>())
    });
    while !waiting.is_empty() {
        let touches = |piece: usize, other: &usize| {
            fitter.regions_of(piece).any(|it| motion.regions[it].extent.pieces.contains(other))
        };
        let is_ready = |&turn: &usize| !waiting[..turn].iter().any(|earlier| touches(waiting[turn], earlier));
        let ready: Vec<_> = (0..waiting.len()).filter(is_ready).map(|turn| waiting[turn]).collect();
        let found: Vec<_> = ready.par_iter().flat_map_iter(|&piece| fitter.fit_piece(piece, &ready)).collect();
        found.into_iter().for_each(|(region, fit)| fitter.fits[region] = Some(fit));
        waiting.retain(|piece| !ready.contains(piece));
    }
    fitter.fits.into_iter().flatten().collect()
}

impl Fitter<'_> {
    fn regions_of(&self, piece: usize) -> impl Iterator<Item = usize> {
        (0..self.fits.len()).filter(move |&region| self.motion.regions[region].extent.pieces.contains(&piece))
    }

    /// The targets that a piece has left, when it has taken over the seams that are fitted.
    fn room(&self, piece: usize) -> usize {
        self.most.saturating_sub(
            1 + self.regions_of(piece).filter_map(|it| Some(self.fits[it].as_ref()?.targets())).sum::<usize>(),
        )
    }

    /// Its inside and the seams that are still open. The pieces that are `ready` are being fitted at the same time.
    fn fit_piece(&self, piece: usize, ready: &[usize]) -> Vec<(usize, NestedFit)> {
        let (regions, samples) = (&self.motion.regions, self.motion.sources.len());
        let (taken, mut open): (Vec<_>, Vec<_>) =
            self.regions_of(piece).partition(|&region| self.fits[region].is_some());
        open.sort_by_key(|&region| std::cmp::Reverse(regions[region].extent.pieces.len()));
        let taken: Vec<_> =
            taken.into_iter().filter_map(|region| Some((region, self.fits[region].as_ref()?))).collect();
        let bound = if open.len() > 1 { SEAM_HEADROOM * self.bound } else { self.bound };
        let joined = self.joined(&open);
        let whole = self.fit(piece, (&joined.0, &joined.1), None, &taken, (self.room(piece), bound));
        let weights = with_constant(taken.iter().map(|(_, fit)| &fit.weights).chain([&whole.weights]), samples);

        let (mut found, mut first) = (Vec::<(usize, NestedFit)>::new(), 0);
        for &region in &open {
            let (own, pieces) = (&regions[region], &regions[region].extent.pieces);
            let shapes = whole.shapes.subrows(first, own.basis.columns());
            first += own.basis.columns();
            if pieces.len() == 1 {
                found.push((region, NestedFit { shapes: shapes.to_owned(), ..whole.clone() }));
                continue;
            }
            let is_in = |other: usize, piece: &usize| regions[other].extent.pieces.contains(piece);
            let known = taken.iter().copied().chain(found.iter().map(|(other, fit)| (*other, fit)));
            let parents: Vec<_> = known.filter(|(other, _)| pieces.iter().all(|piece| is_in(*other, piece))).collect();
            let room_in = |other: &usize| {
                let owners = ready.iter().filter(|owner| self.regions_of(*other).any(|it| is_in(it, owner))).count();
                let used: usize =
                    found.iter().filter(|(seam, _)| is_in(*seam, other)).map(|(_, fit)| fit.targets()).sum();
                (self.room(*other) / owners.max(1)).saturating_sub(used)
            };
            let room = pieces.iter().filter(|other| **other != piece).map(room_in).min().unwrap_or(0);
            let fit = self.fit(
                piece,
                (own, &self.joined(&[region]).1),
                Some((shapes * &weights, whole.normal_weight)),
                &parents,
                (room, self.bound),
            );
            found.push((region, fit));
        }
        found
    }

    /// Several regions as one, with whether each of its vectors is a point.
    fn joined(&self, regions: &[usize]) -> (Region, Vec<bool>) {
        let parts = || regions.iter().map(|&region| &self.motion.regions[region]);
        let (rows, mut first) = (parts().map(|part| part.basis.rows()).sum(), 0);
        let (mut basis, mut is_point) = (TallMatrix::zeros(rows, 0), Vec::new());
        for part in parts() {
            for shape in part.basis.values.chunks(part.basis.rows()) {
                let start = basis.values.len();
                basis.values.resize(start + rows, 0.0);
                basis.values[start + first..][..shape.len()].copy_from_slice(shape);
            }
            first += part.basis.rows();
            is_point.extend((0..part.basis.rows() / 3).map(|vector| vector < part.extent.points(&self.motion.layout)));
        }
        let columns = stacked(parts().map(|part| part.columns.as_ref()), self.motion.sources.len());
        (
            Region {
                extent: self.motion.regions[regions[0]].extent.clone(),
                frame_shapes: basis.columns(),
                basis,
                columns,
            },
            is_point,
        )
    }

    /// For a seam, `within` is its piece's version of its columns, and what normals counted for there. The weights are then
    /// mixes of those rows and of the parents' weights.
    fn fit(
        &self,
        owner: usize,
        (region, is_point): (&Region, &[bool]),
        within: Option<(Mat<f64>, f32)>,
        parents: &[(usize, &NestedFit)],
        (most_axes, bound): (usize, f32),
    ) -> NestedFit {
        let (within, normal_weight) = within.unzip();
        let (judged, samples, columns) =
            (&self.judged, self.motion.sources.len(), within.as_ref().unwrap_or(&region.columns));
        let gather =
            |matrix: &Mat<f64>| Mat::from_fn(matrix.nrows(), judged.len(), |row, column| matrix[(row, judged[column])]);
        let inherited = stacked(parents.iter().map(|(_, fit)| fit.weights.as_ref()), samples);
        let problem = Problem {
            basis: region.basis.clone(),
            columns: gather(columns),
            excess: within.as_ref().map(|within| gather(&(&region.columns - within))),
            inherited: gather(&inherited),
            most_axes,
            bound,
            normal_weight: normal_weight.unwrap_or(self.normal_weight),
        };
        let Decomposition { mut constant, taken, axes, to_scores, count, errors, normal_weight } =
            problem.solve(judged.iter().map(|&sample| emphasis_of(self.motion.sources[sample])).collect(), is_point);
        // Every clip starts and ends with a frame, so a sample that was not judged lies between two that were.
        let error = |sample: usize| {
            judged.binary_search(&sample).map_or_else(|next| errors[next - 1].max(errors[next]), |index| errors[index])
        };

        let (mut own, to_scores) = (axes.subcols(0, count).to_owned(), to_scores.subrows(0, count));
        let (mut weights, middle) = (to_scores * columns - to_scores * &taken * inherited, to_scores * &constant);
        weights.col_iter_mut().for_each(|mut sample| sample -= middle.col(0));
        if within.is_none() {
            hold_still_clips(self.motion, &mut weights);
        }
        for (mut shape, row) in own.col_iter_mut().zip(weights.row_iter_mut()) {
            let (lowest, highest) = row
                .as_ref()
                .iter()
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (low.min(*it), high.max(*it)));
            let range = (highest - lowest).max(1e-30);
            constant.col_mut(0).iter_mut().zip(shape.as_ref().iter()).for_each(|(sum, lane)| *sum += lowest * lane);
            shape *= range;
            row.iter_mut().for_each(|weight| *weight = (*weight - lowest) / range);
        }
        let shapes = stacked([&constant, &taken, &own].into_iter().map(|part| part.transpose()), axes.nrows())
            .transpose()
            .to_owned();
        NestedFit {
            owner,
            parents: parents.iter().map(|(parent, _)| *parent).collect(),
            shapes,
            weights,
            errors: (0..samples).map(error).collect(),
            normal_weight,
        }
    }
}

/// So that a piece that does not move in a clip needs one key there.
fn hold_still_clips(motion: &MeshMotion, scores: &mut Mat<f64>) {
    for (first, samples) in
        motion.first_columns.iter().zip(&motion.samples).filter_map(|(first, samples)| Some(((*first)?, samples)))
    {
        let (start, clip) = (scores.col(first).to_owned(), scores.subcols_mut(first, samples.times.len()));
        if clip.as_ref().col_iter().all(|sample| (sample - &start).norm_l2() <= STILL) {
            clip.col_iter_mut().for_each(|mut sample| sample.copy_from(&start));
        }
    }
}
