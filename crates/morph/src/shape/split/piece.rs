//! A part of the source and the part of the target that it becomes, with outlines that match point for point.

use super::seams::{Seams, Stitch};
use super::sheet::{Sheet, Stop};

/// Refining halves the outline's edges that are at least this fraction of its longest.
const LONG_EDGE: f64 = 0.5;

pub(super) struct Piece {
    pub(super) sheets: [Sheet; 2],
    /// The outline's points in the result.
    pub(super) outline: Vec<u32>,
    /// How many cuts in a row have left it as many cells as before.
    pub(super) stalls: usize,
    pub(super) is_refined: bool,
}

/// A route across each sheet, between the same two points of the outline.
pub(super) struct Cut {
    /// Indices into the outline.
    pub(super) ends: [usize; 2],
    pub(super) routes: [Vec<Stop>; 2],
}

impl Piece {
    pub(super) fn within(sheets: &[Sheet; 2], outline: &[Stitch]) -> Self {
        let local = |end: usize| outline.iter().map(|stitch| stitch.local[end]).collect::<Vec<_>>();
        Self {
            sheets: [0, 1].map(|end| sheets[end].within(&local(end))),
            outline: outline.iter().map(|stitch| stitch.point).collect(),
            stalls: 0,
            is_refined: false,
        }
    }

    pub(super) fn is_flat(&self) -> bool {
        self.cell_count() == 2
    }

    pub(super) fn cell_count(&self) -> usize {
        self.sheets[0].cells.len() + self.sheets[1].cells.len()
    }

    pub(super) fn divide(mut self, cut: &Cut, seams: &mut Seams) -> Option<[Self; 2]> {
        let cell_count = self.cell_count();
        let paths = [self.sheets[0].trace(&cut.routes[0])?, self.sheets[1].trace(&cut.routes[1])?];
        let mut across = seams.sew(&mut self.sheets, &paths);
        let [from, to] = cut.ends;
        let left = [self.arc(to, from), across.clone()].concat();
        across.reverse();
        let right = [self.arc(from, to), across].concat();
        Some([left, right].map(|outline| {
            let part = Self::within(&self.sheets, &outline);
            Self { stalls: if part.cell_count() < cell_count { 0 } else { self.stalls + 1 }, ..part }
        }))
    }

    /// The outline from one index round to another, with both.
    fn arc(&self, from: usize, to: usize) -> Vec<Stitch> {
        let count = self.outline.len();
        let indices = (0..=(to + count - from) % count).map(|step| (from + step) % count);
        let local = |index: usize| self.sheets.each_ref().map(|sheet| sheet.outline[index]);
        indices.map(|index| Stitch { point: self.outline[index], local: local(index) }).collect()
    }

    /// With more points on its outline for a cut to end at.
    pub(super) fn refined(mut self, seams: &mut Seams) -> Self {
        let count = self.outline.len();
        let lengths = self.sheets.each_ref().map(Sheet::outline_lengths);
        let size = |index: usize| lengths.iter().map(|it| (it[index + 1] - it[index]) / it[count]).sum::<f64>();
        let longest = (0..count).map(size).fold(0.0, f64::max);
        for index in (0..count).rev().filter(|&index| size(index) >= LONG_EDGE * longest) {
            let next = (index + 1) % self.outline.len();
            let middle = seams.middle(self.outline[index], self.outline[next]);
            self.outline.insert(index + 1, middle);
            for (sheet, position) in self.sheets.iter_mut().zip(seams.points[middle as usize]) {
                let point = sheet.insert([sheet.outline[index], sheet.outline[next]], position);
                sheet.outline.insert(index + 1, point);
            }
        }
        Self { is_refined: true, ..self }
    }
}
