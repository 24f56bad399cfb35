//! Candidates from a target bag alone, for generating without the lexicon that made it.
//!
//! The coverings with no rival stand for the source readings. The offers of one of them are the matches in the
//! derivations that have the same equations and consume the same source terms.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::candidates::{Ranked, Search};
use super::{Candidate, Offer};
use crate::bag::{BestFirst, Cheapest, Forest, Group, Node, NodeId, Note, Packed, Part, Semiring, Term};

const LOOKAHEAD: usize = 24;

/// A target bag, ready to give candidates.
pub(crate) struct Target<'a> {
    bag: &'a Forest<Part>,
    readings: Forest<&'a Part>,
    /// The least that each source term can cost.
    hopes: FxHashMap<u32, i32>,
}

struct Readings<'t> {
    target: &'t Target<'t>,
    derivations: BestFirst<'t, &'t Part>,
}

impl<'a> Target<'a> {
    pub fn new(packed: &'a Packed) -> Self {
        let bag = &packed.forest;
        let parts = bag.with_leaves(bag.leaves().iter().collect());
        let mut readings = Forest::default();
        let is_rival = |part: &Part| matches!(part, Part::Group(group) if group.is_rival);
        let root = parts
            .copy_into(&mut readings, |forest, &part| if is_rival(part) { NodeId::FALSE } else { forest.leaf(part) });
        readings.set_root(root);
        let mut hopes: FxHashMap<u32, i32> = FxHashMap::default();
        for part in bag.leaves() {
            let Part::Group(Group { from: Some(from), cost, .. }) = part else { continue };
            for &term in from {
                let share = cost.div_euclid(from.len() as i32);
                hopes.entry(term).and_modify(|hope| *hope = share.min(*hope)).or_insert(share);
            }
        }
        Self { bag, readings: if root == NodeId::FALSE { parts } else { readings }, hopes }
    }

    pub fn candidates(&self) -> impl Iterator<Item = Candidate> {
        let derivations = self.readings.best_first_by(|part| self.hope(part));
        Ranked::new(Readings { target: self, derivations }, LOOKAHEAD)
    }

    fn hope(&self, part: &Part) -> i32 {
        match part {
            Part::Group(Group { from: Some(from), .. }) => {
                from.iter().map(|term| self.hopes[term]).fold(0, i32::saturating_add)
            }
            Part::Group(group) => group.cost,
            Part::Equation { .. } => 0,
        }
    }

    fn candidate(&self, cost: i32, reading: &[&Part]) -> Candidate {
        let (mut bindings, mut sources, mut plain) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for &part in reading.iter().filter(|&&part| seen.insert(part)) {
            match part {
                Part::Equation { variable, value } => bindings.push((*variable, value)),
                Part::Group(group @ Group { from: Some(from), .. }) => {
                    sources.extend(from.iter().map(|&term| (term, group)))
                }
                Part::Group(group) => plain.push(group),
            }
        }
        bindings.sort_unstable();
        sources.sort_by_key(|&(term, _)| term);
        sources.dedup_by_key(|&mut (term, _)| term);
        let number = |term: &u32| sources.binary_search_by_key(term, |&(term, _)| term).ok();
        let offer = |group: &Group, consumes| {
            let produces = group.terms.iter().map(|term| term.map(|arg| arg.value(&bindings))).collect();
            Offer { consumes, produces, cost: group.cost, rule: None }
        };
        // Only the derivations that use up the whole reading count, so each part of it earns a point.
        let points = |part: &Part| match part {
            Part::Group(Group { from: Some(from), .. }) => {
                from.iter().all(|term| number(term).is_some()).then_some(from.len())
            }
            _ => seen.contains(part).then_some(1),
        };
        let matches = fullest(self.bag, points).into_iter().filter_map(|part| match part {
            Part::Group(group @ Group { from: Some(from), .. }) => Some((from, group)),
            _ => None,
        });
        let mut matches: Vec<_> = matches.collect();
        matches.sort_by_key(|&(from, group)| (from, group.is_rival, group.cost));
        let mut offers: Vec<_> =
            matches.iter().map(|(from, group)| offer(group, from.iter().filter_map(number).collect())).collect();
        offers.extend((sources.len()..).zip(&plain).map(|(term, group)| offer(group, smallvec![term])));
        // The source terms are gone, so what each became by default stands in for it.
        let mut note = Note::default();
        let stand_in = |group: &Group| match group.terms.first() {
            Some(term) => {
                note = term.note.clone();
                term.map(|arg| arg.value(&bindings))
            }
            None => Term { name: "true".into(), args: smallvec![], note: note.clone() },
        };
        let terms = sources.iter().map(|&(_, group)| group).chain(plain.iter().copied()).map(stand_in).collect();
        Candidate::new(cost, terms, offers)
    }
}

impl Search for Readings<'_> {
    fn next_hope(&mut self) -> Option<i32> {
        self.derivations.next_cost()
    }

    fn next_candidate(&mut self) -> Option<Candidate> {
        let (hope, reading) = self.derivations.next()?;
        let reading: Vec<_> = reading.into_iter().copied().collect();
        let cost = reading.iter().fold(hope, |cost, part| cost.saturating_sub(self.target.hope(part)));
        Some(self.target.candidate(cost, &reading))
    }
}

/// The distinct leaves of the derivations with the most points. A leaf with `None` is in none of them.
fn fullest(bag: &Forest<Part>, points: impl Fn(&Part) -> Option<usize>) -> Vec<&Part> {
    let scores = bag.fold(|part| Points(Cheapest(points(part).map(|points| -(points as i32)))));
    let score = |node: &NodeId| scores[node.index()].0.0;
    let (mut found, mut visited, mut stack) = (Vec::new(), vec![false; bag.size()], vec![bag.root()]);
    let mut distinct = FxHashSet::default();
    while let Some(node) = stack.pop() {
        match bag.node(node) {
            _ if std::mem::replace(&mut visited[node.index()], true) => {}
            Node::Leaf(part) => found.extend(distinct.insert(part).then_some(part)),
            Node::And(parts) => stack.extend(parts.iter().rev()),
            Node::Or(alternatives) => stack.extend(alternatives.iter().rev().filter(|one| score(one) == score(&node))),
            Node::Cost(_) => {}
        }
    }
    found
}

/// Negated points, which cost nodes leave alone.
struct Points(Cheapest);

impl Semiring for Points {
    fn zero() -> Self {
        Self(Cheapest::zero())
    }

    fn one() -> Self {
        Self(Cheapest::one())
    }

    fn plus(self, other: &Self) -> Self {
        Self(self.0.plus(&other.0))
    }

    fn times(self, other: &Self) -> Self {
        Self(self.0.times(&other.0))
    }
}
