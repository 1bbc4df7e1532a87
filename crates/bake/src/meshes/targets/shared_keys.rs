//! Keys the weights of all regions at the same times, so that a seam moves alike in each piece that it lies in.

use faer::{Mat, MatRef};
use rigbake_scene::{Channel, Interpolation, Target};

use super::motion::MeshMotion;
use super::nested::{NestedFit, stacked, with_constant};
use super::tall_matrix::{TallMatrix, longest, single};
use crate::channels::{held_channel, linear_key_time};
use crate::sampling::Source;

/// The keys may use what the targets leave of the error budget at each sample, up to this fraction of the whole. They are
/// judged on a few vectors, which may miss the worst by a little.
const KEYS_UP_TO: f32 = 0.85;
/// How much of the targets' worst error is taken to add to the keys'. The two seldom peak on one vector, and playback checks.
const COINCIDENCE: f32 = 0.7;
/// Where the targets leave nothing, the keys still get this much.
const LEAST_KEY_BUDGET: f32 = 0.03;
/// A frame that is off even with a key gets one only if it would be off by this factor more without.
const WORTH_A_KEY: f32 = 1.05;
/// Trying a span takes time as the square of its length, and few are longer than this.
const LONGEST_SPAN: usize = 64;

/// For one region, the vectors that its weights move most.
pub(super) struct Witnesses {
    /// Three rows for each vector, with points first, and a column for each weight.
    shapes: Mat<f32>,
    /// How many of the rows are points'.
    point_rows: usize,
}

impl Witnesses {
    /// `shapes` are the region's targets, with the constant one first. Its first `points` vectors are points.
    pub(super) fn new(shapes: &TallMatrix, points: usize) -> Self {
        let vectors = |shape: usize| shapes.column(shape).as_chunks::<3>().0;
        let peaks = (1..shapes.columns()).flat_map(|shape| {
            let square =
                move |vector: &usize| vectors(shape)[*vector].iter().map(|lane| lane * lane).sum::<f32>().to_bits();
            [0..points, points..shapes.rows() / 3].map(|range| range.max_by_key(square))
        });
        let mut chosen: Vec<_> = peaks.flatten().collect();
        chosen.sort_unstable();
        chosen.dedup();
        let shapes = Mat::from_fn(3 * chosen.len(), shapes.columns() - 1, |row, shape| {
            vectors(shape + 1)[chosen[row / 3]][row % 3]
        });
        Self { shapes, point_rows: 3 * chosen.partition_point(|&vector| vector < points) }
    }
}

/// The samples of a clip that must be keys. Between frames, only positions count.
pub(super) fn choose(motion: &MeshMotion, fits: &[NestedFit], witnesses: &[Witnesses], clip: usize) -> Vec<usize> {
    let Some(first) = motion.first_columns[clip] else { return vec![0] };
    let (samples, count) = (&motion.samples[clip], motion.samples[clip].times.len());
    let seen = fits.iter().enumerate().zip(witnesses).map(|((region, fit), witnesses)| {
        let weights = fit.parents.iter().chain([&region]).map(|&region| fits[region].weights.subcols(first, count));
        (&witnesses.shapes * single(stacked(weights, count).as_ref()), witnesses.point_rows, &fit.errors[first..])
    });
    let seen: Vec<_> = seen.filter(|(vectors, ..)| vectors.col_iter().any(|sample| sample != vectors.col(0))).collect();
    let mut miss = Vec::new();
    let mut is_near = |from: usize, to: usize, sample: usize| {
        let t = ((samples.times[sample] - samples.times[from]) / (samples.times[to] - samples.times[from])) as f32;
        seen.iter().all(|(vectors, point_rows, errors)| {
            let rows = if motion.sources[first + sample] == Source::Frame { vectors.nrows() } else { *point_rows };
            let [start, end, here] = [from, to, sample].map(|column| &vectors.col_as_slice(column)[..rows]);
            miss.clear();
            miss.extend(start.iter().zip(end).zip(here).map(|((start, end), here)| start + (end - start) * t - here));
            let left = (KEYS_UP_TO
                - samples.margins[sample] as f32
                - errors[sample].max(errors[from]).max(errors[to]) * COINCIDENCE)
                .max(LEAST_KEY_BUDGET);
            longest(&miss) <= left
        })
    };
    let (mut keys, mut from) = (vec![0], 0);
    while from + 1 < count {
        let ends = (from + 2..count.min(from + LONGEST_SPAN))
            .take_while(|&to| (from + 1..to).all(|sample| is_near(from, to, sample)));
        from = ends.last().unwrap_or(from + 1);
        keys.push(from);
    }
    loop {
        let missed = missed_frames(motion, fits, clip, &keys);
        if missed.is_empty() {
            return keys;
        }
        keys.extend(missed);
        keys.sort_unstable();
    }
}

