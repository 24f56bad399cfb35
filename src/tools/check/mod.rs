//! Finds every mistake in grammars and lexicons: those that stop them loading, and those that would pass unnoticed.

mod files;
mod lists;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::library::joined_pairs;
use crate::Data;
use crate::diagnostic::{Diagnostic, Place};
use crate::language::Language;
use crate::negotiate::Paraphraser;
use crate::transfer::{self, Direction, Trust};

/// Errors come last, where a terminal leaves them in view. With folders laid over it, the built-in data gets no warnings.
pub(crate) fn check(data: &Data) -> Vec<Diagnostic> {
    let load = |code| {
        let mut found = Vec::new();
        ((code, data.load_language(code, &mut found)), found)
    };
    let (languages, found): (BTreeMap<&str, Arc<Language>>, Vec<_>) =
        data.languages().into_par_iter().map(load).unzip();
    let mut found = found.concat();
    let broken_words: Vec<String> = found
        .iter()
        .filter_map(|it| it.place.line().split([' ', '\t']).next().map(|word| format!("`{word}")))
        .collect();

    let mut paired: BTreeMap<&str, FxHashSet<_>> = BTreeMap::new();
    for (one, other) in joined_pairs(data) {
        let mut mistakes = Vec::new();
        let hop = data.load_hop(&languages[one], &languages[other], Trust::NOTHING, &mut mistakes);
        let codes = if hop.direction == Direction::Forward { [one, other] } else { [other, one] };
        for (direction, [source, target]) in [(Direction::Forward, codes), (Direction::Backward, [codes[1], codes[0]])]
        {
            paired.entry(source).or_default().extend(hop.lexicon.inputs(direction).map(|(name, _)| name.clone()));
            paired.entry(target).or_default().extend(hop.lexicon.outputs(direction).map(|(name, _)| name.clone()));
        }
        found.extend(mistakes.into_iter().filter(|mistake| !follows_from(mistake, &broken_words)));
        found.extend_from_slice(hop.lexicon.redundancies());
        found.extend(hop.lexicon.useless_entries(codes.map(|code| &*languages[code])));
        let files = [data.pair_files(one, other), data.pair_files(other, one)].concat();
        found.par_extend(files.par_iter().flat_map_iter(transfer::single_indices));
    }

    let errors = found.iter().filter(|it| it.is_error && it.place.source.path.ends_with(".entries"));
    let skipped: String = errors.map(|error| error.place.line()).collect();
    for (code, language) in &languages {
        found.extend(lists::misnamed(&data.language_files(code), &language.grammar));
        found.extend(words::repeats(language));
        found.extend(Paraphraser::load(language, &data.pair_files(code, code)).1);
        found.extend(words::uninflected(language));
        found.extend(paired.get(code).into_iter().flat_map(|paired| words::untranslated(language, paired, &skipped)));
    }
    found.extend(files::misplaced(data));

    let lowest = u32::from(data.files().any(|(_, file)| file.layer > 0));
    found.retain(|it| it.is_error || it.place.source.layer >= lowest && !is_drafted(&it.place));
    let key = |it: &Diagnostic| (it.is_error, it.place.source.path.clone(), it.place.span.start, it.message.clone());
    found.sort_by_cached_key(key);
    // The common files are read once for each language.
    found.dedup_by(|one, other| key(one) == key(other));
    found
}

/// A word with a mistake is left out, and every entry that names it would be reported too.
fn follows_from(mistake: &Diagnostic, broken_words: &[String]) -> bool {
    let Some((_, named)) = mistake.message.split_once("lexicon has no word ") else { return false };
    broken_words.iter().any(|word| named.strip_prefix(word).is_some_and(|rest| rest.starts_with(['`', '_'])))
}

/// Nobody is expected to mend what was made from a dictionary or a glossary.
fn is_drafted(place: &Place) -> bool {
    place.source.is_fallback() || place.source.is_glossary()
}
