//! Full stops that do not end a sentence: abbreviations, initials and ordinals.

use super::Conventions;
use super::characters::{is_space, is_word_part, normalise, run, starts_upper};

/// The most parts in an abbreviation such as `u. s. w.`, and the most bytes in each.
const MAX_PARTS: usize = 6;
const MAX_PART_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dot {
    Inside,
    /// The one stop closes both the abbreviation and the sentence.
    AlsoFinal,
}

impl Conventions {
    /// The abbreviation at the start of `text`, whose first `word` bytes are followed by a stop.
    pub(super) fn abbreviation(&self, text: &str, word: usize) -> Option<(usize, Dot)> {
        let length = self.dotted_word(text).unwrap_or(word + 1);
        if length > MAX_PARTS * MAX_PART_BYTES || text[length..].starts_with("..") {
            return None;
        }
        let spelling = normalise(&text[..length]);
        let after = text[length..].trim_start_matches(is_space);
        let next = after.trim_start_matches(|mark| !is_word_part(mark));
        let next_word = &next[..run(next, is_word_part)];
        let goes_on = after.starts_with([',', ';', ':', '.', '?', '!']);
        let is_last = next.is_empty() && !goes_on;
        let capital_follows = starts_upper(next) && !goes_on;
        let starter_follows = capital_follows && self.sentence_starters.has(next_word);
        let is_final = if self.abbreviations.has(&spelling) {
            is_last
        } else if self.final_abbreviations.has(&spelling) {
            is_last || starter_follows || (capital_follows && self.sentence_starters.is_empty())
        } else if self.number_abbreviations.has(&spelling) && after.starts_with(char::is_numeric) {
            false
        } else if length > word + 1 {
            is_last || starter_follows
        } else {
            let is_initial =
                spelling.chars().count() == 2 && starts_upper(text) && !self.capitalised.has(&text[..word]);
            let initial_follows = next_word.chars().count() == 1 && next[next_word.len()..].starts_with('.');
            return (is_initial && capital_follows && (!starter_follows || initial_follows))
                .then_some((length, Dot::Inside));
        };
        Some((length, if is_final { Dot::AlsoFinal } else { Dot::Inside }))
    }

    /// The length of an abbreviation in several parts: a listed one, spaced or not, or initials such as `U.S.A.`.
    pub(super) fn dotted_word(&self, text: &str) -> Option<usize> {
        let (mut length, mut found, mut are_initials) = (0, None, true);
        for part in 0..MAX_PARTS {
            let rest = text[length..].strip_prefix(is_space).unwrap_or(&text[length..]);
            let letters = run(&rest[..rest.floor_char_boundary(MAX_PART_BYTES)], char::is_alphabetic);
            if letters == 0 || !rest[letters..].starts_with('.') {
                break;
            }
            are_initials &= rest[..letters].chars().count() == 1 && rest.len() == text.len() - length;
            length = text.len() - rest.len() + letters + 1;
            if part > 0 && (are_initials || self.is_listed(&text[..length])) {
                found = Some(length);
            }
        }
        found.filter(|&length| !text[length..].starts_with(char::is_lowercase))
    }

    fn is_listed(&self, abbreviation: &str) -> bool {
        let spelling = normalise(abbreviation);
        self.abbreviations.has(&spelling) || self.final_abbreviations.has(&spelling)
    }

    /// Whether a stop at the start of `after` belongs to the number, in a language that writes ordinals so.
    pub(super) fn is_ordinal(&self, word_before: Option<&str>, number: &str, after: &str) -> bool {
        let Some(after) = after.strip_prefix('.').filter(|_| !self.before_ordinals.is_empty()) else { return false };
        let next = after.trim_start_matches(is_space);
        let next_word = normalise(&next[..run(next, is_word_part)]);
        let is_short =
            number.split('.').all(|part| part.len() <= 3 && part.bytes().all(|digit| digit.is_ascii_digit()));
        is_short
            && (after.starts_with([',', '?', '!', '/'])
                || (word_before.is_some() && next.starts_with(char::is_lowercase))
                || self.after_ordinals.has(&next_word)
                || (word_before.is_some_and(|word| self.before_ordinals.has(word))
                    && !next_word.is_empty()
                    && !self.sentence_starters.has(&next_word)))
    }
}
