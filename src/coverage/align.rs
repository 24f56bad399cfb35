//! Gives the indices of a target bag ("ours") and of its wording's parse ("theirs") the same names.
//!
//! Each index has an owner, the stem or pronoun whose first argument it is. Two indices are the same when their
//! owners are the same word and came from the same place in the source.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fate, Key, Parsed, is_rider};
use crate::Symbol;
use crate::bag::{Bag, ENDING, GroundTerm, Leaf, NodeId, Term, Value};
use crate::transfer::Slot;

/// The name of every unknown word, since two grammars need not guess the same lemma.
const UNKNOWN: Symbol = Symbol::new_inline("?");

pub(super) struct Alignment<'a> {
    wording: &'a Parsed<'a>,
    /// The common name of each aligned index, ours and theirs.
    names: [FxHashMap<u32, u32>; 2],
    /// All that the wording may say, and the indices of which it says each optional term.
    said: FxHashSet<Key>,
    topics: FxHashSet<(Symbol, Option<Value>)>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Owner {
    position: u16,
    index: u32,
    /// Its name, and any words among its arguments.
    word: (Symbol, Vec<Value>),
    source: Option<u16>,
}

/// Drops the derivations with a predicate that the wording lacks, so that they need not be grounded.
pub(super) fn plausible(target: &Bag, theirs: &[GroundTerm], wording: &Parsed) -> Bag {
    let chosen = wording.made_from.iter().map(|term| wording.name(term, 0));
    let names: FxHashSet<_> = theirs.iter().map(|term| wording.name(term, 1)).chain(chosen).collect();
    let is_plausible =
        |term: &Term| is_rider(term) || wording.is_optional(term) || names.contains(&wording.name(term, 0));
    let mut bag = Bag::default();
    let root = target.copy_into(&mut bag, |bag, leaf| match leaf {
        Leaf::Term(term) if !is_plausible(term) => NodeId::FALSE,
        _ => bag.leaf(leaf.clone()),
    });
    bag.set_root(root);
    bag.compact()
}

impl<'a> Alignment<'a> {
    pub fn new(ours: &[GroundTerm], theirs: &[GroundTerm], wording: &'a Parsed<'a>) -> Self {
        let mut alignment =
            Self { wording, names: Default::default(), said: FxHashSet::default(), topics: FxHashSet::default() };
        let their_owners = wording.owners(theirs.iter(), 1);
        // The covering that was worded pairs off one to one. Other readings' indices then join these pairs.
        let chosen = wording.owners(wording.made_from.iter().copied(), 0);
        let all = wording.owners(ours.iter().filter(|term| !is_rider(term)), 0);
        for (owners, most_named) in [(&chosen, 0), (&all, 1)] {
            for needs_same_source in [true, false] {
                for (one, other) in owners.iter().flat_map(|one| their_owners.iter().map(move |other| (one, other))) {
                    if one.word == other.word && (one.source == other.source || !needs_same_source) {
                        alignment.join([one.index, other.index], most_named);
                    }
                }
            }
        }
        for key in theirs.iter().map(|term| alignment.key(term, 1)).collect::<Vec<_>>() {
            alignment.topics.insert((key.0.clone(), key.1.first().cloned()));
            alignment.said.insert(key);
        }
        let chosen: Vec<_> = wording.made_from.iter().map(|term| alignment.key(term, 0)).collect();
        alignment.said.extend(chosen);
        alignment
    }

    /// Gives two indices one name, unless more than `most_named` of them have one already.
    fn join(&mut self, indices: [u32; 2], most_named: usize) {
        let named = [0, 1].map(|side| self.names[side].get(&indices[side]).copied());
        if named.iter().flatten().count() <= most_named {
            let name = named[0].or(named[1]).unwrap_or(self.names[0].len() as u32);
            self.names.iter_mut().zip(indices).for_each(|(names, index)| _ = names.insert(index, name));
        }
    }

    pub fn theirs(&self, term: &GroundTerm) -> Fate {
        if self.wording.is_optional(term) { Fate::Ignored } else { Fate::Fact(self.key(term, 1)) }
    }

    /// An optional term may go unsaid, but must not be contradicted.
    pub fn ours(&self, term: &GroundTerm) -> Fate {
        let key = self.key(term, 0);
        match (self.wording.is_optional(term), self.said.contains(&key)) {
            (false, true) => Fate::Fact(key),
            (true, true) => Fate::Ignored,
            (true, false) if !self.topics.contains(&(key.0, key.1.first().cloned())) => Fate::Ignored,
            _ => Fate::Impossible,
        }
    }

    fn key(&self, term: &GroundTerm, side: usize) -> Key {
        let unaligned = |index: u32| Value::Atom(smol_str::format_smolstr!("{side}:{index}"));
        let mut key = term.map(|arg| match arg {
            Value::Index(index) => {
                self.names[side].get(index).map_or_else(|| unaligned(*index), |&name| Value::Index(name))
            }
            atom => atom.clone(),
        });
        // A link such as `poss` has no word to be aligned by, and is known well enough by what it links.
        if matches!(self.wording.language.shape(&term.name), Some([Slot::New, Slot::Index, Slot::Index])) {
            key.args.truncate(3);
            key.args.iter_mut().take(1).for_each(|own| *own = Value::NONE);
        }
        (self.wording.name(term, side), key.args)
    }
}

impl Parsed<'_> {
    fn is_optional<A>(&self, term: &Term<A>) -> bool {
        term.name == ENDING || self.optional.contains(&&term.name)
    }

    fn name<A>(&self, term: &Term<A>, side: usize) -> Symbol {
        let was_unknown = side == 1 && self.tokens.get(usize::from(term.note.position)).is_some_and(|token| token.1);
        let is_unknown = (term.note.foreign || was_unknown) && self.language.shape(&term.name).is_none();
        if is_unknown { UNKNOWN } else { term.name.clone() }
    }

    fn owners<'t>(&self, terms: impl Iterator<Item = &'t GroundTerm>, side: usize) -> Vec<Owner> {
        let owner = |term: &GroundTerm| {
            let (position, shape) = (term.note.position, self.language.shape(&term.name));
            let index =
                term.args.first()?.index().filter(|_| shape.is_none_or(|shape| shape.first() == Some(&Slot::New)))?;
            let words = term.args.iter().zip(shape.unwrap_or_default()).filter(|(_, slot)| **slot == Slot::Word);
            let source = if side == 0 { Some(position) } else { self.tokens.get(usize::from(position))?.0 };
            Some(Owner {
                position,
                index,
                word: (self.name(term, side), words.map(|(word, _)| word.clone()).collect()),
                source,
            })
        };
        let mut owners: Vec<_> = terms.filter_map(owner).collect();
        owners.sort_unstable();
        owners.dedup();
        owners
    }
}
