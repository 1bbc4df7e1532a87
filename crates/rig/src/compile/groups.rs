//! Groups the constraints that move a common node, by union-find. Each group runs in the order of the script.

use std::collections::{BTreeSet, HashMap};

use rigbake_scene::{Hierarchy, Scene};

use crate::stacks::StackedConstraint;

/// Which nodes belong together because one constraint moves them, or moves nodes above and below them.
pub(super) struct Groups {
    /// For each node, the node that stands for its group.
    group_of: Vec<usize>,
    /// For each node, the highest node of its group that is at or above it.
    top_of: Vec<usize>,
}

impl Groups {
    pub(super) fn new(scene: &Scene, hierarchy: &Hierarchy, constraints: &[StackedConstraint]) -> Self {
        let mut group_of: Vec<usize> = (0..scene.nodes.len()).collect();
        for stacked in constraints.iter().filter(|stacked| stacked.moves().len() > 1) {
            let group = find(&mut group_of, stacked.moves()[0]);
            for node in with_nodes_between(scene, stacked.moves()) {
                let other = find(&mut group_of, node);
                group_of[other] = group;
            }
        }
        (0..group_of.len()).for_each(|node| group_of[node] = find(&mut group_of, node));
        // In depth-first order, a group's latest top is the only one that a node can be below.
        let (mut top_of, mut latest_tops) = (group_of.clone(), HashMap::new());
        for &node in hierarchy.order() {
            let top = latest_tops.entry(group_of[node]).or_insert(node);
            if !hierarchy.contains(*top, node) {
                *top = node;
            }
            top_of[node] = *top;
        }
        Self { group_of, top_of }
    }

    pub(super) fn group(&self, node: usize) -> usize {
        self.group_of[node]
    }

    pub(super) fn top(&self, node: usize) -> usize {
        self.top_of[node]
    }
}

fn find(group_of: &mut [usize], mut node: usize) -> usize {
    while group_of[node] != node {
        group_of[node] = group_of[group_of[node]];
        node = group_of[node];
    }
    node
}

/// Some nodes, and those that are below one of them and above another.
fn with_nodes_between(scene: &Scene, nodes: &[usize]) -> BTreeSet<usize> {
    let mut all: BTreeSet<_> = nodes.iter().copied().collect();
    for &node in nodes {
        let above = || scene.lineage(node).skip(1);
        let between = above().position(|above| all.contains(&above)).unwrap_or(0);
        all.extend(above().take(between));
    }
    all
}
