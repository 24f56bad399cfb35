//! Parts of speech and feature values in a dictionary's words, as a language's `glossary.grammar` names them.

use super::lists::pairs;
use crate::grammar::Grammar;
use crate::lexicon::Entry;
use crate::sign::{FeatureId, Features, Tag};

/// The most analyses that one form with open features stands for.
const MOST_MIXES: usize = 64;

pub(crate) struct Tags<'a> {
    grammar: &'a Grammar,
    /// The features that tell the rows of a paradigm apart, then those of agreement.
    features: [Vec<FeatureId>; 2],
}

impl<'a> Tags<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let listed = |list| grammar.list(list).filter_map(|name| grammar.signature.get(name)).collect::<Vec<_>>();
        let mut features = [listed("tags"), listed("agreement-tags")];
        if features.iter().all(Vec::is_empty) {
            let read = grammar.signature.features.iter().filter(|feature| feature.of_words);
            features[1].extend(read.filter_map(|feature| grammar.signature.get(&feature.name)));
        }
        features.iter_mut().for_each(|features| features.retain(|feature| feature.tag() == Tag::Finite));
        Self { grammar, features }
    }

    /// Its part of speech or, if it has none, its first class.
    pub fn part(&self, entry: &'a Entry) -> Option<&'a str> {
        let named = pairs(self.grammar, "parts").find(|(part, _)| entry.profile.part.as_deref() == Some(part));
        let class = || entry.profile.classes.first().map(|&class| self.grammar.classes.name(class));
        named.map(|(_, name)| name).or_else(|| class().map(|name| self.renamed(name))).filter(|name| !name.is_empty())
    }

    /// The tags of each mix of the values that these features allow.
    pub fn mixes(&self, features: &Features) -> Vec<Vec<&'a str>> {
        let mut mixes = vec![Vec::new()];
        for values in self.features.iter().flatten().map(|&feature| self.values(feature, features)) {
            if !values.is_empty() {
                let longer =
                    mixes.iter().flat_map(|mix| values.iter().map(move |value| [&mix[..], &[*value]].concat()));
                mixes = longer.take(MOST_MIXES).collect();
            }
        }
        mixes.iter_mut().for_each(|mix| mix.retain(|tag| !tag.is_empty()));
        mixes
    }

    /// The labels of a form's row and of its place in the row.
    pub fn labels(&self, features: &Features) -> [String; 2] {
        let label = |&feature: &FeatureId| {
            // A form that may have the hidden value belongs in that value's row.
            let values = self.values(feature, features);
            (!values.is_empty() && !values.contains(&"")).then(|| values.join("|"))
        };
        self.features.each_ref().map(|group| group.iter().filter_map(label).collect::<Vec<_>>().join(" "))
    }

    /// The features on which two phrases may be said to clash.
    pub fn clashing(&self) -> Vec<FeatureId> {
        let others = self.grammar.list("clash-features").filter_map(|name| self.grammar.signature.get(name));
        self.features[1].iter().rev().copied().chain(others.filter(|it| it.tag() == Tag::Finite)).collect()
    }

    pub fn agrees_in(&self, feature: FeatureId) -> bool {
        self.features[1].contains(&feature)
    }

    /// Whether a form needs a clitic after it.
    pub fn is_bound(&self, features: &Features) -> bool {
        let signature = &self.grammar.signature;
        let is_listed = |name: &str| self.grammar.list("bound-forms").any(|bound| bound == name);
        let mut finite = features.iter().filter(|(feature, _)| feature.tag() == Tag::Finite);
        finite.any(|(it, mask)| signature.value_names(signature.feature(it).kind, mask).all(|name| is_listed(name)))
    }

    /// Nothing if the feature is open.
    fn values(&self, feature: FeatureId, features: &Features) -> Vec<&'a str> {
        let signature = &self.grammar.signature;
        let kind = signature.feature(feature).kind;
        let names = signature.value_names(kind, features.get(feature).unwrap_or_default());
        let values: Vec<&str> = names.map(|name| self.renamed(name)).collect();
        if values.len() == signature.values(kind).len() { Vec::new() } else { values }
    }

    fn renamed(&self, name: &'a str) -> &'a str {
        pairs(self.grammar, "tag-names").find(|(own, _)| *own == name).map_or(name, |(_, shown)| shown)
    }
}
