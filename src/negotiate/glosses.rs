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
        let Some((name, part)) = stem.rsplit_once('_') else { return own.into_iter().collect() };
        let (lemma, label) = name.split_once('/').map_or((name, None), |(lemma, label)| (lemma, Some(label)));
        let (frame, part) = match self.get(&format!("_{part}")) {
            Some(frame) if frame.contains("{}") => (Some(frame.replace("{}", lemma)), None),
            part => (None, part),
        };
        let named = || part.map_or_else(|| lemma.into(), |part| format!("{lemma}, {part}"));
        let sense = label.and_then(|label| self.label(label));
        let sense = sense.map(|label| format!("{} {label}", frame.as_deref().unwrap_or(lemma)));
        let cited = frame.or_else(|| (lemma.to_lowercase() != written.to_lowercase()).then(named));
        let sort = pairs(self.language, "sort-glosses").find(|(sort, _)| self.language.is_a(stem, sort));
        let rank = self.get(if label.is_some() { "other sense" } else { "usual sense" });
        let plain = [part, sort.map(|(_, gloss)| gloss), rank].into_iter().flatten().map(String::from);
        [own, sense, cited].into_iter().flatten().chain(plain).collect()
    }

    /// A sense's label is shown only if each of its parts has a gloss or is a word of the language.
    fn label(&self, label: &str) -> Option<String> {
        let word = |part| (self.is_empty() || !self.language.lexicon.named(part).is_empty()).then_some(part);
        let part = |part| self.get(&format!("/{part}")).or_else(|| word(part));
        let parts = || Some(label.split('-').map(part).collect::<Option<Vec<_>>>()?.join(" "));
        self.get(&format!("/{label}")).map(String::from).or_else(parts)
    }
}

/// A `text` list that holds keys, each followed by its gloss.
fn pairs<'a>(language: &'a Language, list: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut strings = language.grammar.list(list);
    std::iter::from_fn(move || strings.next().zip(strings.next()))
}
