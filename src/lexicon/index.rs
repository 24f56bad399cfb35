//! Finding entries by their forms, and by the terms of their signs.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Entry;
use crate::Symbol;
use crate::grammar::Grammar;

/// Only a hash of each form is kept. Whoever finds an entry here inflects it again, to be sure.
#[derive(Debug, Default)]
pub(super) struct FormIndex {
    /// The upper half of a form's key, and in the lower half its entry.
    forms: Vec<u64>,
    phrase_starts: FxHashSet<u64>,
}

const ENTRY: u64 = u32::MAX as u64;

impl FormIndex {
    pub fn new(grammar: &Grammar, entries: &[Arc<Entry>]) -> Self {
        let (spelling, mut index) = (&grammar.morphology.spelling, Self::default());
        for (number, entry) in entries.iter().enumerate() {
            grammar.inflect(entry, |form| {
                index.forms.push(spelling.key(form.text) & !ENTRY | number as u64);
                for (at, _) in form.text.bytes().enumerate().filter(|&(_, byte)| byte == b' ') {
                    index.phrase_starts.insert(spelling.key(&form.text[..at]));
                    index.phrase_starts.extend(form.text[..at].strip_suffix(',').map(|words| spelling.key(words)));
                }
            });
        }
        index.forms.sort_unstable();
        index.forms.dedup();
        index.forms.shrink_to_fit();
        index
    }

    pub fn get(&self, key: u64) -> impl Iterator<Item = usize> {
        let first = self.forms.partition_point(|&form| form < key & !ENTRY);
        self.forms[first..]
            .iter()
            .take_while(move |&form| (form ^ key) & !ENTRY == 0)
            .map(|form| (form & ENTRY) as usize)
    }

    pub fn begins_phrase(&self, key: u64) -> bool {
        self.phrase_starts.contains(&key)
    }
}

pub(super) fn function_words(grammar: &Grammar, entries: &[Arc<Entry>]) -> FxHashMap<Symbol, Vec<u32>> {
    let anchors: Vec<Option<Symbol>> = grammar
        .schemas()
        .map(|(_, sign)| match sign.anchor() {
            Some(anchor) => sign.terms[anchor].name.clone().filter(|_| !sign.quotes_lemma()),
            None => Some(Symbol::default()),
        })
        .collect();
    let mut index: FxHashMap<Symbol, Vec<u32>> = FxHashMap::default();
    for (number, entry) in (0..).zip(entries) {
        for anchor in entry.profile.signs.iter().filter_map(|(sign, _)| anchors[sign.number()].as_ref()) {
            let anchored = index.entry(anchor.clone()).or_default();
            anchored.extend((anchored.last() != Some(&number)).then_some(number));
        }
    }
    index
}
