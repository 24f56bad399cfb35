//! One language, loaded.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::Symbol;
use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::Grammar;
use crate::lexicon::{Entry, Lexicon};
use crate::text::Conventions;
use crate::transfer::{Slot, Vocabulary};

#[derive(Debug)]
pub(crate) struct Language {
    pub code: Symbol,
    pub grammar: Arc<Grammar>,
    pub lexicon: Lexicon,
    pub conventions: Conventions,
}

impl Language {
    /// The files are in order of their layers.
    pub fn load(code: &str, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let (grammars, words): (Vec<_>, Vec<_>) =
            files.iter().cloned().partition(|file| file.path.ends_with(".grammar"));
        let grammar = Arc::new(Grammar::load(&grammars, diagnostics));
        let lexicon = Lexicon::load(Arc::clone(&grammar), &words, diagnostics);
        let mut conventions = Conventions::new(&grammar.text);
        conventions.learn_forms(marked_forms(&lexicon));
        // The built-in acronyms are listed, as some of them are also words that can be stressed.
        let added = lexicon.entries().filter(|entry| entry.place.source.built_in.is_empty());
        added.for_each(|entry| conventions.learn_acronyms(&entry.headword));
        Self { code: code.into(), conventions, grammar, lexicon }
    }

    /// A bit for each number of arguments that a word's stem takes.
    pub fn arities_of(&self, entry: &Entry) -> u32 {
        let own = entry.profile.signs.iter().filter_map(|&(sign, _)| self.grammar.schema(sign).stem());
        own.fold(0, |arities, term| arities | 1 << term.arguments.len().min(31))
    }
}

/// The forms that may hold marks, and whether each leaves a last mark to its sentence: `no.` must, as `no` is a word.
fn marked_forms(lexicon: &Lexicon) -> Vec<(String, bool)> {
    let mut forms = Vec::new();
    for entry in lexicon.entries().filter(|entry| Conventions::may_hold_marks(&entry.headword)) {
        let is_word = |bare: &str| !lexicon.named(bare).is_empty() || !lexicon.named(&bare.to_lowercase()).is_empty();
        let yields_stop = entry.place.source.is_fallback() || entry.headword.strip_suffix('.').is_some_and(is_word);
        lexicon.grammar.inflect(entry, |form| forms.push((form.text.to_owned(), yields_stop)));
    }
    forms.dedup();
    forms
}

impl Vocabulary for Language {
    fn language(&self) -> &str {
        &self.code
    }

    fn predicates(&self, word: &str) -> SmallVec<[Symbol; 2]> {
        if word.contains('|')
            && self.lexicon.named(word).is_empty()
            && self.lexicon.with_predicate(word).next().is_none()
        {
            return self.predicates(&word.replace('|', ""));
        }
        let suffixed = word.contains('_').then(|| self.lexicon.with_predicate(word).next()).flatten();
        let mut predicates = SmallVec::new();
        for entry in suffixed.map_or_else(|| self.lexicon.named(word), std::slice::from_ref) {
            if (entry.profile.part.is_some() || self.arities(&entry.predicate) != 0)
                && !predicates.contains(&entry.predicate)
            {
                predicates.push(entry.predicate.clone());
            }
        }
        if predicates.is_empty() && !self.grammar.named_stems.is_empty() {
            let named = self
                .grammar
                .named_stems
                .keys()
                .filter(|stem| *stem == word || stem.rsplit_once('_').is_some_and(|it| it.0 == word));
            predicates.extend(named.cloned());
            predicates.sort();
        }
        predicates
    }

    fn shape(&self, name: &str) -> Option<&[Slot]> {
        self.grammar.signature.terms.get(name).map(|term| term.arguments.as_slice())
    }

    fn is_a(&self, predicate: &str, sort: &str) -> bool {
        let (bit, class) = (self.grammar.sorts.get(sort).unwrap_or_default(), self.grammar.classes.get(sort));
        match self.grammar.signature.terms.get(predicate) {
            Some(term) => term.sorts & bit != 0,
            None => self.lexicon.with_predicate(predicate).any(|entry| {
                entry.profile.sorts & bit != 0 || class.is_some_and(|class| entry.profile.classes.contains(&class))
            }),
        }
    }

    fn has_sort(&self, sort: &str) -> bool {
        self.grammar.sorts.get(sort).is_some() || self.grammar.classes.get(sort).is_some()
    }

    fn arities(&self, stem: &str) -> u32 {
        let arities = self.lexicon.with_predicate(stem).fold(0, |arities, entry| arities | self.arities_of(entry));
        arities | self.grammar.named_stems.get(stem).copied().unwrap_or_default()
    }

    fn words(&self) -> Vec<&str> {
        self.lexicon.entries().map(|entry| entry.name()).collect()
    }

    fn sorts(&self) -> Vec<&str> {
        self.grammar.sorts.names().chain(self.grammar.classes.names()).collect()
    }

    fn usual_classes(&self, part: Option<&str>) -> Option<&str> {
        let parts: Vec<&str> = self.grammar.list("parts").collect();
        let kind = parts.chunks_exact(2).find(|pair| part.is_none_or(|part| part == pair[0]))?[1];
        let drafts = self.grammar.text.iter().find(|(name, _)| name.strip_suffix("-drafts") == Some(kind))?;
        drafts.1.last().map(String::as_str)
    }

    fn is_withdrawn(&self, word: &str) -> bool {
        self.lexicon.is_withdrawn(word)
            || word.rsplit_once('_').is_some_and(|(name, _)| self.lexicon.is_withdrawn(name))
    }
}
