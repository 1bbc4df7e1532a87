//! Adds a lattice to a blueprint, joined to its neighbours and nested in others.

use rigbake_math::lattice::{Face, Grid, Tie};

use crate::lattices::{Lattice, LatticeId, LatticeLinks};
use crate::{Blueprint, Fault, Role, Value, Variable};

const MOST_POINTS: usize = 32_768;
const MOST_LATTICES: usize = 1024;
const MOST_VARIABLES: usize = 1 << 20;
const MOST_NESTING: usize = 16;

impl Blueprint {
    /// Adds a lattice, with a variable for each control point that it does not share.
    pub fn add_lattice(&mut self, name: String, grid: Grid, links: &LatticeLinks) -> Result<LatticeId, Fault> {
        let count: usize = grid.size().iter().product();
        if count > MOST_POINTS {
            let message = format!("this lattice would have {count} points, and the limit is {MOST_POINTS}");
            return Err(Fault::limit(message, "Give a smaller `size`."));
        }
        if self.lattices.len() >= MOST_LATTICES || self.variables.len() + count > MOST_VARIABLES {
            let message = format!("a scene may have {MOST_LATTICES} lattices, with {MOST_VARIABLES} points in all");
            return Err(Fault::limit(message, "Look for a loop that adds lattices without end."));
        }
        if self.lattices.iter().any(|lattice| lattice.name == name) {
            return Err(Fault::new(format!("there is already a lattice called {name:?}"), "Choose another name."));
        }
        let (parent, outer) = inherit(&self.lattices, links)?;
        let neighbours = links.joins.iter().map(|&other| &self.lattices[other]);
        let faces = neighbours.clone().map(|other| face(&grid, other, links.is_smooth));
        let faces = faces.collect::<Result<Vec<_>, _>>()?;
        let shared = shared_variables(count, neighbours.zip(&faces))?;

        let mut variables = Vec::with_capacity(count);
        for (index, shared) in grid.indices().zip(shared) {
            let known = shared.or(variables.get(grid.number(grid.first_alike(index))).copied());
            variables.push(known.unwrap_or_else(|| {
                let [i, j, k] = index.map(|index| index + 1);
                let label = format!("point ({i}, {j}, {k}) of the lattice {name:?}");
                self.add_variable(Variable::new(label, Role::Internal, Value::Vector(grid.rest(index).as_dvec3())));
                self.variables.len() - 1
            }));
        }
        let mut ties = Vec::new();
        for (face, &other) in faces.iter().zip(&links.joins) {
            let Some(fraction) = face.share.filter(|_| links.is_smooth) else { continue };
            ties.extend(face.points.iter().zip(&face.beside).map(|(&[middle, _], &[own, others])| Tie {
                middle: variables[middle],
                ends: [variables[own], self.lattices[other].variables[others]],
                share: fraction,
            }));
        }
        let merged: Vec<_> = links.joins.iter().map(|&other| self.lattices[other].group).collect();
        let group = merged.iter().copied().min().unwrap_or(self.lattices.len());
        for lattice in self.lattices.iter_mut().filter(|lattice| merged.contains(&lattice.group)) {
            lattice.group = group;
        }
        self.lattices.push(Lattice { name, grid, variables, group, parent, outer, ties, carriers: Vec::new() });
        Ok(LatticeId(self.lattices.len() - 1))
    }
}

/// The parent and the outer lattice. Joined lattices agree on both, so no lattice can come to be inside itself.
fn inherit(lattices: &[Lattice], links: &LatticeLinks) -> Result<(Option<usize>, Option<usize>), Fault> {
    let neighbours = || links.joins.iter().map(|&other| &lattices[other]);
    let outer = links.outer.or_else(|| neighbours().next()?.outer);
    let group_of = |outer: Option<usize>| outer.map(|outer| lattices[outer].group);
    if let Some(other) = neighbours().find(|other| group_of(other.outer) != group_of(outer)) {
        let message = format!("this lattice and {:?} are joined, but not inside the same lattice", other.name);
        return Err(Fault::new(message, "Give `inside` to the first of them only; the others take it over."));
    }
    let linked = || neighbours().chain(outer.map(|outer| &lattices[outer]));
    let parent = links.parent.or_else(|| linked().next()?.parent);
    if let Some(other) = linked().find(|other| other.parent != parent) {
        let message = format!("this lattice and {:?} have different parents", other.name);
        return Err(Fault::new(message, "Give `parent` to the first of them only; the others take it over."));
    }
    if std::iter::successors(outer, |&inner| lattices[inner].outer).count() >= MOST_NESTING {
        return Err(Fault::limit(format!("lattices may be nested {MOST_NESTING} deep"), "Use fewer levels."));
    }
    Ok((parent, outer))
}

fn face(grid: &Grid, other: &Lattice, is_smooth: bool) -> Result<Face, Fault> {
    let face = grid.common_face(&other.grid).ok_or_else(|| {
        Fault::new(
            format!("this lattice has no face in common with {:?}", other.name),
            "Put them side by side with the same `basis` and `shape`, and the same extent and `size` across the join.",
        )
    })?;
    // With fewer, the layer beside one face would also be, or be beside, the opposite face.
    if is_smooth && (face.share.is_none() || grid.size()[face.axis].min(other.grid.size()[face.axis]) < 4) {
        return Err(Fault::new(
            format!("the join with {:?} cannot be smooth", other.name),
            "Both lattices must run on in a straight line, each with at least 4 points that way. Or leave out `smooth`.",
        ));
    }
    Ok(face)
}

/// For each control point of a new lattice, the variable that a neighbour already has for it.
fn shared_variables<'a>(
    count: usize,
    faces: impl Iterator<Item = (&'a Lattice, &'a Face)>,
) -> Result<Vec<Option<usize>>, Fault> {
    let mut shared = vec![None; count];
    for (other, face) in faces {
        for &[own, others] in &face.points {
            if *shared[own].get_or_insert(other.variables[others]) != other.variables[others] {
                return Err(Fault::new(
                    format!("{:?} touches another lattice in `join`, but they share no points", other.name),
                    "Add this lattice before them, and join each of them to it.",
                ));
            }
        }
    }
    Ok(shared)
}
