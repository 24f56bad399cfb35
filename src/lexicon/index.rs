//! Finding entries by their forms, and by the terms of their signs.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Entry;
use crate::Symbol;
use crate::grammar::Grammar;

/// Entries inflected by one thread at a time.
const BATCH: usize = 512;

/// Only a hash of each form is kept. Whoever finds an entry here works that form out again, to be sure.
#[derive(Debug, Default)]
pub(super) struct FormIndex {
    /// In buckets by their hashes.
    forms: Vec<Indexed>,
    bucket_starts: Vec<u32>,
    /// The keys of the first words of phrases, and of the forms that are glued to the word before them.
    phrase_starts: FxHashSet<u64>,
    clitics: FxHashSet<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Indexed {
    entry: u32,
    cell: u16,
    /// The bits of the key that its bucket does not give.
    check: u16,
}

#[derive(Default)]
struct Batch {
    forms: Vec<(u32, Indexed)>,
    phrase_starts: Vec<u64>,
    clitics: Vec<u64>,
}

impl FormIndex {
    pub fn new(grammar: &Grammar, entries: &[Arc<Entry>]) -> Self {
        let batch = |(number, entries)| Batch::new(grammar, entries, number * BATCH);
        let batches: Vec<Batch> = entries.par_chunks(BATCH).enumerate().map(batch).collect();
        let forms = || batches.iter().flat_map(|batch| &batch.forms);
        let count = batches.iter().map(|batch| batch.forms.len()).sum::<usize>();
        let mut index = Self {
            forms: vec![Indexed::default(); count],
            bucket_starts: vec![0; count / 4 + 2],
            phrase_starts: batches.iter().flat_map(|batch| &batch.phrase_starts).copied().collect(),
            clitics: batches.iter().flat_map(|batch| &batch.clitics).copied().collect(),
        };
        for &(hash, _) in forms() {
            let bucket = index.bucket(hash);
            index.bucket_starts[bucket] += 1;
        }
        (1..index.bucket_starts.len())
            .for_each(|bucket| index.bucket_starts[bucket] += index.bucket_starts[bucket - 1]);
        for &(hash, form) in forms().rev() {
            let bucket = index.bucket(hash);
            index.bucket_starts[bucket] -= 1;
            index.forms[index.bucket_starts[bucket] as usize] = form;
        }
        index
    }

    fn bucket(&self, hash: u32) -> usize {
        ((u64::from(hash) * (self.bucket_starts.len() as u64 - 1)) >> 32) as usize
    }

    /// Each entry and cell that may have a form with this key, in order.
    pub fn get(&self, key: u64) -> impl Iterator<Item = (usize, u16)> {
        let bucket = self.bucket(key as u32);
        let forms = &self.forms[self.bucket_starts[bucket] as usize..self.bucket_starts[bucket + 1] as usize];
        forms.iter().filter(move |form| form.check == (key >> 32) as u16).map(|form| (form.entry as usize, form.cell))
    }

    pub fn begins_phrase(&self, key: u64) -> bool {
        self.phrase_starts.contains(&key)
    }

    pub fn has_clitic(&self, key: u64) -> bool {
        self.clitics.contains(&key)
    }
}

impl Batch {
    fn new(grammar: &Grammar, entries: &[Arc<Entry>], first: usize) -> Self {
        let (spelling, mut batch) = (&grammar.morphology.spelling, Self::default());
        for (number, entry) in (first as u32..).zip(entries) {
            grammar.inflect(entry, |form| {
                let key = spelling.key(form.text);
                batch.forms.push((key as u32, Indexed { entry: number, cell: form.cell, check: (key >> 32) as u16 }));
                batch.clitics.extend(form.text.strip_prefix('+').map(|clitic| spelling.key(clitic)));
                for (at, _) in form.text.bytes().enumerate().filter(|&(_, byte)| byte == b' ') {
                    batch.phrase_starts.push(spelling.key(&form.text[..at]));
                    batch.phrase_starts.extend(form.text[..at].strip_suffix(',').map(|words| spelling.key(words)));
                }
            });
        }
        batch
    }
}

pub(super) fn function_words(grammar: &Grammar, entries: &[Arc<Entry>]) -> FxHashMap<Symbol, Vec<u32>> {
    let anchors: Vec<Option<Symbol>> = grammar
        .schemas()
        .map(|(_, sign)| match sign.anchor {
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
