//! What the `text` lists of a language say about its writing.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::characters::lower;
use super::marked::MarkedForms;
use crate::Symbol;

#[derive(Debug, Default)]
pub(crate) struct Conventions {
    /// The rule for gettext catalogues.
    pub plural_forms: Option<String>,
    alphabet: Vec<RangeInclusive<char>>,
    /// Each final mark with its opener.
    pub(super) openers: Vec<(char, char)>,
    pub(super) separators: Vec<char>,
    pub(super) quotes: Vec<(char, char)>,
    pub(super) apostrophe_after: Vec<char>,
    pub(super) abbreviations: WordSet,
    pub(super) final_abbreviations: WordSet,
    pub(super) number_abbreviations: WordSet,
    pub(super) sentence_starters: WordSet,
    pub(super) before_ordinals: WordSet,
    pub(super) after_ordinals: WordSet,
    pub(super) small_words: WordSet,
    pub(super) capitalised: WordSet,
    pub(super) acronyms: WordSet,
    pub(super) hyphened_words: WordSet,
    pub(super) marked: MarkedForms,
}

impl Conventions {
    /// Lists that are not about writing, such as the language's names, are ignored.
    pub fn new(lists: &[(Symbol, Vec<String>)]) -> Self {
        let list = |name: &'static str| lists.iter().filter(move |list| list.0 == name).flat_map(|list| &list.1);
        let characters = |name| list(name).filter_map(|item| item.chars().next()).collect::<Vec<_>>();
        let pairs = |name| characters(name).chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        let words = |name| WordSet(list(name).map(|word| word.to_lowercase().replace(' ', "").into()).collect());
        Self {
            alphabet: list("alphabet").filter_map(|item| Some(item.chars().next()?..=item.chars().last()?)).collect(),
            plural_forms: list("plural-forms").next().cloned(),
            openers: pairs("openers"),
            separators: characters("separators"),
            quotes: pairs("quotes"),
            apostrophe_after: characters("apostrophe-after"),
            abbreviations: words("abbreviations"),
            final_abbreviations: words("final-abbreviations"),
            number_abbreviations: words("number-abbreviations"),
            sentence_starters: words("sentence-starters"),
            before_ordinals: words("before-ordinals"),
            after_ordinals: words("after-ordinals"),
            small_words: words("small-words"),
            capitalised: words("capitalised"),
            acronyms: words("acronyms"),
            hyphened_words: words("hyphened-words"),
            marked: MarkedForms::default(),
        }
    }

    /// Takes the words in capitals among a headword's, whose capitals would else carry over as emphasis.
    pub fn learn_acronyms(&mut self, headword: &str) {
        let is_acronym =
            |word: &&str| !word.contains(char::is_lowercase) && word.matches(char::is_uppercase).count() > 1;
        self.acronyms.0.extend(headword.split(' ').filter(is_acronym).map(|word| Symbol::from(lower(word))));
    }

    /// Whether it is a letter of some other script.
    pub(super) fn is_foreign(&self, character: char) -> bool {
        !self.alphabet.is_empty()
            && !self.alphabet.iter().any(|letters| letters.contains(&character))
            && character.is_alphabetic()
    }

    pub(super) fn is_separator(&self, character: char) -> bool {
        character == ',' || self.separators.contains(&character)
    }

    /// The final mark that this opener announces.
    pub fn mark_of(&self, opener: char) -> Option<char> {
        self.openers.iter().find(|pair| pair.1 == opener).map(|pair| pair.0)
    }
}

/// Words compared without regard to case.
#[derive(Debug, Default)]
pub(super) struct WordSet(FxHashSet<Symbol>);

impl WordSet {
    pub fn has(&self, word: &str) -> bool {
        !self.is_empty() && self.0.contains(&*lower(word))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
