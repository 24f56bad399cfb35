//! A compiled sign or rule.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Attributes, Guard, Needs, SortSet, Test};
use crate::Symbol;
use crate::diagnostic::Place;
use crate::sign::{Category, FeatureId, Features, Loaded, Store};

/// A statement with a feature in a term becomes one schema for each value.
#[derive(Debug)]
pub(crate) struct Schema {
    pub name: Symbol,
    pub place: Place,
    pub job: Job,
    /// A sign's category, or a rule's daughters and then its result. Leaves that only terms use come last.
    pub shape: Category,
    /// The variable that each of the word's features fills.
    pub links: Vec<(FeatureId, u32)>,
    pub tests: Vec<Test>,
    pub terms: Vec<Pattern>,
    /// The term by which the generator finds it: the rarest kind that it has.
    pub anchor: Option<usize>,
    /// The indices that this schema makes, with what its terms say that they may be.
    pub fresh: Vec<(u8, SortSet)>,
    pub wants: Vec<(u8, SortSet)>,
    pub guards: Vec<Guard>,
    pub needs: Needs,
    pub attributes: Arc<Attributes>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SchemaId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Job {
    Sign,
    Unary,
    /// A composition, or a raising together with the application that follows it.
    Binary,
    Root,
    Fragment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Parse,
    Generate,
}

/// A term of a schema.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// `None` stands for the word's own predicate.
    pub name: Option<Symbol>,
    /// A hash of the name, or of the kinds.
    pub key: u64,
    /// In a guard, the sorts and classes that stand in place of a name.
    pub kinds: Option<Test>,
    pub arguments: SmallVec<[Argument; 4]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    /// By its number among the schema's indices. A sign's category shows the first of these, in order.
    Index(u8),
    Atom(Symbol),
    Lemma,
    /// In a guard: any of these atoms, or anything if there are none.
    Any(Vec<Symbol>),
}

impl Schema {
    /// Loads a sign for a word with these features, if they fit it.
    pub fn load(&self, store: &mut Store, features: &Features) -> Option<Loaded> {
        let loaded = store.load(&self.shape);
        let fits = |&(feature, variable): &(FeatureId, u32)| {
            features.get(feature).is_none_or(|value| store.narrow(loaded.variable + variable, feature.tag(), value))
        };
        self.links.iter().all(fits).then_some(loaded)
    }

    /// Whether these features may fit. It ignores sharing.
    pub fn allows(&self, features: &Features) -> bool {
        self.links.iter().all(|&(feature, variable)| features.allows(feature, self.shape.values[variable as usize]))
    }

    /// Whether a rule only joins categories, whatever the sentence.
    pub fn is_plain(&self, mode: Mode) -> bool {
        self.terms.is_empty()
            && match mode {
                Mode::Parse => self.fresh.is_empty() && self.wants.is_empty() && self.needs == Needs::default(),
                Mode::Generate => {
                    matches!(self.job, Job::Unary | Job::Binary)
                        && self.guards.is_empty()
                        && self.attributes.formal.is_none()
                        && !self.attributes.in_order
                }
            }
    }

    pub fn reads(&self, feature: FeatureId) -> bool {
        self.links.iter().any(|&(linked, _)| linked == feature)
    }

    /// The term with the word's own predicate.
    pub fn stem(&self) -> Option<&Pattern> {
        self.terms.iter().find(|term| term.name.is_none())
    }

    /// Whether a term holds the lemma, as a name's does.
    pub fn quotes_lemma(&self) -> bool {
        self.terms.iter().any(|term| term.arguments.contains(&Argument::Lemma))
    }
}

impl SchemaId {
    pub fn number(self) -> usize {
        self.0 as usize
    }
}

impl Argument {
    pub fn index(&self) -> Option<u8> {
        match self {
            Self::Index(index) => Some(*index),
            _ => None,
        }
    }
}

impl Pattern {
    pub(super) fn commonness(&self) -> u8 {
        match &self.name {
            None => 0,
            Some(name) if name.contains('_') || self.arguments.contains(&Argument::Lemma) => 1,
            Some(_) => 2,
        }
    }
}
