//! Entries, with their items and forms.

use super::{Cursor, Read, Rule, letters, quoted, span};

impl Cursor<'_> {
    pub(super) fn entry(&mut self) -> Read {
        self.node(Rule::entry, |cursor| {
            cursor.headword().filter(|()| !cursor.trees.last().is_some_and(|word| word.text.starts_with('-')))?;
            let length = span(cursor.rest, |byte| !matches!(byte, b'(' | b')' | b'.' | b'\n' | b'"' | b'%'));
            cursor.leaf(Rule::item_text, cursor.rest[..length].trim_end().len())?;
            cursor.forms()?;
            cursor.expect(".")
        })
    }

    pub(super) fn headword(&mut self) -> Read {
        let length = match quoted(self.rest) {
            Some(length) => {
                let label = self.rest[length..].strip_prefix('/').map_or(0, letters);
                length + label + usize::from(label > 0)
            }
            None => bare(self.rest, |byte| !matches!(byte, b'.' | b';'))?,
        };
        self.leaf(Rule::headword, length)
    }

    pub(super) fn items(&mut self) -> Read {
        self.node(Rule::items, |cursor| {
            while matches!(cursor.next(), b'!' | b'"') || !cursor.word().is_empty() {
                cursor.item()?;
                cursor.eat(",");
            }
            Some(())
        })
    }

    pub(super) fn item(&mut self) -> Read {
        self.node(Rule::item, |cursor| {
            cursor.options()?;
            let has_frame = cursor.is_tight() && cursor.next() == b'[';
            if has_frame { cursor.enclosed("[", "]", Self::items) } else { Some(()) }
        })
    }

    /// Such as `case=!nom|acc`, with no spaces.
    fn options(&mut self) -> Read {
        let mut has_begun = self.rest[letters(self.rest)..].starts_with('=');
        if has_begun {
            self.leaf(Rule::key, letters(self.rest))?;
            self.expect("=").filter(|()| self.is_tight())?;
        }
        has_begun |= self.marker(Rule::negation, "!");
        loop {
            let length = quoted(self.rest).unwrap_or_else(|| letters(self.rest));
            self.leaf(Rule::option, if has_begun && !self.is_tight() { 0 } else { length })?;
            has_begun = self.is_tight() && self.eat("|");
            if !has_begun {
                return Some(());
            }
        }
    }

    /// The forms in parentheses, if there are any.
    pub(super) fn forms(&mut self) -> Read {
        if self.next() != b'(' {
            return Some(());
        }
        self.node(Rule::forms, |cursor| cursor.enclosed("(", ")", |cursor| cursor.separated(",", Self::form)))
    }

    fn form(&mut self) -> Read {
        if self.rest.starts_with("like ") {
            return self.node(Rule::like, |it| it.leaf(Rule::keyword_like, "like".len()).and_then(|()| it.spelling()));
        }
        self.node(Rule::listed, |cursor| {
            if cursor.rest.starts_with("also ") {
                cursor.leaf(Rule::keyword_also, "also".len())?;
            } else if matches!(cursor.word(), "like" | "also") {
                return None;
            }
            if cursor.rest[span(cursor.rest, |byte| !matches!(byte, b':' | b',' | b')' | b'"'))..].starts_with(':') {
                cursor.node(Rule::label, |cursor| {
                    while cursor.next() != b':' && !matches!(cursor.word(), "by" | "if") {
                        cursor.node(Rule::tight_item, Self::options)?;
                    }
                    cursor.trees.last().filter(|last| last.rule == Rule::tight_item).map(drop)
                })?;
                cursor.expect(":")?;
            }
            cursor.spelling()
        })
    }

    fn spelling(&mut self) -> Read {
        let mut length = quoted(self.rest).or_else(|| bare(self.rest, |_| true))?;
        while let Some(rest) = self.rest[length..].strip_prefix(' ').filter(|_| self.next() != b'"') {
            length += 1 + bare(rest, |_| true).filter(|&length| length > 0)?;
        }
        self.leaf(Rule::spelling, length)
    }
}

/// The length of a word without quotes. `None` if it holds what may be a space beyond ASCII.
fn bare(text: &str, is_allowed: impl Fn(u8) -> bool) -> Option<usize> {
    let ends = |byte| matches!(byte, 0..=b' ' | b',' | b':' | b'(' | b')' | b'"' | b'%' | 0xc2 | 0xe1..=0xe3 | 0xef);
    let length = span(text, |byte| !ends(byte) && is_allowed(byte));
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t' | b'\r');
    text.as_bytes().get(length).is_none_or(is_plain).then_some(length)
}
