//! From text to statements.

use std::ops::Range;
use std::sync::Arc;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use super::short::{Cursor, skip_blanks};
use super::{Arrow, Attributes, Call, Entry, Side, Statement, Template, Word, Written};
use crate::diagnostic::{Diagnostic, Place, Source};

#[derive(pest_derive::Parser)]
#[grammar = "transfer/notation/entries.pest"]
struct Entries;

/// Gives each statement of a file with its span, but for those that have a mistake.
pub(in crate::transfer) struct Reader<'a> {
    pub source: &'a Arc<Source>,
    pub diagnostics: Vec<Diagnostic>,
    is_mirrored: bool,
    rest: &'a str,
}

impl Iterator for Reader<'_> {
    type Item = (Statement, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let start = Some(skip_blanks(self.rest)).filter(|start| !start.is_empty())?;
            let mut cursor = Cursor { reader: self, rest: start };
            if let Some(statement) = cursor.statement() {
                self.rest = cursor.rest;
                return Some((statement, self.source.offset(start)..self.source.offset(self.rest)));
            }
            if let (Some(statement), span) = self.parse_next()? {
                return Some((statement, span));
            }
        }
    }
}

impl<'a> Reader<'a> {
    /// Reads from the offset `start`. A mirrored file names the right language first.
    pub fn new(source: &'a Arc<Source>, is_mirrored: bool, start: usize) -> Self {
        Self { source, diagnostics: Vec::new(), is_mirrored, rest: &source.text[start..] }
    }

    /// Reads the next statement or mistake with pest.
    pub(super) fn parse_next(&mut self) -> Option<(Option<Statement>, Range<usize>)> {
        let mut pairs = Entries::parse(Rule::next, self.rest).ok()?;
        let pair = pairs.next()?;
        let span = self.word(&pair).span;
        self.rest = &self.source.text[span.end..];
        Some((self.statement(pair), span))
    }

    fn statement(&mut self, pair: Pair<'a, Rule>) -> Option<Statement> {
        match pair.as_rule() {
            Rule::entry => self.entry(pair),
            Rule::call => {
                let attributes = self.attributes(&pair);
                let mut arguments = self.words(pair);
                let name = arguments.drain(..1).next()?;
                Some(Statement::Call(Box::new(Call { name, arguments, attributes })))
            }
            Rule::template => {
                let mut parts = pair.into_inner().skip(1);
                let (name, parameters) = (self.word(&parts.next()?), self.words(parts.next()?));
                let body = parts.filter_map(|part| self.statement(part)).collect();
                Some(Statement::Template(Box::new(Template { name, parameters, body })))
            }
            Rule::sorts => {
                let mut lists = pair.into_inner().filter(|part| part.as_rule() == Rule::words);
                Some(Statement::Sorts(self.words(lists.next()?), self.words(lists.next()?)))
            }
            Rule::broken | Rule::stray => {
                self.explain(self.word(&pair).span);
                None
            }
            _ => None,
        }
    }

    fn entry(&self, pair: Pair<'a, Rule>) -> Option<Statement> {
        let attributes = self.attributes(&pair);
        let mut parts = pair.into_inner().skip_while(|part| part.as_rule() != Rule::side);
        let (left, arrow, right) = (self.side(parts.next()?), self.word(&parts.next()?), self.side(parts.next()?));
        Some(Statement::Entry(Box::new(Entry { sides: self.oriented([left, right]), arrow, attributes })))
    }

    fn attributes(&self, statement: &Pair<'a, Rule>) -> Attributes {
        let mut attributes = Attributes { span: self.word(statement).span, ..Attributes::default() };
        for part in statement.clone().into_inner() {
            let texts = |wanted| {
                let found = part.clone().into_inner().flatten().filter(move |inner| inner.as_rule() == wanted);
                found.map(|inner| self.word(&inner).plain().into_owned())
            };
            match part.as_rule() {
                Rule::withdraw => attributes.withdraws = true,
                Rule::domain => attributes.domains.extend(texts(Rule::word)),
                Rule::example => attributes.examples.extend(
                    <[String; 2]>::try_from(Vec::from_iter(texts(Rule::quoted))).map(|pair| self.oriented(pair)),
                ),
                Rule::cost => {
                    let arrow = texts(Rule::arrow).find_map(|text| Arrow::new(&text)).unwrap_or(Arrow::Both);
                    let cost = texts(Rule::number).find_map(|text| text.parse().ok()).unwrap_or(0);
                    arrow.sources().for_each(|side| attributes.costs[side] = cost);
                }
                _ => {}
            }
        }
        attributes
    }

