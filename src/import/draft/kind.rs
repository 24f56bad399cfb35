//! A part of speech as dictionaries know it, with its lists from `glossary.grammar`.

use super::{Draft, Drafter, MIN_PART, escaped};
use crate::tools::lists::matches;

pub(crate) struct Kind<'a> {
    pub name: &'a str,
    /// The suffix of its predicates.
    pub part: &'a str,
    pub labels: Vec<&'a str>,
    /// It takes articles, a gender and modifiers, and is what most terms are.
    pub is_nominal: bool,
    /// Its terms are known by their capitals, and keep them.
    pub is_proper: bool,
    /// A term that looks like a form of a known word is another word.
    pub is_cited_by_lemma: bool,
    /// Inside a nominal term, it agrees with the head.
    pub(super) agrees: bool,
    /// A term of several words is likely to be of this kind if its head is.
    pub(super) is_headed: bool,
    pub is_capitalised: bool,
    pub(super) has_compounds: bool,
    pub(super) inflects_first: bool,
    /// In a term of several words, all but the last are a separable prefix.
    pub separates: bool,
    /// What may come before a known word and leave its forms as they are.
    pub(super) prefixes: Vec<&'a str>,
    pub(super) drafts: Vec<(&'a str, &'a str)>,
    pub(super) citations: Vec<(&'a str, &'a str)>,
    pub(super) lemmas: Vec<(&'a str, &'a str)>,
    pub(super) endings: Vec<&'a str>,
}

impl<'a> Kind<'a> {
    pub(super) fn new(drafter: &Drafter<'a>, part: &'a str, name: &'a str) -> Self {
        let grammar = drafter.grammar;
        let list = |list: &str| grammar.list(&format!("{name}-{list}")).collect::<Vec<&'a str>>();
        let twos = |name: &str| list(name).chunks_exact(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>();
        let is_among = |list| grammar.list(list).any(|listed| listed == name);
        let drafts = twos("drafts");
        let sample = drafts.last().and_then(|(_, items)| drafter.try_out(&Draft::new("x", &items.replace('*', "x"))));
        Self {
            name,
            part,
            labels: [vec![name], list("labels")].concat(),
            is_nominal: is_among("nominal-parts"),
            is_proper: is_among("proper-parts"),
            is_cited_by_lemma: is_among("lemma-parts"),
            agrees: is_among("agreeing-parts"),
            is_headed: is_among("headed-parts"),
            is_capitalised: is_among("capitalised-parts"),
            has_compounds: is_among("compound-parts"),
            inflects_first: sample.is_some_and(|entry| grammar.inflects_first(&entry.profile)),
            separates: is_among("separable-parts"),
            prefixes: list("prefixes"),
            drafts,
            citations: twos("citations"),
            lemmas: twos("lemmas"),
            endings: list("endings"),
        }
    }

    pub fn has_drafts(&self) -> bool {
        !self.drafts.is_empty()
    }

    /// A term as a dictionary cites it, turned into a headword.
    pub(super) fn headword(&self, text: &str) -> String {
        let whole = self.cited(text);
        let Some((first, rest)) = text.split_once(' ').filter(|_| whole.contains(' ')) else { return whole };
        let (before, last) = text.rsplit_once(' ').unwrap_or((first, rest));
        if self.separates && last.starts_with(char::is_lowercase) {
            let is_label = self.citations.iter().any(|(pattern, _)| pattern.strip_suffix(" *") == Some(first));
            let (before, head) = match before.split_once(' ').filter(|_| is_label) {
                Some((_, before)) => (before, self.cited(&format!("{first} {last}"))),
                None => (before, self.cited(last)),
            };
            return format!("{} {}{head}", escaped(before), if head.contains('|') { "" } else { "|" });
        }
        match self.cited(first).split_once('/').filter(|_| self.inflects_first && !first.contains('/')) {
            Some((head, label)) => format!("{head} {}/{label}", escaped(rest)),
            None => whole,
        }
    }

    /// With each citation undone that fits a word, or a word and its particle.
    fn cited(&self, text: &str) -> String {
        let mut headword = if text.contains(' ') { escaped(text) } else { self.cased(&escaped(text)) };
        for (pattern, replacement) in &self.citations {
            let fits = |stem: &&str| {
                let is_repeated = ['/', '|'].into_iter().any(|mark| stem.contains(mark) && replacement.contains(mark));
                let is_stump =
                    replacement.contains('|') && stem.chars().take_while(|&it| it != '/').count() <= MIN_PART + 1;
                *replacement == "*" || !(stem.contains(' ') || is_repeated || is_stump)
            };
            headword =
                matches(pattern, &headword).filter(fits).map(|stem| replacement.replace('*', stem)).unwrap_or(headword);
        }
        headword
    }

    pub(super) fn head<'t>(&self, headword: &'t str) -> &'t str {
        let mut words = headword.split(' ');
        let word = if self.inflects_first { words.next() } else { words.next_back() }.unwrap_or(headword);
        word.split_once('/').filter(|(before, _)| !before.ends_with('\\')).map_or(word, |(before, _)| before)
    }

    pub(super) fn cased(&self, word: &str) -> String {
        let mut letters = word.chars();
        match letters.next() {
            Some(first) if self.is_capitalised && !word.contains(char::is_uppercase) => {
                first.to_uppercase().chain(letters).collect()
            }
            _ => word.to_owned(),
        }
    }
}
