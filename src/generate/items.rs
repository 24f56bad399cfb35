//! The target terms of a candidate, and the ways in which they cover its source terms.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::causes::Keys;
use super::stems::Anchored;
use crate::Symbol;
use crate::bag::{ENDING, GroundTerm, Value};
use crate::grammar::Grammar;
use crate::sign::word_value;
use crate::transfer::{Candidate, Slot};

/// An index of the bag, numbered from 2.
pub(super) type Index = u8;
pub(super) const FREE: Index = 0;
pub(super) const NONE: Index = 1;
/// An argument that is some other atom.
pub(super) const ATOM: Index = u8::MAX;
pub(super) type IndexSet = u128;

/// An offer is tried with and without each of this many of its optional terms.
const MAX_OPTIONAL: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Items<'a> {
    pub items: Vec<Item<'a>>,
    pub ways: Vec<Way>,
    /// The candidate's number for each source term here. An offer that consumes nothing gets a term of its own.
    pub sources: Vec<Option<usize>>,
    /// Whether each source term says something that must not be lost.
    pub weighty: Vec<bool>,
    /// Whether some sign or rule takes each item.
    pub is_usable: Vec<bool>,
    pub ending: Option<Symbol>,
    pub index_count: usize,
    pub keys: Keys,
}

#[derive(Debug)]
pub(super) struct Item<'a> {
    pub term: &'a GroundTerm,
    /// A hash of the name.
    pub key: u64,
    pub stems: Option<Arc<Anchored>>,
    pub indices: SmallVec<[Index; 8]>,
    pub shows: IndexSet,
    pub way: usize,
}

/// An offer, less the optional terms that it leaves out. One with no items is a deletion.
#[derive(Debug)]
pub(super) struct Way {
    pub offer: Option<usize>,
    pub sources: SmallVec<[usize; 4]>,
    pub items: Range<usize>,
    pub cost: i32,
    /// The grammar has a use for each of its items.
    pub live: bool,
    /// It leaves nothing out.
    pub whole: bool,
}

impl<'a> Items<'a> {
    /// The offers that consume nothing but `terms`, which ascend. `None` if they have too many indices.
    pub fn new(candidate: &'a Candidate, terms: &[usize], grammar: &Grammar) -> Option<Self> {
        let sources = terms.iter().map(|&term| Some(term)).collect();
        let weighty = terms.iter().map(|&term| is_weighty(&candidate.terms[term], grammar)).collect();
        let (mut items, mut indices) = (
            Self {
                sources,
                weighty,
                items: Vec::with_capacity(candidate.offers.len()),
                ways: Vec::with_capacity(candidate.offers.len()),
                ..Self::default()
            },
            Vec::new(),
        );
        for (number, offer) in candidate.offers.iter().enumerate() {
            let sources = offer.consumes.iter().map(|term| terms.binary_search(term).ok());
            let Some(mut sources) = sources.collect::<Option<SmallVec<[usize; 4]>>>() else { continue };
            if sources.is_empty() {
                if terms.len() < candidate.terms.len() {
                    continue;
                }
                sources.push(items.sources.len());
                items.sources.push(None);
                items.weighty.push(false);
                items.ways.push(Way {
                    offer: None,
                    sources: sources.clone(),
                    items: 0..0,
                    cost: 0,
                    live: true,
                    whole: true,
                });
            }
            let optional = offer
                .produces
                .iter()
                .enumerate()
                .filter_map(|(at, term)| Some((at, *grammar.optional.get(&term.name)?)));
            let optional: SmallVec<[(usize, i32); MAX_OPTIONAL]> = optional.take(MAX_OPTIONAL).collect();
            for choice in 0..1usize << optional.len() {
                let left_out =
                    || optional.iter().enumerate().filter(move |(bit, _)| choice >> bit & 1 == 1).map(|(_, it)| it);
                let start = items.items.len();
                for (at, term) in offer.produces.iter().enumerate() {
                    match term.args.first() {
                        Some(Value::Atom(mark)) if term.name == ENDING => {
                            _ = items.ending.get_or_insert_with(|| mark.clone())
                        }
                        _ if left_out().any(|&(other, _)| other == at) => {}
                        _ => items.items.push(Item::new(term, items.ways.len(), &mut indices)?),
                    }
                }
                let cost = offer.cost.saturating_add(left_out().map(|&(_, cost)| cost).sum()).clamp(-100_000, 100_000);
                let range = start..items.items.len();
                items.ways.push(Way {
                    offer: Some(number),
                    sources: sources.clone(),
                    items: range,
                    cost,
                    live: true,
                    whole: choice == 0,
                });
            }
        }
        items.index_count = indices.len() + 2;
        Some(items)
    }

    /// A bit for each source term, and one for each item of a way that has several.
    pub fn bits(&self) -> usize {
        self.sources.len() + self.live_ways().map(|way| way.items.len()).filter(|&count| count > 1).sum::<usize>()
    }

    pub fn live_ways(&self) -> impl Iterator<Item = &Way> + Clone {
        self.ways.iter().filter(|way| way.live)
    }

    /// Whether two items can be in one wording.
    pub fn coexist(&self, one: usize, other: usize) -> bool {
        let (mine, theirs) = (self.items[one].way, self.items[other].way);
        one != other
            && (mine == theirs || self.ways[mine].sources.iter().all(|it| !self.ways[theirs].sources.contains(it)))
    }

    /// Whether the bag has this item's term however it is covered.
    pub fn is_certain(&self, item: &Item<'_>) -> bool {
        let source = self.ways[item.way].sources[0];
        let mut rivals = self.ways.iter().filter(|way| way.whole && way.sources.contains(&source));
        rivals.all(|way| {
            self.items[way.items.clone()]
                .iter()
                .any(|it| it.term.name == item.term.name && it.term.args == item.term.args)
        })
    }
}

impl<'a> Item<'a> {
    fn new(term: &'a GroundTerm, way: usize, known: &mut Vec<u32>) -> Option<Self> {
        let mut item = Self { term, key: word_value(&term.name), stems: None, indices: SmallVec::new(), shows: 0, way };
        for argument in &term.args {
            item.indices.push(match *argument {
                Value::Index(index) => {
                    let at = known.iter().position(|&it| it == index).unwrap_or_else(|| {
                        known.push(index);
                        known.len() - 1
                    });
                    item.shows |= IndexSet::checked_shl(1, at as u32 + 2)?;
                    at as Index + 2
                }
                _ if *argument == Value::NONE => NONE,
                _ => ATOM,
            });
        }
        Some(item)
    }
}

/// Stems, pronouns, names and negation are weighty. Number, tense and the like are not.
pub(super) fn is_weighty(term: &GroundTerm, grammar: &Grammar) -> bool {
    match grammar.signature.terms.get(&term.name) {
        Some(shared) => shared.arguments.len() == 1 || shared.arguments.first() == Some(&Slot::New),
        None => term.name != ENDING,
    }
}
