//! From a chart to the packed target bag, which holds every covering of every reading.

mod formulas;
mod pass;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{Chart, Match};
use super::cost;
use super::facts::Fact;
use crate::bag::graph::{self, Graph};
use crate::bag::{Arg, Bag, Forest, Group, NodeId, Packed, Part};
use crate::budget::{Budget, Limit};
use pass::{Alternative, Pass};

const STEPS: usize = 40_000_000;
const COUNT_STEPS: usize = 10_000_000;
const PIVOT_STEPS: usize = 300_000;
/// In a chain no grammar words the middle language, so a frame that it lacks must cost instead.
const WRONG_FRAME: i32 = 60;

/// A leaf of a rewritten forest.
#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Equation(Fact),
    Use(Use),
}

/// A match as part of a covering.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Use {
    pub number: u32,
    pub cost: i32,
    /// False for the first choice among the matches that consume one term alone.
    pub is_rival: bool,
}

impl Chart<'_> {
    /// The target bag, with one derivation for each source derivation and covering.
    pub fn target(&self) -> Result<Packed, Limit> {
        self.limit().map_or_else(|| self.target_within(STEPS), Err)
    }

    /// The same within a smaller budget, since a count is not worth a long wait.
    pub fn counted_target(&self) -> Result<Bag, Limit> {
        Ok(self.target_within(COUNT_STEPS)?.flatten())
    }

    /// The target bag as the source of a second transfer. Past its budget, it holds only the best reading.
    pub fn pivot(&self) -> (Bag, Option<Limit>) {
        let mut target = match self.target_within(PIVOT_STEPS) {
            Ok(target) => target,
            Err(limit) => return (self.best_reading(), Some(limit)),
        };
        if let Some(vocabulary) = &self.target.vocabulary {
            for part in target.forest.leaves_mut() {
                let Part::Group(group) = part else { continue };
                let stems = group.terms.iter().filter(|term| !term.note.foreign && self.target.is_stem(&term.name));
                let unfit =
                    stems.filter(|stem| vocabulary.arities(&stem.name).unbounded_shr(stem.args.len() as u32) & 1 == 0);
                group.cost += WRONG_FRAME * unfit.count() as i32;
            }
        }
        (target.flatten(), self.limit())
    }

    fn target_within(&self, steps: usize) -> Result<Packed, Limit> {
        let rewritten = self.rewrite(Budget::new(steps, Limit::Transfer))?;
        let parts = rewritten.leaves().iter().map(|piece| match *piece {
            Piece::Equation(fact) => {
                let (variable, value) = self.facts.equation(fact);
                Part::Equation { variable, value: value.clone() }
            }
            Piece::Use(Use { number, cost, is_rival }) => {
                let one = &self.matches[number as usize];
                let from = Some(one.consumes.clone()).filter(|_| self.target.vocabulary.is_some());
                Part::Group(Group {
                    terms: self.produce(one, Arg::clone),
                    cost,
                    is_rival: is_rival && from.is_some(),
                    from,
                })
            }
        });
        Ok(Packed { forest: rewritten.with_leaves(parts.collect()), variables: Vec::new() })
    }

    fn best_reading(&self) -> Bag {
        let mut bag = Bag::default();
        let Some(candidate) = self.candidates().next() else { return bag };
        let mut parts = vec![bag.cost(candidate.cost)];
        let groups = candidate.offers.chunk_by(|one, other| one.consumes == other.consumes);
        for rivals in groups.filter(|rivals| rivals[0].consumes.len() == 1) {
            let mut alternatives = Vec::new();
            for offer in rivals {
                let mut terms = vec![bag.cost(offer.cost)];
                terms.extend(offer.produces.iter().map(|term| bag.term(term.map(|value| Arg::Value(value.clone())))));
                alternatives.push(bag.and(terms));
            }
            parts.push(bag.or(alternatives));
        }
        let root = bag.and(parts);
        bag.set_root(root);
        bag
    }

    pub(super) fn rewrite(&self, budget: Budget) -> Result<Forest<Piece>, Limit> {
        let mut graph = Graph::new(self.facts.count(), budget);
        let root = graph.add(&self.facts.forest, true, |graph, &fact| graph.leaf(fact))?;
        // A term whose matches all consume it alone and unconditionally is only relabelled, where it stands.
        let mut is_open = graph.repeated.clone();
        for one in self.matches.iter().filter(|one| one.consumes.len() > 1 || !one.guards.is_empty()) {
            one.consumes.iter().for_each(|&term| graph::insert(&mut is_open, term));
        }
        let needs_pass = |one: &Match| one.consumes.first().is_none_or(|&term| graph::contains(&is_open, term));
        let mut pass = Pass::new(self, graph);
        let (top, states) = pass.run(root, (0..self.matches.len()).filter(|&at| needs_pass(&self.matches[at])))?;

        let mut builder = Builder::default();
        let mut relabelled = vec![NodeId::TRUE; self.facts.count()];
        let mut start = 0;
        for rivals in self.matches.chunk_by(|one, other| one.consumes == other.consumes) {
            let numbers = start..start + rivals.len() as u32;
            start = numbers.end;
            if !needs_pass(&rivals[0]) {
                let uses: SmallVec<[_; 4]> = self.uses(numbers).into_iter().map(|used| builder.used(used)).collect();
                relabelled[rivals[0].consumes[0] as usize] = builder.forest.or(uses);
            }
        }
        builder.nodes = pass.graph.forest.copy_all_into(&mut builder.forest, |forest, &fact| {
            if self.facts.is_term(fact) { relabelled[fact as usize] } else { forest.leaf(Piece::Equation(fact)) }
        });
        Ok(builder.finish(&top, &states))
    }

    /// Prices the matches that hold in one reading, given in chart order.
    fn uses(&self, numbers: impl Iterator<Item = u32>) -> SmallVec<[Use; 4]> {
        let numbers: SmallVec<[u32; 8]> = numbers.collect();
        let matched = |&number: &u32| &self.matches[number as usize];
        let mut uses = SmallVec::new();
        for group in numbers.chunk_by(|one, other| matched(one).consumes == matched(other).consumes) {
            let rivals: SmallVec<[_; 8]> =
                group.iter().map(matched).filter(|one| !one.passes() || group.len() == 1).collect();
            for (rank, (&number, cost)) in group.iter().zip(cost::ladder(&rivals)).enumerate() {
                uses.push(Use { number, cost, is_rival: rank > 0 || matched(&number).consumes.len() != 1 });
            }
        }
        uses
    }
}

