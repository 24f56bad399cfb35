//! The syntax of grammars and word lists. A file becomes a list of trees, one for each statement.

mod mistakes;
mod short;

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::Arc;

pub(crate) use bumpalo::Bump as Arena;
use pest::Parser;
use pest::iterators::Pair;
use smallvec::SmallVec;

use self::short::Cursor;
use crate::diagnostic::{Diagnostic, Place, Source};

/// How deep brackets may nest. Everything that walks a tree recurses, so this keeps it off the stack's end.
const MAX_NESTING: usize = 32;

/// These have rules only so that an error can say that one was expected.
const MARKS: [Rule; 4] = [Rule::stop, Rule::close, Rule::equals, Rule::colon];

/// A statement or a part of one. A grammar has some hundred thousand, so they live in an arena.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tree<'s> {
    pub rule: Rule,
    /// A slice of the source's own text.
    pub text: &'s str,
    pub children: &'s [Tree<'s>],
    source: &'s Arc<Source>,
}

mod parser {
    #[derive(pest_derive::Parser)]
    #[grammar = "notation/grammar.pest"]
    pub(super) struct Notation;
}
use parser::Notation;
pub(crate) use parser::Rule;

pub(crate) fn grammar<'s>(
    source: &'s Arc<Source>,
    arena: &'s Arena,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Tree<'s>> {
    statements(source, arena, Rule::statement, diagnostics)
}

pub(crate) fn words<'s>(source: &'s Arc<Source>, arena: &'s Arena, diagnostics: &mut Vec<Diagnostic>) -> Vec<Tree<'s>> {
    statements(source, arena, Rule::word_statement, diagnostics)
}

/// Any text as a string of the notation.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn statements<'s>(
    source: &'s Arc<Source>,
    arena: &'s Arena,
    rule: Rule,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Tree<'s>> {
    let (mut cursor, mut trees) = (Cursor::new(source, arena, 0..source.text.len()), Vec::new());
    let too_deep = LazyCell::new(|| mistakes::too_deep(&source.text, MAX_NESTING));
    while !cursor.rest().is_empty() {
        if let Some(tree) = cursor.read(rule) {
            trees.push(tree);
            continue;
        }
        if let Some(at) = *too_deep {
            let error = Place::new(source, at..at + 1).error(format!("brackets nest more than {MAX_NESTING} deep"));
            diagnostics.push(error.hint("close the brackets that are open before this one"));
            break;
        }
        let Some((tree, length)) = parse_one(source, arena, cursor.rest(), rule) else { break };
        cursor.advance(length);
        match tree.rule {
            Rule::junk => diagnostics.push(mistakes::explain(&tree, rule)),
            _ => trees.push(tree),
        }
    }
    trees
}

/// The statement or the junk that starts a text, with its length.
fn parse_one<'s>(source: &'s Arc<Source>, arena: &'s Arena, text: &'s str, rule: Rule) -> Option<(Tree<'s>, usize)> {
    let next = if rule == Rule::statement { Rule::next_statement } else { Rule::next_word };
    let pair = Notation::parse(next, text).ok()?.next()?;
    let length = pair.as_span().end();
    Some((Tree::new(pair, source, arena), length))
}

impl<'s> Tree<'s> {
    fn new(pair: Pair<'s, Rule>, source: &'s Arc<Source>, arena: &'s Arena) -> Self {
        let (rule, text) = (pair.as_rule(), pair.as_str().trim_end());
        let inner = pair.into_inner().filter(|inner| !MARKS.contains(&inner.as_rule()));
        let children: SmallVec<[Self; 8]> = inner.map(|inner| Self::new(inner, source, arena)).collect();
        Self { rule, text, children: arena.alloc_slice_copy(&children), source }
    }

    /// Parses the `item_text` of an entry.
    pub fn items(&self, arena: &'s Arena) -> Result<Self, Diagnostic> {
        let mut cursor = Cursor::new(self.source, arena, self.place().span);
        cursor.read(Rule::items).filter(|_| cursor.rest().is_empty()).map_or_else(|| self.parse_items(arena), Ok)
    }

    fn parse_items(&self, arena: &'s Arena) -> Result<Self, Diagnostic> {
        if mistakes::too_deep(self.text, MAX_NESTING).is_some() {
            let error = self.error(format!("brackets nest more than {MAX_NESTING} deep"));
            return Err(error.hint("close the brackets that are open"));
        }
        let first = Notation::parse(Rule::item_list, self.text).ok().and_then(|mut pairs| pairs.next());
        first.map(|pair| Self::new(pair, self.source, arena)).ok_or_else(|| mistakes::explain(self, Rule::item_list))
    }

    pub fn all(&self, rule: Rule) -> impl DoubleEndedIterator<Item = &Self> + Clone {
        self.children.iter().filter(move |child| child.rule == rule)
    }

    pub fn find(&self, rule: Rule) -> Option<&Self> {
        self.all(rule).next()
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.find(rule).is_some()
    }

    /// Whether its text has a mark, without which a search need not look inside.
    pub fn holds(&self, mark: u8) -> bool {
        self.text.as_bytes().contains(&mark)
    }

    /// A child that the notation guarantees.
    pub fn get(&self, rule: Rule) -> &Self {
        self.find(rule).unwrap_or(self)
    }

    pub fn first(&self) -> &Self {
        self.children.first().unwrap_or(self)
    }

    pub fn last(&self) -> &Self {
        self.children.last().unwrap_or(self)
    }

    /// The children of the `nth` child of a kind, or nothing if there is no such child.
    pub fn list(&self, rule: Rule, nth: usize) -> &[Self] {
        self.all(rule).nth(nth).map_or(&[], |list| list.children)
    }

    /// The text without its quotes and escapes.
    pub fn unquoted(&self) -> Cow<'s, str> {
        match self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inside) if inside.contains('\\') => {
                let mut escaped = false;
                let kept = inside.chars().filter(|&letter| {
                    escaped = letter == '\\' && !escaped;
                    !escaped
                });
                Cow::Owned(kept.collect())
            }
            Some(inside) => Cow::Borrowed(inside),
            None => Cow::Borrowed(self.text),
        }
    }

    pub fn number(&self) -> Result<i32, Diagnostic> {
        let number = self.text.parse().ok().filter(|number| (0..=100_000).contains(number));
        number.ok_or_else(|| self.error(format!("`{}` is not a number in range", self.text)).hint("use 0 to 100000"))
    }

    pub fn place(&self) -> Place {
        let start = self.source.offset(self.text);
        Place::new(self.source, start..start + self.text.len())
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.place().error(message)
    }

    /// The error for a name that nothing declares.
    pub fn unknown<'a>(&self, what: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> Diagnostic {
        self.error(format!("unknown {what} `{}`", self.text)).suggest(self.text, known, otherwise)
    }
}
