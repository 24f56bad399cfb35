//! A quick test of whether a bag may hold what a sign or rule asks for.

use super::items::{Item, Items};
use crate::bag::Value;
use crate::grammar::{Argument, Pattern, Schema};
use crate::sign::word_value;

const WORDS: usize = 8;

/// A Bloom filter of terms' names, alone and with their last atoms, and of the tests of kind that they pass.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys([u64; WORDS]);

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Causes {
    all: Keys,
    any: Keys,
}

impl Keys {
    /// The items must have their stems.
    pub fn of_bag(items: &Items<'_>) -> Self {
        // One key is always there, for the schemas that ask for nothing.
        let mut keys: Self = items.items.iter().flat_map(Item::keys).chain([0]).collect();
        for stems in items.items.iter().filter_map(|item| item.stems.as_ref()) {
            (0..WORDS).for_each(|word| keys.0[word] |= stems.keys.0[word]);
        }
        keys
    }

    #[inline]
    pub fn may_have(&self, key: u64) -> bool {
        let (word, bit) = place(key);
        self.0[word] & bit != 0
    }
}

impl FromIterator<u64> for Keys {
    fn from_iter<I: IntoIterator<Item = u64>>(keys: I) -> Self {
        let mut all = Self::default();
        keys.into_iter().map(place).for_each(|(word, bit)| all.0[word] |= bit);
        all
    }
}

#[inline]
fn place(key: u64) -> (usize, u64) {
    ((key >> 14) as usize % WORDS, 1 << ((key >> 8) % 64))
}

impl Causes {
    pub fn new(schema: &Schema) -> Self {
        let has_key = |pattern: &Pattern| pattern.name.is_some() || pattern.kinds.is_some();
        let guards = || schema.guards.iter().filter(|it| !it.negated && it.alternatives.iter().all(has_key));
        let certain = guards().filter(|guard| guard.alternatives.len() == 1).flat_map(|guard| &guard.alternatives);
        let any = guards().find(|guard| guard.alternatives.len() > 1).map(|guard| guard.alternatives.iter());
        Self {
            all: schema.terms.iter().filter(|term| has_key(term)).chain(certain).map(key).collect(),
            any: any.map_or(Keys([u64::MAX; WORDS]), |patterns| patterns.map(key).collect()),
        }
    }

    #[inline]
    pub fn may_be_in(&self, bag: &Keys) -> bool {
        (0..WORDS).fold(0, |missing, word| missing | self.all.0[word] & !bag.0[word]) == 0
            && (0..WORDS).fold(0, |found, word| found | self.any.0[word] & bag.0[word]) != 0
    }
}

impl Items<'_> {
    /// False only if no item has the name or kind of a pattern.
    #[inline]
    pub fn may_have(&self, pattern: &Pattern) -> bool {
        pattern.key == 0 || self.keys.may_have(pattern.key)
    }
}

impl Item<'_> {
    pub fn keys(&self) -> impl Iterator<Item = u64> {
        let exact = match self.term.args.last() {
            Some(Value::Atom(atom)) => Some(with_atom(self.key, atom)),
            _ => None,
        };
        exact.into_iter().chain([self.key])
    }
}

/// One of the keys of every item that matches a pattern.
pub(super) fn key(pattern: &Pattern) -> u64 {
    match pattern.arguments.last().filter(|_| pattern.kinds.is_none()) {
        Some(Argument::Atom(atom)) => with_atom(pattern.key, atom),
        _ => pattern.key,
    }
}

fn with_atom(name: u64, atom: &str) -> u64 {
    name.rotate_left(7) ^ word_value(atom)
}