#[derive(Default)]
struct Builder {
    forest: Forest<Piece>,
    uses: FxHashMap<Use, NodeId>,
    /// What each source node and each state has become.
    nodes: Vec<NodeId>,
    states: Vec<Option<NodeId>>,
}

impl Builder {
    fn finish(mut self, top: &Alternative, states: &[Vec<Alternative>]) -> Forest<Piece> {
        self.states = vec![None; states.len()];
        let mut stack = top.states.to_vec();
        while let Some(&state) = stack.last() {
            let height = stack.len();
            if self.states[state].is_none() {
                let parts = states[state].iter().flat_map(|alternative| &alternative.states);
                stack.extend(parts.filter(|&&part| self.states[part].is_none()));
                if stack.len() > height {
                    continue;
                }
                let alternatives: SmallVec<[_; 4]> = states[state].iter().map(|one| self.alternative(one)).collect();
                self.states[state] = Some(self.forest.or(alternatives));
            }
            stack.pop();
        }
        let root = self.alternative(top);
        self.forest.set_root(root);
        self.forest.compact()
    }

    fn alternative(&mut self, alternative: &Alternative) -> NodeId {
        let used = alternative.used.map(|used| self.used(used));
        let nodes = alternative.nodes.iter().map(|node| self.nodes[node.index()]);
        let states = alternative.states.iter().filter_map(|&state| self.states[state]);
        self.forest.and(used.into_iter().chain(nodes).chain(states))
    }

    fn used(&mut self, used: Use) -> NodeId {
        *self.uses.entry(used).or_insert_with(|| self.forest.leaf(Piece::Use(used)))
    }
}
