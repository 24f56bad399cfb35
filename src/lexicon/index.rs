//! Finding entries by their forms, and by the terms of their signs.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Entry;
use crate::Symbol;
use crate::grammar::Grammar;
use crate::morphology::{INITIALS, Openings, Spelling, Starts};

/// The forms of a layer's entries. Those with one initial are worked out when it is first looked up.
#[derive(Debug)]
pub(super) struct FormIndex {
    openings: Openings,
    /// By entry.
    starts: Vec<Starts>,
    shards: [OnceLock<Shard>; INITIALS],
}

/// Only a hash of each form is kept. Whoever finds an entry here works that form out again, to be sure.
#[derive(Debug, Default)]
pub(super) struct Shard {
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

impl FormIndex {
    pub fn new(grammar: &Grammar, entries: &[Arc<Entry>]) -> Self {
        let openings = Openings::new(&grammar.morphology);
        let starts = entries.iter().map(|entry| openings.starts(grammar, entry)).collect();
        Self { openings, starts, shards: std::array::from_fn(|_| OnceLock::new()) }
    }

    pub fn shard(&self, grammar: &Grammar, entries: &[Arc<Entry>], initial: usize) -> &Shard {
        self.shards[initial].get_or_init(|| {
            let (spelling, mut shard, mut forms) = (&grammar.morphology.spelling, Shard::default(), Vec::new());
            let all = (0..).zip(entries).zip(&self.starts);
            for ((number, entry), &starts) in all.filter(|(_, starts)| starts.any >> initial & 1 == 1) {
                grammar.inflect_cells(entry, self.openings.cells(entry, starts, 1 << initial), |form| {
                    let key = spelling.key(form.text);
                    if Spelling::initial_in(key) == initial {
                        forms.push((key as u32, Indexed { entry: number, cell: form.cell, check: (key >> 32) as u16 }));
                        shard.note_joints(form.text, spelling);
                    }
                });
            }
            shard.fill(&forms);
            shard
        })
    }
}

impl Shard {
    fn note_joints(&mut self, form: &str, spelling: &Spelling) {
        if let Some(clitic) = form.strip_prefix('+') {
            self.clitics.insert(spelling.key(clitic));
        }
        for (at, _) in form.bytes().enumerate().filter(|&(_, byte)| byte == b' ') {
            self.phrase_starts.insert(spelling.key(&form[..at]));
            self.phrase_starts.extend(form[..at].strip_suffix(',').map(|words| spelling.key(words)));
        }
    }

    fn fill(&mut self, forms: &[(u32, Indexed)]) {
        self.forms = vec![Indexed::default(); forms.len()];
        self.bucket_starts = vec![0; forms.len() / 4 + 2];
        for &(hash, _) in forms {
            let bucket = self.bucket(hash);
            self.bucket_starts[bucket] += 1;
        }
        (1..self.bucket_starts.len()).for_each(|bucket| self.bucket_starts[bucket] += self.bucket_starts[bucket - 1]);
        for &(hash, form) in forms.iter().rev() {
            let bucket = self.bucket(hash);
            self.bucket_starts[bucket] -= 1;
            self.forms[self.bucket_starts[bucket] as usize] = form;
        }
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