    fn side(&self, pair: Pair<'a, Rule>) -> Side {
        let mut side = Side::default();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::term if part.as_str().trim_end() == "true" => {}
                Rule::conditions => {
                    for condition in part.into_inner() {
                        if condition.as_rule() == Rule::negation {
                            side.negations.push(condition.into_inner().filter_map(|test| self.written(test)).collect());
                        } else {
                            side.conditions.extend(self.written(condition));
                        }
                    }
                }
                _ => side.terms.extend(self.written(part)),
            }
        }
        side
    }

    fn written(&self, pair: Pair<'a, Rule>) -> Option<Written> {
        let rule = pair.as_rule();
        if !matches!(rule, Rule::term | Rule::class_test | Rule::sort_test) {
            return None;
        }
        let mut parts = pair.into_inner();
        let first = self.word(&parts.next()?);
        let is_sort = rule != Rule::term;
        Some(match parts.next() {
            Some(sorts) if rule == Rule::sort_test => {
                Written { name: self.word(&sorts), is_sort, arguments: vec![first], is_open: true }
            }
            Some(arguments) => {
                let is_open = arguments.clone().into_inner().any(|part| part.as_rule() == Rule::rest);
                Written { name: first, is_sort, arguments: self.words(arguments), is_open }
            }
            None => Written { name: first, is_sort, arguments: Vec::new(), is_open: true },
        })
    }

    fn words(&self, pair: Pair<'a, Rule>) -> Vec<Word> {
        let words = pair.into_inner().filter(|part| matches!(part.as_rule(), Rule::word | Rule::arrow));
        words.map(|part| self.word(&part)).collect()
    }

    fn word(&self, pair: &Pair<'a, Rule>) -> Word {
        self.slice(pair.as_str())
    }

    /// A word from a slice of the source's own text.
    pub(super) fn slice(&self, text: &'a str) -> Word {
        let start = self.source.offset(text);
        Word {
            text: self.oriented_arrow(text).into(),
            source: Arc::clone(self.source),
            span: start..start + text.len(),
        }
    }

    pub(super) fn oriented<T>(&self, [left, right]: [T; 2]) -> [T; 2] {
        if self.is_mirrored { [right, left] } else { [left, right] }
    }

    pub(super) fn oriented_arrow(&self, text: &'a str) -> &'a str {
        match text {
            "->" if self.is_mirrored => "<-",
            "<-" if self.is_mirrored => "->",
            _ => text,
        }
    }

    /// Reads a broken statement again on its own, to see where it fails.
    fn explain(&mut self, span: Range<usize>) {
        if let Some(error) = Place::new(self.source, span.clone()).foreign_comment() {
            return self.diagnostics.push(error);
        }
        let text = self.source.text[span.clone()].trim_end();
        let (offset, expected) = match Entries::parse(Rule::lone, text).map_err(|error| (error.location, error.variant))
        {
            Err((InputLocation::Pos(offset), ErrorVariant::ParsingError { positives, .. })) => (offset, positives),
            _ => (0, Vec::new()),
        };
        let wants = |rule| expected.contains(&rule);
        let (message, hint) =
            if text.starts_with("template ") && text.contains('{') && offset > 9 && !wants(Rule::begin) {
                ("this template is never closed", "end its entries with `}`")
            } else if text[offset..].starts_with('"') && text[offset..].matches('"').count() == 1 {
                ("this quote is never closed", "add `\"` before the end of the line")
            } else if wants(Rule::close) {
                ("expected `,` or `)`", "separate arguments with commas, and close the bracket")
            } else if wants(Rule::arrow) && wants(Rule::hash) || wants(Rule::arrow_parameter) {
                ("expected an arrow", "join the sides with `<->`, `->` or `<-`, and quote a word that holds spaces")
            } else if wants(Rule::stop) {
                ("expected a full stop", "end the statement with `.`, and quote a word that holds spaces")
            } else if wants(Rule::domain) || wants(Rule::number) || wants(Rule::quoted) || wants(Rule::equals) {
                ("expected an attribute", "write `domain NAME`, `cost 10` or `example \"…\" = \"…\"`")
            } else if wants(Rule::begin) {
                ("expected `{`", "put the template's entries between `{` and `}`")
            } else if offset == 0 {
                ("expected an entry", "write a word of each language with `<->` between them, and a full stop")
            } else {
                ("expected a word", "write a word or a term here, or `true` for an empty side")
            };
        let start = span.start + offset;
        let length = text[offset..].chars().next().map_or(0, char::len_utf8);
        self.diagnostics.push(Place::new(self.source, start..start + length).error(message).hint(hint));
    }
}
