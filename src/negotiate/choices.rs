//! The local choices of a packed bag, and the readings that each way of settling one leaves.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::Symbol;
use crate::bag::graph::{self, Graph};
use crate::bag::{Arg, Bag, Cheapest, Forest, GroundTerm, Node, NodeId, Semiring, Value};
use crate::budget::{Budget, Limit};
use crate::transfer;

const STEPS: usize = 30_000_000;

/// Any set of readings is a node of one graph, whose facts are ground terms.
pub(super) struct Choices {
    graph: Graph,
    facts: Vec<GroundTerm>,
    /// The cost above which a reading is not offered.
    ceiling: i32,
    /// The readings that are still open.
    pub left: NodeId,
}

/// Facts of which a reading has at most one: the senses and attachments of a word, or the values of one feature.
pub(super) struct Site(Vec<u32>);

impl Choices {
    /// Leaves out the terms that only readings above the ceiling have.
    pub fn new(bag: &Bag, ceiling: i32) -> Result<Self, Limit> {
        let forest = transfer::ground(bag)?;
        let (mut facts, mut numbers) = (Vec::new(), FxHashMap::default());
        for (id, cost) in forest.ids().zip(best_through(&forest)) {
            if let Node::Leaf(term) = forest.node(id)
                && cost.0.is_some_and(|cost| cost <= ceiling)
            {
                numbers.entry((&term.name, &term.args)).or_insert_with(|| {
                    facts.push(term.clone());
                    facts.len() as u32 - 1
                });
            }
        }
        let mut graph = Graph::new(facts.len(), Budget::new(STEPS, Limit::Questions));
        let left = graph.add(&forest, true, |graph, term| {
            numbers.get(&(&term.name, &term.args)).map_or(NodeId::FALSE, |&fact| graph.leaf(fact))
        })?;
        Ok(Self { graph, facts, ceiling, left })
    }

    /// The choices that are still open: words before their features, from left to right.
    pub fn sites(&self) -> Vec<Site> {
        let mut sites: BTreeMap<(Option<&Symbol>, Option<&Value>), Vec<u32>> = BTreeMap::new();
        let is_open = |&fact: &u32| !graph::contains(self.graph.every(self.left), fact);
        for fact in graph::members(self.graph.some(self.left)).filter(is_open) {
            let term = &self.facts[fact as usize];
            let is_feature = matches!(&term.args[..], [_, value @ Value::Atom(_)] if *value != Value::NONE);
            sites.entry((is_feature.then_some(&term.name), term.args.first())).or_default().push(fact);
        }
        let mut sites: Vec<_> = sites.into_iter().collect();
        sites.sort_by_key(|((feature, _), facts)| {
            (feature.is_some(), self.facts[facts[0] as usize].note.position, Reverse(facts.len()))
        });
        sites.into_iter().map(|(_, facts)| Site(facts)).collect()
    }

    /// The open readings, parted by which of a site's facts they have, if any.
    pub fn options(&mut self, site: &Site) -> Result<Vec<(NodeId, Bag)>, Limit> {
        let (mut parts, mut rest) = (Vec::new(), self.left);
        for &fact in &site.0 {
            let [with, without] = self.graph.split(rest, fact)?;
            parts.push(with);
            rest = without;
        }
        parts.push(rest);
        parts.retain(|&part| part != NodeId::FALSE);
        let mut options: Vec<_> = parts.into_iter().map(|part| (part, self.bag(part))).collect();
        options.retain(|(_, bag)| bag.best_cost().is_some_and(|cost| cost <= self.ceiling));
        Ok(options)
    }

    pub fn keep(&mut self, options: impl IntoIterator<Item = NodeId>) {
        self.left = self.graph.or(options);
    }

    pub fn bag(&mut self, readings: NodeId) -> Bag {
        let mut bag = Bag::default();
        self.graph.forest.set_root(readings);
        let root = self.graph.forest.copy_into(&mut bag, |bag, &fact| {
            bag.term(self.facts[fact as usize].map(|value| Arg::Value(value.clone())))
        });
        bag.set_root(root);
        bag
    }
}

/// The cost of the best derivation through each node.
fn best_through<L>(forest: &Forest<L>) -> Vec<Cheapest> {
    let inside = forest.fold(|_| Cheapest::one());
    let mut through = vec![Cheapest::zero(); forest.size()];
    through[forest.root().index()] = inside[forest.root().index()];
    for id in forest.ids().rev() {
        let (Some(whole), Some(own)) = (through[id.index()].0, inside[id.index()].0) else { continue };
        for child in forest.children(id) {
            let cost = match forest.node(id) {
                Node::Or(_) => inside[child.index()].times(&Cheapest(Some(whole.saturating_sub(own)))),
                _ => Cheapest(Some(whole)),
            };
            through[child.index()] = through[child.index()].plus(&cost);
        }
    }
    through
}
