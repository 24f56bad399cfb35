//! Guesses a term's part of speech, and a form's lemma.

use super::{Draft, Drafter, Kind, USUAL_FORM_COST};
use crate::grammar::{Mode, Shape};
use crate::lexicon::Entry;
use crate::tools::is_function_word;
use crate::tools::lists::{matches, pairs};

/// These are on the scale of the costs of `guess word` lines.
const KNOWN: i32 = 30;
const KNOWN_HEAD: i32 = 48;
const TYPICAL_ENDING: i32 = 47;
const UNGUESSED: i32 = 75;
/// For a word that the lexicon has only as something else, or whose capital does not fit.
const UNLIKELY: i32 = 12;
const NOT_NOMINAL: i32 = 3;

impl<'a> Drafter<'a> {
    /// How unlikely a term is to be of a kind. `None` if it cannot be.
    pub fn unlikeliness(&self, text: &str, kind: &Kind) -> Option<i32> {
        let headword = kind.headword(text);
        let head = kind.head(&headword);
        let is_capital = kind.head(text).starts_with(char::is_uppercase);
        let miscased = self.has_capital_nouns() && is_capital != kind.is_capitalised;
        let first = text.split(' ').next().filter(|&first| first != text);
        let is_linked = self.grammar.list("linkers").any(|linker| Some(linker) == first);
        let extra = UNLIKELY * (i32::from(miscased) + 3 * i32::from(is_linked && kind.is_nominal))
            + NOT_NOMINAL * i32::from(!kind.is_nominal);
        if !self.known(text, kind).is_empty() {
            return Some(KNOWN + extra);
        }
        kind.drafts.iter().find(|(pattern, _)| matches(pattern, head).is_some())?;
        let is_headed = head != headword && kind.is_headed;
        // A phrase that starts with a preposition is a modifier.
        if is_headed && !self.known(head, kind).is_empty() || is_cited_as(kind, text) || is_linked && !kind.is_headed {
            return Some(KNOWN_HEAD + extra);
        }
        let guesses = self.grammar.guesses.iter().filter(|guess| {
            guess.shape == Shape::Word && guess.profile.part.as_deref() == Some(kind.part) && guess.fits(head)
        });
        let typical = kind.endings.iter().any(|ending| head.ends_with(ending)).then_some(TYPICAL_ENDING);
        let cost = guesses.filter_map(|guess| guess.attributes.cost(Mode::Parse)).chain(typical).min();
        let is_doubtful = self.is_form(text) || head != headword && !kind.is_nominal;
        Some(cost.unwrap_or(UNGUESSED) + extra + UNLIKELY * i32::from(is_doubtful))
    }

    /// A term without its article, and the article's gender label, which may be empty.
    pub fn without_article<'t>(&self, text: &'t str) -> Option<(&'t str, &'a str)> {
        let (first, rest) = text.split_once(' ')?;
        pairs(self.grammar, "articles").find(|(article, _)| *article == first).map(|(_, gender)| (rest, gender))
    }

    pub fn is_headword(&self, text: &str) -> bool {
        self.by_headword.contains_key(text)
    }

    /// Whether a word in small letters is known, and is no noun that lacks its capital.
    pub fn is_small_word(&self, text: &str) -> bool {
        let is_noun = |kind: &Kind| kind.is_nominal && !self.known(text, kind).is_empty();
        self.is_form(text) && (self.is_function_word(text) || !self.kinds.iter().any(is_noun))
    }

    /// Whether any known word has this form.
    pub(super) fn is_form(&self, text: &str) -> bool {
        self.language.lexicon.analyse(text, false).iter().any(|analysis| !analysis.lenient)
    }

    pub fn is_function_word(&self, text: &str) -> bool {
        self.by_headword.get(text).is_some_and(|senses| senses.iter().all(|entry| is_function_word(entry)))
    }

    /// The known word of which this is a form but not the headword, such as a plural.
    pub fn inflected_from(&self, text: &str, kind: &Kind) -> Option<&'a Entry> {
        let lemmas = self.lemmas(text, kind).into_iter().flat_map(|lemma| self.known(&lemma, kind));
        lemmas.into_iter().find(|entry| entry.headword != text && self.has_form(entry, text))
    }

    /// The drafts that would have this form, likeliest first, each with those of `others` that it has too.
    pub fn drafts_for<'t>(&self, form: &str, kind: &Kind, others: &[&'t str]) -> Vec<(Draft, Vec<&'t str>)> {
        let try_lemma = |lemma: String| {
            let draft = self.draft(&lemma, kind, None)?;
            let entry = self.try_out(&draft).filter(|entry| self.has_form(entry, &kind.cased(form)))?;
            let mut covered = Vec::new();
            self.grammar.inflect(&entry, |it| covered.extend(others.binary_search(&it.text).ok().map(|at| others[at])));
            covered.sort_unstable();
            covered.dedup();
            Some((draft, covered))
        };
        self.lemmas(form, kind).into_iter().filter_map(try_lemma).collect()
    }

    /// What a form's lemma may be, with the form itself last.
    pub(super) fn lemmas(&self, form: &str, kind: &Kind) -> Vec<String> {
        let fitting =
            kind.lemmas.iter().filter_map(|(pattern, lemma)| Some(lemma.replace('*', matches(pattern, form)?)));
        fitting.chain([form.to_owned()]).collect()
    }

    pub(super) fn has_form(&self, entry: &Entry, text: &str) -> bool {
        let mut found = false;
        self.grammar.inflect(entry, |form| {
            found |= form.text == text && form.parse_cost.is_some_and(|cost| cost <= USUAL_FORM_COST)
        });
        found
    }
}

/// Whether the term is cited with a word that marks this kind, as an infinitive may be.
fn is_cited_as(kind: &Kind, text: &str) -> bool {
    let fits = |pattern: &str| matches(pattern, text).is_some_and(|stem| !stem.contains(' ') || pattern.contains(" *"));
    kind.citations.iter().any(|&(pattern, _)| pattern.contains(' ') && fits(pattern))
}
