//! The lines and points of each lattice, to draw and pick them.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rigbake_math::invert;

use crate::lattices::{Cage, LatticeId};
use crate::{Pose, Rig};

impl Rig {
    /// For each of the blueprint's lattices, the lines between its control points in world space. A lattice is
    /// there once for each space that deformers use it in; one that none uses is in its parent's space or the world.
    pub fn lattice_lines(&self, pose: &Pose) -> Vec<Vec<[Vec3; 2]>> {
        let mut lines = vec![Vec::new(); self.blueprint().lattices.len()];
        self.each_cage(pose, |cage, _, positions| {
            for block in &cage.blocks {
                let edges = block.grid.edges().map(|ends| ends.map(|end| positions[block.points[end]].as_vec3()));
                lines[block.lattice].extend(edges);
            }
        });
        lines
    }

    /// For each control point of those lines: its variable, its world position, and what takes its space to the world.
    #[doc(hidden)]
    pub fn lattice_points(&self, pose: &Pose) -> Vec<(usize, DVec3, DAffine3)> {
        let mut points = Vec::new();
        self.each_cage(pose, |cage, to_world, positions| {
            points.extend(cage.points.iter().zip(positions).map(|(point, position)| (point.0, *position, to_world)));
        });
        points
    }

    /// Gives `visit` each cage, what takes its space to the world, and the world position of each of its points.
    fn each_cage(&self, pose: &Pose, mut visit: impl FnMut(&Cage, DAffine3, &[DVec3])) {
        if self.blueprint().lattices.is_empty() {
            return;
        }
        let (lattices, scene, rest) = (&self.blueprint().lattices, self.scene(), self.pose());
        let used = self.blueprint().deformers.iter().filter_map(|entry| {
            let args = &entry.configured.args;
            Some((args.try_get::<Arc<LatticeId>>("lattice")?.0, args.try_get("space"), Some(entry.node)))
        });
        let mut is_drawn = vec![false; lattices.len()];
        let mut drawn = BTreeSet::new();
        // Inner lattices come later, and bring their outer ones with them.
        for (lattice, space, mesh) in used.chain((0..lattices.len()).rev().map(|lattice| (lattice, None, None))) {
            if mesh.is_none() && is_drawn[lattice] {
                continue;
            }
            let space = lattices[lattice].parent.or(space);
            let stack = mesh.and_then(|node| self.stack(node));
            let [to_world, rest_placement] = [pose, &rest].map(|pose| match (space, stack) {
                (Some(node), _) => pose.world(node),
                (None, Some(stack)) => stack.placement(pose),
                (None, None) => DAffine3::IDENTITY,
            });
            let innermost = Cage::new(lattices, lattice, scene, rest_placement);
            for cage in std::iter::successors(Some(&innermost), |cage| cage.outer.as_deref()) {
                if !drawn.insert((cage.blocks[0].lattice, to_world.to_cols_array().map(f64::to_bits))) {
                    continue;
                }
                let offsets = cage.offsets(pose, invert(&to_world).unwrap_or_default());
                let moved = cage.points.iter().zip(offsets).map(|((_, rest), offset)| (*rest + offset).into());
                visit(cage, to_world, &moved.map(|point| to_world.transform_point3(point)).collect::<Vec<_>>());
                cage.blocks.iter().for_each(|block| is_drawn[block.lattice] = true);
            }
        }
    }
}
