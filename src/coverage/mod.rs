//! How many readings a bag has, and how many of them a wording expresses.
//!
//! The wording is parsed with the target grammar. A source reading is covered when one of its coverings is a
//! reading of that parse. To know which source reading a covering came from, a copy of each source term rides
//! through transfer untouched.

mod align;
mod intersect;
mod sets;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::align::Alignment;
use self::intersect::Intersection;
use self::sets::Sets;
use crate::Symbol;
use crate::bag::{self, Bag, Forest, GroundTerm, Leaf, NodeId, Note, Term, Value, graph};
use crate::budget::{Budget, Limit};
use crate::transfer::{self, Vocabulary};

const STEPS: usize = 60_000_000;
/// Up to this many derivations, listing them is the quickest way to count.
const FEW: usize = 12;
/// Starts the name of a riding copy. No word holds it.
const RIDER: char = '\0';

/// A term without its note.
type Key = (Symbol, SmallVec<[Value; 4]>);

/// The number of distinct readings, or a lower bound and the limit that was hit.
pub(crate) fn readings(bag: &Bag) -> (BigUint, Option<Limit>) {
    let listed = || {
        let keys = |(_, leaves): (i32, Vec<&Leaf>)| bag::ground(&leaves).iter().map(key).collect::<BTreeSet<_>>();
        BigUint::from(bag.best_first().take(FEW).map(keys).collect::<BTreeSet<_>>().len())
    };
    let packed = || {
        let (forest, mut facts) = (transfer::ground(bag)?, Numbering::default());
        let forest = facts.number(&forest, |term| Fate::Fact(key(term)));
        let mut sets = Sets::new(facts.0.len(), Budget::new(STEPS, Limit::Count));
        let root = sets.add(&forest)?;
        sets.count(root)
    };
    if bag.count() <= FEW.into() {
        return (listed(), None);
    }
    packed().map_or_else(|limit| (listed(), Some(limit)), |count| (count, None))
}

/// The bag with a copy beside each term, which no entry consumes or tests.
pub(crate) fn with_riders(source: &Bag) -> Bag {
    let mut bag = Bag::default();
    let root = source.copy_into(&mut bag, |bag, leaf| {
        let own = bag.leaf(leaf.clone());
        let Leaf::Term(term) = leaf else { return own };
        let rider = bag.term(Term {
            name: rider(&term.name),
            args: term.args.clone(),
            note: Note { foreign: true, ..Note::default() },
        });
        bag.and([own, rider])
    });
    bag.set_root(root);
    bag
}

/// A wording, as the target grammar parses it.
pub(crate) struct Parsed<'a> {
    pub bag: &'a Bag,
    /// For each of its tokens, the position of the source token, and whether that was copied as unknown.
    pub tokens: &'a [(Option<u16>, bool)],
    /// The target terms that it was generated from.
    pub made_from: &'a [&'a GroundTerm],
    pub language: &'a dyn Vocabulary,
    /// The terms that either language may leave unexpressed.
    pub optional: &'a [&'a Symbol],
}

/// The source readings that a wording expresses.
pub(crate) struct Covered {
    pub count: BigUint,
    sets: Sets,
    root: NodeId,
    facts: Numbering,
}

impl Covered {
    /// `target` is the transfer of a bag with riders.
    pub fn new(target: &Bag, wording: &Parsed) -> Result<Self, Limit> {
        let theirs = transfer::ground(wording.bag)?;
        let ours = transfer::ground(&align::plausible(target, theirs.leaves(), wording))?;
        let alignment = Alignment::new(ours.leaves(), theirs.leaves(), wording);
        let mut facts = Numbering::default();
        let mut theirs = facts.number(&theirs, |term| alignment.theirs(term));
        let chosen = wording.made_from.iter().filter_map(|term| match alignment.ours(term) {
            Fate::Fact(key) => Some(facts.fact(key)),
            _ => None,
        });
        admit(&mut theirs, &chosen.collect());
        let ours =
            facts.number(&ours, |term| if is_rider(term) { Fate::Fact(key(term)) } else { alignment.ours(term) });

        let mut sets = Sets::new(facts.0.len(), Budget::new(STEPS, Limit::Count));
        let (ours, theirs) = (sets.add(&ours)?, sets.add(&theirs)?);
        let mut riders = sets.graph.empty();
        facts
            .0
            .iter()
            .filter(|((name, _), _)| name.starts_with(RIDER))
            .for_each(|(_, &fact)| graph::insert(&mut riders, fact));
        let root = Intersection::new(&mut sets, riders).of(ours, theirs)?;
        Ok(Self { count: sets.count(root)?, sets, root, facts })
    }

    pub fn contains(&mut self, reading: &[GroundTerm]) -> Result<bool, Limit> {
        let mut bits = self.sets.graph.empty();
        for term in reading {
            let Some(&fact) = self.facts.0.get(&(rider(&term.name), term.args.clone())) else { return Ok(false) };
            graph::insert(&mut bits, fact);
        }
        self.sets.has(self.root, &bits)
    }
}

/// A grammar may generate from terms that it would parse as others, as when a negation and an indefinite become
/// one word. The wording then also has each of its readings with that same exchange undone.
fn admit(parse: &mut Forest<u32>, chosen: &BTreeSet<u32>) {
    let distance = |fact: &u32| if chosen.contains(fact) { -1_000 } else { 1_000 };
    let Some((_, nearest)) = parse.best_first_by(distance).next() else { return };
    let nearest: BTreeSet<u32> = nearest.into_iter().copied().collect();
    if nearest == *chosen {
        return;
    }
    let is_exchanged = |fact: &u32| nearest.contains(fact) && !chosen.contains(fact);
    let kept =
        parse.clone().copy_into(parse, |parse, fact| if is_exchanged(fact) { NodeId::TRUE } else { parse.leaf(*fact) });
    let parts: Vec<_> = chosen.difference(&nearest).map(|&fact| parse.leaf(fact)).chain([kept]).collect();
    let alternatives = [parse.root(), parse.and(parts)];
    let root = parse.or(alternatives);
    parse.set_root(root);
}

/// What a term counts as in a comparison.
enum Fate {
    Fact(Key),
    Ignored,
    /// No set that has it can match.
    Impossible,
}

#[derive(Default)]
struct Numbering(FxHashMap<Key, u32>);

impl Numbering {
    fn fact(&mut self, key: Key) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }

    fn number(&mut self, forest: &Forest<GroundTerm>, fate: impl Fn(&GroundTerm) -> Fate) -> Forest<u32> {
        let mut numbered = Forest::default();
        let root = forest.copy_into(&mut numbered, |numbered, term| match fate(term) {
            Fate::Fact(key) => numbered.leaf(self.fact(key)),
            Fate::Ignored => NodeId::TRUE,
            Fate::Impossible => NodeId::FALSE,
        });
        numbered.set_root(root);
        numbered.compact()
    }
}

fn key(term: &GroundTerm) -> Key {
    (term.name.clone(), term.args.clone())
}

fn rider(name: &str) -> Symbol {
    smol_str::format_smolstr!("{RIDER}{name}")
}

fn is_rider<A>(term: &Term<A>) -> bool {
    term.name.starts_with(RIDER)
}
