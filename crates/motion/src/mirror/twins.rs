//! Pairs each node with the one on the other side, by name and then by position.

use glam::{DAffine3, DMat3, DVec3};
use rigbake_scene::Bounds;

use crate::names::{mirrored_name, side_of};
use crate::skeleton::{Skeleton, nearest_axis};

/// Two nodes mirror one another when they are within this fraction of the skeleton's size of doing so exactly.
const SYMMETRIC_WITHIN: f64 = 0.02;
/// A plane this many radians from an axis, or this fraction of the size from the origin, was meant to be on it.
const SNAP: f64 = 0.02;
/// Pairs that miss mirroring one another by more than this fraction of the size, on average, are in a pose.
const POSED: f64 = 0.01;
/// A pose may sway this fraction of the size to one side of the origin that it stands on.
const SWAY: f64 = 0.1;
/// The cosine of the 18° by which a symmetric rest pose may lean or turn from an axis and still be meant to be on it.
const NEAR_AXIS: f64 = 0.95;
/// glTF has characters face +z, so a posed one is taken to face along x only within the 25° of this cosine.
const CLEARLY_SIDEWAYS: f64 = 0.9;
/// Among more siblings than this, pairs are found by name alone, so that time stays linear.
const MOST_COMPARED_SIBLINGS: usize = 512;

/// The plane of symmetry: the points whose dot product with `normal` is `offset`.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    normal: DVec3,
    offset: f64,
}

impl Plane {
    pub(super) fn reflection(self) -> DAffine3 {
        let [x, y, z] = DVec3::AXES.map(|axis| axis - 2.0 * self.normal * self.normal.dot(axis));
        DAffine3 { matrix3: DMat3::from_cols(x, y, z), translation: 2.0 * self.offset * self.normal }
    }
}

pub(super) struct Twins {
    /// For each node, the one whose motion it takes. A node in the middle is its own; one with no match has none.
    pub(super) of: Vec<Option<usize>>,
    pub(super) plane: Plane,
    /// The diagonal of the box around the nodes.
    pub(super) size: f64,
    /// The mean distance by which the pairs miss mirroring one another, as a fraction of the size.
    pub(super) asymmetry: f64,
}

impl Twins {
    /// `None` when no two nodes pair.
    pub(super) fn find(skeleton: &Skeleton, worlds: &[DAffine3]) -> Option<Self> {
        let positions: Vec<_> = worlds.iter().map(|world| world.translation).collect();
        let bounds = Bounds::of(positions.iter().copied())?;
        let size = bounds.diagonal().max(1e-12);
        let named = plane_of_named_pairs(skeleton, &positions, size);
        let through =
            |point: DVec3| [DVec3::X, DVec3::Z, DVec3::Y].map(|normal| Plane { normal, offset: normal.dot(point) });
        let planes =
            named.map_or_else(|| [through(DVec3::ZERO), through(bounds.center())].concat(), |plane| vec![plane]);
        let candidates = planes.into_iter().map(|plane| Self::about(skeleton, &positions, plane, size));
        // Of equals, the first wins.
        candidates.rev().max_by_key(|twins| twins.pairs().count()).filter(|twins| twins.pairs().next().is_some())
    }

    /// For a scene that has sides only in its morph targets, such as a face. It is mirrored in x.
    pub(super) fn none(skeleton: &Skeleton) -> Self {
        let positions: Vec<_> = skeleton.rest.iter().map(|world| world.translation).collect();
        Self::about(skeleton, &positions, Plane { normal: DVec3::X, offset: 0.0 }, skeleton.scene.rest_diagonal())
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.of.iter().enumerate().filter_map(|(node, twin)| Some((node, (*twin)?))).filter(|(node, twin)| node < twin)
    }

    /// The plane that a clip is mirrored in. However the rest pose leans or is turned, it does not tilt a clip.
    pub(super) fn upright_plane(&self, skeleton: &Skeleton) -> Plane {
        let (normal, is_posed) = (self.plane.normal, self.asymmetry > POSED);
        let normal = match nearest_axis(normal) {
            axis if !is_posed && axis.dot(normal) > NEAR_AXIS => axis,
            _ if !is_posed && normal.y.abs() < SNAP => normal.with_y(0.0).normalize(),
            _ if normal.z.abs() > CLEARLY_SIDEWAYS => DVec3::Z,
            _ => DVec3::X,
        };
        // A pose moves the pair that is nearest to the root least.
        let first = skeleton.hierarchy.order().iter().filter_map(|&node| Some((node, self.of[node]?)));
        let first = first
            .filter(|&(node, twin)| node != twin && skeleton.parent(node) == skeleton.parent(twin))
            .min_by_key(|&(node, _)| skeleton.scene.lineage(node).count());
        let middle = |(a, b)| skeleton.position(a).midpoint(skeleton.position(b)).dot(normal);
        let offset =
            if normal == self.plane.normal && !is_posed { self.plane.offset } else { first.map_or(0.0, middle) };
        let is_on_origin = offset.abs() < self.size * if is_posed { SWAY } else { SNAP };
        Plane { normal, offset: if is_on_origin { 0.0 } else { offset } }
    }

