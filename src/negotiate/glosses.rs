//! The words in which a language describes its own terms.

use rustc_hash::FxHashMap;

use crate::language::Language;
use crate::transfer::Vocabulary;

pub(super) struct Glosses<'a> {
    language: &'a Language,
    by_key: FxHashMap<&'a str, &'a str>,
}

impl<'a> Glosses<'a> {
    pub fn new(language: &'a Language) -> Self {
        Self { language, by_key: pairs(language, "glosses").chain(pairs(language, "sense-glosses")).collect() }
    }

    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.by_key.get(key).copied()
    }

    pub fn is_empty(&self) -> bool {
        self.by_key.is_empty()
    }

    /// All that can be said of a stem that is written so, the most telling first.
    pub fn of_word(&self, stem: &str, written: &str) -> Vec<String> {
        let own = self.get(stem).map(String::from);
        let Some((lemma, label, part)) = parts(stem) else { return own.into_iter().collect() };
        let (frame, part) = match self.get(&format!("_{part}")) {
            Some(frame) if frame.contains("{}") => (Some(frame.replace("{}", lemma)), None),
            part => (None, part),
        };
        let named = || part.map_or_else(|| lemma.into(), |part| format!("{lemma}, {part}"));
        let sense = label.and_then(|label| self.label(label));
        let sense = sense.map(|label| format!("{} {label}", frame.as_deref().unwrap_or(lemma)));
        let cited = frame.or_else(|| (lemma.to_lowercase() != written.to_lowercase()).then(named));
        let rank = self.get(if label.is_some() { "other sense" } else { "usual sense" });
        let plain = [part, self.sort(stem), rank].into_iter().flatten().map(String::from);
        [own, sense, cited].into_iter().flatten().chain(plain).collect()
    }

    /// Whether two stems are one part of speech, and differ in more than a frame that a speaker would not notice.
    pub fn are_senses(&self, one: &str, other: &str) -> bool {
        let Some((ours, theirs)) = parts(one).zip(parts(other)) else { return false };
        let sorts_differ = || self.sort(one).zip(self.sort(other)).is_some_and(|(one, other)| one != other);
        let is_glossed = || pairs(self.language, "sense-glosses").any(|(stem, _)| stem == one || stem == other);
        ours.2 == theirs.2 && (ours.0 != theirs.0 || is_glossed() || sorts_differ())
    }

    fn sort(&self, stem: &str) -> Option<&'a str> {
        pairs(self.language, "sort-glosses").find(|(sort, _)| self.language.is_a(stem, sort)).map(|(_, gloss)| gloss)
    }

    /// A sense's label is shown only if each of its parts has a gloss or is a word of the language.
    fn label(&self, label: &str) -> Option<String> {
        let word = |part| (self.is_empty() || !self.language.lexicon.named(part).is_empty()).then_some(part);
        let part = |part| self.get(&format!("/{part}")).or_else(|| word(part));
        let joined = || Some(label.split('-').map(part).collect::<Option<Vec<_>>>()?.join(" "));
        self.get(&format!("/{label}")).map(String::from).or_else(joined)
    }
}

/// A stem's lemma, sense label and part of speech.
fn parts(stem: &str) -> Option<(&str, Option<&str>, &str)> {
    let (name, part) = stem.rsplit_once('_')?;
    Some(name.split_once('/').map_or((name, None, part), |(lemma, label)| (lemma, Some(label), part)))
}

/// A `text` list that holds keys, each followed by its gloss.
fn pairs<'a>(language: &'a Language, list: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut strings = language.grammar.list(list);
    std::iter::from_fn(move || strings.next().zip(strings.next()))
}
