//! The notation of bilingual entries and bare rules, from text to compiled rules.

mod compile;
mod read;
mod short;
mod singles;
mod template;
#[cfg(test)]
mod tests;
mod words;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub(super) use compile::{Compiled, Compiler};
pub(super) use read::Reader;
pub(crate) use singles::single_indices;
pub(super) use template::{Instance, MOST_NESTING, Templates};
pub(super) use words::{Language, Mistake};

use crate::Symbol;
use crate::diagnostic::{Place, Source};

pub(super) enum Statement {
    /// `perro <-> dog.`
    Plain(Word, Arrow, Word),
    Entry(Box<Entry>),
    Call(Box<Call>),
    Template(Box<Template>),
    /// `sort lower < upper.`
    Sorts(Vec<Word>, Vec<Word>),
}

/// A word as written, with its quotes and bars.
#[derive(Clone)]
pub(super) struct Word {
    pub text: Symbol,
    pub source: Arc<Source>,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrow {
    Both,
    Forward,
    Backward,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub sides: [Side; 2],
    pub arrow: Word,
    pub attributes: Attributes,
}

pub(super) struct Call {
    pub name: Word,
    pub arguments: Vec<Word>,
    pub attributes: Attributes,
}

pub(super) struct Template {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub span: Range<usize>,
    pub withdraws: bool,
    pub domains: Vec<String>,
    /// Forward and backward.
    pub costs: [i32; 2],
    pub examples: Vec<[String; 2]>,
}

#[derive(Clone, Default)]
pub(super) struct Side {
    pub terms: Vec<Written>,
    pub conditions: Vec<Written>,
    pub negations: Vec<Vec<Written>>,
}

/// A term or a test as written.
#[derive(Clone)]
pub(super) struct Written {
    pub name: Word,
    /// The name lists sorts: `<motion>(E, X)` or `sort(E) <= motion`.
    pub is_sort: bool,
    pub arguments: Vec<Word>,
    /// More arguments may follow, as after `..` or a word alone.
    pub is_open: bool,
}

impl Statement {
    /// Whether a name or argument in an entry or call passes a test.
    pub fn has_word(&self, test: impl Fn(&Word) -> bool) -> bool {
        match self {
            Self::Plain(left, _, right) => test(left) || test(right),
            Self::Entry(entry) => {
                let mut written = entry.sides.iter().flat_map(|side| side.terms.iter().chain(side.tests()));
                written.any(|written| test(&written.name) || written.arguments.iter().any(&test))
            }
            Self::Call(call) => test(&call.name) || call.arguments.iter().any(test),
            Self::Template(_) | Self::Sorts(..) => false,
        }
    }
}

impl Side {
    /// Its conditions, plain and negated.
    fn tests(&self) -> impl Iterator<Item = &Written> {
        self.conditions.iter().chain(self.negations.iter().flatten())
    }
}

impl Word {
    pub fn place(&self) -> Place {
        Place::new(&self.source, self.span.clone())
    }

    /// The word without its quotes.
    pub fn plain(&self) -> Cow<'_, str> {
        let is_quoting = |byte: u8| byte == b'"' || byte == b'\\';
        match self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inside) if !inside.bytes().any(is_quoting) => inside.into(),
            _ if self.text.starts_with(['"', '\'']) => self.alternatives().join("|").into(),
            _ => Cow::Borrowed(&self.text),
        }
    }

    /// The pieces between bars, without their quotes.
    pub fn alternatives(&self) -> Vec<String> {
        let mut pieces = Vec::new();
        let (mut piece, mut quote) = (String::new(), None);
        let mut letters = self.text.chars();
        while let Some(letter) = letters.next() {
            match (quote, letter) {
                (None, '|') => pieces.push(std::mem::take(&mut piece)),
                (None, '"' | '\'') if piece.is_empty() => quote = Some(letter),
                (Some('"'), '\\') => piece.extend(letters.next()),
                (Some(open), _) if open == letter => quote = None,
                _ => piece.push(letter),
            }
        }
        pieces.push(piece);
        pieces
    }

    pub fn is_variable(&self) -> bool {
        self.text.starts_with(|first: char| first.is_uppercase() || first == '_')
    }
}

impl Arrow {
    pub fn new(text: &str) -> Option<Self> {
        match text {
            "<->" => Some(Self::Both),
            "->" => Some(Self::Forward),
            "<-" => Some(Self::Backward),
            _ => None,
        }
    }

    /// The sides that can be the source: 0 is the left.
    pub fn sources(self) -> Range<usize> {
        match self {
            Self::Both => 0..2,
            Self::Forward => 0..1,
            Self::Backward => 1..2,
        }
    }
}
