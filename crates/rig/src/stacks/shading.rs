//! Normals and tangents that follow the points.
//!
//! Vertices that share a point and a normal form a patch, so a hard edge has one on each side. A patch has a frame
//! made from its own triangles, and its vertices' normals and tangents ride on that frame. So the model's own
//! shading is kept at rest, and turns exactly with any rigid motion.

use glam::{Mat3, Vec3};
use rigbake_math::{unit_or_zero, wide};
use rigbake_scene::{Mesh, Surface};

/// The cosines of the turns at which a nudged patch starts to count as folded, and counts as wholly so: 60° and 120°.
const FOLD: [f32; 2] = [0.5, -0.5];

pub(super) struct Shading {
    /// For each vertex.
    patch_of: Vec<u32>,
    /// The points and the patches of each triangle.
    triangles: Vec<([u32; 3], [u32; 3])>,
    /// For each patch, a direction along the surface, as a weighted sum of two sides of one of its triangles.
    guides: Vec<([u32; 3], f32, f32)>,
}

impl Shading {
    /// `normals` and `tangents` are the mesh's at rest; the tangents may be empty.
    pub(super) fn new(mesh: &Mesh, surface: &Surface, normals: &[Vec3], tangents: &[Vec3]) -> Self {
        // The patches of each point, as a linked list of their first vertices.
        let mut latest = vec![None::<u32>; surface.points.len()];
        let mut patches: Vec<(usize, Option<u32>)> = Vec::new();
        let patch_of = surface.point_of.iter().enumerate().map(|(vertex, &point)| {
            let known = std::iter::successors(latest[point as usize], |&patch| patches[patch as usize].1);
            let same =
                known.take(64).find(|&patch| normals[patches[patch as usize].0].abs_diff_eq(normals[vertex], 1e-3));
            same.unwrap_or_else(|| {
                patches.push((vertex, latest[point as usize].replace(patches.len() as u32)));
                patches.len() as u32 - 1
            })
        });
        let patch_of: Vec<u32> = patch_of.collect();
        let of_corners = |table: &[u32], corners: [u32; 3]| corners.map(|vertex| table[vertex as usize]);
        let triangles = mesh
            .triangles()
            .into_iter()
            .map(|corners| (of_corners(&surface.point_of, corners), of_corners(&patch_of, corners)));
        let triangles: Vec<_> = triangles.collect();

        let mut guides = vec![([0; 3], 0.0, 0.0); patches.len()];
        let mut largest = vec![0.0; patches.len()];
        for (points, corner_patches) in &triangles {
            let [a, b, c] = points.map(|point| surface.points[point as usize].as_dvec3());
            let (first, second) = (b - a, c - a);
            let area = first.cross(second);
            for patch in corner_patches.map(|patch| patch as usize) {
                if area.length_squared() > 1.01 * largest[patch] {
                    largest[patch] = area.length_squared();
                    // Along the tangent where there is one, so that it follows the texture under shear.
                    let tangent = tangents.get(patches[patch].0).map(|tangent| tangent.as_dvec3().reject_from(area));
                    let guide = tangent.and_then(|tangent| tangent.try_normalize()).unwrap_or(first.normalize());
                    let weights = [guide.cross(second), first.cross(guide)]
                        .map(|cross| (cross.dot(area) / area.length_squared()) as f32);
                    guides[patch] = (*points, weights[0], weights[1]);
                }
            }
        }
        Self { patch_of, triangles, guides }
    }

    /// Each patch's frame when the points are here.
    pub(super) fn frames(&self, points: &[Vec3], frames: &mut Vec<Frame>) {
        let sides = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|point| points[point as usize]);
            (b - a, c - a)
        };
        frames.clear();
        frames.extend(self.guides.iter().map(|(corners, first_weight, second_weight)| {
            let (first, second) = sides(corners);
            Frame { normal: Vec3::ZERO, across: first * *first_weight + second * *second_weight }
        }));
        for (corners, patches) in &self.triangles {
            let (first, second) = sides(corners);
            let area = first.cross(second);
            patches.iter().for_each(|&patch| frames[patch as usize].normal += area);
        }
        wide(
            #[inline(always)]
            || {
                for frame in frames.iter_mut() {
                    let normal = unit_or_zero(frame.normal);
                    *frame = Frame { normal, across: unit_or_zero(normal.cross(frame.across)) };
                }
            },
        );
    }

    /// Turns one direction for each vertex from where its patch was to where it is.
    ///
    /// A skin or a nudge can fold triangles over, as inside an elbow. Their neighbours still show, so after a nudge the turn of a
    /// fold fades out, and leaves the normal as it was.
    pub(super) fn carry(&self, before: &[Frame], after: &[Frame], is_nudge: bool, directions: &mut [Vec3]) {
        for (direction, &patch) in directions.iter_mut().zip(&self.patch_of) {
            let (before, after) = (&before[patch as usize], &after[patch as usize]);
            if before != after && before.across != Vec3::ZERO && after.across != Vec3::ZERO {
                let carried = after.axes() * (before.axes().transpose() * *direction);
                let weight =
                    if is_nudge { (before.normal.dot(after.normal) - FOLD[1]) / (FOLD[0] - FOLD[1]) } else { 1.0 };
                *direction = if weight < 1.0 {
                    direction.lerp(carried, weight.max(0.0)).normalize_or(*direction)
                } else {
                    carried
                };
            }
        }
    }
}

/// Two unit vectors at right angles. For a patch with no area, `across` is zero.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Frame {
    normal: Vec3,
    across: Vec3,
}

impl Frame {
    fn axes(&self) -> Mat3 {
        Mat3::from_cols(self.across.cross(self.normal), self.across, self.normal)
    }
}
