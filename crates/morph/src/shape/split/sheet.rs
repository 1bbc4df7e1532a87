//! A part of one surface, made of convex cells that each lie in one of its triangles.

use glam::DVec3;

use crate::shape::sphere::solid::{Solid, area_vector};

/// What a route passes through.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Point(u32),
    /// A fraction of the way along an edge.
    Crossing([u32; 2], f64),
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) point: u32,
    /// Whether it was put on a straight side. Knowing this spares every test of whether points are in line.
    is_straight: bool,
}

#[derive(Clone)]
pub(super) struct Cell {
    pub(super) triangle: u32,
    /// Anticlockwise.
    pub(super) corners: Vec<Corner>,
}

impl Cell {
    pub(super) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let count = self.corners.len();
        (0..count).map(move |index| [index, (index + 1) % count].map(|index| self.corners[index].point))
    }

    pub(super) fn index_of(&self, point: u32) -> Option<usize> {
        self.corners.iter().position(|corner| corner.point == point)
    }

    /// Whether two corners are on one straight side, so that a line between them would cut nothing off.
    pub(super) fn in_line(&self, a: usize, b: usize) -> bool {
        let (low, high) = (a.min(b), a.max(b));
        self.corners[low..high].iter().skip(1).all(|corner| corner.is_straight)
            || self.corners[high + 1..].iter().chain(&self.corners[..low]).all(|corner| corner.is_straight)
    }
}

#[derive(Clone, Default)]
pub(super) struct Sheet {
    pub(super) points: Vec<DVec3>,
    pub(super) cells: Vec<Cell>,
    /// Anticlockwise. A whole surface has none.
    pub(super) outline: Vec<u32>,
    cells_at: Vec<Vec<usize>>,
}

impl Sheet {
    pub(super) fn whole(solid: &Solid) -> Self {
        let cells = solid.triangles.iter().zip(0..).map(|(points, triangle)| Cell {
            triangle,
            corners: points.map(|point| Corner { point, is_straight: false }).into(),
        });
        Self::new(solid.points.clone(), cells.collect(), Vec::new())
    }

    fn new(points: Vec<DVec3>, cells: Vec<Cell>, outline: Vec<u32>) -> Self {
        let mut cells_at = vec![Vec::new(); points.len()];
        for (index, cell) in cells.iter().enumerate() {
            cell.corners.iter().for_each(|corner| cells_at[corner.point as usize].push(index));
        }
        Self { points, cells, outline, cells_at }
    }

    pub(super) fn position(&self, stop: Stop) -> DVec3 {
        match stop {
            Stop::Point(point) => self.points[point as usize],
            Stop::Crossing([a, b], fraction) => self.points[a as usize].lerp(self.points[b as usize], fraction),
        }
    }

    /// The length of a path up to each of its points.
    pub(super) fn lengths(&self, path: &[u32]) -> Vec<f64> {
        let mut lengths = vec![0.0];
        for (index, pair) in path.windows(2).enumerate() {
            lengths.push(lengths[index] + self.points[pair[0] as usize].distance(self.points[pair[1] as usize]));
        }
        lengths
    }

    /// The length of the outline up to each of its points, and then all the way round.
    pub(super) fn outline_lengths(&self) -> Vec<f64> {
        self.lengths(&[&self.outline[..], &self.outline[..1]].concat())
    }

    pub(super) fn area(&self, cell: &Cell) -> f64 {
        let hub = cell.corners[0].point;
        let fan = cell.edges().map(|[a, b]| area_vector([hub, a, b].map(|point| self.points[point as usize])));
        fan.sum::<DVec3>().length()
    }

    /// The areas to the left and to the right of a path that parts the sheet.
    pub(super) fn areas_beside(&self, path: &[u32]) -> [f64; 2] {
        let mut areas = [0.0; 2];
        for (cell, is_left) in self.cells.iter().zip(self.cells_left_of(path)) {
            areas[usize::from(!is_left)] += self.area(cell);
        }
        areas
    }

    /// The cell to the left of an edge, and the corner at which the edge starts.
    pub(super) fn left_of(&self, [from, to]: [u32; 2]) -> Option<(usize, usize)> {
        let find = |&cell: &usize| Some((cell, self.cells[cell].edges().position(|edge| edge == [from, to])?));
        self.cells_at[from as usize].iter().find_map(find)
    }