/// The frames between some keys at which a vector is too far off for want of a key. A normal at a fold can turn all by
/// itself, where no witness shows it.
fn missed_frames(motion: &MeshMotion, fits: &[NestedFit], clip: usize, keys: &[usize]) -> Vec<usize> {
    let (first, times) = (motion.first_columns[clip].unwrap_or(0), &motion.samples[clip].times);
    let between = keys.windows(2).flat_map(|span| (span[0] + 1..span[1]).map(|sample| [span[0], span[1], sample]));
    let frames: Vec<_> = between.filter(|[.., sample]| motion.sources[first + sample] == Source::Frame).collect();
    let mut is_missed = vec![false; frames.len()];
    for ((index, fit), region) in fits.iter().enumerate().zip(&motion.regions) {
        let weights =
            fit.parents.iter().chain([&index]).map(|&region| fits[region].weights.subcols(first, times.len()));
        let weights = with_constant([&stacked(weights, times.len())].into_iter(), times.len());
        // Each frame as the keys play it, and then as it would be with a key of its own.
        let played = Mat::from_fn(weights.nrows(), 2 * frames.len(), |row, column| {
            let [from, to, sample] = frames[column / 2];
            let t = (times[sample] - times[from]) / (times[to] - times[from]);
            let between = weights[(row, from)] + (weights[(row, to)] - weights[(row, from)]) * t;
            if column % 2 == 0 { between } else { weights[(row, sample)] }
        });
        let mut left = &fit.shapes * played;
        for (mut column, frame) in left.col_iter_mut().zip(frames.iter().flat_map(|frame| [frame[2]; 2])) {
            column -= region.columns.col(first + frame);
        }
        let peaks = region.peaks(left.as_ref(), f32::INFINITY).unwrap_or_default();
        for (is_missed, [keyless, keyed]) in is_missed.iter_mut().zip(peaks.as_chunks().0) {
            *is_missed |= *keyless > KEYS_UP_TO.max(keyed * WORTH_A_KEY);
        }
    }
    frames.iter().zip(is_missed).filter(|(_, is_missed)| *is_missed).map(|(frame, _)| frame[2]).collect()
}

/// The constant weight and then those of some regions, at the chosen samples of a clip.
pub(super) fn channel(
    node: usize,
    motion: &MeshMotion,
    weights: &[MatRef<f64>],
    clip: usize,
    keys: &[usize],
) -> Channel {
    let (target, width) = (Target::Weights(node), 1 + weights.iter().map(|rows| rows.nrows()).sum::<usize>());
    let Some(first) = motion.first_columns[clip] else { return held_channel(target, &vec![0.0; width]) };
    let at = |sample: usize| {
        [1.0].into_iter().chain(weights.iter().flat_map(move |rows| rows.col(first + sample).iter().copied()))
    };
    let is_same = |a: usize, b: usize| at(keys[a]).eq(at(keys[b]));
    if (1..keys.len()).all(|key| is_same(0, key)) {
        return held_channel(target, &at(0).collect::<Vec<_>>());
    }
    let times: Vec<_> = keys.iter().map(|&sample| motion.samples[clip].times[sample]).collect();
    let mut stored: Vec<_> = (0..keys.len()).map(|key| (linear_key_time(&times, key), keys[key])).collect();
    stored.dedup_by(|later, earlier| later.0 <= earlier.0);
    let values = stored.iter().flat_map(|&(_, sample)| at(sample)).map(|weight| weight as f32).collect();
    Channel {
        target,
        interpolation: Interpolation::Linear,
        times: stored.iter().map(|key| key.0).collect(),
        values,
        source: None,
    }
}
