//! The words of one language, in layers.

mod entry;
mod index;
mod names;
mod read;
mod segment;

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use entry::{Entry, read_headword};
pub(crate) use read::edited_words;
pub(crate) use segment::{Analysis, Segment, Segmentation};

use self::index::{FormIndex, Shard};
use self::names::Names;
use self::read::{Statement, Withdrawal};
use crate::Symbol;
use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::Grammar;
use crate::morphology::{INITIALS, Spelling};

/// How many words in a row may each be `like` the next.
const MAX_MODELS: usize = 8;

/// Laying files over a lexicon shares all that lies beneath.
#[derive(Clone, Debug)]
pub(crate) struct Lexicon {
    pub grammar: Arc<Grammar>,
    by_name: Names,
    layers: Vec<Arc<Layer>>,
    has_withdrawals: bool,
}

#[derive(Debug, Default)]
struct Layer {
    entries: Vec<Arc<Entry>>,
    /// Only a source language needs its forms, and only a target its function words.
    forms: OnceLock<FormIndex>,
    function_words: OnceLock<FxHashMap<Symbol, Vec<u32>>>,
}

impl Lexicon {
    /// The grammar's own words, and those of `files`, which are in order of their layers.
    pub fn load(grammar: Arc<Grammar>, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let own = grammar.words.iter().cloned().map(Arc::new).map(Statement::Entry).collect();
        let mut lexicon = Self { grammar, by_name: Names::default(), layers: Vec::new(), has_withdrawals: false };
        let lowest = files.iter().take_while(|file| file.layer == files[0].layer).count();
        lexicon.add_layer(own, &files[..lowest], diagnostics);
        lexicon.with_layers(&files[lowest..], diagnostics)
    }

    pub fn overlaid(&self, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        self.clone().with_layers(files, diagnostics)
    }

    fn with_layers(mut self, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        for layer in files.chunk_by(|one, other| one.layer == other.layer) {
            self.add_layer(Vec::new(), layer, diagnostics);
        }
        self
    }

    fn add_layer(&mut self, mut statements: Vec<Statement>, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) {
        statements.extend(read::files(&self.grammar, files, diagnostics));
        let mut entries = Vec::with_capacity(statements.len());
        for statement in statements {
            match statement {
                Statement::Entry(entry) => entries.push(entry),
                Statement::Withdrawal(withdrawal) => {
                    let Withdrawal { name, part, place } = *withdrawal;
                    self.has_withdrawals = true;
                    if !self.by_name.remove(&name, |entry| part.is_none() || entry.profile.part == part) {
                        diagnostics
                            .push(place.warning(format!("no layer beneath has `{name}`")).hint("remove this line"));
                    }
                }
            }
        }
        self.borrow_forms(&mut entries, diagnostics);
        self.by_name.add(&entries);
        self.layers.push(Arc::new(Layer { entries, ..Layer::default() }));
    }

    /// Gives senses, prefixed words and words that are `like` another the forms of their models.
    fn borrow_forms(&self, entries: &mut [Arc<Entry>], diagnostics: &mut Vec<Diagnostic>) {
        let model_of = |entry: &Entry| match &entry.given {
            Some(given) => given.like.as_ref().map(|like| Symbol::new(read_headword(like).0)),
            None => (entry.name() != entry.lemma()).then(|| entry.headword.clone()),
        };
        let mut waiting: Vec<(usize, Symbol)> =
            entries.iter().enumerate().filter_map(|(at, it)| Some((at, model_of(it)?))).collect();
        let mut local: FxHashMap<Symbol, SmallVec<[usize; 2]>> = FxHashMap::default();
        for (at, name) in &waiting {
            local.extend([name.clone(), entries[*at].lemma().into()].map(|name| (name, SmallVec::new())));
        }
        for (at, entry) in entries.iter().enumerate() {
            local.get_mut(entry.name()).into_iter().for_each(|named| named.push(at));
        }
        let mut is_waiting = vec![false; entries.len()];
        waiting.iter().for_each(|&(at, _)| is_waiting[at] = true);
        for _ in 0..MAX_MODELS {
            waiting.retain(|(at, name)| {
                let entry = &entries[*at];
                let find = |name: &str| {
                    let here = local.get(name).into_iter().flatten().filter(|&other| other != at);
                    let beneath = self.named(name).iter().map(|entry| (false, &**entry));
                    let mut all = here.map(|&other| (is_waiting[other], &*entries[other])).chain(beneath);
                    all.find(|(_, model)| model.profile.part == entry.profile.part)
                };
                let given = match find(name).or_else(|| find(entry.lemma()).filter(|_| entry.given.is_none())) {
                    Some((true, _)) => return true,
                    Some((false, model)) if model.given.is_some() || entry.given.is_some() => {
                        Some(Arc::new(self.grammar.morphology.forms_like(entry, model)))
                    }
                    None if entry.given.is_some() => return true,
                    _ => None,
                };
                (Arc::make_mut(&mut entries[*at]).given, is_waiting[*at]) = (given, false);
                false
            });
        }
        for (at, name) in waiting.iter().filter(|(at, _)| entries[*at].given.is_some()) {
            let error = entries[*at].place.error(format!("there is no word `{name}` to take forms from"));
            diagnostics.push(error.suggest(
                name,
                entries.iter().map(|entry| entry.name()),
                "add it, or list this word's forms",
            ));
        }
    }

