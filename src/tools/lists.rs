//! Reads the `text` lists of a grammar.

use crate::grammar::Grammar;

/// A `text` list whose strings come in twos.
pub(crate) fn pairs<'a>(grammar: &'a Grammar, list: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut strings = grammar.list(list);
    std::iter::from_fn(move || strings.next().zip(strings.next()))
}

/// Matches a pattern in which `*` is any letters. Gives the text without the pattern's fixed start and end.
pub(crate) fn matches<'t>(pattern: &str, text: &'t str) -> Option<&'t str> {
    let Some((start, rest)) = pattern.split_once('*') else { return (pattern == text).then_some(text) };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    text.strip_prefix(start)?.strip_suffix(end).filter(|stem| !stem.is_empty() && stem.contains(middle))
}
