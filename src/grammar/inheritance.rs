//! The order of a hierarchy of sorts or classes.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The members with every parent before its children, and each group that inherits from itself.
pub(super) fn order(members: usize, parents: impl Fn(usize) -> Vec<usize>) -> (Vec<usize>, Vec<Vec<usize>>) {
    let mut graph = DiGraph::<(), ()>::with_capacity(members, members);
    (0..members).for_each(|_| _ = graph.add_node(()));
    for child in 0..members {
        parents(child).into_iter().for_each(|up| _ = graph.add_edge(NodeIndex::new(child), NodeIndex::new(up), ()));
    }
    let (mut order, mut cycles) = (Vec::new(), Vec::new());
    for group in tarjan_scc(&graph) {
        let looped = group.len() > 1 || group.iter().any(|&only| graph.contains_edge(only, only));
        let mut group: Vec<usize> = group.into_iter().map(NodeIndex::index).collect();
        group.sort_unstable();
        order.extend(&group);
        cycles.extend(looped.then_some(group));
    }
    (order, cycles)
}
