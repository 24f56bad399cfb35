//! Dymetman and Tendeau's rewriting, for all matches in one top-down pass.
//!
//! A state is a conjunction of source nodes, with the matches that are still alive and what each waits for. It
//! is rewritten once, into alternatives made of finished nodes and smaller states that share nothing.

use std::rc::Rc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Use;
use super::formulas::{Formula, Formulas};
use crate::bag::graph::{self, Graph, contains, meet};
use crate::bag::{Arg, Node, NodeId};
use crate::budget::Limit;
use crate::transfer::Chart;
use crate::transfer::chart::Match;
use crate::transfer::facts::Fact;
use crate::transfer::matching::Guard;

/// A node with no more facts than this is expanded, since splitting it would gain nothing.
const SMALL_NODE: u32 = 8;
/// Splitting on more signs than this makes too many copies.
const FEW_SIGNS: usize = 6;

pub(super) struct Pass<'c, 'a> {
    chart: &'c Chart<'a>,
    pub graph: Graph,
    formulas: Formulas,
    /// Each match's formula at the root.
    initial: Vec<Formula>,
    states: Vec<Rc<State>>,
    known: FxHashMap<Rc<State>, usize>,
    /// Scratch space: the item that claimed each fact, as a term to consume and as a fact to test.
    claims: Vec<[Option<u32>; 2]>,
}

#[derive(Default, PartialEq, Eq, Hash)]
struct State {
    /// All of them are *or* nodes.
    nodes: SmallVec<[NodeId; 4]>,
    items: Vec<Item>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    number: u32,
    formula: Formula,
}

/// One way to rewrite a state: all of these.
#[derive(Default)]
pub(super) struct Alternative {
    pub used: Option<Use>,
    pub nodes: SmallVec<[NodeId; 4]>,
    pub states: SmallVec<[usize; 2]>,
}

impl<'c, 'a> Pass<'c, 'a> {
    pub fn new(chart: &'c Chart<'a>, graph: Graph) -> Self {
        Self {
            chart,
            formulas: Formulas::new(graph.empty()),
            graph,
            initial: vec![Formula::TRUE; chart.matches.len()],
            states: Vec::new(),
            known: FxHashMap::default(),
            claims: vec![[None; 2]; chart.facts.count()],
        }
    }

    /// Rewrites the root with these matches. Gives what it becomes, and the alternatives of every state.
    pub fn run(
        &mut self,
        root: NodeId,
        matches: impl Iterator<Item = usize>,
    ) -> Result<(Alternative, Vec<Vec<Alternative>>), Limit> {
        let mut items = Vec::new();
        for number in matches {
            let one = &self.chart.matches[number];
            let mut guards = if one.guards.is_empty() { vec![Guard::default()] } else { one.guards.clone() };
            for guard in &mut guards {
                guard.present.extend_from_slice(&one.consumes);
                guard.present.sort_unstable();
            }
            let mut formula = Some(Formula::TRUE);
            if guards != [Guard::default()] {
                let whole = self.formulas.intern(&guards);
                formula = self.formulas.simplify(whole, self.graph.some(root), self.graph.every(root));
            }
            self.graph.budget.spend(std::mem::take(&mut self.formulas.steps))?;
            self.initial[number] = formula.unwrap_or(Formula::TRUE);
            items.extend(formula.map(|formula| Item { number: number as u32, formula }));
        }
        let top = self.settle(&[root], items.into_iter())?;
        let mut rewritten = Vec::new();
        while let Some(state) = self.states.get(rewritten.len()).cloned() {
            rewritten.push(self.rewrite(&state)?);
        }
        Ok((top, rewritten))
    }

    fn matched(&self, item: &Item) -> &'c Match<'a> {
        &self.chart.matches[item.number as usize]
    }

    fn first_index(&self, term: Fact) -> Option<u32> {
        self.chart
            .facts
            .term(term)
            .args
            .iter()
            .find_map(|arg| if let Arg::Value(value) = arg { value.index() } else { None })
    }

