//! A closed triangle mesh whose edges can be collapsed, and restored in the opposite order.

pub(super) struct Collapsible {
    /// Those that a collapse has removed keep their index.
    pub(super) faces: Vec<[u32; 3]>,
    /// For each point, its faces; none once it has been removed.
    around: Vec<Vec<u32>>,
}

/// What is needed to undo the merging of `point` into `into`.
pub(super) struct Collapse {
    pub(super) point: u32,
    pub(super) into: u32,
    faces: Vec<u32>,
}

impl Collapsible {
    pub(super) fn new(faces: Vec<[u32; 3]>, point_count: usize) -> Self {
        let mut around = vec![Vec::new(); point_count];
        for (corners, face) in faces.iter().zip(0..) {
            corners.iter().for_each(|&point| around[point as usize].push(face));
        }
        Self { faces, around }
    }

    /// The points that are in some face.
    pub(super) fn points(&self) -> impl Iterator<Item = u32> {
        (0..self.around.len() as u32).filter(|&point| self.valence(point) > 0)
    }

    pub(super) fn valence(&self, point: u32) -> usize {
        self.around[point as usize].len()
    }

    /// The faces that have not been removed.
    pub(super) fn live_faces(&self) -> impl Iterator<Item = usize> {
        let leading = move |point| self.fan(point).filter(move |&(face, _)| self.faces[face][0] == point);
        self.points().flat_map(leading).map(|(face, _)| face)
    }

    /// Each face at `point`, with its other two corners in winding order.
    pub(super) fn fan(&self, point: u32) -> impl Iterator<Item = (usize, [u32; 2])> {
        self.around[point as usize].iter().map(move |&face| {
            let others = match self.faces[face as usize] {
                [a, b, c] if a == point => [b, c],
                [a, b, c] if b == point => [c, a],
                [a, b, _] => [a, b],
            };
            (face as usize, others)
        })
    }

    pub(super) fn neighbours(&self, point: u32) -> impl Iterator<Item = u32> {
        self.fan(point).map(|(_, [next, _])| next)
    }

    /// Whether the surface is still a sphere, and at least a tetrahedron, once the edge is gone.
    pub(super) fn can_collapse(&self, a: u32, b: u32) -> bool {
        let shared = self.neighbours(a).filter(|&near| self.neighbours(b).any(|other| other == near));
        self.valence(a) + self.valence(b) > 6 && shared.count() == 2
    }

    pub(super) fn collapse(&mut self, point: u32, into: u32) -> Collapse {
        let faces = std::mem::take(&mut self.around[point as usize]);
        for &face in &faces {
            let corners = &mut self.faces[face as usize];
            if corners.contains(&into) {
                corners.iter().for_each(|&corner| self.around[corner as usize].retain(|&other| other != face));
            } else {
                *corners = corners.map(|corner| if corner == point { into } else { corner });
                self.around[into as usize].push(face);
            }
        }
        Collapse { point, into, faces }
    }

    pub(super) fn restore(&mut self, Collapse { point, into, faces }: Collapse) {
        for &face in &faces {
            let corners = &mut self.faces[face as usize];
            if corners.contains(&point) {
                corners.iter().for_each(|&corner| self.around[corner as usize].push(face));
            } else {
                *corners = corners.map(|corner| if corner == into { point } else { corner });
                self.around[into as usize].retain(|&other| other != face);
            }
        }
        self.around[point as usize] = faces;
    }
}
