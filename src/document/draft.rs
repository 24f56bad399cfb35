//! Gathers the text and inline markup of one paragraph after another into passages.

use std::borrow::Cow;
use std::ops::Range;

use super::passage::{BARRIER, Passage};
use super::{Content, DocumentError, Edit, Format, MAX_LINE_BYTES};
use crate::Symbol;
use crate::text::{MAX_NESTING, Tag};

/// The part that a piece of the source plays in its paragraph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Text,
    /// An escape or a character reference, with its meaning.
    Escape(Symbol),
    /// Starts a range, which is repeated if need be when `is_style`.
    Open {
        is_style: bool,
    },
    /// Ends a range. A different spelling may be given for when the words inside have changed.
    Close(Option<String>),
    /// Stands in the sentence like a name.
    Atom,
    /// An image or a form field, which is an atom only in the middle of a sentence.
    Object,
    /// Stays beside the word before it.
    Point,
    /// White space, which may hold a line break.
    Wrap,
    /// A line break that the reader sees. A sentence runs across it only into a small letter.
    LineBreak,
    /// Stays where it is, and no sentence runs across it.
    Barrier,
}

#[derive(Clone, Debug)]
struct Item {
    role: Role,
    span: Range<usize>,
}

pub(super) struct Draft<'a> {
    source: &'a str,
    format: Format,
    items: Vec<Item>,
    /// The name and item of each range that is still open.
    open: Vec<(Symbol, usize)>,
    pub edits: Vec<Edit<'a>>,
}

impl<'a> Draft<'a> {
    pub fn new(source: &'a str, format: Format) -> Self {
        Self { source, format, items: Vec::new(), open: Vec::new(), edits: Vec::new() }
    }

    pub fn push(&mut self, role: Role, span: Range<usize>) {
        let is_space = |role: &Role| matches!(role, Role::Wrap | Role::LineBreak);
        match self.items.last_mut() {
            _ if span.is_empty() => {}
            Some(last) if last.span.end == span.start && is_space(&role) && is_space(&last.role) => {
                last.span.end = span.end;
                last.role = match (&last.role, role) {
                    (Role::LineBreak, Role::LineBreak) => Role::Barrier,
                    (Role::LineBreak, _) => Role::LineBreak,
                    (_, role) => role,
                };
            }
            Some(last) if last.span.end == span.start && role == Role::Text && last.role == role => {
                last.span.end = span.end
            }
            _ => self.items.push(Item { role, span }),
        }
    }

    /// Literal text. Characters that a passage reserves for itself become markup.
    pub fn text(&mut self, span: Range<usize>) {
        let mut done = span.start;
        for (at, reserved) in self.source[span.clone()].match_indices(is_reserved) {
            self.push(Role::Text, done..span.start + at);
            done = span.start + at + reserved.len();
            self.push(if reserved.starts_with(BARRIER) { Role::Barrier } else { Role::Atom }, span.start + at..done);
        }
        self.push(Role::Text, done..span.end);
    }

    pub fn escape(&mut self, span: Range<usize>, meaning: &str) {
        self.push(if meaning.contains(is_reserved) { Role::Atom } else { Role::Escape(meaning.into()) }, span);
    }

    /// Until its end turns up, the start of a range is a barrier.
    pub fn open(&mut self, name: &str, span: Range<usize>) {
        if self.open.len() < MAX_NESTING && !span.is_empty() {
            self.open.push((name.into(), self.items.len()));
        }
        self.push(Role::Barrier, span);
    }

    /// `is_style` is asked about the markup that opened the range.
    pub fn close(
        &mut self,
        name: &str,
        span: Range<usize>,
        is_style: impl Fn(&str) -> bool,
        respelled: Option<String>,
    ) {
        let Some(depth) = self.open.iter().rposition(|open| open.0 == name).filter(|_| !span.is_empty()) else {
            return self.push(Role::Barrier, span);
        };
        let opener = self.open[depth].1;
        self.open.truncate(depth);
        if self.items[opener..].iter().all(|item| !matches!(item.role, Role::Text | Role::Escape(_) | Role::Atom)) {
            let start = self.items[opener].span.start;
            self.items.truncate(opener);
            return self.push(Role::Object, start..span.end);
        }
        self.items[opener].role = Role::Open { is_style: is_style(&self.source[self.items[opener].span.clone()]) };
        self.push(Role::Close(respelled), span);
    }

    /// Ends the paragraph.
    pub fn finish(&mut self) -> Result<(), DocumentError> {
        if let Some((span, passage)) = self.take()?.filter(|(_, passage)| passage.text.contains(char::is_alphabetic)) {
            self.edits.push(Edit { span, content: Content::Passage(Box::new(passage)) });
        }
        Ok(())
    }

