//! The declared features, atomic categories, shared terms and roles.

use rustc_hash::FxHashMap;

use super::{SortSet, Sorts};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};
use crate::sign::{FeatureId, NONE, OPEN, Tag, word_value};
use crate::transfer::Slot as TermArgument;

#[derive(Debug, Default)]
pub(crate) struct Signature {
    pub features: Vec<Feature>,
    pub atoms: Vec<Atom>,
    pub terms: FxHashMap<Symbol, SharedTerm>,
    /// The argument that each role names.
    pub roles: FxHashMap<Symbol, usize>,
    value_lists: Vec<Vec<Symbol>>,
    by_name: FxHashMap<Symbol, FeatureId>,
    /// The features that have each value, in order.
    owners: FxHashMap<Symbol, Vec<FeatureId>>,
}

#[derive(Debug)]
pub(crate) struct Feature {
    pub name: Symbol,
    pub kind: Type,
    /// Whether some sign reads it from its word, with `@`.
    pub of_words: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    /// One of a list of values, by the list's number.
    Finite(usize),
    Word,
    Index,
    Category,
}

#[derive(Debug)]
pub(crate) struct Atom {
    pub name: Symbol,
    pub features: Vec<FeatureId>,
}

#[derive(Debug)]
pub(crate) struct SharedTerm {
    pub arguments: Vec<TermArgument>,
    pub sorts: SortSet,
}

fn declared_twice(what: &str, name: &Tree<'_>) -> Diagnostic {
    name.error(format!("the {what} `{}` is declared twice", name.text)).hint("remove or rename one of them")
}

impl Signature {
    pub(super) fn declare_feature(&mut self, statement: &Tree<'_>) -> Result<(), Diagnostic> {
        let values: Vec<Symbol> = statement.list(Rule::names, 1).iter().map(|value| value.text.into()).collect();
        let kind = match values.as_slice() {
            [only] if only == "word" => Type::Word,
            [only] if only == "index" => Type::Index,
            [only] if only == "category" => Type::Category,
            _ if values.len() > 64 => return Err(statement.error("too many values").hint("a feature has at most 64")),
            _ => Type::Finite(self.value_lists.iter().position(|list| *list == values).unwrap_or_else(|| {
                self.value_lists.push(values);
                self.value_lists.len() - 1
            })),
        };
        for name in statement.list(Rule::names, 0) {
            if self.features.len() == FeatureId::MAX {
                return Err(name.error("too many features").hint(format!("a language has at most {}", FeatureId::MAX)));
            }
            if self.by_name.contains_key(name.text) {
                return Err(declared_twice("feature", name));
            }
            let id = FeatureId::new(self.features.len(), kind == Type::Word);
            self.by_name.insert(name.text.into(), id);
            for value in self.values(kind).to_vec() {
                self.owners.entry(value).or_default().push(id);
            }
            self.features.push(Feature { name: name.text.into(), kind, of_words: false });
        }
        Ok(())
    }

    pub(super) fn declare_category(&mut self, statement: &Tree<'_>) -> Result<(), Diagnostic> {
        let name = statement.first();
        if self.atoms.iter().any(|atom| atom.name == name.text) {
            return Err(declared_twice("category", name));
        }
        if statement.list(Rule::names, 0).len() > 200 {
            return Err(name.error("too many features").hint("a category has at most 200"));
        }
        // The category is declared even so, or every use of it would be an error too.
        let found = statement.list(Rule::names, 0).iter().map(|feature| self.named(feature));
        let features = found.clone().flatten().collect();
        let error = found.filter_map(Result::err).next();
        self.atoms.push(Atom { name: name.text.into(), features });
        error.map_or(Ok(()), Err)
    }