    /// Whether two points of the outline are on a stretch of it that is one side of a cell. No cut can join those.
    pub(super) fn are_in_line(&self, a: u32, b: u32) -> bool {
        if self.left_of([a, b]).is_some() && self.left_of([b, a]).is_some() {
            return false;
        }
        let mut cells = self.cells_at[a as usize].iter().map(|&cell| &self.cells[cell]);
        cells.any(|cell| cell.index_of(a).zip(cell.index_of(b)).is_some_and(|(a, b)| cell.in_line(a, b)))
    }

    /// Puts a new point on an edge. The outline is left to the caller.
    pub(super) fn insert(&mut self, [a, b]: [u32; 2], position: DVec3) -> u32 {
        let point = self.points.len() as u32;
        self.points.push(position);
        self.cells_at.push(Vec::new());
        for edge in [[a, b], [b, a]] {
            if let Some((cell, start)) = self.left_of(edge) {
                self.cells[cell].corners.insert(start + 1, Corner { point, is_straight: true });
                self.cells_at[point as usize].push(cell);
            }
        }
        point
    }

    /// Makes a route into a path of edges. None if it crosses itself.
    pub(super) fn trace(&mut self, route: &[Stop]) -> Option<Vec<u32>> {
        let points = route.iter().map(|&stop| match stop {
            Stop::Point(point) => point,
            Stop::Crossing(edge, _) => self.insert(edge, self.position(stop)),
        });
        let path: Vec<_> = points.collect();
        path.windows(2).try_for_each(|pair| self.join(pair[0], pair[1]))?;
        Some(path)
    }

    /// Makes an edge between two points of a cell, unless there is one.
    pub(super) fn join(&mut self, a: u32, b: u32) -> Option<()> {
        if self.left_of([a, b]).is_some() {
            return self.left_of([b, a]).map(|_| ());
        }
        let (index, low, high) = self.cells_at[a as usize].iter().find_map(|&index| {
            let cell = &self.cells[index];
            let (a, b) = (cell.index_of(a)?, cell.index_of(b)?);
            (!cell.in_line(a, b)).then_some((index, a.min(b), a.max(b)))
        })?;
        let (added, cell) = (self.cells.len(), &mut self.cells[index]);
        (cell.corners[low].is_straight, cell.corners[high].is_straight) = (false, false);
        let part = Cell { triangle: cell.triangle, corners: cell.corners[low..=high].into() };
        for corner in cell.corners.drain(low + 1..high) {
            self.cells_at[corner.point as usize].retain(|&other| other != index);
        }
        part.corners.iter().for_each(|corner| self.cells_at[corner.point as usize].push(added));
        self.cells.push(part);
        Some(())
    }

    fn cells_left_of(&self, path: &[u32]) -> Vec<bool> {
        let mut next = vec![None; self.points.len()];
        path.windows(2).for_each(|pair| next[pair[0] as usize] = Some(pair[1]));
        let (mut is_left, mut waiting) = (vec![false; self.cells.len()], vec![[path[0], path[1]]]);
        while let Some(edge) = waiting.pop() {
            if let Some((cell, _)) = self.left_of(edge).filter(|&(cell, _)| !is_left[cell]) {
                is_left[cell] = true;
                let open = self.cells[cell].edges().filter(|&[from, to]| next[from as usize] != Some(to));
                waiting.extend(open.map(|[from, to]| [to, from]));
            }
        }
        is_left
    }

    /// The sheet within a closed path of edges, which becomes its outline.
    pub(super) fn within(&self, outline: &[u32]) -> Self {
        let is_inside = self.cells_left_of(&[outline, &outline[..1]].concat());
        let (mut points, mut indices) = (Vec::new(), vec![None; self.points.len()]);
        let mut renumber = |point: u32| {
            *indices[point as usize].get_or_insert_with(|| {
                points.push(self.points[point as usize]);
                points.len() as u32 - 1
            })
        };
        let outline = outline.iter().map(|&point| renumber(point)).collect();
        let mut cells: Vec<_> = self.cells.iter().zip(is_inside).filter(|it| it.1).map(|it| it.0.clone()).collect();
        cells.iter_mut().flat_map(|cell| &mut cell.corners).for_each(|corner| corner.point = renumber(corner.point));
        Self::new(points, cells, outline)
    }
}