    /// Ends the paragraph, and gives its passage to the caller.
    pub fn take(&mut self) -> Result<Option<(Range<usize>, Passage<'a>)>, DocumentError> {
        self.open.clear();
        let (Some(first), Some(last)) = (self.items.first(), self.items.last()) else { return Ok(None) };
        let span = first.span.start..last.span.end;
        let passage = self.passage();
        self.items.clear();
        let problem = match passage {
            Some(passage) if passage.text.len() <= MAX_LINE_BYTES => return Ok(Some((span, passage))),
            Some(_) => format!("this paragraph is past the limit on line length, {} MiB", MAX_LINE_BYTES >> 20),
            None => format!("this paragraph is past the limit on inline markup, {} different tags", Tag::LIMIT),
        };
        Err(DocumentError::new(self.source, span.start, problem + "; split it"))
    }

    fn passage(&self) -> Option<Passage<'a>> {
        let mut passage = Passage::new(self.format);
        let closers = self.closers();
        let mut open = Vec::new();
        // Tags in the middle of a word move to its edges; these wait for its end.
        let mut waiting = String::new();
        for (at, item) in self.items.iter().enumerate() {
            let written = &self.source[item.span.clone()];
            let after_word = passage.text.ends_with(char::is_alphanumeric);
            let next = self.words(at + 1);
            let in_word = after_word && next.starts_with(char::is_alphanumeric);
            let goes_on = || self.next_words(at).starts_with(char::is_lowercase);
            if matches!(item.role, Role::Text | Role::Escape(_)) {
                let text = self.words(at);
                let word = text.find(|next: char| !next.is_alphanumeric()).unwrap_or(text.len());
                passage.text.push_str(&text[..word]);
                if word < text.len() || !self.words(at + 1).starts_with(char::is_alphanumeric) {
                    passage.text.push_str(&std::mem::take(&mut waiting));
                }
                passage.text.push_str(&text[word..]);
                passage.note_spelling(text, written, item.role != Role::Text);
                continue;
            }
            let tag = match &item.role {
                Role::Open { is_style } => {
                    let closer = &self.items[closers[at]];
                    let close = match &closer.role {
                        Role::Close(Some(respelled)) => Cow::Owned(respelled.clone()),
                        _ => Cow::Borrowed(&self.source[closer.span.clone()]),
                    };
                    let number = passage.number(written, close)?;
                    open.push(number);
                    if self.starts_item(at, *is_style) {
                        passage.text.push(BARRIER);
                    }
                    let tag = if *is_style { Tag::Style(number) } else { Tag::Open(number) };
                    let word_start = passage.text.trim_end_matches(char::is_alphanumeric).len();
                    passage.text.insert(if in_word { word_start } else { passage.text.len() }, tag.to_char());
                    continue;
                }
                Role::Close(_) if in_word => {
                    waiting.push(Tag::Close(open.pop()?).to_char());
                    continue;
                }
                Role::Close(_) => Tag::Close(open.pop()?),
                Role::Wrap => passage.wrap(written),
                Role::LineBreak if goes_on() => passage.wrap(written),
                Role::Point if !in_word => Tag::Close(passage.number("", written.into())?),
                Role::Point | Role::Atom => Tag::Atom(passage.number(written, "".into())?),
                Role::Object if goes_on() && passage.text.contains(char::is_alphabetic) => {
                    Tag::Atom(passage.number(written, "".into())?)
                }
                _ => {
                    let tag = Tag::Atom(passage.number(written, "".into())?);
                    passage.text.extend([BARRIER, tag.to_char(), BARRIER]);
                    continue;
                }
            };
            passage.text.push(tag.to_char());
        }
        Some(passage)
    }

    /// For each item that opens a range, the one that closes it.
    fn closers(&self) -> Vec<usize> {
        let (mut closers, mut open) = (vec![0; self.items.len()], Vec::new());
        for (at, item) in self.items.iter().enumerate() {
            match item.role {
                Role::Open { .. } => open.push(at),
                Role::Close(_) => open.pop().into_iter().for_each(|opener| closers[opener] = at),
                _ => {}
            }
        }
        closers
    }

    /// What an item says, if it is text.
    fn words(&self, at: usize) -> &str {
        match self.items.get(at) {
            Some(Item { role: Role::Text, span }) => &self.source[span.clone()],
            Some(Item { role: Role::Escape(meaning), .. }) => meaning,
            _ => "",
        }
    }

    fn next_words(&self, at: usize) -> &str {
        (at + 1..at + 5).map(|next| self.words(next).trim_start()).find(|words| !words.is_empty()).unwrap_or_default()
    }

    /// Ranges that touch, and links with only space between them, are the items of a menu and not a sentence.
    fn starts_item(&self, at: usize, is_style: bool) -> bool {
        let closes =
            |back| at.checked_sub(back).is_some_and(|before| matches!(self.items[before].role, Role::Close(_)));
        let is_spaced = || self.items[at - 1].role == Role::Wrap || self.words(at - 1) == " ";
        let is_capital = self.next_words(at).starts_with(char::is_uppercase);
        is_capital && (closes(1) || (!is_style && closes(2) && is_spaced()))
    }
}

fn is_reserved(character: char) -> bool {
    character == BARRIER || Tag::from_char(character).is_some()
}