    pub(super) fn declare_term(&mut self, statement: &Tree<'_>, sorts: &Sorts) -> Result<(), Diagnostic> {
        let argument = |choice: &Tree<'_>| match choice.text {
            "new" => TermArgument::New,
            "index" => TermArgument::Index,
            "word" => TermArgument::Word,
            _ => TermArgument::Values(choice.all(Rule::name).map(|value| value.text.into()).collect()),
        };
        let arguments = statement.all(Rule::choice).map(argument).collect();
        let term = SharedTerm { arguments, sorts: sorts.above(sorts.any_of(statement.list(Rule::names, 0))?) };
        match self.terms.insert(statement.first().text.into(), term) {
            Some(_) => Err(declared_twice("term", statement.first())),
            None => Ok(()),
        }
    }

    /// Notes the features that a statement reads from words.
    pub(super) fn note_word_features(&mut self, tree: &Tree<'_>) {
        if tree.rule == Rule::own
            && let Some(feature) = self.get(tree.first().text)
        {
            self.features[feature.number()].of_words = true;
        }
        tree.children.iter().filter(|child| child.holds(b'@')).for_each(|child| self.note_word_features(child));
    }

    pub fn get(&self, name: &str) -> Option<FeatureId> {
        self.by_name.get(name).copied()
    }

    pub fn named(&self, name: &Tree<'_>) -> Result<FeatureId, Diagnostic> {
        let known = self.features.iter().map(|feature| feature.name.as_str());
        self.get(name.text).ok_or_else(|| name.unknown("feature", known, "declare it with `feature NAME = VALUES.`"))
    }

    pub fn feature(&self, id: FeatureId) -> &Feature {
        &self.features[id.number()]
    }

    pub fn values(&self, kind: Type) -> &[Symbol] {
        match kind {
            Type::Finite(list) => &self.value_lists[list],
            _ => &[],
        }
    }

    /// The names of the values in a mask.
    pub fn value_names(&self, kind: Type, mask: u64) -> impl Iterator<Item = &Symbol> {
        self.values(kind).iter().enumerate().filter(move |(bit, _)| mask >> bit & 1 == 1).map(|(_, value)| value)
    }

    pub fn all_values(&self) -> impl Iterator<Item = &str> {
        self.value_lists.iter().flatten().map(Symbol::as_str)
    }

    pub fn bit(&self, kind: Type, value: &str) -> Option<u64> {
        self.values(kind).iter().position(|own| own == value).map(|bit| 1 << bit)
    }

    /// A leaf of this type about which nothing is known.
    pub fn open(&self, kind: Type) -> (Tag, u64) {
        match kind {
            Type::Finite(list) => (Tag::Finite, u64::MAX >> (64 - self.value_lists[list].len())),
            Type::Word => (Tag::Word, OPEN),
            Type::Index => (Tag::Index, OPEN),
            Type::Category => (Tag::Slot, OPEN),
        }
    }

    /// The value that a choice such as `nom|acc` or `!gen` has in a finite or word type.
    pub fn value(&self, kind: Type, choice: &Tree<'_>) -> Result<u64, Diagnostic> {
        let mut options = choice.children.iter().filter(|child| matches!(child.rule, Rule::name | Rule::option));
        if let Type::Finite(_) = kind {
            let values = || self.values(kind).iter().map(Symbol::as_str);
            let unknown = |option: &Tree<'_>| {
                option.unknown(
                    "value",
                    values(),
                    &format!("the values are {}", values().collect::<Vec<_>>().join(", ")),
                )
            };
            let mask =
                options.try_fold(0, |mask, it| Ok(mask | self.bit(kind, it.text).ok_or_else(|| unknown(it))?))?;
            return Ok(if choice.has(Rule::negation) { self.open(kind).1 & !mask } else { mask });
        }
        match (options.next(), options.next()) {
            (Some(only), None) if only.text == "none" && !choice.has(Rule::negation) => Ok(NONE),
            (Some(only), None) if kind == Type::Word && !choice.has(Rule::negation) => Ok(word_value(&only.unquoted())),
            _ if kind == Type::Word => Err(choice.error("expected one word").hint("write a sign or entry for each")),
            _ => Err(choice.error(format!("`{}` is not an index", choice.text)).hint("write a variable or `none`")),
        }
    }

    /// The feature that a bare value of a word belongs to.
    pub fn owner(&self, value: &str) -> Option<FeatureId> {
        let owners = self.owners.get(value)?;
        owners.iter().find(|&&owner| self.feature(owner).of_words).or(owners.first()).copied()
    }
}