    /// The entries with this headword and sense label.
    pub fn named(&self, name: &str) -> &[Arc<Entry>] {
        self.by_name.get(name).unwrap_or_default()
    }

    pub fn with_predicate<'a>(&'a self, predicate: &'a str) -> impl Iterator<Item = &'a Arc<Entry>> {
        let suffixed = predicate.rsplit_once('_').map_or(&[][..], |(name, _)| self.named(name));
        let bare = if suffixed.is_empty() { self.named(predicate) } else { &[] };
        suffixed.iter().chain(bare).filter(move |entry| entry.predicate == predicate)
    }

    pub fn has_word_of(&self, name: &str, class: &str) -> bool {
        let class = self.grammar.classes.get(class);
        class.is_some_and(|class| self.named(name).iter().any(|entry| entry.profile.classes.contains(&class)))
    }

    pub fn is_withdrawn(&self, name: &str) -> bool {
        self.has_withdrawals && self.by_name.get(name).is_some()
    }

    /// Every entry, upper layers first.
    pub fn entries(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.layers.iter().rev().flat_map(|layer| &layer.entries).filter(|entry| self.holds(entry))
    }

    fn holds(&self, entry: &Arc<Entry>) -> bool {
        !self.has_withdrawals || self.named(entry.name()).iter().any(|known| Arc::ptr_eq(known, entry))
    }

    /// The entries with a sign that this term anchors, other than by their own predicate or lemma.
    /// The empty name gives those with a sign that has no terms.
    pub fn function_words<'a>(&'a self, term: &'a str) -> impl Iterator<Item = &'a Arc<Entry>> {
        let of_layer = move |layer: &'a Arc<Layer>| {
            let index = layer.function_words.get_or_init(|| index::function_words(&self.grammar, &layer.entries));
            index.get(term).into_iter().flatten().map(|&at| &layer.entries[at as usize])
        };
        self.layers.iter().rev().flat_map(of_layer).filter(|entry| self.holds(entry))
    }

    /// Builds now what the first analysis of any word would wait for.
    pub fn index_clitics(&self) {
        self.clitic_shards().for_each(drop);
    }

    fn clitic_shards(&self) -> impl Iterator<Item = &Shard> {
        self.shards(self.grammar.morphology.spelling.initial("+")).map(|(_, shard)| shard)
    }

    /// Builds now all that analyses would otherwise wait for.
    pub fn index_forms(&self) {
        (0..INITIALS).into_par_iter().for_each(|initial| self.shards(initial).for_each(drop));
    }

    /// The forms with one initial, upper layers first.
    fn shards(&self, initial: usize) -> impl Iterator<Item = (&Layer, &Shard)> {
        self.layers.iter().rev().map(move |layer| {
            let index = layer.forms.get_or_init(|| FormIndex::new(&self.grammar, &layer.entries));
            (&**layer, index.shard(&self.grammar, &layer.entries, initial))
        })
    }

    /// The entries and cells that may have a form with this spelling key.
    fn with_form(&self, key: u64) -> impl Iterator<Item = (&Arc<Entry>, u16)> {
        let found = self
            .shards(Spelling::initial_in(key))
            .flat_map(move |(layer, shard)| shard.get(key).map(|(at, cell)| (&layer.entries[at], cell)));
        found.filter(|(entry, _)| self.holds(entry))
    }

    /// False only if no form is spelled like this, whatever its case and folded letters.
    pub fn may_have_form(&self, text: &str) -> bool {
        self.with_form(self.grammar.morphology.spelling.key(text)).next().is_some()
    }

    /// Whether some form of several words begins with these.
    pub fn begins_phrase(&self, words: &str) -> bool {
        let key = self.grammar.morphology.spelling.key(words);
        self.shards(Spelling::initial_in(key)).any(|(_, shard)| shard.begins_phrase(key))
    }
}
