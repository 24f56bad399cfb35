//! The local choices of a packed bag, and the readings that each way of settling one leaves.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::reading::{self, Outline, Owners};
use crate::bag::graph::{self, Graph};
use crate::bag::{Arg, Bag, Cheapest, Forest, GroundTerm, Node, NodeId, Semiring};
use crate::budget::{Budget, Limit};
use crate::language::Language;
use crate::transfer;

const STEPS: usize = 30_000_000;

/// Any set of readings is a node of one graph, whose facts are ground terms.
pub(super) struct Choices {
    graph: Graph,
    facts: Vec<GroundTerm>,
    /// The sites that are still to be looked at, in order. Each has the facts of its ways.
    sites: BTreeMap<Site, Vec<Vec<u32>>>,
    /// The cost above which a reading is not offered.
    ceiling: i32,
    /// The readings that are still open.
    pub left: NodeId,
}

/// One choice about one word. What a word means comes before what it goes with, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    kind: Kind,
    position: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Sense,
    Link,
    Pronoun,
    Feature,
}

/// The readings that settle a choice in one way.
pub(super) struct Way {
    pub readings: NodeId,
    pub bag: Bag,
    /// The term that they all have, unless they are those with none of the site's.
    pub term: Option<GroundTerm>,
}

impl Choices {
    /// Leaves out the terms that only readings above the ceiling have.
    pub fn new(language: &Language, bag: &Bag, ceiling: i32) -> Result<Self, Limit> {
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
        Ok(Self { graph, sites: sites(language, &facts), facts, ceiling, left })
    }

    /// The next choice that is still open, with its ways from the cheapest.
    pub fn next(&mut self) -> Result<Option<(Kind, Vec<Way>)>, Limit> {
        while let Some((site, groups)) = self.sites.pop_first() {
            let (mut parts, mut rest, mut hidden) = (Vec::new(), self.left, Vec::new());
            for group in groups {
                let has = |bits: &[u64]| group.iter().any(|&fact| graph::contains(bits, fact));
                if !has(self.graph.some(self.left)) || has(self.graph.every(self.left)) {
                    continue;
                }
                let mut with = Vec::new();
                for &fact in &group {
                    let [part, without] = self.graph.split(rest, fact)?;
                    with.push(part);
                    rest = without;
                }
                match self.graph.or(with) {
                    NodeId::FALSE => hidden.push(group),
                    part => parts.push((part, Some(group[0]))),
                }
            }
            // A word can hold two choices, as a verb with two clitics does. The first has then taken all the readings.
            self.sites.extend((!hidden.is_empty() && !parts.is_empty()).then_some((site, hidden)));
            parts.extend((rest != NodeId::FALSE).then_some((rest, None)));
            if site.kind == Kind::Pronoun {
                parts = self.split_by_features(parts)?;
            }
            if parts.len() > 1 {
                return Ok(Some((site.kind, self.ways(parts))));
            }
        }
        Ok(None)
    }

    /// A pronoun's number and politeness are asked with the pronoun.
    fn split_by_features(
        &mut self,
        mut parts: Vec<(NodeId, Option<u32>)>,
    ) -> Result<Vec<(NodeId, Option<u32>)>, Limit> {
        for (feature, term) in (0..).zip(&self.facts).filter(|(_, term)| reading::value(term).is_some()) {
            for (part, pronoun) in std::mem::take(&mut parts) {
                let is_own = pronoun.is_some_and(|it| self.facts[it as usize].args.first() == term.args.first());
                let halves = if is_own { self.graph.split(part, feature)? } else { [part, NodeId::FALSE] };
                parts.extend(halves.into_iter().filter(|&half| half != NodeId::FALSE).map(|half| (half, pronoun)));
            }
        }
        Ok(parts)
    }

    fn ways(&mut self, parts: Vec<(NodeId, Option<u32>)>) -> Vec<Way> {
        let way = |(readings, fact): (NodeId, Option<u32>)| {
            let (bag, term) = (self.bag(readings), fact.map(|fact| self.facts[fact as usize].clone()));
            Some((bag.best_cost().filter(|&cost| cost <= self.ceiling)?, Way { readings, bag, term }))
        };
        let mut ways: Vec<_> = parts.into_iter().filter_map(way).collect();
        ways.sort_by_key(|&(cost, _)| cost);
        ways.into_iter().map(|(_, way)| way).collect()
    }

    pub fn skip_to(&mut self, kind: Kind) {
        self.sites.retain(|site, _| site.kind >= kind);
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

/// Groups the facts by the choices that they belong to, and then by the ways of settling each.
fn sites(language: &Language, facts: &[GroundTerm]) -> BTreeMap<Site, Vec<Vec<u32>>> {
    let owners = Owners::new(language, facts);
    let mut sites: BTreeMap<Site, BTreeMap<_, Vec<u32>>> = BTreeMap::new();
    for (fact, term) in (0..).zip(facts) {
        let outline = owners.outline(term);
        let mut add = |kind, index, way: Outline| {
            sites.entry(Site { kind, position: way.position }).or_default().entry((index, way)).or_default().push(fact);
        };
        let own = reading::own_index(language, term);
        if reading::is_pronoun(language, term) {
            add(Kind::Pronoun, own, outline);
        } else if own.is_none() && term.args.iter().skip(1).all(|arg| arg.index().is_none()) {
            add(Kind::Feature, None, outline);
        } else {
            add(Kind::Sense, None, Outline { args: Default::default(), ..outline.clone() });
            add(Kind::Link, None, outline);
        }
    }
    sites.into_iter().map(|(site, ways)| (site, ways.into_values().collect())).collect()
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
