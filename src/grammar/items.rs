//! Feature values and tests on words, as entries, forms and conditions write them.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{ClassId, Grammar, Profile, SortSet};
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};
use crate::sign::{FeatureId, Features, NONE, Tag, word_value};

/// That a word has, or lacks, any of some classes, sorts or values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    negated: bool,
    classes: Vec<ClassId>,
    sorts: SortSet,
    values: Vec<(FeatureId, u64)>,
}

impl Test {
    pub fn holds(&self, profile: &Profile, features: &Features) -> bool {
        let has = |&(feature, value): &(FeatureId, u64)| match feature.tag() {
            Tag::Finite => features.get(feature).is_some_and(|own| own & value != 0),
            _ => features.get(feature).unwrap_or(NONE) == value,
        };
        (self.names_kind_of(profile) || self.values.iter().any(has)) != self.negated
    }

    /// The part of the test that does not depend on features.
    pub fn names_kind_of(&self, profile: &Profile) -> bool {
        profile.sorts & self.sorts != 0 || self.classes.iter().any(|class| profile.classes.contains(class))
    }

    pub fn key(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }

    pub fn names_sort(&self, sorts: SortSet) -> bool {
        self.sorts & sorts != 0
    }

    /// The same test as a value to unify with, if it names the values of one finite feature.
    pub(super) fn as_value(&self) -> Option<(FeatureId, u64)> {
        let &(feature, _) = self.values.first().filter(|(feature, _)| feature.tag() == Tag::Finite)?;
        let mask = self.values.iter().try_fold(0, |mask, &(own, value)| (own == feature).then_some(mask | value))?;
        (self.classes.is_empty() && self.sorts == 0).then_some((feature, if self.negated { !mask } else { mask }))
    }
}

impl Grammar {
    /// The feature that an item such as `fem` or `gender=fem` is about.
    fn feature_of(&self, item: &Tree<'_>) -> Result<FeatureId, Diagnostic> {
        let option = item.get(Rule::option);
        match item.find(Rule::key) {
            Some(key) => self.signature.named(key),
            None => self.signature.owner(option.text).ok_or_else(|| self.unknown_item(option)),
        }
    }

    fn unknown_item(&self, option: &Tree<'_>) -> Diagnostic {
        let known = self.signature.all_values().chain(self.classes.names()).chain(self.sorts.names());
        option.unknown("class, sort or value", known, "docs/lexicons.md lists those of the shipped languages")
    }

    pub(super) fn feature_value(&self, item: &Tree<'_>) -> Result<(FeatureId, u64), Diagnostic> {
        let feature = self.feature_of(item)?;
        Ok((feature, self.signature.value(self.signature.feature(feature).kind, item)?))
    }

    /// The sorts and classes in a guard's `<…>`.
    pub(super) fn kinds(&self, names: &Tree<'_>) -> Result<Test, Diagnostic> {
        let mut test = Test::default();
        for name in names.children {
            let (class, sort) = (self.classes.get(name.text), self.sorts.get(name.text));
            if class.is_none() && sort.is_none() {
                return Err(name.unknown(
                    "sort or class",
                    self.classes.names().chain(self.sorts.names()),
                    "declare it",
                ));
            }
            test.classes.extend(class);
            test.sorts |= sort.unwrap_or_default();
        }
        Ok(test)
    }

    /// The values of a label such as `pres 1 sg`.
    pub fn label(&self, label: &Tree<'_>) -> Result<Features, Diagnostic> {
        let mut features = Features::default();
        for item in label.children {
            let (feature, value) = self.feature_value(item)?;
            let both = features.get(feature).map_or(Some(value), |earlier| feature.tag().meet(earlier, value));
            let clash = || item.error(format!("two values of `{}`", self.signature.feature(feature).name));
            features.set(feature, both.ok_or_else(|| clash().hint("write `a|b` for either, or name the feature"))?);
        }
        Ok(features)
    }

    /// A condition that names classes, sorts or values. A class wins over a value of the same name, and a
    /// value that signs read from words over a sort.
    pub fn test(&self, condition: &Tree<'_>) -> Result<Test, Diagnostic> {
        let item = condition.find(Rule::item).ok_or_else(|| {
            condition.error("only a paradigm can test a word's parts").hint("name a class, a sort or a value")
        })?;
        let mut test =
            Test { negated: condition.has(Rule::keyword_not) != item.has(Rule::negation), ..Test::default() };
        let keyed = item.find(Rule::key).map(|key| self.signature.named(key)).transpose()?;
        for option in item.all(Rule::option) {
            let owner = keyed.or_else(|| self.signature.owner(option.text));
            let (class, sort) = (self.classes.get(option.text), self.sorts.get(option.text));
            let is_value = |&owner: &FeatureId| {
                keyed.is_some() || class.is_none() && (sort.is_none() || self.signature.feature(owner).of_words)
            };
            match owner.filter(is_value) {
                Some(feature) if feature.tag() == Tag::Word && option.text == "none" => {
                    test.values.push((feature, NONE))
                }
                Some(feature) if feature.tag() == Tag::Word => {
                    test.values.push((feature, word_value(&option.unquoted())))
                }
                Some(feature) => {
                    let kind = self.signature.feature(feature).kind;
                    let values = self.signature.values(kind).iter().map(|value| value.as_str());
                    let bit = self.signature.bit(kind, option.text);
                    test.values
                        .push((feature, bit.ok_or_else(|| option.unknown("value", values, "see its `feature`"))?));
                }
                None if class.is_none() && sort.is_none() => return Err(self.unknown_item(option)),
                None => {
                    test.classes.extend(class);
                    test.sorts |= sort.unwrap_or_default();
                }
            }
        }
        Ok(test)
    }
}
