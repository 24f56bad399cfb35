//! HTML. Blocks end a paragraph, inline elements travel with their words, and attributes are never changed.

use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Token, Tokenizer};

use super::draft::{Draft, Role};
use super::{DocumentError, Edit, Format};
use crate::Symbol;

/// The longest character reference, `&CounterClockwiseContourIntegral;`.
const MAX_REFERENCE: usize = 33;

pub(super) fn read(source: &str) -> Result<Vec<Edit<'_>>, DocumentError> {
    let mut reader = Reader::new(source, Format::Html);
    reader.read(0..source.len())?;
    reader.end_block(source.len())?;
    Ok(reader.draft.edits)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    Block,
    /// A block whose content is not prose.
    Listing,
    Style,
    Inline,
    Code,
    /// A footnote mark or an exponent, kept beside its word.
    Script,
    Object,
    LineBreak,
}

impl Element {
    fn named(name: &str) -> Self {
        match name {
            "b" | "big" | "del" | "em" | "font" | "i" | "ins" | "mark" | "s" | "small" | "span" | "strike"
            | "strong" | "u" => Self::Style,
            "a" | "abbr" | "acronym" | "bdi" | "bdo" | "cite" | "data" | "dfn" | "nobr" | "q" | "time" => Self::Inline,
            "code" | "kbd" | "samp" | "tt" | "var" | "math" => Self::Code,
            "sub" | "sup" | "wbr" => Self::Script,
            "img" | "input" | "svg" => Self::Object,
            "br" => Self::LineBreak,
            "iframe" | "listing" | "noembed" | "noframe" | "noscript" | "plaintext" | "pre" | "script" | "style"
            | "textarea" | "xmp" => Self::Listing,
            _ => Self::Block,
        }
    }
}

fn is_void(name: &str) -> bool {
    matches!(
        name,
        "area"
            | "base"
            | "br"
            | "col"
            | "embed"
            | "hr"
            | "img"
            | "input"
            | "link"
            | "meta"
            | "source"
            | "track"
            | "wbr"
    )
}

/// A tag, or with no name a comment or declaration.
#[derive(Clone, Default)]
struct Markup {
    name: Symbol,
    span: Range<usize>,
    is_end: bool,
    is_empty: bool,
    /// It has `translate="no"` or the class `notranslate`.
    is_protected: bool,
}

/// An element whose content is passed over.
struct Skipped {
    name: Symbol,
    start: usize,
    depth: usize,
}