    /// Whether a point is clearly to one side.
    pub(super) fn is_aside(&self, point: DVec3) -> bool {
        2.0 * (point.dot(self.plane.normal) - self.plane.offset).abs() > SYMMETRIC_WITHIN * self.size
    }

    /// Works down from the roots, so that the parents of twins are always twins.
    fn about(skeleton: &Skeleton, positions: &[DVec3], plane: Plane, size: f64) -> Self {
        let reflection = plane.reflection();
        let miss = |a: usize, b: usize| reflection.transform_point3(positions[a]).distance(positions[b]) / size;
        let roots: Vec<_> = (0..positions.len()).filter(|&node| skeleton.parent(node).is_none()).collect();
        let mut of = vec![None; positions.len()];
        let mut waiting = vec![(&roots[..], &roots[..])];
        while let Some((ours, theirs)) = waiting.pop() {
            let is_middle = std::ptr::eq(ours, theirs);
            let by_name: std::collections::HashMap<_, _> =
                theirs.iter().map(|&node| (skeleton.name(node), node)).collect();
            let mut offers: Vec<(f64, usize, usize)> = Vec::new();
            for &node in ours {
                let (name, leaves) = (skeleton.name(node), skeleton.hierarchy.children(node).is_empty());
                offers.extend(mirrored_name(name).and_then(|name| by_name.get(&*name)).map(|&twin| (-1.0, node, twin)));
                let is_off_plane = miss(node, node) > SYMMETRIC_WITHIN || side_of(name).is_some();
                for &twin in
                    theirs.iter().filter(|_| theirs.len() <= MOST_COMPARED_SIBLINGS && (is_off_plane || !is_middle))
                {
                    let is_alike = twin != node
                        && leaves == skeleton.hierarchy.children(twin).is_empty()
                        && (side_of(name).is_none() || side_of(name) != side_of(skeleton.name(twin)));
                    // A limb's only next joints match even in a pose that is not symmetric.
                    let is_only = !is_middle && ours.len() == 1 && theirs.len() == 1;
                    if is_alike && (is_only || miss(node, twin) <= SYMMETRIC_WITHIN) {
                        offers.push((miss(node, twin), node, twin));
                    }
                }
            }
            offers.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, node, twin) in offers {
                if of[node].is_none() && of[twin].is_none() {
                    (of[node], of[twin]) = (Some(twin), Some(node));
                    waiting.push((skeleton.hierarchy.children(node), skeleton.hierarchy.children(twin)));
                }
            }
            for &node in ours.iter().filter(|_| is_middle) {
                let children = skeleton.hierarchy.children(node);
                let is_central = miss(node, node) <= 2.0 * SYMMETRIC_WITHIN || !children.is_empty();
                if of[node].is_none() && is_central && side_of(skeleton.name(node)).is_none() {
                    of[node] = Some(node);
                    waiting.push((children, children));
                }
            }
        }
        let mut twins = Self { of, plane, size, asymmetry: 0.0 };
        twins.asymmetry = twins.pairs().map(|(a, b)| miss(a, b)).sum::<f64>() / twins.pairs().count().max(1) as f64;
        twins
    }
}

/// The plane between the nodes that are named as left and right. Where a limb starts, a pose moves it least, so the
/// pairs of siblings decide.
fn plane_of_named_pairs(skeleton: &Skeleton, positions: &[DVec3], size: f64) -> Option<Plane> {
    let by_name: std::collections::HashMap<_, _> =
        (0..positions.len()).map(|node| ((skeleton.parent(node), skeleton.name(node)), node)).collect();
    let pairs = (0..positions.len())
        .filter(|&node| side_of(skeleton.name(node)) == Some(crate::Side::Left))
        .filter_map(|node| {
            let twin = *by_name.get(&(skeleton.parent(node), &*mirrored_name(skeleton.name(node))?))?;
            Some((positions[node] - positions[twin], positions[node].midpoint(positions[twin])))
        });
    let pairs: Vec<_> = pairs.filter(|(across, _)| across.length() > 1e-3 * size).collect();
    let normal = pairs.iter().map(|(across, _)| *across).sum::<DVec3>().try_normalize()?;
    let normal = if nearest_axis(normal).distance(normal) < SNAP { nearest_axis(normal) } else { normal };
    let mut offsets: Vec<_> = pairs.iter().map(|(_, middle)| middle.dot(normal)).collect();
    offsets.sort_by(f64::total_cmp);
    Some(Plane { normal, offset: offsets[offsets.len() / 2] })
}
