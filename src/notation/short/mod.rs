//! A short cut past pest for the statements that make up most of a language: words, classes, signs and rules.
//!
//! It builds the trees that `grammar.pest` describes, many times faster. It gives up on anything else, so every
//! mistake is pest's to find.

mod signs;
#[cfg(test)]
mod tests;
mod words;

use std::ops::Range;
use std::sync::Arc;

use super::{Arena, MAX_NESTING, Rule, Tree};
use crate::diagnostic::Source;

/// `None` gives up on the statement.
type Read = Option<()>;

pub(super) struct Cursor<'s> {
    source: &'s Arc<Source>,
    arena: &'s Arena,
    /// From the next token on.
    rest: &'s str,
    /// From the end of the last token on.
    after_token: &'s str,
    /// The trees whose parent is still being read.
    trees: Vec<Tree<'s>>,
    depth: usize,
}

impl<'s> Cursor<'s> {
    pub fn new(source: &'s Arc<Source>, arena: &'s Arena, span: Range<usize>) -> Self {
        let rest = &source.text[span];
        Self { source, arena, rest: skip_blanks(rest), after_token: rest, trees: Vec::new(), depth: 0 }
    }

    pub fn rest(&self) -> &'s str {
        self.rest
    }

    /// The tree for a rule, unless the text needs pest. The cursor then stays where it was.
    pub fn read(&mut self, rule: Rule) -> Option<Tree<'s>> {
        self.attempt(|cursor| match rule {
            Rule::statement => cursor.statement(),
            Rule::word_statement => cursor.entry(),
            Rule::items => cursor.items(),
            _ => None,
        })?;
        self.trees.pop()
    }

    /// Moves past a token and any blanks after it.
    pub fn advance(&mut self, length: usize) {
        self.after_token = &self.rest[length..];
        self.rest = skip_blanks(self.after_token);
    }

    fn next(&self) -> u8 {
        self.rest.bytes().next().unwrap_or_default()
    }

    /// The letters that come next.
    fn word(&self) -> &'s str {
        &self.rest[..letters(self.rest)]
    }

    /// What follows the letters that come next, without blanks.
    fn after_word(&self) -> &'s str {
        skip_blanks(&self.rest[letters(self.rest)..])
    }

    /// Whether the next token touches the last one.
    fn is_tight(&self) -> bool {
        self.rest.len() == self.after_token.len()
    }

    #[inline]
    fn eat(&mut self, mark: &str) -> bool {
        self.rest.starts_with(mark).then(|| self.advance(mark.len())).is_some()
    }

    #[inline]
    fn expect(&mut self, mark: &str) -> Read {
        self.eat(mark).then_some(())
    }

    fn leaf(&mut self, rule: Rule, length: usize) -> Read {
        let text = self.rest.get(..length).filter(|text| !text.is_empty())?;
        self.trees.push(Tree { rule, text, children: &[], source: self.source });
        self.advance(length);
        Some(())
    }

    /// A leaf for this mark, if it comes next.
    fn marker(&mut self, rule: Rule, mark: &str) -> bool {
        self.rest.starts_with(mark) && self.leaf(rule, mark.len()).is_some()
    }

    fn node(&mut self, rule: Rule, read: impl FnOnce(&mut Self) -> Read) -> Read {
        let (start, first) = (self.rest, self.trees.len());
        read(self)?;
        let text = &start[..start.len().saturating_sub(self.after_token.len())];
        let children = self.arena.alloc_slice_copy(&self.trees[first..]);
        self.trees.truncate(first);
        self.trees.push(Tree { rule, text, children, source: self.source });
        Some(())
    }

    fn attempt(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read {
        let (rest, after_token, count, depth) = (self.rest, self.after_token, self.trees.len(), self.depth);
        read(self).or_else(|| {
            (self.rest, self.after_token, self.depth) = (rest, after_token, depth);
            self.trees.truncate(count);
            None
        })
    }

    fn enclosed(&mut self, open: &str, close: &str, read: impl FnOnce(&mut Self) -> Read) -> Read {
        self.expect(open).filter(|()| self.depth < MAX_NESTING)?;
        self.depth += 1;
        read(self)?;
        self.depth -= 1;
        self.expect(close)
    }

    fn separated(&mut self, separator: &str, read: impl Fn(&mut Self) -> Read) -> Read {
        read(self)?;
        while self.eat(separator) {
            read(self)?;
        }
        Some(())
    }

    /// One or more, with or without commas, up to one of some marks.
    fn until(&mut self, marks: &[u8], read: impl Fn(&mut Self) -> Read) -> Read {
        read(self)?;
        while self.eat(",") || !marks.contains(&self.next()) {
            read(self)?;
        }
        Some(())
    }

    fn is_name(&self) -> bool {
        self.rest.starts_with(|first: char| first.is_lowercase() || first.is_ascii_digit())
    }

    fn name(&mut self) -> Read {
        self.leaf(Rule::name, if self.is_name() { letters(self.rest) } else { 0 })
    }

    fn string(&mut self) -> Read {
        self.leaf(Rule::string, quoted(self.rest)?)
    }
}

/// The length of the letters that start a text.
fn letters(text: &str) -> usize {
    let ascii = span(text, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'\''));
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    let is_letter = |letter: char| letter.is_alphabetic() || matches!(letter, '0'..='9' | '-' | '_' | '\'');
    text.len() - text[ascii..].trim_start_matches(is_letter).len()
}

/// The length of the string that starts a text, if it has no escapes.
fn quoted(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('"')?;
    let length = span(inside, |byte| !matches!(byte, b'"' | b'\\' | b'\n'));
    inside[length..].starts_with('"').then_some(length + 2)
}

fn span(text: &str, is_inside: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !is_inside(byte)).unwrap_or(text.len())
}

fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = match text.as_bytes() {
            [b' ' | b'\n' | b'\t' | b'\r', ..] => &text[1..],
            [b'%', ..] => &text[text.find('\n').unwrap_or(text.len())..],
            [0xc2, 0xa0, ..] => &text[2..],
            [0xef, 0xbb, 0xbf, ..] => &text[3..],
            _ => return text,
        }
    }
}
