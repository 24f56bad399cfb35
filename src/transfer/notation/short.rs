//! A short cut past pest, which reads a lexicon many times faster.
//!
//! It gives up on a statement that is rare or wrong, so every mistake is pest's to find.

use super::read::Reader;
use super::{Arrow, Attributes, Call, Entry, Side, Statement, Template, Word, Written};

const ARROWS: [&str; 3] = ["<->", "->", "<-"];
/// How far ahead to look for the end of a call's arguments.
const LONGEST_CALL: usize = 400;

pub(super) struct Cursor<'r, 'a> {
    pub reader: &'r Reader<'a>,
    /// From the next token on, except after a statement's last.
    pub rest: &'a str,
}

impl Cursor<'_, '_> {
    pub fn statement(&mut self) -> Option<Statement> {
        if self.rest.starts_with("template ") {
            return self.template();
        }
        self.attempt(Self::plain).or_else(|| self.entry_or_call())
    }

    fn template(&mut self) -> Option<Statement> {
        let (_, name) = (self.eat("template"), self.word()?);
        let parameters = self.eat("(").then(|| self.list(Self::word))??;
        let mut body = (self.eat(")") && self.eat("{")).then(Vec::new)?;
        while !self.rest.starts_with('}') {
            body.push(self.entry_or_call()?);
            self.rest = skip_blanks(self.rest);
        }
        self.rest = &self.rest[1..];
        Some(Statement::Template(Box::new(Template { name, parameters, body })))
    }

    fn plain(&mut self) -> Option<Statement> {
        let (left, arrow, right) = (self.word()?, self.direction()?, self.word()?);
        self.rest = self.rest.strip_prefix('.')?;
        let [left, right] = self.reader.oriented([left, right]);
        (left.text != "true" && right.text != "true").then_some(Statement::Plain(left, arrow, right))
    }

    fn entry_or_call(&mut self) -> Option<Statement> {
        let (start, withdraws) = (self.rest, self.eat("-"));
        if let Some((name, arguments)) = self.attempt(Self::call) {
            let attributes = self.attributes(start, withdraws)?;
            return Some(Statement::Call(Box::new(Call { name, arguments, attributes })));
        }
        let (left, arrow, right) = (self.side()?, self.arrow().or_else(|| self.arrow_parameter())?, self.side()?);
        let (sides, attributes) = (self.reader.oriented([left, right]), self.attributes(start, withdraws)?);
        Some(Statement::Entry(Box::new(Entry { sides, arrow, attributes })))
    }

    fn call(&mut self) -> Option<(Word, Vec<Word>)> {
        let after = &self.rest[self.rest.bytes().take(LONGEST_CALL).position(|byte| byte == b')')? + 1..];
        let name = after.starts_with(['.', ';']).then(|| self.word())??;
        let arguments = self.eat("(").then(|| self.list(|cursor| cursor.arrow().or_else(|| cursor.word())))??;
        (self.eat(")") && self.rest.starts_with(['.', ';'])).then_some((name, arguments))
    }

    /// Reads up to the end of the statement that begins at `start`.
    fn attributes(&mut self, start: &str, withdraws: bool) -> Option<Attributes> {
        let mut attributes = Attributes { withdraws, ..Attributes::default() };
        while self.eat(";") {
            if self.eat("domain") {
                attributes.domains.extend(self.list(Self::word)?.iter().map(|word| word.plain().into_owned()));
            } else if self.eat("example") {
                let sentences = [self.sentence()?, self.eat("=").then(|| self.sentence())??];
                attributes.examples.push(self.reader.oriented(sentences));
            } else {
                let arrow = self.direction().unwrap_or(Arrow::Both);
                let sign = self.eat("cost").then(|| usize::from(self.rest.starts_with('-')))?;
                let digits = self.rest[sign..].bytes().take(6).take_while(u8::is_ascii_digit).count();
                let cost = self.take(sign + digits).text.parse().ok()?;
                arrow.sources().for_each(|side| attributes.costs[side] = cost);
            }
        }
        self.rest = self.rest.strip_prefix('.')?;
        attributes.span = self.reader.source.offset(start)..self.reader.source.offset(self.rest);
        Some(attributes)
    }

