//! The syntax of grammars and word lists. A file becomes a list of trees, one for each statement.

mod mistakes;
mod plain;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pair;

use crate::diagnostic::{Diagnostic, Place, Source};

/// How deep brackets may nest. Everything that walks a tree recurses, so this keeps it off the stack's end.
const MAX_NESTING: usize = 32;

/// A statement or a part of one.
#[derive(Clone, Debug)]
pub(crate) struct Tree<'s> {
    pub rule: Rule,
    pub text: &'s str,
    pub children: Vec<Tree<'s>>,
    source: &'s Arc<Source>,
    start: usize,
}

mod parser {
    #[derive(pest_derive::Parser)]
    #[grammar = "notation/grammar.pest"]
    pub(super) struct Notation;
}
use parser::Notation;
pub(crate) use parser::Rule;

pub(crate) fn grammar<'s>(source: &'s Arc<Source>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Tree<'s>> {
    statements(source, 0..source.text.len(), Rule::grammar_file, diagnostics)
}

pub(crate) fn words<'s>(source: &'s Arc<Source>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Tree<'s>> {
    let (mut trees, mut done, mut start) = (Vec::new(), 0, 0);
    for line in source.text.split_inclusive('\n') {
        if let Some(tree) = plain::entry(source, line, start) {
            if done < start {
                trees.extend(statements(source, done..start, Rule::words_file, diagnostics));
            }
            trees.push(tree);
            done = start + line.len();
        }
        start += line.len();
    }
    trees.extend(statements(source, done..start, Rule::words_file, diagnostics));
    trees
}

/// Any text as a string of the notation.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn statements<'s>(
    source: &'s Arc<Source>,
    span: Range<usize>,
    file: Rule,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Tree<'s>> {
    let (text, start) = (&source.text[span.clone()], span.start);
    if let Some(at) = mistakes::too_deep(text, MAX_NESTING) {
        let error =
            Place::new(source, start + at..start + at + 1).error(format!("brackets nest more than {MAX_NESTING} deep"));
        diagnostics.push(error.hint("close the brackets that are open before this one"));
        return Vec::new();
    }
    let one = if file == Rule::grammar_file { Rule::statement } else { Rule::word_statement };
    let mut trees = Vec::new();
    for pair in Notation::parse(file, text).into_iter().flatten() {
        let tree = Tree::new(pair, source, start);
        match tree.rule {
            Rule::junk => diagnostics.push(mistakes::explain(&tree, one)),
            Rule::EOI => {}
            _ => trees.push(tree),
        }
    }
    trees
}

impl<'s> Tree<'s> {
    fn new(pair: Pair<'s, Rule>, source: &'s Arc<Source>, base: usize) -> Self {
        let (rule, span) = (pair.as_rule(), pair.as_span());
        let inner = pair.into_inner().filter(|inner| !matches!(inner.as_rule(), Rule::stop | Rule::close));
        let children = inner.map(|inner| Self::new(inner, source, base)).collect();
        Self { rule, text: span.as_str().trim_end(), children, source, start: base + span.start() }
    }

    /// Parses the `item_text` of an entry.
    pub fn items(&self) -> Result<Self, Diagnostic> {
        let first = Notation::parse(Rule::item_list, self.text).ok().and_then(|mut pairs| pairs.next());
        first
            .map(|pair| Self::new(pair, self.source, self.start))
            .ok_or_else(|| mistakes::explain(self, Rule::item_list))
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
        self.all(rule).nth(nth).map_or(&[], |list| &list.children)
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
        Place::new(self.source, self.start..self.start + self.text.len())
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.place().error(message)
    }

    /// The error for a name that nothing declares.
    pub fn unknown<'a>(&self, what: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> Diagnostic {
        self.error(format!("unknown {what} `{}`", self.text)).suggest(self.text, known, otherwise)
    }
}
