//! The work that `scene:solve_together` ties into one step.

use std::collections::{HashMap, HashSet};

use super::graph::{Graph, Vertex};
use super::{Sources, Step};
use crate::Fault;

/// Constraints that are solved in turn until they agree, with whatever stands between them.
pub(crate) struct SolveGroup {
    /// Drivers first, then constraints in the order of the script.
    pub(crate) steps: Vec<Step>,
    pub(crate) iterations: usize,
}

/// The groups of one clip.
#[derive(Default)]
pub(super) struct SolveGroups {
    /// The group that a vertex is tied into.
    pub(super) group_of: HashMap<Vertex, usize>,
    /// For each group, what it waits for outside itself, and its step.
    pub(super) groups: Vec<(Vec<Vertex>, Option<SolveGroup>)>,
}

impl SolveGroups {
    pub(super) fn of(graph: &Graph, sources: &Sources) -> Result<Self, Fault> {
        let mut tied = Self::default();
        for (index, together) in graph.blueprint.together.iter().enumerate() {
            let fault = |message: String, help: &str| Err(Fault::new(message, help).at(&together.origin));
            let entries = graph.blueprint.constraints.iter().enumerate();
            let members: Vec<_> = entries
                .filter(|(_, entry)| together.nodes.contains(&entry.node))
                .map(|(member, _)| Vertex::Constraint(member))
                .collect();
            if members.is_empty() {
                return fault(
                    "none of these nodes has a constraint".into(),
                    "List the nodes whose constraints depend on one another.",
                );
            }
            let (inside, outside) = between(graph, sources, &members);
            if inside.iter().any(|vertex| tied.group_of.insert(*vertex, index).is_some()) {
                return fault(
                    "these constraints are tied up with those of another scene:solve_together".into(),
                    "List them all in one call.",
                );
            }
            let mut steps: Vec<_> = inside.iter().filter_map(|&vertex| graph.step(vertex, sources)).collect();
            steps.sort_by_key(Step::constraint);
            for step in &steps {
                if let Some(dynamic) = step
                    .constraint()
                    .map(|index| &graph.constraints[index])
                    .filter(|stacked| stacked.simulation().is_some())
                {
                    return fault(
                        format!("{} is stepped through time, so it cannot be relaxed", dynamic.label),
                        "Put it on a child node.",
                    );
                }
            }
            tied.groups.push((outside, Some(SolveGroup { steps, iterations: together.iterations })));
        }
        Ok(tied)
    }
}

/// What the members wait for that also waits for one of them, the members included; and what else those wait for.
fn between(graph: &Graph, sources: &Sources, members: &[Vertex]) -> (Vec<Vertex>, Vec<Vertex>) {
    let mut awaited_by: HashMap<Vertex, Vec<Vertex>> = members.iter().map(|member| (*member, Vec::new())).collect();
    let mut found = members.to_vec();
    for next in 0.. {
        let Some(&vertex) = found.get(next) else { break };
        for awaited in graph.waits_for(vertex, sources) {
            if !awaited_by.contains_key(&awaited) {
                found.push(awaited);
            }
            awaited_by.entry(awaited).or_default().push(vertex);
        }
    }
    let (mut inside, mut pending) = (HashSet::new(), members.to_vec());
    while let Some(vertex) = pending.pop() {
        if inside.insert(vertex) {
            pending.extend(&awaited_by[&vertex]);
        }
    }
    // The deepest first, so that a driver mostly runs after its inputs.
    found.into_iter().rev().partition(|vertex| inside.contains(vertex))
}
