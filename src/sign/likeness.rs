//! Keys under which words that inflect alike share what a sign makes of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{FeatureId, Features};
use crate::grammar::{Grammar, Profile, SchemaId};

/// Numbers sets of features, and lists of them.
#[derive(Debug, Default)]
pub(crate) struct Likeness {
    features: Vec<Arc<Features>>,
    numbers: FxHashMap<Arc<Features>, u32>,
    lists: FxHashMap<SmallVec<[u32; 4]>, u32>,
}

/// A sign with all that it can tell of a word: its features, its forms', and the kinds that the sign tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Look(SchemaId, u32, u32, u64);

/// One word, ready to be looked at.
pub(crate) struct Sitter<'a> {
    pub profile: &'a Profile,
    pub own: Features,
    /// The features without the lemma, which few signs read, and their number.
    common: (Features, u32),
    forms: u32,
}

impl Likeness {
    pub fn bytes(&self) -> usize {
        200 * self.features.len() + 100 * self.lists.len()
    }

    pub fn number(&mut self, features: &Features) -> u32 {
        self.numbers.get(features).copied().unwrap_or_else(|| {
            let (shared, number) = (Arc::new(features.clone()), self.features.len() as u32);
            self.features.push(Arc::clone(&shared));
            self.numbers.insert(shared, number);
            number
        })
    }

    pub fn features(&self, number: u32) -> &Arc<Features> {
        &self.features[number as usize]
    }

    /// `forms` has the number of each form's features.
    pub fn sitter<'a>(&mut self, profile: &'a Profile, own: Features, forms: &[u32]) -> Sitter<'a> {
        let count = self.lists.len() as u32;
        let forms = self.lists.get(forms).copied().unwrap_or_else(|| *self.lists.entry(forms.into()).or_insert(count));
        let common = own.only(|feature| feature != FeatureId::LEMMA);
        let number = self.number(&common);
        Sitter { profile, own, common: (common, number), forms }
    }

    /// `frame` has the values that hold for this sign alone.
    pub fn look(&mut self, word: &Sitter<'_>, grammar: &Grammar, id: SchemaId, frame: &Features) -> Look {
        let sign = grammar.schema(id);
        let stated = match frame.iter().next() {
            _ if sign.reads(FeatureId::LEMMA) => self.number(&word.own.overridden(frame)),
            Some(_) => self.number(&word.common.0.overridden(frame)),
            None => word.common.1,
        };
        let kinds = sign.tests.iter().map(|test| u64::from(test.names_kind_of(word.profile)));
        Look(id, stated, word.forms, kinds.fold(0, |bits: u64, holds| bits.rotate_left(1) ^ holds))
    }
}
