//! Classes of characters that are the same in every language.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Tag;
use crate::Symbol;

/// All that people type for an apostrophe.
pub(super) fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’' | '‘' | 'ʼ' | '´' | '`' | '′' | '‛' | '＇')
}

pub(super) fn is_hyphen(character: char) -> bool {
    matches!(character, '-' | '\u{2010}' | '\u{2011}')
}

pub(super) fn is_dash(character: char) -> bool {
    is_hyphen(character) || matches!(character, '\u{2012}'..='\u{2015}' | '\u{2212}' | '⸺' | '⸻')
}

/// Soft hyphens, zero-width spaces and joiners, direction marks and the byte-order mark.
pub(super) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// A space between words, as opposed to a tab or a line break.
pub(super) fn is_space(character: char) -> bool {
    character == ' '
        || (character.is_whitespace() && !is_break(character))
        || matches!(Tag::from_char(character), Some(Tag::Wrap(_)))
}

pub(super) fn is_blank(character: char) -> bool {
    is_space(character) || is_break(character)
}

/// No sentence runs across one of these.
pub(super) fn is_break(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}')
}

pub(super) fn is_stop(character: char) -> bool {
    matches!(character, '.' | '?' | '!' | '…' | '‽' | '。' | '？' | '！')
}

/// Bullets, bars and arrows, which set items apart.
pub(super) fn is_divider(character: char) -> bool {
    matches!(character, ':' | ';' | '/' | '|' | '¦' | '·' | '•' | '‣' | '⁃' | '←'..='⇿' | '─'..='◿')
}

/// A sign that belongs to the number beside it.
pub(super) fn is_unit(character: char) -> bool {
    matches!(character, '%' | '‰' | '°' | '$' | '¢'..='¥' | '₠'..='\u{20cf}')
}

/// The quotation marks of one family close each other. Stars and underscores stress words in plain text.
pub(super) fn quote_family(character: char) -> Option<char> {
    match character {
        '"' | '“' | '”' | '„' | '‟' | '″' | '＂' => Some('"'),
        '«' | '»' => Some('«'),
        '‹' | '›' => Some('‹'),
        '*' | '_' => Some(character),
        _ => (character == '‚' || is_apostrophe(character)).then_some('\''),
    }
}

/// The opening bracket of its kind, and whether it is that one.
pub(super) fn bracket(character: char) -> Option<(char, bool)> {
    const PAIRS: [(char, char); 6] = [('(', ')'), ('[', ']'), ('{', '}'), ('⟨', '⟩'), ('（', '）'), ('「', '」')];
    let &(open, _) = PAIRS.iter().find(|&&(open, close)| character == open || character == close)?;
    Some((open, character == open))
}

pub(super) fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || (!character.is_ascii() && is_combining_mark(character))
}

pub(super) fn starts_upper(text: &str) -> bool {
    text.starts_with(char::is_uppercase)
}

pub(super) fn lower(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_uppercase) { text.to_lowercase().into() } else { text.into() }
}

/// The length in bytes of the longest start of `text` whose characters all pass.
pub(super) fn run(text: &str, passes: impl Fn(char) -> bool) -> usize {
    text.find(|character| !passes(character)).unwrap_or(text.len())
}

/// The one mark that stands for all apostrophes, all hyphens or all double quotes.
#[inline]
pub(crate) fn plain_mark(character: char) -> char {
    match character {
        '\0'..='_' | 'a'..='z' | 'À'..='ɏ' => character,
        _ if is_hyphen(character) => '-',
        _ => match quote_family(character) {
            Some('"' | '«') => '"',
            Some(_) => '\'',
            None => character,
        },
    }
}

/// A `+` at the edge of a word is a joint, so a lexicon spells a real one there as `＋`.
pub(crate) fn with_lettered_plus(text: &str) -> Cow<'_, str> {
    let respell = |word: &str| {
        let Some(inner) = Some(word.trim_matches('+')).filter(|_| word != "+") else { return word.to_owned() };
        let before = run(word, |letter| letter == '+');
        ["＋".repeat(before), inner.to_owned(), "＋".repeat(word.len() - before - inner.len())].concat()
    };
    if text.contains('+') { text.split(' ').map(respell).collect::<Vec<_>>().join(" ").into() } else { text.into() }
}

pub(crate) fn with_plain_plus(text: &str) -> Cow<'_, str> {
    if !text.is_ascii() && text.contains('＋') { text.replace('＋', "+").into() } else { text.into() }
}

/// A word as the lexicon spells it.
pub(super) fn normalise(word: &str) -> Symbol {
    if word.chars().all(|character| character.is_ascii_alphanumeric() || matches!(character, '\'' | 'À'..='ɏ')) {
        return word.into();
    }
    let mut plain = String::with_capacity(word.len());
    for character in word.chars().filter(|&character| !is_invisible(character) && !is_space(character)) {
        match character {
            _ if is_apostrophe(character) => plain.push('\''),
            _ if is_hyphen(character) => plain.push('-'),
            // Ligatures, which text copied from a PDF file is full of.
            '\u{fb00}'..='\u{fb06}' => plain.extend(std::iter::once(character).nfkc()),
            _ => plain.push(character),
        }
    }
    with_lettered_plus(&plain).nfc().collect()
}
