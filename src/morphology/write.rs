//! Forms in the notation of an entry, for the tools that draft entries.

use crate::grammar::{Grammar, Profile};
use crate::lexicon::Entry;
use crate::notation::quoted;
use crate::sign::{Features, Tag};

impl Grammar {
    /// Whether the first word of a phrase inflects, and not the last.
    pub fn inflects_first(&self, profile: &Profile) -> bool {
        profile.paradigm.is_some_and(|paradigm| self.morphology.paradigms[paradigm].inflects_first)
    }

    /// The word of a lemma that inflects.
    pub fn head_of<'t>(&self, profile: &Profile, lemma: &'t str) -> &'t str {
        let mut words = lemma.split(' ');
        if self.inflects_first(profile) { words.next() } else { words.next_back() }.unwrap_or(lemma)
    }

    /// The forms that an entry lists or has borrowed, each with its label.
    pub fn listed_forms(&self, entry: &Entry) -> Vec<String> {
        let Some(given) = &entry.given else { return Vec::new() };
        let parts = given.parts.iter().map(|it| (self.morphology.parts[it.key].to_string(), &it.text, it.also));
        let cells = given.cells.iter().map(|it| (self.write_label(&it.key), &it.text, it.also));
        let produced = parts.chain(cells).filter(|(label, _, also)| !also && !label.is_empty());
        produced
            .map(|(label, text, _)| format!("{label}: {}", text.as_deref().map_or("-".to_owned(), quoted)))
            .collect()
    }

    /// Finite features as a label such as `case=nom|acc num=sg`.
    pub fn write_label(&self, features: &Features) -> String {
        let write = |(feature, mask)| {
            let feature = self.signature.feature(feature);
            let values: Vec<&str> = self.signature.value_names(feature.kind, mask).map(|it| it.as_str()).collect();
            format!("{}={}", feature.name, values.join("|"))
        };
        features.iter().filter(|(feature, _)| feature.tag() == Tag::Finite).map(write).collect::<Vec<_>>().join(" ")
    }
}
