//! Packed bags: and/or graphs whose leaves are terms and equations.

mod best;
mod forest;
pub(crate) mod graph;
mod notation;
mod packed;

use smallvec::SmallVec;

pub(crate) use best::BestFirst;
pub(crate) use forest::{Cheapest, Forest, Node, NodeId, Semiring};
#[cfg(any(test, fuzzing))]
pub(crate) use notation::read;
pub(crate) use notation::{MOST_LISTED, View, read_all};
pub(crate) use packed::{Group, Packed, Part};

use crate::Symbol;

/// The terms that the engine adds: a sentence's final mark, and a token that is copied as it is.
pub(crate) const ENDING: &str = "ending";
pub(crate) const LITERAL: &str = "literal";

/// Each derivation binds every variable of its terms exactly once, and is then one reading.
pub(crate) type Bag = Forest<Leaf>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Leaf {
    Term(Term),
    Equation { variable: u32, value: Value },
}

/// A predicate with its arguments, which may still be variables.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term<A = Arg> {
    pub name: Symbol,
    pub args: SmallVec<[A; 4]>,
    pub note: Note,
}

/// A term of one reading.
pub(crate) type GroundTerm = Term<Value>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Arg {
    Variable(u32),
    Value(Value),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Index(u32),
    Atom(Symbol),
}

impl<A> Term<A> {
    pub fn map<B>(&self, convert: impl FnMut(&A) -> B) -> Term<B> {
        Term { name: self.name.clone(), args: self.args.iter().map(convert).collect(), note: self.note.clone() }
    }
}

impl Arg {
    /// Its value under equations sorted by variable.
    pub fn value(&self, bindings: &[(u32, &Value)]) -> Value {
        match self {
            Self::Value(value) => value.clone(),
            Self::Variable(variable) => {
                let found = bindings.binary_search_by_key(variable, |&(bound, _)| bound);
                found.map_or(Value::NONE, |at| bindings[at].1.clone())
            }
        }
    }
}

impl Value {
    /// What fills an argument that is not expressed.
    pub const NONE: Self = Self::Atom(Symbol::new_inline("none"));

    pub fn index(&self) -> Option<u32> {
        match self {
            Self::Index(index) => Some(*index),
            Self::Atom(_) => None,
        }
    }
}

/// What travels with a term, and matching ignores.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Note {
    /// The source token.
    pub position: u16,
    pub spelling: Option<Symbol>,
    /// The stem is unknown or has no translation, so it is spelled as it came.
    pub foreign: bool,
    /// The fragment of a partial parse.
    pub piece: u16,
}

impl Bag {
    pub fn term(&mut self, term: Term) -> NodeId {
        self.leaf(Leaf::Term(term))
    }

    pub fn equation(&mut self, variable: u32, value: Value) -> NodeId {
        self.leaf(Leaf::Equation { variable, value })
    }
}

/// The terms of one derivation with their variables replaced. A variable with no equation becomes `none`.
pub(crate) fn ground(leaves: &[&Leaf]) -> Vec<GroundTerm> {
    let mut bindings: SmallVec<[(u32, &Value); 32]> = SmallVec::new();
    let mut terms: SmallVec<[&Term; 32]> = SmallVec::new();
    for leaf in leaves {
        match leaf {
            Leaf::Term(term) => terms.push(term),
            Leaf::Equation { variable, value } => bindings.push((*variable, value)),
        }
    }
    bindings.sort_unstable_by_key(|&(variable, _)| variable);
    terms.into_iter().map(|term| term.map(|arg| arg.value(&bindings))).collect()
}

/// What a bare constant stands for. Indices stay below 2³¹, which leaves room for fresh ones.
pub(crate) fn constant(text: &str) -> Value {
    match text.parse::<i32>().ok().and_then(|number| u32::try_from(number).ok()) {
        Some(index) => Value::Index(index),
        None => Value::Atom(text.into()),
    }
}
