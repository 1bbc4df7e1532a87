//! The points of the result. They are made by matching a cut in one surface with a cut in the other.

use std::collections::HashMap;

use glam::DVec3;

use super::sheet::Sheet;

/// Two points are paired when they are closer than this fraction of the edges beside them. Up to a half, no third
/// point can lie between the two.
const PAIRING_REACH: f64 = 0.49;

/// One point on a cut.
#[derive(Clone, Copy)]
pub(super) struct Stitch {
    /// Its index in the result.
    pub(super) point: u32,
    /// Its index in each sheet.
    pub(super) local: [u32; 2],
}

#[derive(Default)]
pub(super) struct Seams {
    pub(super) points: Vec<[DVec3; 2]>,
    /// The points that were put in the middle of edges later, which the piece on the other side must take up too.
    middles: HashMap<[u32; 2], u32>,
}

impl Seams {
    pub(super) fn add(&mut self, positions: [DVec3; 2]) -> u32 {
        self.points.push(positions);
        self.points.len() as u32 - 1
    }

    pub(super) fn stitch(&mut self, sheets: &[Sheet; 2], local: [u32; 2]) -> Stitch {
        Stitch { point: self.add([0, 1].map(|end| sheets[end].points[local[end] as usize])), local }
    }

    /// Matches two paths by length, giving each the points that it lacks. Their ends are left out of the result.
    pub(super) fn sew(&mut self, sheets: &mut [Sheet; 2], paths: &[Vec<u32>; 2]) -> Vec<Stitch> {
        let fractions = [0, 1].map(|end| {
            let lengths = sheets[end].lengths(&paths[end]);
            let total = lengths[lengths.len() - 1].max(f64::MIN_POSITIVE);
            lengths.into_iter().map(|length| length / total).collect::<Vec<_>>()
        });
        let (mut stitches, mut next, mut last) = (Vec::new(), [1, 1], [paths[0][0], paths[1][0]]);
        loop {
            let ahead = [0, 1].map(|end| fractions[end][next[end]]);
            let gaps = [0, 1].map(|end| {
                let after = fractions[end].get(next[end] + 1)?;
                Some((after - ahead[end]).min(ahead[end] - fractions[end][next[end] - 1]))
            });
            let advances = match gaps {
                [None, None] => return stitches,
                [Some(a), Some(b)] if (ahead[0] - ahead[1]).abs() <= PAIRING_REACH * a.min(b) => [true, true],
                [Some(_), Some(_)] => [ahead[0] < ahead[1], ahead[0] >= ahead[1]],
                _ => gaps.map(|gap| gap.is_some()),
            };
            for end in 0..2 {
                let [from, to] = [next[end] - 1, next[end]].map(|index| paths[end][index]);
                last[end] = if advances[end] {
                    to
                } else {
                    let start = fractions[end][next[end] - 1];
                    let fraction = (ahead[1 - end] - start) / (ahead[end] - start).max(f64::MIN_POSITIVE);
                    let [a, b] = [from, to].map(|point| sheets[end].points[point as usize]);
                    sheets[end].insert([last[end], to], a.lerp(b, fraction.clamp(0.0, 1.0)))
                };
                next[end] += usize::from(advances[end]);
            }
            stitches.push(self.stitch(sheets, last));
        }
    }

    pub(super) fn middle(&mut self, a: u32, b: u32) -> u32 {
        *self.middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            let [a, b] = [a, b].map(|point| self.points[point as usize]);
            self.points.push([0, 1].map(|end| a[end].midpoint(b[end])));
            self.points.len() as u32 - 1
        })
    }

    /// An outline with every point that has since been put on its edges.
    pub(super) fn completed(&self, outline: &[u32]) -> Vec<u32> {
        let mut points = outline.to_vec();
        let mut index = 0;
        while index < points.len() {
            let (a, b) = (points[index], points[(index + 1) % points.len()]);
            match self.middles.get(&[a.min(b), a.max(b)]) {
                Some(&middle) => points.insert(index + 1, middle),
                None => index += 1,
            }
        }
        points
    }
}
