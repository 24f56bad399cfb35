//! One reading, in a form that can be compared with its rivals.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Symbol;
use crate::bag::{self, Arg, Bag, GroundTerm, Leaf, Value};
use crate::language::Language;
use crate::transfer::{Slot, Vocabulary};

/// The sort that `grammars/common` gives to the shared terms for pronouns.
const PRONOUN: &str = "pronoun";
/// What a term is worth, beside the costs of a bag, for being like or unlike that of another reading.
const DIFFERENCE: i32 = 10;

/// A term with the position of a word in place of each index, since two readings may number one word differently.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outline {
    pub position: u16,
    pub name: Symbol,
    pub args: SmallVec<[Value; 4]>,
}

/// The position of the word that each index belongs to.
pub(super) struct Owners(FxHashMap<u32, u16>);

impl Owners {
    pub fn new(language: &Language, terms: &[GroundTerm]) -> Self {
        Self(terms.iter().filter_map(|term| Some((own_index(language, term)?, term.note.position))).collect())
    }

    pub fn position(&self, index: &Value) -> Option<u16> {
        self.0.get(&index.index()?).copied()
    }

    pub fn outline(&self, term: &GroundTerm) -> Outline {
        let args = term.map(|arg| self.position(arg).map_or_else(|| arg.clone(), |at| Value::Index(at.into()))).args;
        let position = term.args.first().and_then(|own| self.position(own)).unwrap_or(term.note.position);
        Outline { position, name: term.name.clone(), args }
    }

    pub fn outlines(&self, terms: &[GroundTerm]) -> BTreeSet<Outline> {
        terms.iter().map(|term| self.outline(term)).collect()
    }
}

/// The index that a stem, pronoun or link brings in.
pub(super) fn own_index(language: &Language, term: &GroundTerm) -> Option<u32> {
    let is_owner = language.shape(&term.name).is_none_or(|shape| shape.first() == Some(&Slot::New));
    term.args.first()?.index().filter(|_| is_owner)
}

pub(super) fn owner<'t>(language: &Language, terms: &'t [GroundTerm], index: &Value) -> Option<&'t GroundTerm> {
    let index = index.index()?;
    terms.iter().find(|term| own_index(language, term) == Some(index))
}

pub(super) fn is_pronoun(language: &Language, term: &GroundTerm) -> bool {
    language.shape(&term.name).is_some() && language.is_a(&term.name, PRONOUN)
}

pub(super) fn is_coordinator(language: &Language, term: &GroundTerm) -> bool {
    language.grammar.list("coordinators").any(|name| term.name == name)
}

/// The value of a term such as `num(X, pl)`.
pub(super) fn value(term: &GroundTerm) -> Option<&str> {
    match &term.args[..] {
        [Value::Index(_), value @ Value::Atom(atom)] if *value != Value::NONE => Some(atom),
        _ => None,
    }
}

/// The cheapest reading among those that differ least from a model, so that an answer changes one thing at a time.
/// It comes with its cost. The bag has no variables.
pub(super) fn nearest(bag: &Bag, model: &[GroundTerm]) -> Option<(i32, Vec<GroundTerm>)> {
    let distance = |leaf: &Leaf| match leaf {
        Leaf::Term(term) if !model.is_empty() => {
            let args = || term.args.iter().map(|arg| arg.value(&[]));
            let is_shared = model.iter().any(|own| own.name == term.name && own.args.iter().cloned().eq(args()));
            if is_shared { -DIFFERENCE } else { DIFFERENCE }
        }
        _ => 0,
    };
    let (cost, leaves) = bag.best_first_by(distance).next()?;
    Some((leaves.iter().fold(cost, |cost, leaf| cost.saturating_sub(distance(leaf))), bag::ground(&leaves)))
}

pub(super) fn packed(readings: &[Vec<GroundTerm>]) -> Bag {
    let mut bag = Bag::default();
    let add = |reading: &Vec<GroundTerm>| {
        let terms: Vec<_> = reading.iter().map(|term| bag.term(term.map(|it| Arg::Value(it.clone())))).collect();
        bag.and(terms)
    };
    let alternatives: Vec<_> = readings.iter().map(add).collect();
    let root = bag.or(alternatives);
    bag.set_root(root);
    bag
}

/// A bag of one reading.
pub(super) fn costing(cost: i32, reading: &[GroundTerm]) -> Bag {
    let mut bag = packed(&[reading.to_vec()]);
    let parts = [bag.root(), bag.cost(cost)];
    let root = bag.and(parts);
    bag.set_root(root);
    bag
}

pub(super) fn written(term: &GroundTerm) -> String {
    let argument = |value: &Value| match value {
        Value::Index(index) => index.to_string(),
        Value::Atom(atom) => atom.to_string(),
    };
    format!("{}({})", term.name, term.args.iter().map(argument).collect::<Vec<_>>().join(","))
}