/// Also reads the HTML inside Markdown, into the same draft.
pub(super) struct Reader<'a> {
    source: &'a str,
    pub draft: Draft<'a>,
    skipped: Option<Skipped>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str, format: Format) -> Self {
        Self { source, draft: Draft::new(source, format), skipped: None }
    }

    pub fn is_skipping(&self) -> bool {
        self.skipped.is_some()
    }

    pub fn read(&mut self, span: Range<usize>) -> Result<(), DocumentError> {
        let mut done = span.start;
        for mut markup in markup(&self.source[span.clone()]) {
            markup.span = span.start + markup.span.start..span.start + markup.span.end;
            if markup.span.start >= done && self.source.get(markup.span.clone()).is_some() {
                self.text(done..markup.span.start);
                done = markup.span.end;
                self.markup(markup)?;
            }
        }
        // What looks like text after the last tag may be a tag that the file cuts short.
        let rest = &self.source[done..span.end];
        let cut = rest
            .match_indices('<')
            .find(|&(at, _)| rest[at + 1..].starts_with(|next: char| next.is_ascii_alphabetic() || next == '/'));
        let end = cut.map_or(span.end, |(at, _)| done + at);
        self.text(done..end);
        if !self.is_skipping() {
            self.draft.push(Role::Barrier, end..span.end);
        }
        Ok(())
    }

    /// Ends the paragraph, and any inline element in it that was being passed over.
    pub fn end_block(&mut self, at: usize) -> Result<(), DocumentError> {
        if let Some(skipped) =
            self.skipped.take_if(|skipped| matches!(Element::named(&skipped.name), Element::Code | Element::Script))
        {
            self.draft.push(Role::Barrier, skipped.start..at);
        }
        self.draft.finish()
    }

    fn markup(&mut self, markup: Markup) -> Result<(), DocumentError> {
        let Markup { name, span, is_end, is_empty, is_protected } = markup;
        let element = Element::named(&name);
        if let Some(skipped) = &mut self.skipped {
            // These need no end tag, so the next of their kind ends them too.
            let is_sibling = !is_end && matches!(&*name, "p" | "option") && skipped.name == name;
            if skipped.name == name && !is_empty {
                skipped.depth = if is_end || is_sibling { skipped.depth - 1 } else { skipped.depth + 1 };
            }
            if skipped.depth > 0 {
                let ends_code = matches!(&*name, "p" | "li" | "td" | "div") && skipped.name != "math";
                return if ends_code { self.end_block(span.start) } else { Ok(()) };
            }
            let start = skipped.start;
            self.skipped = None;
            if !is_sibling {
                return self.whole(element, start..span.end);
            }
        }
        let is_opaque = is_protected || !matches!(element, Element::Block | Element::Style | Element::Inline);
        match element {
            _ if name.is_empty() => {
                let is_comment = self.source[span.clone()].starts_with("<!");
                self.draft.push(if is_comment { Role::Point } else { Role::Atom }, span);
            }
            _ if is_empty || is_void(&name) => self.whole(element, span)?,
            _ if is_opaque && !is_end => {
                if matches!(element, Element::Block | Element::Listing) {
                    self.draft.finish()?;
                }
                self.skipped = Some(Skipped { name, start: span.start, depth: 1 });
            }
            Element::Block | Element::Listing => self.draft.finish()?,
            _ if is_end => {
                self.draft.close(&name, span, |open| element == Element::Style && !open.contains("id="), None)
            }
            _ => self.draft.open(&name, span),
        }
        Ok(())
    }

    /// An element with all its content.
    fn whole(&mut self, element: Element, span: Range<usize>) -> Result<(), DocumentError> {
        let role = match element {
            Element::Block | Element::Listing => return self.draft.finish(),
            Element::Style | Element::Inline | Element::Code => Role::Atom,
            Element::Script => Role::Point,
            Element::Object => Role::Object,
            Element::LineBreak => Role::LineBreak,
        };
        self.draft.push(role, span);
        Ok(())
    }

    fn text(&mut self, span: Range<usize>) {
        let mut at = span.start;
        while at < span.end && !self.is_skipping() {
            let rest = &self.source[at..span.end];
            let spaces = rest.len() - rest.trim_ascii_start().len();
            let plain = rest.find(|next: char| next == '&' || next.is_ascii_whitespace()).unwrap_or(rest.len());
            let start = at;
            if let Some((length, meaning)) = reference(rest) {
                at += length;
                self.draft.escape(start..at, &meaning);
            } else if spaces > 0 && &rest[..spaces] != " " {
                at += spaces;
                self.draft.push(Role::Wrap, start..at);
            } else {
                at += plain.max(1);
                self.draft.text(start..at);
            }
        }
    }
}

/// The length and meaning of the character reference that `text` starts with.
fn reference(text: &str) -> Option<(usize, String)> {
    let name = text
        .strip_prefix('&')?
        .bytes()
        .take(MAX_REFERENCE)
        .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'#');
    let length = 1 + name.count();
    let written = &text[..length + usize::from(text[length..].starts_with(';'))];
    let meaning = Tokenizer::new(written).flatten().find_map(|token| match token {
        Token::String(meaning) => String::from_utf8(meaning.to_vec()).ok(),
        _ => None,
    })?;
    (meaning != written).then_some((written.len(), meaning))
}

fn markup(html: &str) -> impl Iterator<Item = Markup> {
    let (mut tag, mut attribute) = (Markup::default(), Vec::new());
    let name = |bytes: &[u8]| Symbol::from(String::from_utf8_lossy(bytes));
    let mut emitter = CallbackEmitter::new(move |event: CallbackEvent<'_>, Span { start, end }: Span<usize>| {
        match event {
            CallbackEvent::OpenStartTag { name: bytes } => {
                tag = Markup { name: name(bytes), span: start..end, ..Markup::default() }
            }
            CallbackEvent::AttributeName { name } => name.clone_into(&mut attribute),
            CallbackEvent::AttributeValue { value } => {
                tag.is_protected |= (attribute == b"translate" && value.eq_ignore_ascii_case(b"no"))
                    || (attribute == b"class"
                        && value.split(u8::is_ascii_whitespace).any(|class| class == b"notranslate"));
            }
            CallbackEvent::CloseStartTag { self_closing } => {
                return Some(Markup { span: tag.span.start..end, is_empty: self_closing, ..tag.clone() });
            }
            CallbackEvent::EndTag { name: bytes } => {
                return Some(Markup { name: name(bytes), span: start..end, is_end: true, ..Markup::default() });
            }
            CallbackEvent::Comment { .. } | CallbackEvent::Doctype { .. } => {
                return Some(Markup { span: start..end, ..Markup::default() });
            }
            CallbackEvent::String { .. } | CallbackEvent::Error(_) => {}
        }
        None
    });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(html, emitter).flatten()
}