    fn sentence(&mut self) -> Option<String> {
        Some(self.take(quoted(self.rest.as_bytes())?).plain().into_owned())
    }

    fn side(&mut self) -> Option<Side> {
        let mut side = Side { terms: self.list(Self::term)?, ..Side::default() };
        side.terms.retain(|term| term.name.text != "true" || !term.arguments.is_empty());
        let mut separator = "#";
        while self.eat(std::mem::replace(&mut separator, ",")) {
            if !self.eat("not ") {
                side.conditions.push(self.test().filter(|test| test.name.text != "not")?);
            } else if self.eat("(") {
                side.negations.push(self.list(Self::test).filter(|_| self.eat(")"))?);
            } else {
                side.negations.push(vec![self.test()?]);
            }
        }
        Some(side)
    }

    fn test(&mut self) -> Option<Written> {
        if self.eat("sort(") {
            let own = self.word()?;
            let name = (self.eat(")") && self.eat("<=")).then(|| self.word())??;
            Some(Written { name, is_sort: true, arguments: vec![own], is_open: true })
        } else if self.eat("<") {
            let name = self.word()?;
            self.eat(">").then(|| self.applied(name, true))?
        } else {
            self.term()
        }
    }

    fn term(&mut self) -> Option<Written> {
        let name = self.word()?;
        self.applied(name, false)
    }

    fn applied(&mut self, name: Word, is_sort: bool) -> Option<Written> {
        if !self.eat("(") {
            return Some(Written { name, is_sort, arguments: Vec::new(), is_open: true });
        }
        let (arguments, is_open) = (self.list(Self::word)?, self.eat(", .."));
        self.eat(")").then_some(Written { name, is_sort, arguments, is_open })
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::with_capacity(4);
        items.push(item(self)?);
        while let Some(next) = self.attempt(|cursor| cursor.eat(",").then(|| item(cursor))?) {
            items.push(next);
        }
        Some(items)
    }

    fn arrow(&mut self) -> Option<Word> {
        ARROWS.iter().find(|arrow| self.rest.starts_with(**arrow)).map(|arrow| self.take(arrow.len()))
    }

    /// What the next arrow means.
    fn direction(&mut self) -> Option<Arrow> {
        Arrow::new(self.reader.oriented_arrow(ARROWS.iter().find(|arrow| self.eat(arrow))?))
    }

    fn arrow_parameter(&mut self) -> Option<Word> {
        let length = self.rest.bytes().take_while(|&byte| is_letter(byte)).count();
        self.rest.starts_with(|first: char| first.is_ascii_uppercase()).then(|| self.take(length))
    }

    fn word(&mut self) -> Option<Word> {
        let (bytes, mut length) = (self.rest.as_bytes(), 0);
        loop {
            length += if is_letter(*bytes.get(length)?) { 1 } else { quoted(&bytes[length..])? };
            while bytes.get(length).is_some_and(|&byte| {
                is_letter(byte) || matches!(byte, b'/' | b'\'') || byte == b'-' && bytes.get(length + 1) != Some(&b'>')
            }) {
                length += 1;
            }
            if bytes.get(length) != Some(&b'|') {
                return Some(self.take(length));
            }
            length += 1;
        }
    }

    fn take(&mut self, length: usize) -> Word {
        let (text, rest) = self.rest.split_at(length);
        self.rest = skip_blanks(rest);
        self.reader.slice(text)
    }

    #[inline]
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = skip_blanks(rest)).is_some()
    }

    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        read(self).or_else(|| {
            self.rest = before;
            None
        })
    }
}

/// The characters that start with the bytes left out are not all letters.
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | 0x80..=0xbf | 0xc3..=0xee)
}

/// The length of the string that starts a text, if it has no escapes.
fn quoted(text: &[u8]) -> Option<usize> {
    let inside = text.strip_prefix(b"\"")?;
    let length = inside.iter().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'))?;
    (inside[length] == b'"').then_some(length + 2)
}

pub(super) fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = match text.as_bytes() {
            [b' ' | b'\t'..=b'\r', ..] => &text[1..],
            [b'%', ..] => &text[text.find('\n').unwrap_or(text.len())..],
            _ => return text,
        }
    }
}
