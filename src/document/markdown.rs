//! Markdown. The parser's events say where the prose is; everything between them is markup, kept as written.

use std::ops::Range;

use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};

use super::draft::Role;
use super::html::Reader;
use super::{DocumentError, Edit, Format};

const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS)
    .union(Options::ENABLE_PLUSES_DELIMITED_METADATA_BLOCKS)
    .union(Options::ENABLE_MATH)
    .union(Options::ENABLE_GFM);

pub(super) fn read(source: &str) -> Result<Vec<Edit<'_>>, DocumentError> {
    let mut walk =
        Walk { source, html: Reader::new(source, Format::Markdown), done: 0, gap: Gap::Block, labels: Vec::new() };
    // The parser misses the end of a fenced block in a file whose lines end in carriage returns alone.
    let with_line_feeds = (!source.contains('\n')).then(|| source.replace('\r', "\n"));
    let mut events = Parser::new_ext(with_line_feeds.as_deref().unwrap_or(source), OPTIONS).into_offset_iter();
    while let Some((event, span)) = events.next() {
        let is_opaque = matches!(
            event,
            Event::Start(
                Tag::CodeBlock(_)
                    | Tag::MetadataBlock(_)
                    | Tag::HtmlBlock
                    | Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }
            )
        );
        if is_opaque {
            events.find(|(event, _)| matches!(event, Event::End(_)));
        }
        if span.end >= walk.done && source.get(span.clone()).is_some() {
            walk.event(event, span)?;
        }
    }
    walk.html.end_block(walk.done)?;
    Ok(walk.html.draft.edits)
}

/// What the source holds between the last event and the next.
enum Gap {
    /// The markers of a block, which are no part of a paragraph.
    Block,
    Nothing,
    /// The start of a range.
    Open(&'static str),
    /// A line ending, with the indentation and quotation marks of the next line.
    Break(Role),
}

struct Walk<'a> {
    source: &'a str,
    html: Reader<'a>,
    done: usize,
    gap: Gap,
    /// For each open link, its text if that is also the name of its target.
    labels: Vec<Option<String>>,
}

impl Walk<'_> {
    fn event(&mut self, event: Event, span: Range<usize>) -> Result<(), DocumentError> {
        match event {
            Event::Text(text) => self.text(&text, span),
            Event::Code(_) | Event::InlineMath(_) | Event::DisplayMath(_) => self.piece(Role::Atom, span),
            Event::Start(Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }) => {
                self.piece(Role::Atom, span)
            }
            Event::FootnoteReference(_) => self.piece(Role::Point, span),
            Event::SoftBreak => self.gap_from(span.start, Gap::Break(Role::Wrap)),
            Event::HardBreak => self.gap_from(span.start, Gap::Break(Role::LineBreak)),
            Event::InlineHtml(_) => {
                let span = self.reach(span);
                self.html.read(span)?;
            }
            Event::Start(Tag::HtmlBlock) => {
                self.end_block()?;
                // Inside a quotation, each line's `>` would be taken for text.
                if span.start >= self.done
                    && !self.source[span.clone()].lines().skip(1).any(|line| line.trim_start().starts_with('>'))
                {
                    self.html.read(span.clone())?;
                    self.done = span.end;
                    self.end_block()?;
                }
            }
            Event::Start(tag) if let Some(name) = inline_name(tag.to_end()) => {
                if let Tag::Link { link_type, id, .. } | Tag::Image { link_type, id, .. } = tag {
                    self.labels
                        .push(matches!(link_type, LinkType::Shortcut | LinkType::Collapsed).then(|| id.into_string()));
                }
                self.gap_from(span.start, Gap::Open(name));
            }
            Event::End(tag) if let Some(name) = inline_name(tag) => {
                self.close(name, matches!(tag, TagEnd::Link | TagEnd::Image), span.end)
            }
            _ => self.end_block()?,
        }
        Ok(())
    }

    fn end_block(&mut self) -> Result<(), DocumentError> {
        self.gap = Gap::Block;
        self.html.end_block(self.done)
    }

    /// Accounts for the gap before `span`, and moves to its end. Gives the part of it that is new.
    fn reach(&mut self, span: Range<usize>) -> Range<usize> {
        let gap = self.done..span.start.max(self.done);
        match std::mem::replace(&mut self.gap, Gap::Nothing) {
            _ if self.html.is_skipping() => {}
            Gap::Block => {}
            Gap::Nothing if self.source[gap.clone()].trim().is_empty() => self.html.draft.push(Role::Wrap, gap.clone()),
            Gap::Nothing => self.html.draft.push(Role::Barrier, gap.clone()),
            Gap::Open(name) => self.html.draft.open(name, gap.clone()),
            Gap::Break(role) => self.html.draft.push(role, gap.clone()),
        }
        self.done = span.end.max(gap.end);
        gap.end..self.done
    }

    fn gap_from(&mut self, start: usize, gap: Gap) {
        self.reach(start..start);
        self.gap = gap;
    }

    fn piece(&mut self, role: Role, span: Range<usize>) {
        let span = self.reach(span);
        if !self.html.is_skipping() {
            self.html.draft.push(role, span);
        }
    }

    fn text(&mut self, text: &str, span: Range<usize>) {
        let is_escaped = span.start > self.done
            && self.source[..span.start].ends_with('\\')
            && text.starts_with(|first: char| first.is_ascii());
        let span = self.reach(span.start - usize::from(is_escaped)..span.end);
        match &self.source[span.clone()] {
            _ if span.is_empty() || self.html.is_skipping() => {}
            written if is_escaped && &written[1..] == text => {
                self.html.draft.escape(span.start..span.start + 2, &text[..1]);
                self.html.draft.text(span.start + 2..span.end);
            }
            written if written == text => self.html.draft.text(span),
            written if written.starts_with('&') => self.html.draft.escape(span, text),
            _ => self.html.draft.push(Role::Atom, span),
        }
    }

    fn close(&mut self, name: &str, is_link: bool, end: usize) {
        let label = if is_link { self.labels.pop().flatten() } else { None };
        let end = if label.is_some() && self.source[end..].starts_with("[]") { end + 2 } else { end };
        // A range with nothing in it has no event between its two ends.
        let start = match self.gap {
            Gap::Nothing => self.done,
            _ => self.source[self.done..end].find(']').map_or(end, |at| self.done + at),
        };
        let span = self.reach(start..end);
        if !self.html.is_skipping() {
            self.html.draft.close(name, span, |_| !is_link, label.map(|label| format!("][{label}]")));
        }
    }
}

/// No HTML element has such a name.
fn inline_name(tag: TagEnd) -> Option<&'static str> {
    match tag {
        TagEnd::Emphasis => Some("*"),
        TagEnd::Strong => Some("**"),
        TagEnd::Strikethrough => Some("~~"),
        TagEnd::Link => Some("["),
        TagEnd::Image => Some("!["),
        _ => None,
    }
}
