//! A short cut past pest for statements that fill one line, with the usual spacing and no attributes.
//!
//! It reads most of a lexicon many times faster. It gives up on anything else, so every mistake is pest's to find.

use super::read::Reader;
use super::{Arrow, Attributes, Call, Entry, Side, Statement, Word, Written};

pub(super) struct Line<'r, 'a> {
    pub reader: &'r Reader<'a>,
    pub rest: &'a str,
}

impl<'a> Line<'_, 'a> {
    pub fn statement(mut self) -> Option<Statement<'a>> {
        let whole = self.rest;
        if let Some(plain) = self.attempt(Self::plain) {
            return Some(plain);
        }
        if let Some((name, arguments)) = self.attempt(Self::call) {
            return Some(Statement::Call(Box::new(Call { name, arguments, attributes: self.attributes(whole) })));
        }
        let (left, arrow, right, ()) = (self.side()?, self.arrow()?, self.side()?, self.end()?);
        let (sides, attributes) = (self.reader.oriented([left, right]), self.attributes(whole));
        Some(Statement::Entry(Box::new(Entry { sides, arrow, attributes })))
    }

    fn plain(&mut self) -> Option<Statement<'a>> {
        let (left, arrow, right, ()) = (self.word()?, self.arrow()?, self.word()?, self.end()?);
        let [left, right] = self.reader.oriented([left, right]);
        (left.text != "true" && right.text != "true").then_some(Statement::Plain(left, Arrow::new(&arrow.text)?, right))
    }

    fn call(&mut self) -> Option<(Word<'a>, Vec<Word<'a>>)> {
        let name = self.word()?;
        let arguments = self.eat("(").then(|| self.list(Self::argument))??;
        self.eat(")").then(|| self.end())?.map(|()| (name, arguments))
    }

    fn attributes(&self, whole: &'a str) -> Attributes {
        Attributes { span: self.reader.slice(&whole[..whole.len() - self.rest.len()]).span, ..Attributes::default() }
    }

    fn side(&mut self) -> Option<Side<'a>> {
        let mut side = Side { terms: self.list(Self::term)?, ..Side::default() };
        side.terms.retain(|term| term.name.text != "true" || !term.arguments.is_empty());
        let mut separator = " # ";
        while self.eat(std::mem::replace(&mut separator, ", ")) {
            if self.eat("not ") {
                side.negations.push(vec![self.test()?]);
            } else {
                side.conditions.push(self.test().filter(|test| test.name.text != "not")?);
            }
        }
        Some(side)
    }

    fn test(&mut self) -> Option<Written<'a>> {
        if self.eat("sort(") {
            let own = self.word()?;
            let name = self.eat(") <= ").then(|| self.word())??;
            Some(Written { name, is_sort: true, arguments: vec![own], is_open: true })
        } else if self.eat("<") {
            let name = self.word()?;
            self.eat(">").then(|| self.applied(name, true))?
        } else {
            self.term()
        }
    }

    fn term(&mut self) -> Option<Written<'a>> {
        let name = self.word()?;
        self.applied(name, false)
    }

    fn applied(&mut self, name: Word<'a>, is_sort: bool) -> Option<Written<'a>> {
        if !self.eat("(") {
            return Some(Written { name, is_sort, arguments: Vec::new(), is_open: true });
        }
        let (arguments, is_open) = (self.list(Self::word)?, self.eat(", .."));
        self.eat(")").then_some(Written { name, is_sort, arguments, is_open })
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::with_capacity(4);
        items.push(item(self)?);
        while let Some(next) = self.attempt(|line| line.eat(", ").then(|| item(line))?) {
            items.push(next);
        }
        Some(items)
    }

    fn argument(&mut self) -> Option<Word<'a>> {
        self.word().or_else(|| self.bare_arrow())
    }

    fn arrow(&mut self) -> Option<Word<'a>> {
        let arrow = self.eat(" ").then(|| self.bare_arrow())??;
        self.eat(" ").then_some(arrow)
    }

    fn bare_arrow(&mut self) -> Option<Word<'a>> {
        ["<->", "->", "<-"].iter().find(|arrow| self.rest.starts_with(**arrow)).map(|arrow| self.take(arrow.len()))
    }

    fn word(&mut self) -> Option<Word<'a>> {
        let bytes = self.rest.as_bytes();
        // The Latin letters from U+00C0 to U+027F start with these bytes.
        let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | 0x80..=0xbf | 0xc3..=0xc9);
        let is_inner = |at: usize| match bytes[at] {
            b'/' | b'|' | b'-' => at > 0 && bytes.get(at + 1).is_some_and(|&next| is_letter(next)),
            byte => is_letter(byte),
        };
        let length = match bytes {
            [b'"', inside @ ..] => {
                inside.iter().position(|&byte| byte == b'"' || byte == b'\\').filter(|&at| inside[at] == b'"')? + 2
            }
            _ => (0..bytes.len()).take_while(|&at| is_inner(at)).count(),
        };
        (length > 0).then(|| self.take(length))
    }

    /// The full stop, with nothing but a comment after it.
    fn end(&mut self) -> Option<()> {
        (self.eat(".") && is_blank(self.rest)).then_some(())
    }

    fn take(&mut self, length: usize) -> Word<'a> {
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.reader.slice(text)
    }

    #[inline]
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        read(self).or_else(|| {
            self.rest = before;
            None
        })
    }
}

pub(super) fn is_blank(line: &str) -> bool {
    line.trim_ascii_start().bytes().next().is_none_or(|first| first == b'%')
}