    /// Simplifies the items by what the nodes have, and divides them into states that share nothing.
    fn settle(&mut self, nodes: &[NodeId], items: impl Iterator<Item = Item>) -> Result<Alternative, Limit> {
        let (mut some, mut every, mut tested) = (self.graph.empty(), self.graph.empty(), self.graph.empty());
        for &node in nodes {
            graph::extend(&mut some, self.graph.some(node));
            graph::extend(&mut every, self.graph.every(node));
        }
        let (mut alive, mut visits) = (Vec::new(), nodes.len());
        for item in items {
            visits += 1;
            if let Some(formula) = self.formulas.simplify(item.formula, &some, &every) {
                graph::extend(&mut tested, self.formulas.tested(formula));
                alive.push(Item { formula, ..item });
            }
        }
        let mut settled = Alternative::default();
        let mut open: SmallVec<[NodeId; 8]> = SmallVec::new();
        let mut stack: SmallVec<[NodeId; 16]> = nodes.iter().rev().copied().collect();
        while let Some(node) = stack.pop() {
            visits += 1;
            match self.graph.forest.node(node) {
                _ if !meet(self.graph.some(node), &tested) => settled.nodes.push(node),
                Node::And(parts) => stack.extend(parts.iter().rev().copied()),
                _ => open.push(node),
            }
        }
        self.graph.budget.spend(8 + visits * (1 + some.len() / 16) + std::mem::take(&mut self.formulas.steps))?;
        for mut state in self.divide(&open, &alive, &tested) {
            state.nodes.sort_unstable();
            settled.states.push(self.known.get(&state).copied().unwrap_or_else(|| {
                let state = Rc::new(state);
                self.known.insert(Rc::clone(&state), self.states.len());
                self.states.push(state);
                self.states.len() - 1
            }));
        }
        Ok(settled)
    }

    /// The groups of items and nodes that are joined by a consumed term or a tested fact.
    fn divide(&mut self, nodes: &[NodeId], items: &[Item], tested: &[u64]) -> Vec<State> {
        let mut groups = UnionFind::new(items.len() + nodes.len());
        let mut claimed: SmallVec<[Fact; 64]> = SmallVec::new();
        let claims = &mut self.claims;
        let mut claim = |fact: Fact, role: usize, member: usize| {
            claimed.push(fact);
            groups.union(member, *claims[fact as usize][role].get_or_insert(member as u32) as usize);
        };
        for (member, item) in items.iter().enumerate() {
            self.chart.matches[item.number as usize].consumes.iter().for_each(|&term| claim(term, 0, member));
            graph::members(self.formulas.tested(item.formula)).for_each(|fact| claim(fact, 1, member));
        }
        for (member, &node) in (items.len()..).zip(nodes) {
            graph::members(&graph::common(self.graph.some(node), tested)).for_each(|fact| claim(fact, 1, member));
        }
        claimed.iter().for_each(|&fact| claims[fact as usize] = [None; 2]);

        let mut states: Vec<State> = Vec::new();
        let mut places = vec![None; items.len() + nodes.len()];
        for (member, group) in groups.into_labeling().into_iter().enumerate() {
            let place = *places[group].get_or_insert(states.len());
            states.resize_with(states.len().max(place + 1), State::default);
            match items.get(member) {
                Some(&item) => states[place].items.push(item),
                None => states[place].nodes.push(nodes[member - items.len()]),
            }
        }
        states
    }

    fn rewrite(&mut self, state: &State) -> Result<Vec<Alternative>, Limit> {
        let (mut live, mut undecided) = (self.graph.empty(), self.graph.empty());
        for item in &state.items {
            let terms = &self.matched(item).consumes;
            if terms.is_empty() && item.formula == Formula::TRUE {
                let used = Use { number: item.number, cost: self.matched(item).cost, is_rival: true };
                return Ok(vec![Alternative { used: Some(used), ..Alternative::default() }, Alternative::default()]);
            }
            let set = if item.formula == Formula::TRUE { &mut live } else { &mut undecided };
            terms.iter().for_each(|&term| graph::insert(set, term));
        }
        if let Some(term) = graph::members(&live).find(|&term| !contains(&undecided, term)) {
            return self.cover(state, term);
        }
        let (place, sign) = self.choose(state);
        let node = state.nodes[place];
        let mut alternatives: SmallVec<[NodeId; 8]> = self.graph.forest.children(node).into();
        if let Some(sign) = sign {
            alternatives = self.graph.split(node, sign)?[..].into();
            if !self.graph.favours(node, sign) {
                alternatives.reverse();
            }
        }
        let mut nodes = state.nodes.clone();
        let expand = |alternative| {
            nodes[place] = alternative;
            self.settle(&nodes, state.items.iter().copied())
        };
        alternatives.into_iter().map(expand).collect()
    }

