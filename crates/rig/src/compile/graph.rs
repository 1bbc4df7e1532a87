//! Orders a clip's work by a depth-first topological sort, and explains any cycle that it meets.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::DVec4;
use rigbake_scene::Hierarchy;

use super::groups::Groups;
use super::solve_groups::SolveGroups;
use super::{SolveGroup, Source, Sources};
use crate::stacks::StackedConstraint;
use crate::{Blueprint, Fault, Origin, Slot};

/// One piece of work in a frame.
pub(crate) enum Step {
    Set(Slot, Arc<Source>, Option<Origin>),
    Constrain(usize),
    Relax(SolveGroup),
}

impl Step {
    pub(crate) fn constraint(&self) -> Option<usize> {
        if let Self::Constrain(constraint) = self { Some(*constraint) } else { None }
    }

    /// Its constraint, or those of its solve group.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = usize> {
        let steps = if let Self::Relax(group) = self { &group.steps[..] } else { std::slice::from_ref(self) };
        steps.iter().filter_map(Self::constraint)
    }
}

/// A vertex of the dependency graph: something that other work can wait for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Vertex {
    Slot(Slot),
    Constraint(usize),
    /// A node's world transform, once nothing more will change it.
    World(usize),
    SolveGroup(usize),
}

/// The dependency graph. Constraints that move a common node form a group, which runs in the order of the script.
pub(crate) struct Graph<'a> {
    pub(super) blueprint: &'a Blueprint,
    pub(super) constraints: &'a [StackedConstraint],
    /// For each constraint, the one before it in its group.
    previous: Vec<Option<usize>>,
    /// For each node, the last constraint that moves it.
    last_mover: Vec<Option<usize>>,
    groups: Groups,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(blueprint: &'a Blueprint, constraints: &'a [StackedConstraint], hierarchy: &Hierarchy) -> Self {
        let mut last_mover = vec![None; blueprint.scene.nodes.len()];
        for (index, stacked) in constraints.iter().enumerate() {
            stacked.moves().iter().for_each(|&node| last_mover[node] = Some(index));
        }
        let (groups, mut latest) = (Groups::new(&blueprint.scene, hierarchy, constraints), HashMap::new());
        let previous = constraints
            .iter()
            .enumerate()
            .map(|(index, stacked)| latest.insert(groups.group(stacked.moves()[0]), index));
        Self { blueprint, constraints, previous: previous.collect(), last_mover, groups }
    }

    /// The steps of a clip, each after all that it reads. `also_read` is what is read once the pose is complete.
    pub(crate) fn order(&self, sources: &Sources, also_read: &[Slot]) -> Result<Vec<Step>, Fault> {
        let slots = sources.0.keys().chain(also_read).map(|&slot| self.vertex(slot));
        let SolveGroups { group_of, mut groups } = SolveGroups::of(self, sources)?;
        let mut steps = Vec::new();
        // False while a vertex is on the path below, and true once it is done.
        let mut seen = HashMap::new();
        // An explicit stack, since a chain of joints can be deeper than the call stack.
        let mut path: Vec<(Vertex, Vec<Vertex>)> = Vec::new();
        let mut roots = slots.chain((0..self.constraints.len()).map(Vertex::Constraint));
        loop {
            let next = match path.last_mut() {
                Some((_, waiting)) => waiting.pop(),
                None => roots.next(),
            };
            let next = next.map(|vertex| group_of.get(&vertex).map_or(vertex, |&group| Vertex::SolveGroup(group)));
            match next.map(|vertex| (vertex, seen.get(&vertex))) {
                Some((_, Some(true))) => {}
                Some((vertex, Some(false))) => {
                    let members = path.iter().map(|(member, _)| *member).skip_while(|member| *member != vertex);
                    return Err(self.cycle(&members.collect::<Vec<_>>(), sources));
                }
                Some((vertex, None)) => {
                    seen.insert(vertex, false);
                    let waiting = if let Vertex::SolveGroup(group) = vertex {
                        groups[group].0.clone()
                    } else {
                        self.waits_for(vertex, sources)
                    };
                    path.push((vertex, waiting));
                }
                None => {
                    let Some((done, _)) = path.pop() else { return Ok(steps) };
                    seen.insert(done, true);
                    steps.extend(if let Vertex::SolveGroup(group) = done {
                        groups[group].1.take().map(Step::Relax)
                    } else {
                        self.step(done, sources)
                    });
                }
            }
        }
    }

    fn vertex(&self, slot: Slot) -> Vertex {
        match slot {
            Slot::WorldPosition(node) | Slot::WorldRotation(node) => Vertex::World(node),
            slot => Vertex::Slot(slot),
        }
    }

    pub(super) fn step(&self, vertex: Vertex, sources: &Sources) -> Option<Step> {
        match vertex {
            Vertex::Slot(slot @ Slot::Euler(_)) => {
                Some(Step::Set(slot, sources.get(slot, self.blueprint), self.origin(vertex, sources)))
            }
            Vertex::Slot(slot) => {
                let (source, origin) = sources.0.get(&slot)?;
                // Exporters key every joint in every clip, so most imported channels are constant, and many are at rest.
                match source.held_keys() {
                    Some(lanes) if Some(lanes) == self.rest_lanes(slot) => None,
                    Some(lanes) => Some(Step::Set(slot, Arc::new(Source::Constant(lanes)), origin.clone())),
                    None => Some(Step::Set(slot, source.clone(), origin.clone())),
                }
            }
            Vertex::Constraint(index) => Some(Step::Constrain(index)),
            Vertex::World(_) | Vertex::SolveGroup(_) => None,
        }
    }

    /// For a part of a node's transform, as a channel would give it.
    fn rest_lanes(&self, slot: Slot) -> Option<DVec4> {
        let nodes = &self.blueprint.scene.nodes;
        match slot {
            Slot::Position(node) => Some(nodes[node].rest.translation.extend(1.0)),
            Slot::Rotation(node) => Some(nodes[node].rest.rotation.into()),
            Slot::Scale(node) => Some(nodes[node].rest.scale.extend(1.0)),
            _ => None,
        }
    }

    pub(super) fn waits_for(&self, vertex: Vertex, sources: &Sources) -> Vec<Vertex> {
        let scene = &self.blueprint.scene;
        let local = |node| [Slot::Position(node), Slot::Rotation(node), Slot::Scale(node)];
        let (mut slots, mut others) = (Vec::new(), Vec::new());
        let constraint = match vertex {
            Vertex::Slot(Slot::AnimatedPosition(node) | Slot::AnimatedRotation(node)) => {
                slots.extend(scene.lineage(node).flat_map(local));
                None
            }
            Vertex::SolveGroup(_) => None,
            Vertex::Slot(slot) => {
                sources.get(slot, self.blueprint).reads(&mut slots);
                None
            }
            Vertex::World(node) => {
                slots.extend(local(node).into_iter().chain(scene.nodes[node].parent.map(Slot::WorldPosition)));
                self.last_mover[node]
            }
            Vertex::Constraint(index) => {
                let moved = self.constraints[index].moves();
                slots.extend(moved.iter().copied().flat_map(local));
                let mut seen = HashSet::new();
                for &node in moved {
                    // Nodes above it in its own group are read as they stand, since later constraints may yet move them.
                    let (top, group) = (self.groups.top(node), self.groups.group(node));
                    for above in scene.lineage(node).take_while(|&above| seen.insert(above)) {
                        slots.extend(local(above));
                        others.extend(self.last_mover[above].filter(|_| self.groups.group(above) != group));
                        if above == top {
                            slots.extend(scene.nodes[top].parent.map(Slot::WorldPosition));
                            break;
                        }
                    }
                }
                slots.extend(&self.constraints[index].reads);
                self.previous[index]
            }
        };
        slots
            .into_iter()
            .map(|slot| self.vertex(slot))
            .chain(others.into_iter().chain(constraint).map(Vertex::Constraint))
            .collect()
    }

    fn origin(&self, vertex: Vertex, sources: &Sources) -> Option<Origin> {
        match vertex {
            Vertex::Slot(Slot::Euler(node)) => self.origin(Vertex::Slot(Slot::Rotation(node)), sources),
            Vertex::Slot(slot) => sources.0.get(&slot)?.1.clone(),
            Vertex::Constraint(index) => self.constraints[index].origin.clone(),
            Vertex::SolveGroup(group) => self.blueprint.together[group].origin.clone(),
            Vertex::World(_) => None,
        }
    }

    fn cycle(&self, members: &[Vertex], sources: &Sources) -> Fault {
        let mut lines = Vec::new();
        for (position, &member) in members.iter().enumerate() {
            let label = match member {
                Vertex::Slot(slot) => self.blueprint.slot_label(slot),
                Vertex::Constraint(index) => self.constraints[index].label.clone(),
                Vertex::SolveGroup(_) => "scene:solve_together".into(),
                // Of a run of parents, the message names only the lowest node.
                Vertex::World(_) if position > 0 && matches!(members[position - 1], Vertex::World(_)) => continue,
                Vertex::World(node) => self.blueprint.slot_label(Slot::WorldPosition(node)),
            };
            let origin = self.origin(member, sources).map(|origin| format!(" ({origin})"));
            lines.push(format!("{label}{}", origin.unwrap_or_default()));
        }
        lines.push(lines[0].clone());
        let constraints = members.iter().filter(|member| matches!(member, Vertex::Constraint(_))).count();
        let is_through_deformers = members.iter().zip(members.iter().cycle().skip(1)).any(|(member, awaited)| {
            let Vertex::Constraint(index) = member else { return false };
            self.constraints[*index].deformer_reads.iter().any(|&slot| self.vertex(slot) == *awaited)
        });
        let help = if is_through_deformers {
            "A constraint here touches a mesh, which waits for all that its deformers read. Give it `deformed = false`, \
             or make one of these read something that does not depend on it."
        } else if constraints == 1 && !members.iter().any(|member| matches!(member, Vertex::Slot(_))) {
            "The target is on or below a node that the constraint moves. Use a target outside that branch, such as a locator."
        } else {
            "Make one of these read something that does not depend on it, such as a node's `animated_position`, or list the constrained nodes in one scene:solve_together."
        };
        let origin = members.iter().find_map(|&member| self.origin(member, sources));
        Fault::new(format!("the rig has a cycle: {}", lines.join("\n  needs ")), help).at(&origin)
    }
}
