//! The ways to show a bag.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::contexts;
use super::write::Writer;
use crate::bag::{Bag, Node, Packed, ground};
use crate::budget::Limit;

/// How many derivations the list of readings looks at.
pub(crate) const MOST_LISTED: usize = 1_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum View {
    /// The bag, with its shared parts named
    #[default]
    Packed,
    /// Each term once, with the choices under which it holds
    Contexts,
    /// Nested attribute-value structures, and then the disjunctions
    Fstructure,
    /// Each distinct reading on a line, best first
    Readings,
    /// The number of derivations
    Count,
    /// A graph for Graphviz
    Dot,
}

impl Packed {
    /// Hands each line of a view to `line` until that says to stop. Only a list of readings can hit a limit.
    pub fn show(&self, view: View, mut line: impl FnMut(&str) -> bool) -> Result<(), Limit> {
        let lines = match view {
            View::Readings => return readings(&self.flatten(), line),
            View::Packed | View::Fstructure => Writer::new(self, view == View::Fstructure).lines(),
            View::Contexts => contexts::lines(self),
            View::Count => vec![self.forest.count().to_string()],
            View::Dot => self.dot().lines().map(String::from).collect(),
        };
        lines.iter().all(|text| line(text));
        Ok(())
    }

    /// A view as one string.
    #[cfg(any(test, fuzzing))]
    pub fn text(&self, view: View) -> String {
        let mut lines = Vec::new();
        let limit = self.show(view, |line| {
            lines.push(line.to_owned());
            true
        });
        lines.extend(limit.err().map(|_| "…".into()));
        lines.join("\n")
    }

    fn dot(&self) -> String {
        let forest = self.forest.compact();
        let mut graph: DiGraph<(String, &str), &str> = DiGraph::new();
        let mut drawn = vec![NodeIndex::end(); forest.size()];
        for (id, _) in forest.ids().zip(forest.reachable()).filter(|(_, is_reachable)| *is_reachable) {
            let (label, shape, style) = match forest.node(id) {
                Node::Leaf(part) => (self.part(part, false), "box", ""),
                Node::Cost(cost) => (format!("cost {cost}"), "plaintext", ""),
                Node::And([]) => ("true".into(), "plaintext", ""),
                Node::And(_) => ("and".into(), "circle", "solid"),
                Node::Or(_) => ("or".into(), "diamond", "dashed"),
            };
            drawn[id.index()] = graph.add_node((label, shape));
            for child in forest.children(id) {
                graph.add_edge(drawn[id.index()], drawn[child.index()], style);
            }
        }
        let labelled = graph.map(|_, (label, _)| label, |_, style| *style);
        let edge = |_, edge: petgraph::graph::EdgeReference<&str>| format!("style = {} ", edge.weight());
        let node = |_, (id, _): (NodeIndex, _)| format!("shape = {} ", graph[id].1);
        Dot::with_attr_getters(&labelled, &[Config::EdgeNoLabel], &edge, &node).to_string()
    }
}

fn readings(bag: &Bag, mut line: impl FnMut(&str) -> bool) -> Result<(), Limit> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let mut seen = FxHashSet::default();
    for (number, (_, leaves)) in bag.best_first().enumerate() {
        if number == MOST_LISTED {
            return Err(Limit::Count);
        }
        let mut terms: Vec<_> = ground(&leaves).iter().map(ToString::to_string).collect();
        let mut distinct = FxHashSet::default();
        let mut sum = 0u64;
        terms.retain(|term| {
            let hash = hasher.hash_one(term);
            let is_new = distinct.insert(hash);
            sum = sum.wrapping_add(if is_new { hash } else { 0 });
            is_new
        });
        if seen.insert(sum) && !line(&if terms.is_empty() { "true".into() } else { terms.join(", ") }) {
            break;
        }
    }
    Ok(())
}
