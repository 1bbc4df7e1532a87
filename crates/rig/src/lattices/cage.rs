//! Where a lattice's control points are in a pose, under keys, attached nodes and outer lattices.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3, Vec3};
use rigbake_math::invert;
use rigbake_math::lattice::{Field, Grid, Tie, joined_shift, smooth};
use rigbake_scene::Scene;

use super::{Lattice, position};
use crate::signals::Inputs;
use crate::{Pose, Slot};

/// A lattice and all that are joined to it, ready to evaluate. Its points are numbered once across them all.
pub(crate) struct Cage {
    pub(crate) blocks: Vec<Block>,
    pub(crate) parent: Option<usize>,
    pub(crate) outer: Option<Box<Cage>>,
    /// The variable and the rest position of each point.
    pub(crate) points: Vec<(usize, Vec3)>,
    ties: Vec<Tie>,
    carriers: Vec<BoundCarrier>,
}

/// One lattice of a cage.
pub(crate) struct Block {
    pub(crate) grid: Grid,
    pub(crate) lattice: usize,
    /// The cage's number for each of the grid's points.
    pub(crate) points: Vec<usize>,
}

struct BoundCarrier {
    node: usize,
    /// From the lattice's space to the node's, at rest.
    bind: DAffine3,
    /// Points, and the fraction of the node's motion that each takes.
    weights: Vec<(usize, f64)>,
}

impl Cage {
    /// `rest_placement` takes the deformer's space to the world at rest.
    pub(crate) fn new(lattices: &[Lattice], lattice: usize, scene: &Scene, rest_placement: DAffine3) -> Self {
        let Lattice { group, parent, outer, .. } = lattices[lattice];
        let members = || lattices.iter().enumerate().filter(|(_, member)| member.group == group);
        let (mut numbers, mut points, mut blocks) = (BTreeMap::new(), Vec::new(), Vec::new());
        for (lattice, member) in members() {
            let own = member.grid.indices().zip(&member.variables).map(|(index, &variable)| {
                *numbers.entry(variable).or_insert_with(|| {
                    points.push((variable, member.grid.rest(index)));
                    points.len() - 1
                })
            });
            blocks.push(Block { grid: member.grid.clone(), lattice, points: own.collect() });
        }
        let ties = members().flat_map(|(_, member)| &member.ties);
        let ties =
            ties.map(|tie| Tie { middle: numbers[&tie.middle], ends: tie.ends.map(|end| numbers[&end]), ..*tie });

        let carriers = || members().flat_map(|(_, member)| &member.carriers);
        let mut totals = vec![0.0; points.len()];
        for carrier in carriers() {
            carrier.variables.iter().for_each(|variable| totals[numbers[variable]] += carrier.weight);
        }
        let to_world = parent.map_or(rest_placement, |parent| scene.rest_world(parent));
        let carriers = carriers().filter_map(|carrier| {
            let carried = carrier.variables.iter().map(|variable| numbers[variable]);
            let weights = carried.map(|point| (point, carrier.weight / f64::max(totals[point], 1.0))).collect();
            Some(BoundCarrier {
                node: carrier.node,
                bind: invert(&scene.rest_world(carrier.node))? * to_world,
                weights,
            })
        });
        let outer = outer.map(|outer| Box::new(Self::new(lattices, outer, scene, rest_placement)));
        Self { ties: ties.collect(), carriers: carriers.collect(), blocks, parent, outer, points }
    }

    /// The nodes that its points are attached to.
    pub(crate) fn carriers(&self) -> impl Iterator<Item = usize> {
        self.carriers.iter().map(|carrier| carrier.node)
    }

    /// Adds all that moves its points.
    pub(crate) fn reads(&self, inputs: &mut Inputs) {
        for cage in std::iter::successors(Some(self), |cage| cage.outer.as_deref()) {
            inputs.slots.extend(cage.points.iter().map(|&(variable, _)| Slot::Variable(variable)));
            inputs.slots.extend(cage.carriers().chain(cage.parent).map(Slot::WorldPosition));
        }
    }

    /// How far each point is from its rest. `from_world` takes the world to the lattice's space.
    pub(crate) fn offsets(&self, pose: &Pose, from_world: DAffine3) -> Vec<Vec3> {
        let keyed = |point: usize| pose.property(&position(self.points[point].0)).lanes().truncate();
        let mut positions: Vec<DVec3> = (0..self.points.len()).map(keyed).collect();
        for carrier in &self.carriers {
            let motion = from_world * pose.world(carrier.node) * carrier.bind;
            // A node at rest gives the identity only up to rounding.
            if !motion.abs_diff_eq(DAffine3::IDENTITY, 1e-10) {
                for &(point, weight) in &carrier.weights {
                    positions[point] += (motion.transform_point3(keyed(point)) - keyed(point)) * weight;
                }
            }
        }
        // In single precision, as scripts see it, so that a point set to its rest is exactly there.
        let mut offsets: Vec<_> =
            positions.iter().zip(&self.points).map(|(posed, (_, rest))| posed.as_vec3() - rest).collect();
        if let Some(outer) = &self.outer {
            let fields = outer.fields(&outer.offsets(pose, from_world));
            for (offset, posed) in offsets.iter_mut().zip(&positions) {
                *offset += joined_shift(&fields, posed.as_vec3(), None);
            }
        }
        smooth(&self.ties, &mut offsets);
        offsets
    }

    pub(crate) fn fields(&self, offsets: &[Vec3]) -> Vec<Field<'_>> {
        self.blocks.iter().map(|block| Field::new(&block.grid, |number| offsets[block.points[number]])).collect()
    }
}
