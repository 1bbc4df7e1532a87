//! Divides a mesh into pieces that could each be a node, and its points into the regions that get targets of their own.
//!
//! A skin deforms most at its joints, so pieces are centred on those and meet at the middles of bones. The points of a
//! seam form a region that both pieces have, with the same targets and weights, so no crack can open.

use std::collections::BTreeMap;

use glam::Vec3;
use rigbake_rig::MeshStack;
use rigbake_scene::{Mesh, Scene, principal_axis};

pub(in crate::meshes) struct Partition {
    /// For each triangle of the mesh. The first piece has all that the mesh's own targets move, and stays on its node.
    pub(super) piece_of: Vec<u32>,
    /// The pieces that touch some points, with those points. Each piece has an entry of its own, for its inside.
    pub(super) regions: BTreeMap<Vec<usize>, Vec<u32>>,
}

impl Partition {
    /// Into about `count` pieces.
    pub(in crate::meshes) fn new(scene: &Scene, stack: &MeshStack, mesh: &Mesh, count: usize) -> Self {
        let (surface, corners) = (stack.surface(), mesh.triangles());
        let triangles: Vec<_> =
            corners.iter().map(|corners| corners.map(|vertex| surface.point_of[vertex as usize])).collect();
        let centers: Vec<_> = triangles
            .iter()
            .map(|points| points.iter().map(|&point| surface.points[point as usize] / 3.0).sum())
            .collect();
        let is_morphed = morphed_vertices(mesh);
        let (own, others): (Vec<_>, Vec<_>) = (0..triangles.len())
            .partition(|&triangle| corners[triangle].iter().any(|&vertex| is_morphed[vertex as usize]));

        // A large triangle on a trunk moves in more ways than a small one on a finger, so its length counts.
        let length = |points: &[u32; 3]| {
            let [a, b, c] = points.map(|point| surface.points[point as usize]);
            (b - a).cross(c - a).length().sqrt().max(1e-12)
        };
        let loads: Vec<_> = triangles.iter().map(length).collect();
        let (size, shapes) = (
            loads.iter().sum::<f32>() / count as f32,
            Triangles { points: &triangles, centers: &centers, loads: &loads },
        );
        let (mut by_joint, joints) = (BTreeMap::<_, Vec<_>>::new(), Joints::of(scene, stack));
        for triangle in others {
            by_joint.entry(joints.nearest(stack, corners[triangle], centers[triangle])).or_default().push(triangle);
        }
        let mut cells = Vec::new();
        by_joint.into_values().for_each(|cell| shapes.halve(cell, 1.5 * size, &mut cells));
        shapes.merge(&mut cells, size);
        cells.splice(0..0, Some(own).filter(|own| !own.is_empty()));

        let (mut piece_of, mut pieces_at) = (vec![0; triangles.len()], vec![Vec::new(); surface.points.len()]);
        for (piece, &triangle) in
            cells.iter().enumerate().flat_map(|(piece, cell)| cell.iter().map(move |it| (piece, it)))
        {
            piece_of[triangle] = piece as u32;
            for point in triangles[triangle] {
                let pieces: &mut Vec<usize> = &mut pieces_at[point as usize];
                pieces.extend((pieces.last() != Some(&piece)).then_some(piece));
            }
        }
        let mut regions = BTreeMap::from_iter((0..cells.len().max(1)).map(|piece| (vec![piece], Vec::new())));
        for (mut pieces, point) in pieces_at.into_iter().zip(0..) {
            pieces.extend(pieces.is_empty().then_some(0));
            regions.entry(pieces).or_default().push(point);
        }
        Self { piece_of, regions }
    }
}

fn morphed_vertices(mesh: &Mesh) -> Vec<bool> {
    let each = mesh.primitives.iter().flat_map(|primitive| {
        let offsets = move || primitive.targets.iter().flat_map(|target| target.values());
        (0..primitive.positions().len())
            .map(move |vertex| offsets().any(|it| it.row(vertex).iter().any(|lane| *lane != 0.0)))
    });
    each.collect()
}