    /// One alternative for each match that can consume a term, all of whose matches are decided.
    fn cover(&mut self, state: &State, term: Fact) -> Result<Vec<Alternative>, Limit> {
        let chart = self.chart;
        let consumes = |item: &Item| &chart.matches[item.number as usize].consumes;
        let rivals = state.items.iter().filter(|item| consumes(item).contains(&term)).map(|item| item.number);
        let mut alternatives = Vec::new();
        for used in chart.uses(rivals) {
            let taken = &chart.matches[used.number as usize].consumes;
            let rest = state.items.iter().filter(|item| !consumes(item).iter().any(|term| taken.contains(term)));
            alternatives.push(Alternative { used: Some(used), ..self.settle(&state.nodes, rest.copied())? });
        }
        Ok(alternatives)
    }

    /// The node to expand, or to split on a sign.
    ///
    /// A half-decided match is finished first where that is cheap, since the sets of matches left waiting would
    /// otherwise multiply the states. Failing that, expanding the largest node does most to separate the rest.
    /// Among small nodes the choice sweeps along the indices, so that few matches wait at any time.
    fn choose(&self, state: &State) -> (usize, Option<Fact>) {
        let graph = &self.graph;
        let size = |&place: &usize| graph.size(state.nodes[place]);
        let largest = (0..state.nodes.len()).max_by_key(size).unwrap_or(0);
        let (in_largest, all_small) = (graph.some(state.nodes[largest]), size(&largest) <= SMALL_NODE);
        let (mut next, mut signs) = (None, graph.empty());
        for rivals in state.items.chunk_by(|one, other| self.matched(one).consumes == self.matched(other).consumes) {
            let is_untouched =
                |item: &Item| item.formula == self.initial[item.number as usize] || self.matched(item).passes();
            let is_untouched = rivals.iter().all(is_untouched);
            if is_untouched && !all_small || rivals.iter().all(|item| item.formula == Formula::TRUE) {
                continue;
            }
            let mut awaited = graph.empty();
            rivals.iter().for_each(|item| graph::extend(&mut awaited, self.formulas.tested(item.formula)));
            let terms = &self.matched(&rivals[0]).consumes;
            if all_small || !meet(&awaited, in_largest) {
                let rank = (is_untouched, terms.iter().filter_map(|&term| self.first_index(term)).max());
                if next.as_ref().is_none_or(|(best, _)| rank < *best) {
                    next = Some((rank, awaited));
                }
            } else if terms.iter().any(|&term| !contains(in_largest, term))
                && graph::members(&awaited).all(|fact| self.chart.facts.is_term(fact))
            {
                graph::extend(&mut signs, &graph::common(&awaited, in_largest));
            }
        }
        let elsewhere = next.map_or_else(|| graph.empty(), |(_, awaited)| awaited);
        let is_awaited = |&place: &usize| meet(graph.some(state.nodes[place]), &elsewhere);
        let (place, awaited) = match (0..state.nodes.len()).filter(is_awaited).min_by_key(size) {
            Some(place) => (place, graph::common(&elsewhere, graph.some(state.nodes[place]))),
            None => (largest, signs),
        };
        let splits = size(&place) > SMALL_NODE
            && graph::members(&awaited).count() <= FEW_SIGNS
            && graph::members(&awaited).all(|fact| self.chart.facts.is_term(fact));
        (place, graph::members(&awaited).next().filter(|_| splits))
    }
}
