//! Source readings, one at a time and best first, each with the matches that hold in it.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};
use smallvec::{SmallVec, smallvec};

use super::chart::{Chart, Match};
use super::facts::Fact;
use super::{Candidate, Offer, cost};
use crate::bag::{Arg, BestFirst, Term, Value};

/// How many readings wait to be ranked, in case a bonus that was hoped for turns out not to hold.
const LOOKAHEAD: usize = 6;
/// How many derivations in a row may repeat a reading before the search gives up.
const MOST_TWINS: usize = 200;

/// Readings in order of what they hope to cost.
pub(super) trait Search {
    fn next_hope(&mut self) -> Option<i32>;
    fn next_candidate(&mut self) -> Option<Candidate>;
}

/// The distinct readings of a search, in order of their bounds.
pub(super) struct Ranked<S> {
    search: S,
    lookahead: usize,
    waiting: Vec<Candidate>,
    seen: FxHashSet<u64>,
}

struct Readings<'c> {
    chart: &'c Chart<'c>,
    derivations: BestFirst<'c, Fact>,
    hopes: Vec<i32>,
}

impl Chart<'_> {
    pub fn candidates(&self) -> impl Iterator<Item = Candidate> {
        let hopes = self.hopes();
        let derivations = self.facts.forest.best_first_by(|&fact| hopes[fact as usize]);
        Ranked::new(Readings { chart: self, derivations, hopes }, LOOKAHEAD)
    }

    /// The least that each fact can add to a covering. A bonus is spread over all the facts that its match needs,
    /// so that it draws the search to the derivations that have them.
    fn hopes(&self) -> Vec<i32> {
        let mut hopes = vec![0; self.facts.count()];
        hopes[..self.facts.terms.len()].fill(i32::MAX);
        let mut as_condition: SmallVec<[i32; 128]> = smallvec![0; hopes.len()];
        for one in &self.matches {
            let tested = one.guards.iter().map(|guard| guard.present.len()).min().filter(|_| one.cost < 0);
            let share = one.cost.div_euclid((one.consumes.len() + tested.unwrap_or(0)).max(1) as i32);
            one.consumes.iter().for_each(|&term| hopes[term as usize] = hopes[term as usize].min(share));
            for &fact in one.guards.iter().flat_map(|guard| &guard.present) {
                as_condition[fact as usize] = as_condition[fact as usize].min(share);
            }
        }
        hopes.iter_mut().zip(as_condition).for_each(|(hope, bonus)| *hope += bonus);
        hopes
    }

    fn candidate(&self, cost: i32, derivation: &[&Fact]) -> Candidate {
        const ABSENT: u32 = u32::MAX;
        let facts = &self.facts;
        // Each present term's number in the reading.
        let mut numbers: SmallVec<[u32; 128]> = smallvec![ABSENT; facts.count()];
        derivation.iter().for_each(|&&fact| numbers[fact as usize] = 0);
        let mut present: SmallVec<[&Term; 64]> = SmallVec::new();
        let mut bindings: SmallVec<[(u32, &Value); 32]> = SmallVec::new();
        for (fact, number) in (0..).zip(&mut numbers).filter(|(_, number)| **number != ABSENT) {
            if facts.is_term(fact) {
                *number = present.len() as u32;
                present.push(facts.term(fact));
            } else {
                bindings.push(facts.equation(fact));
            }
        }
        let value = |arg: &Arg| arg.value(&bindings);
        let has = |fact: Fact| numbers[fact as usize] != ABSENT;
        let mut offers = Vec::with_capacity(present.len() + 8);
        for group in self.matches.chunk_by(|one, other| one.consumes == other.consumes) {
            if !group[0].consumes.iter().all(|&term| has(term)) {
                continue;
            }
            let holds = |one: &&Match| one.guards.is_empty() || one.guards.iter().any(|guard| guard.holds(has));
            let mut rivals: SmallVec<[&Match; 8]> = group.iter().filter(holds).collect();
            if rivals.len() > 1 {
                rivals.retain(|one| !one.passes());
            }
            offers.extend(rivals.iter().zip(cost::ladder(&rivals)).map(|(one, cost)| Offer {
                consumes: one.consumes.iter().map(|&term| numbers[term as usize] as usize).collect(),
                produces: self.produce(one, value),
                cost,
                rule: one.rule.map(|rule| rule.id),
            }));
        }
        Candidate::new(cost, present.iter().map(|term| term.map(value)).collect(), offers)
    }
}

impl Search for Readings<'_> {
    fn next_hope(&mut self) -> Option<i32> {
        self.derivations.next_cost()
    }

    fn next_candidate(&mut self) -> Option<Candidate> {
        let (hope, derivation) = self.derivations.next()?;
        let cost = derivation.iter().fold(hope, |cost, &&fact| cost.saturating_sub(self.hopes[fact as usize]));
        Some(self.chart.candidate(cost, &derivation))
    }
}

impl<S> Ranked<S> {
    pub fn new(search: S, lookahead: usize) -> Self {
        Self { search, lookahead, waiting: Vec::new(), seen: FxHashSet::default() }
    }
}

impl<S: Search> Iterator for Ranked<S> {
    type Item = Candidate;

    fn next(&mut self) -> Option<Candidate> {
        let mut twins = 0;
        while self.waiting.len() < self.lookahead && twins < MOST_TWINS {
            let best = self.waiting.iter().map(|candidate| candidate.bound).min();
            if best.is_some_and(|best| self.search.next_hope().is_none_or(|hope| hope >= best)) {
                break;
            }
            match self.search.next_candidate() {
                Some(candidate) if self.seen.insert(fingerprint(&candidate)) => self.waiting.push(candidate),
                Some(_) => twins += 1,
                None => break,
            }
        }
        let best = (0..self.waiting.len()).min_by_key(|&at| self.waiting[at].bound)?;
        Some(self.waiting.remove(best))
    }
}

impl Candidate {
    pub(super) fn new(cost: i32, terms: Vec<Term<Value>>, offers: Vec<Offer>) -> Self {
        // Each term takes the smallest share of any offer's cost, in sixtieths so that little is lost to rounding.
        let mut shares: SmallVec<[i64; 64]> = smallvec![i64::from(i32::MAX); terms.len()];
        let mut optional = 0;
        for offer in &offers {
            let share = (60 * i64::from(offer.cost)).div_euclid(offer.consumes.len().max(1) as i64);
            offer.consumes.iter().for_each(|&term| shares[term] = shares[term].min(share));
            optional += if offer.consumes.is_empty() { share.min(0) } else { 0 };
        }
        let bound = i64::from(cost) + (shares.iter().sum::<i64>() + optional + 59).div_euclid(60);
        Self { cost, bound: bound.clamp(i32::MIN.into(), i32::MAX.into()) as i32, terms, offers }
    }
}

/// The same for readings with the same terms, in whatever order.
fn fingerprint(candidate: &Candidate) -> u64 {
    let hash = |term: &Term<Value>| {
        let mut hasher = FxHasher::default();
        (&term.name, &term.args, term.note.piece, term.note.foreign).hash(&mut hasher);
        // Squaring keeps the sums for different readings apart, as the hash itself is nearly linear.
        let hash = u128::from(hasher.finish()).pow(2);
        hash as u64 ^ (hash >> 64) as u64
    };
    candidate.terms.iter().map(hash).fold(candidate.offers.len() as u64, u64::wrapping_add)
}