/// The joints of a skin, in the mesh's space.
struct Joints {
    origins: Vec<Vec3>,
    /// For each, itself and its children.
    ends: Vec<Vec<usize>>,
}

impl Joints {
    fn of(scene: &Scene, stack: &MeshStack) -> Self {
        let Some(skin) = scene.nodes[stack.node()].skin.map(|skin| &scene.skins[skin]) else {
            return Self { origins: Vec::new(), ends: Vec::new() };
        };
        let all = || 0..skin.joints.len();
        let origins = all()
            .map(|joint| rigbake_math::invert(&skin.inverse_bind(joint)).unwrap_or_default().translation.as_vec3());
        let indices: BTreeMap<_, _> = skin.joints.iter().zip(all()).collect();
        let mut ends: Vec<_> = all().map(|joint| vec![joint]).collect();
        for (child, node) in skin.joints.iter().enumerate() {
            scene.nodes[*node]
                .parent
                .and_then(|parent| indices.get(&parent))
                .into_iter()
                .for_each(|&parent| ends[parent].push(child));
        }
        Self { origins: origins.collect(), ends }
    }

    /// The nearer end of the bone that carries a triangle.
    fn nearest(&self, stack: &MeshStack, corners: [u32; 3], center: Vec3) -> Option<usize> {
        let influences = corners.iter().flat_map(|&vertex| stack.skinning().influences(vertex as usize));
        let (bone, _) = influences.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let distance = |joint: &usize| self.origins[*joint].distance_squared(center);
        self.ends[*bone as usize].iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

/// A mesh's triangles. A cell is a list of them.
struct Triangles<'a> {
    points: &'a [[u32; 3]],
    centers: &'a [Vec3],
    /// How much each counts toward the size of its cell.
    loads: &'a [f32],
}

impl Triangles<'_> {
    fn size(&self, cell: &[usize]) -> f32 {
        cell.iter().map(|&triangle| self.loads[triangle]).sum()
    }

    /// Cuts a cell across its length until no part is larger than `most`.
    fn halve(&self, mut cell: Vec<usize>, most: f32, cells: &mut Vec<Vec<usize>>) {
        if self.size(&cell) <= most || cell.len() < 2 {
            return cells.push(cell);
        }
        let axis = principal_axis(&cell.iter().map(|&triangle| self.centers[triangle].as_dvec3()).collect::<Vec<_>>())
            .as_vec3();
        cell.sort_by(|&a, &b| self.centers[a].dot(axis).total_cmp(&self.centers[b].dot(axis)));
        let far = cell.split_off(cell.len() / 2);
        [cell, far].into_iter().for_each(|half| self.halve(half, most, cells));
    }

    /// Joins the smallest cell to the one that it shares most points with, or else to the nearest, until all are at least
    /// half of `size`. A large neighbour counts for less, so that it does not take in everything.
    fn merge(&self, cells: &mut Vec<Vec<usize>>, size: f32) {
        let mut is_its = vec![false; self.points.iter().flatten().max().map_or(0, |last| *last as usize + 1)];
        let points = |cell: &[usize]| {
            cell.iter().flat_map(|&triangle| self.points[triangle]).map(|point| point as usize).collect::<Vec<_>>()
        };
        let middle =
            |cell: &[usize]| cell.iter().map(|&triangle| self.centers[triangle]).sum::<Vec3>() / cell.len() as f32;
        loop {
            let least = cells.iter().map(|cell| self.size(cell)).zip(0..).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, least)) = least.filter(|(own, _)| cells.len() > 1 && 2.0 * own < size) else { return };
            let cell = cells.remove(least);
            is_its.fill(false);
            points(&cell).into_iter().for_each(|point| is_its[point] = true);
            let own_middle = middle(&cell);
            let scores = cells.iter().enumerate().map(|(index, other)| {
                let shared = points(other).into_iter().filter(|&point| is_its[point]).count();
                (index, shared as f32 / (self.size(other) + size), -middle(other).distance(own_middle))
            });
            let best = scores.max_by(|a, b| a.1.total_cmp(&b.1).then(a.2.total_cmp(&b.2))).map_or(0, |best| best.0);
            cells[best].extend(cell);
        }
    }
}
