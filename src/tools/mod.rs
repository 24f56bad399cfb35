//! The lexicographer's tools.

pub(crate) mod check;
pub(crate) mod explain;
pub(crate) mod library;
pub(crate) mod lists;
pub(crate) mod lookup;
pub(crate) mod missing;
pub(crate) mod score;
pub(crate) mod suite;
pub(crate) mod tags;

use unicode_normalization::UnicodeNormalization;

use crate::Translator;
use crate::lexicon::Entry;
use crate::text::Line;
use crate::translator::Outcome;

/// A line's translation, with all that was found on the way for each of its parts.
fn trace(translator: &Translator, line: &str) -> Line<Outcome> {
    let Translator { route, options, .. } = translator;
    translator.with_worker(|worker| translator.joiner().translate(line, |it| worker.translate(route, options, it)))
}

/// A count with its noun, as in `1 error` and `2 errors`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None => format!("{count} {noun}s"),
    }
}

/// A statement without its line breaks and padding.
pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Text as a person typed it, with its accents composed and its spaces and invisible characters tidied.
pub(crate) fn normalised(text: &str) -> String {
    if text.is_ascii() {
        return one_line(text);
    }
    let is_invisible = |letter: &char| matches!(letter, '\u{feff}' | '\u{200b}' | '\u{ad}' | '\u{200e}' | '\u{200f}');
    one_line(&text.nfc().filter(|letter| !is_invisible(letter)).collect::<String>())
}

/// Function words are those that a grammar's own folder lists.
pub(crate) fn is_function_word(entry: &Entry) -> bool {
    entry.place.source.path.rsplit(['/', '\\']).find(|folder| matches!(*folder, "grammars" | "lexicons"))
        == Some("grammars")
}
