//! `text` lists that nothing reads, or that lack half of a pair.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::Grammar;
use crate::notation::{self, Rule};
use crate::tools::lists::pairs;

/// The lists that the program reads. `*` is any name in `parts`.
const SINGLE: &str = "name codes alphabet separators apostrophe-after abbreviations final-abbreviations \
    number-abbreviations sentence-starters before-ordinals after-ordinals small-words capitalised acronyms \
    hyphened-words examples plural-forms question coordinators tags agreement-tags bound-forms clash-features \
    closed-labels linkers nominal-parts proper-parts agreeing-parts headed-parts lemma-parts capitalised-parts \
    compound-parts separable-parts special-classes plural-class prefix-class lent-values cumulative-terms *-labels \
    *-endings *-prefixes";
const PAIRED: &str = "openers quotes glosses sense-glosses sort-glosses parts tag-names genders articles required \
    headwords *-citations *-drafts *-lemmas";

pub(super) fn misnamed(files: &[Arc<Source>], grammar: &Grammar) -> Vec<Diagnostic> {
    let kinds: Vec<&str> = pairs(grammar, "parts").map(|(_, kind)| kind).chain([""]).collect();
    let expand = |names: &str| -> Vec<String> {
        names.split(' ').flat_map(|name| kinds.iter().map(move |kind| name.replace('*', kind))).collect()
    };
    let (single, paired) = (expand(SINGLE), expand(PAIRED));
    let mut warnings = Vec::new();
    for file in files.iter().filter(|file| file.path.ends_with(".grammar")) {
        for list in notation::grammar(file, &notation::Arena::new(), &mut Vec::new())
            .iter()
            .filter(|statement| statement.rule == Rule::text)
        {
            let (name, known) = (list.first().text, single.iter().chain(&paired).map(String::as_str));
            let place = list.first().place();
            if !known.clone().any(|known| known == name) {
                let warning = place.warning(format!("nothing reads the list `{name}`"));
                warnings.push(warning.suggest(name, known, "docs/text.md and docs/tools.md name the lists"));
            } else if paired.iter().any(|known| known == name) && list.list(Rule::strings, 0).len() % 2 == 1 {
                let warning = place.warning(format!("the strings of `{name}` come in twos"));
                warnings.push(warning.hint("add the one that is missing"));
            }
        }
    }
    warnings
}
