//! Lattices: what a script declares, and where their control points are in a pose.

mod cage;

use rigbake_math::lattice::{Grid, Tie};

pub(crate) use cage::Cage;

use crate::params::Object;
use crate::{Property, Slot, ValueType};

/// A grid of control points, each a variable.
#[derive(Clone)]
pub struct Lattice {
    pub(crate) name: String,
    pub(crate) grid: Grid,
    /// The variable of each control point. Joined lattices have some in common.
    pub(crate) variables: Vec<usize>,
    /// The first of the lattices that it is joined with, itself included.
    pub(crate) group: usize,
    pub(crate) parent: Option<usize>,
    pub(crate) outer: Option<usize>,
    /// Between variables.
    pub(crate) ties: Vec<Tie>,
    pub(crate) carriers: Vec<Carrier>,
}

/// How a new lattice stands to the rest of the rig.
#[derive(Default)]
pub struct LatticeLinks {
    /// The node in whose space it is. Without one, it is in the space of each deformer that uses it.
    pub parent: Option<usize>,
    /// The lattice that moves its control points.
    pub outer: Option<usize>,
    /// The lattices that it shares a face with.
    pub joins: Vec<usize>,
    /// Whether the slope carries across those faces.
    pub is_smooth: bool,
}

#[derive(Clone)]
pub(crate) struct Carrier {
    pub(crate) node: usize,
    pub(crate) weight: f64,
    pub(crate) variables: Vec<usize>,
}

/// An index into [`Blueprint::lattices`](crate::Blueprint::lattices), as a script holds it.
pub struct LatticeId(pub usize);

impl Object for LatticeId {
    fn class(&self) -> &'static str {
        "Lattice"
    }
}

impl Lattice {
    /// As the script gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// Its control points at rest.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The position of the control point at indices that count from 0.
    pub fn point(&self, index: [usize; 3]) -> Property {
        position(self.variables[self.grid.number(index)])
    }

    /// Makes a node carry some of its control points.
    pub fn attach(&mut self, node: usize, weight: f64, indices: &[[usize; 3]]) {
        let mut variables: Vec<_> = indices.iter().map(|&index| self.variables[self.grid.number(index)]).collect();
        variables.sort_unstable();
        variables.dedup();
        self.carriers.push(Carrier { node, weight, variables });
    }
}

fn position(variable: usize) -> Property {
    Property::whole(Slot::Variable(variable), ValueType::Vector)
}
