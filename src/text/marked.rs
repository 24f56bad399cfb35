//! Words whose spelling holds marks, such as `12" pipe` or `C++`. Their marks are letters, and not punctuation.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::Conventions;
use super::characters::{is_blank, is_invisible, is_space, is_stop, is_word_part, plain_mark, run, with_plain_plus};
use super::scan::{Kind, Lexeme, scan};

/// In order of their letters.
#[derive(Debug, Default)]
pub(super) struct MarkedForms(Vec<MarkedForm>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct MarkedForm {
    letters: Vec<char>,
    /// Where a sentence could end with it, its last mark is the sentence's.
    yields_stop: bool,
}

impl MarkedForms {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A form at the start of some text.
pub(super) struct Found {
    pub length: usize,
    pub ends_sentence: bool,
}

impl Conventions {
    /// A quick test, which the spellings of nearly all words fail.
    pub fn may_hold_marks(spelling: &str) -> bool {
        let is_plain = |part: &str| !part.is_empty() && part.chars().all(char::is_alphabetic);
        !spelling.split([' ', '-', '\'']).all(is_plain) && spelling.contains(char::is_alphabetic)
    }

    /// Keeps the forms that would not be read as plain words. Each comes with whether it yields its stop.
    pub fn learn_forms(&mut self, forms: impl IntoIterator<Item = (String, bool)>) {
        let is_marked =
            |form: &str| !form.ends_with('+') && !form.starts_with('+') && !self.is_plain(&with_plain_plus(form));
        let forms = forms.into_iter().filter(|(form, _)| is_marked(form));
        let mut forms: Vec<MarkedForm> = forms
            .map(|(form, yields_stop)| MarkedForm { letters: form.chars().flat_map(folded).collect(), yields_stop })
            .collect();
        forms.sort_unstable();
        forms.dedup_by(|one, other| one.letters == other.letters);
        self.marked = MarkedForms(forms);
    }

    /// Whether it is words and numbers, with a space after each or after its comma.
    fn is_plain(&self, form: &str) -> bool {
        let lexemes = scan(self, form, 0..form.len());
        let fits = |(at, lexeme): (usize, &Lexeme)| match lexeme.kind {
            Kind::Word | Kind::Number => at == 0 || lexemes[at - 1].span.end < lexeme.span.start,
            Kind::Stop => lexeme.span.is_empty(),
            kind => kind == Kind::Separator,
        };
        self.hyphened_words.has(form) || lexemes.iter().enumerate().all(fits)
    }

    /// The longest marked form that starts the text, and ends where a word does.
    pub(super) fn marked_form(&self, text: &str) -> Option<Found> {
        let (mut forms, mut depth, mut found, mut after_space) = (&self.marked.0[..], 0, None, false);
        for (at, written) in text.char_indices().filter(|&(_, written)| !is_invisible(written)) {
            if std::mem::replace(&mut after_space, is_space(written)) && after_space {
                continue;
            }
            for letter in folded(written) {
                forms = &forms[with_letter(forms, depth, letter)];
                depth += 1;
            }
            let Some(shortest) = forms.first() else { break };
            let length = at + written.len_utf8();
            if shortest.letters.len() == depth && ends_word(&text[length..]) {
                let ends_sentence = is_stop(written) && self.may_end_sentence(written, &text[length..]);
                if !(ends_sentence && shortest.yields_stop) {
                    found = Some(Found { length, ends_sentence });
                }
            }
        }
        found
    }

    fn may_end_sentence(&self, stop: char, after: &str) -> bool {
        let next = after.trim_start_matches(|mark| !is_word_part(mark) && !is_stop(mark) && !self.is_separator(mark));
        let is_starter =
            self.sentence_starters.is_empty() || self.sentence_starters.has(&next[..run(next, is_word_part)]);
        next.is_empty() || next.starts_with(char::is_uppercase) && (stop != '.' || is_starter)
    }
}

/// A letter as any way of typing it would give it.
fn folded(letter: char) -> impl Iterator<Item = char> {
    let plain = match letter {
        '＋' => '+',
        _ if is_space(letter) => ' ',
        _ => plain_mark(letter),
    };
    plain.to_lowercase().nfd()
}

/// The forms all have the same letters before `depth`.
fn with_letter(forms: &[MarkedForm], depth: usize, letter: char) -> Range<usize> {
    forms.partition_point(|form| form.letters.get(depth) < Some(&letter))
        ..forms.partition_point(|form| form.letters.get(depth) <= Some(&letter))
}

/// Only punctuation may follow before the next space, or `C++` would be found in `C++11`.
fn ends_word(after: &str) -> bool {
    !after.starts_with('+') && !after.chars().take_while(|&next| !is_blank(next)).take(4).any(is_word_part)
}
