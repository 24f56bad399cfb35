//! From running text to the tokens that a grammar sees, and from generated words back to text.
//!
//! [`Conventions::split`] finds the sentences of a line, and [`Conventions::assemble`] writes the translation of
//! one. Whatever lies between the spans of two sentences is not language, and is copied. [`Joiner`] does both for a whole line.

mod assemble;
mod case;
mod characters;
mod conventions;
mod line;
mod marked;
mod markup;
mod pairs;
mod quotes;
mod scan;
mod split;
mod stops;
mod tag;
#[cfg(test)]
mod tests;
mod verbatim;

use std::ops::Range;

pub(crate) use characters::{plain_mark, with_lettered_plus, with_plain_plus};
pub(crate) use conventions::Conventions;
pub(crate) use line::{Group, Joiner, Line};
pub(crate) use tag::Tag;
pub(crate) use verbatim::{looks_like_name, may_count, placeholder};

use crate::Symbol;

/// A longer sentence is cut into short pieces, at commas if it has any.
pub(crate) const MAX_TOKENS: usize = 120;
/// A longer run of letters is a symbol, and is never looked up.
pub(crate) const MAX_WORD_BYTES: usize = 200;
/// Quotes and brackets that lie deeper no longer enclose anything: each stays beside its word.
pub(crate) const MAX_NESTING: usize = 64;

/// A stretch that is translated on its own: a sentence, or a part of one that a colon, dash or quotation sets off.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sentence {
    /// Never empty, and at most [`MAX_TOKENS`].
    pub tokens: Vec<Token>,
    /// The final mark as the grammar sees it: `.`, `?` or `!`.
    pub ending: Option<Symbol>,
    /// The bytes of the line that the translation replaces, with the opener and the final mark.
    pub span: Range<usize>,
    /// To a reader, this is still the same sentence as the one before.
    pub continues: bool,
    /// It is a piece of a sentence longer than [`MAX_TOKENS`], so its translation is partial.
    pub overlong: bool,
    /// The final mark as it is to be written.
    mark: Symbol,
    case: case::Case,
    markup: markup::Markup,
}

impl Sentence {
    /// Without a word there is nothing to translate, and the span can be copied.
    pub fn has_words(&self) -> bool {
        self.tokens.iter().any(|token| token.kind == TokenKind::Word)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    /// A word is composed (NFC), with plain apostrophes and hyphens and no invisible characters. Anything else is
    /// exactly as written.
    pub text: Symbol,
    pub kind: TokenKind,
    /// Its capitals, or their absence, tell nothing.
    pub free_case: bool,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Word,
    Number,
    /// An address, a path, a placeholder, an emoji or another script.
    Symbol,
    /// A comma, or an opener in mid-sentence.
    Punctuation,
}

/// A word of the translation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Word {
    pub text: Symbol,
    /// The number of the token that it translates.
    pub source: Option<usize>,
    /// It is spelled as it came, and its case is never changed.
    pub copied: bool,
    pub unknown: bool,
    /// It is the first word of a fragment other than the first.
    pub seam: bool,
    /// No space comes before it.
    pub glued: bool,
}
