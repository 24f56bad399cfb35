//! An entry compiled for one direction.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::RuleId;
use crate::Symbol;
use crate::bag::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub id: RuleId,
    pub cost: i32,
    pub domains: Box<[String]>,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Body {
    /// One predicate becomes another, with all its arguments.
    Rename(Symbol, Symbol),
    General(Box<General>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct General {
    /// The terms to consume, then the conditions, in the order of matching.
    pub patterns: Vec<Pattern>,
    pub consumed: usize,
    pub negations: Vec<Vec<Pattern>>,
    pub outputs: Vec<Output>,
    pub variables: usize,
    /// Variables to replace by each of their values in turn, since two matches are one when their outputs agree.
    pub grounded: Vec<usize>,
    pub fresh: u32,
    /// The first index above those that the outputs write as constants.
    pub free_index: u32,
    /// The bits of the names and atoms that a bag must have.
    pub needs: u128,
    /// How many of the consumed terms are stems.
    pub stems: usize,
    /// A condition names a stem, which is evidence for the reading that has both.
    pub is_collocation: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub head: Head,
    pub arguments: Vec<Test>,
    /// More arguments may follow.
    pub is_open: bool,
}

/// Accepts a term with one of these names, or under one of these sorts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub names: SmallVec<[Name; 1]>,
    pub sorts: Vec<Symbol>,
    /// A Bloom filter of the names.
    pub bits: u128,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Name {
    pub hash: u64,
    pub text: Symbol,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Any,
    Variable(usize),
    OneOf(Vec<Value>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Output {
    pub name: Symbol,
    pub arguments: Vec<Filler>,
    /// The pattern whose further arguments follow.
    pub rest: Option<usize>,
    /// The pattern whose term lends its note.
    pub note: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Filler {
    Variable(usize),
    Value(Value),
    Fresh(u32),
}

impl Rule {
    pub fn general(&self) -> Option<&General> {
        match &self.body {
            Body::Rename(..) => None,
            Body::General(general) => Some(general),
        }
    }

    pub fn conditions(&self) -> usize {
        self.general().map_or(0, |general| general.patterns.len() - general.consumed + general.negations.len())
    }
}

impl Pattern {
    /// The filter's bits for each atom that a term must have. `none` is left out, since an unbound variable is that.
    pub fn atom_bits(&self) -> u128 {
        let atoms = self.arguments.iter().filter_map(|test| match test {
            Test::OneOf(values) if values.len() == 1 && values[0] != Value::NONE => Some(&values[0]),
            _ => None,
        });
        atoms.fold(0, |bits, value| bits | Name::value_bits(value))
    }
}

impl Head {
    pub fn new(names: SmallVec<[Name; 1]>, sorts: Vec<Symbol>) -> Self {
        Self { bits: names.iter().fold(0, |bits, name| bits | Name::bits(name.hash)), names, sorts }
    }

    pub fn only_name(&self) -> Option<&Name> {
        self.names.first().filter(|_| self.names.len() == 1 && self.sorts.is_empty())
    }
}

impl Name {
    pub fn new(text: Symbol) -> Self {
        Self { hash: Self::hash(&text), text }
    }

    pub fn hash(text: &str) -> u64 {
        FxBuildHasher.hash_one(text)
    }

    pub fn value_bits(value: &Value) -> u128 {
        match value {
            Value::Atom(atom) => Self::bits(Self::hash(atom).rotate_left(32)),
            Value::Index(_) => 0,
        }
    }

    /// A name's bits in a Bloom filter.
    pub fn bits(hash: u64) -> u128 {
        1 << (hash & 127) | 1 << (hash >> 7 & 127)
    }
}
