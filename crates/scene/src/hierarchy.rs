//! The depth-first order of a scene's nodes.

use crate::Node;

/// The node tree as flat arrays, so that no walk needs recursion.
#[derive(Clone, Debug)]
pub struct Hierarchy {
    order: Vec<usize>,
    children: Vec<Vec<usize>>,
    /// Each node's index in `order`, and the index just past its last descendant.
    spans: Vec<(usize, usize)>,
}

impl Hierarchy {
    /// Nodes in a cycle, or below one, are left out of [`order`](Self::order).
    pub fn new(nodes: &[Node]) -> Self {
        let mut children = vec![Vec::new(); nodes.len()];
        let mut pending = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            node.parent.map_or(&mut pending, |parent| &mut children[parent]).push(index);
        }
        pending.reverse();
        let mut order = Vec::with_capacity(nodes.len());
        let mut spans = vec![(0, 0); nodes.len()];
        while let Some(node) = pending.pop() {
            spans[node] = (order.len(), order.len() + 1);
            order.push(node);
            pending.extend(children[node].iter().rev());
        }
        for &node in order.iter().rev() {
            if let Some(parent) = nodes[node].parent {
                spans[parent].1 = spans[parent].1.max(spans[node].1);
            }
        }
        Self { order, children, spans }
    }

    /// Every node, depth first: parents before their children.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// By rising index.
    pub fn children(&self, node: usize) -> &[usize] {
        &self.children[node]
    }

    /// Whether `node` is `top` or below it.
    pub fn contains(&self, top: usize, node: usize) -> bool {
        (self.spans[top].0..self.spans[top].1).contains(&self.spans[node].0)
    }
}

#[test]
fn orders_parents_first_and_leaves_out_cycles() {
    let nodes = [Some(2), Some(0), None, Some(2), Some(5), Some(4)].map(|parent| Node { parent, ..Node::default() });
    let hierarchy = Hierarchy::new(&nodes);
    assert_eq!(hierarchy.order(), [2, 0, 1, 3]);
    assert_eq!(hierarchy.children(2), [0, 3]);
    assert!(hierarchy.contains(2, 1) && !hierarchy.contains(0, 3));
}
