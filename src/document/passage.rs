//! A paragraph as one line of text with numbered tags, and the way back to its format.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Format, wrap};
use crate::text::Tag;

/// A control character, so it ends a sentence. It is never written out.
pub(crate) const BARRIER: char = '\u{1f}';

type Markup<'a> = (Cow<'a, str>, Cow<'a, str>);

pub(super) struct Passage<'a> {
    pub text: String,
    format: Format,
    /// What opens and closes each number. An atom has only the first, and a point only the second.
    markup: Vec<Markup<'a>>,
    numbers: FxHashMap<Markup<'a>, u16>,
    /// Each run of white space that was not one plain space.
    wraps: Vec<&'a str>,
    /// How the source wrote the characters that it escaped.
    escapes: FxHashMap<char, &'a str>,
    /// A bit for each ASCII character that the source wrote bare, and that is therefore safe so.
    bare: u128,
}

impl<'a> Passage<'a> {
    pub fn new(format: Format) -> Self {
        let (markup, numbers, wraps, escapes) = Default::default();
        Self { text: String::new(), format, markup, numbers, wraps, escapes, bare: 0 }
    }

    /// The number for this markup, unless there are too many.
    pub fn number(&mut self, open: &'a str, close: Cow<'a, str>) -> Option<u16> {
        let next = self.next_number()?;
        Some(*self.numbers.entry((open.into(), close)).or_insert_with_key(|markup| {
            self.markup.push(markup.clone());
            next
        }))
    }

    /// A number that no other atom shares.
    pub fn new_atom(&mut self, written: String) -> Option<u16> {
        self.next_number().inspect(|_| self.markup.push((written.into(), "".into())))
    }

    fn next_number(&self) -> Option<u16> {
        u16::try_from(self.markup.len()).ok().filter(|&next| usize::from(next) < Tag::LIMIT)
    }

    pub fn atom(&self, number: u16) -> &str {
        self.markup.get(usize::from(number)).map_or("", |markup| &markup.0)
    }

    pub fn wrap(&mut self, written: &'a str) -> Tag {
        self.wraps.push(written);
        Tag::Wrap(((self.wraps.len() - 1) % Tag::LIMIT) as u16)
    }

    pub fn note_spelling(&mut self, text: &str, written: &'a str, is_escape: bool) {
        let mut characters = text.chars();
        if !is_escape {
            self.bare |= text.bytes().filter(u8::is_ascii).fold(0, |bits, byte| bits | 1 << byte);
        } else if let (Some(only), None) = (characters.next(), characters.next())
            && !only.is_alphanumeric()
            && only != ' '
        {
            self.escapes.insert(only, written);
        }
    }

    pub fn render(&self, translation: &str) -> String {
        self.render_with(translation, |number| self.atom(number).into())
    }

    /// Renders with the caller's spelling of each atom.
    pub fn render_with<'b>(&self, translation: &str, atom: impl Fn(u16) -> Cow<'b, str>) -> String {
        let mut output = String::with_capacity(translation.len() + 16);
        let mut breaks = wrap::place(&self.wraps, &self.text, translation, self.format).into_iter().peekable();
        let mut characters = translation.char_indices().peekable();
        while let Some((at, character)) = characters.next() {
            if let Some((_, written)) = breaks.next_if(|&(place, _)| place == at) {
                output.push_str(written);
                continue;
            }
            match Tag::from_char(character) {
                // Empty emphasis would show as bare stars.
                Some(Tag::Style(number))
                    if characters.next_if(|next| next.1 == Tag::Close(number).to_char()).is_some() => {}
                Some(Tag::Open(number) | Tag::Style(number)) => output.push_str(self.atom(number)),
                Some(Tag::Close(number)) => {
                    output.push_str(self.markup.get(usize::from(number)).map_or("", |markup| &markup.1))
                }
                Some(Tag::Atom(number)) => output.push_str(&atom(number)),
                Some(Tag::Wrap(_)) => output.push(' '),
                None if character == BARRIER => {}
                None => self.escape(character, &mut output),
            }
        }
        output
    }

    fn escape(&self, character: char, output: &mut String) {
        let is_bare = character.is_ascii() && self.bare >> u32::from(character) & 1 == 1;
        let is_syntax = "<>&\\`*_[]|~$#".contains(character);
        if let Some(written) = self.escapes.get(&character).filter(|_| !is_bare || is_syntax) {
            return output.push_str(written);
        }
        match (self.format, character) {
            (Format::Html, '<') => output.push_str("&lt;"),
            (Format::Html, '>') if !is_bare => output.push_str("&gt;"),
            (Format::Html, '&') if !is_bare => output.push_str("&amp;"),
            (Format::Markdown, _) if is_syntax && !is_bare => output.extend(['\\', character]),
            (Format::Po, '"' | '\\') => output.extend(['\\', character]),
            _ => output.push(character),
        }
    }
}
