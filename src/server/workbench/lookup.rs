//! A word's entries, with their translations and paradigms.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::citation;
use crate::lexicon::Entry;
use crate::server::Engine;
use crate::server::request::{Fields, Refusal};
use crate::tools::lookup::Dictionary;

const MAX_TRANSLATIONS: usize = 12;
const MAX_COMPLETIONS: usize = 12;

pub(in crate::server) fn lookup(engine: &Engine, fields: &Fields) -> Result<Value, Refusal> {
    let (language, word) = (engine.language(fields.required("language")?)?, fields.required("word")?.trim());
    let dictionary = Dictionary::new(language);
    let found = dictionary.look_up(word);
    let routes = engine.translators.values().map(|translator| &translator.route);
    let direct: Vec<_> = routes.filter(|route| route.source.code == language.code && route.hops.len() == 1).collect();
    let describe = |entry: &Arc<Entry>| {
        let translations = direct.iter().flat_map(|route| &route.hops).flat_map(|hop| {
            let rules = hop.lexicon.translations(&entry.predicate, hop.direction);
            let mut places: Vec<_> = rules.iter().map(|(rule, _)| hop.lexicon.place(*rule)).collect();
            places.dedup_by_key(|place| place.span.clone());
            places.into_iter().take(MAX_TRANSLATIONS).map(|place| citation(place.text(), &place))
        });
        let line = entry.place.source.text[entry.place.span.start..].lines().next().unwrap_or_default();
        json!({
            "entry": citation(line, &entry.place),
            "translations": translations.collect::<Vec<_>>(),
            "paradigm": dictionary.paradigm(entry),
        })
    };
    let start = word.to_lowercase();
    let headwords = language.lexicon.entries().map(|entry| entry.headword.as_str());
    let completions: BTreeSet<&str> =
        headwords.filter(|it| *it != word && it.to_lowercase().starts_with(&start)).collect();
    Ok(json!({
        "analyses": found.summary(),
        "entries": found.entries.iter().map(describe).collect::<Vec<_>>(),
        "completions": completions.into_iter().take(MAX_COMPLETIONS).collect::<Vec<_>>(),
    }))
}
