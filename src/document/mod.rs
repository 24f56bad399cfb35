//! Documents: the text is found, translated a passage at a time, and spliced back, so all else stays as it was.

mod draft;
mod html;
mod markdown;
mod passage;
mod po;
mod srt;
#[cfg(test)]
mod tests;
mod wrap;

use std::fmt;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use crate::encoding::{DecodeError, Decoder};
pub(crate) use passage::BARRIER;
use passage::Passage;

/// The most bytes in a line of plain text, or in a paragraph of a document.
pub(crate) const MAX_LINE_BYTES: usize = 8 << 20;
/// The most bytes in a document that is not plain text, since it is held in memory whole.
pub(crate) const MAX_DOCUMENT_BYTES: usize = 64 << 20;

/// The kind of file that holds the text to translate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text, in which each line stands alone.
    #[default]
    Text,
    /// An HTML page or fragment.
    Html,
    /// CommonMark, with tables, footnotes and front matter.
    Markdown,
    /// A gettext catalogue or template.
    Po,
    /// SubRip subtitles.
    Srt,
}

impl Format {
    /// The format that a file's extension suggests.
    pub(crate) fn of_path(path: &Path) -> Self {
        Self::named(&path.extension().unwrap_or_default().to_string_lossy())
    }

    /// By its name or extension. Anything else is plain text.
    pub(crate) fn named(name: &str) -> Self {
        match name.to_ascii_lowercase().as_str() {
            "html" | "htm" | "xhtml" => Self::Html,
            "md" | "markdown" | "mdown" | "mkd" => Self::Markdown,
            "po" | "pot" => Self::Po,
            "srt" => Self::Srt,
            _ => Self::Text,
        }
    }

    /// Decodes a file, with the help of the encoding that it declares.
    pub(crate) fn decode(self, bytes: &[u8]) -> Result<String, DecodeError> {
        let label = self.charset(bytes).map_or(&[][..], |label| &bytes[label]);
        Decoder::declared(label).decode_all(bytes)
    }

    /// Where a page's `meta` element or a catalogue's header names its encoding.
    fn charset(self, bytes: &[u8]) -> Option<Range<usize>> {
        let (head, openers): (_, &[&[u8]]) = match self {
            Self::Html => (&bytes[..bytes.len().min(4096)], &[b"<meta", b"<?xml"]),
            Self::Po => (&bytes[..bytes.len().min(65_536)], &[b"\"content-type"]),
            _ => return None,
        };
        let head = head.to_ascii_lowercase();
        (0..head.len()).filter(|&at| openers.iter().any(|opener| head[at..].starts_with(opener))).find_map(|start| {
            let end = (start..head.len()).find(|&at| matches!(head[at], b'>' | b'\n'))?;
            let keys = [&b"charset="[..], b"encoding="];
            let value =
                (start..end).find_map(|at| Some(at + keys.iter().find(|key| head[at..].starts_with(key))?.len()))?;
            let value = value + usize::from(matches!(head[value], b'"' | b'\''));
            let length =
                head[value..].iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
            Some(value..value + length.count()).filter(|label| !label.is_empty())
        })
    }
}

/// A document that is not in its format, or is past a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DocumentError {
    pub line: usize,
    pub problem: String,
}

impl DocumentError {
    fn new(source: &str, offset: usize, problem: impl Into<String>) -> Self {
        Self { line: source.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1, problem: problem.into() }
    }
}

impl fmt::Display for DocumentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.problem)
    }
}

impl std::error::Error for DocumentError {}

pub(crate) struct Document<'a> {
    pub source: &'a str,
    /// In the order of the source, and never overlapping.
    edits: Vec<Edit<'a>>,
}

struct Edit<'a> {
    span: Range<usize>,
    content: Content<'a>,
}

enum Content<'a> {
    Literal(String),
    Passage(Box<Passage<'a>>),
    Message(Box<po::Message<'a>>),
}

impl<'a> Document<'a> {
    /// `plural_forms` is the target language's gettext rule, for a template that leaves it open.
    pub fn parse(format: Format, source: &'a str, plural_forms: Option<&str>) -> Result<Self, DocumentError> {
        let mut edits = match format {
            Format::Text => plain_lines(source)?,
            Format::Html => html::read(source)?,
            Format::Markdown => markdown::read(source)?,
            Format::Po => po::read(source, plural_forms)?,
            Format::Srt => srt::read(source)?,
        };
        // The result is always UTF-8, and must not claim otherwise.
        if let Some(span) = format.charset(source.as_bytes())
            && !source[span.clone()].eq_ignore_ascii_case("utf-8")
            && edits.iter().all(|edit| edit.span.end <= span.start || span.end <= edit.span.start)
        {
            edits.push(Edit {
                span,
                content: Content::Literal(if format == Format::Po { "UTF-8" } else { "utf-8" }.into()),
            });
        }
        edits.sort_by_key(|edit| edit.span.start);
        Ok(Self { source, edits })
    }

    /// An upper bound on the passages, for showing progress.
    pub fn passage_count(&self) -> usize {
        self.edits.iter().filter(|edit| !matches!(edit.content, Content::Literal(_))).count()
    }

    /// The translated document, and what `translate` said of each passage. Its argument is a line of text in which
    /// [`Tag`](crate::text::Tag) characters stand for markup. Passages are translated on the current thread pool.
    pub fn translate<T: AsRef<str> + Send>(&self, translate: impl Fn(&str) -> T + Sync) -> (String, Vec<T>) {
        let results: Vec<(String, Option<T>)> = (self.edits.par_iter())
            .map(|edit| match &edit.content {
                Content::Literal(text) => (text.clone(), None),
                Content::Passage(passage) => {
                    let translation = translate(&passage.text);
                    let is_same = translation.as_ref() == passage.text;
                    let text = if is_same {
                        self.source[edit.span.clone()].into()
                    } else {
                        passage.render(translation.as_ref())
                    };
                    (text, Some(translation))
                }
                Content::Message(message) => {
                    let (text, translation) = message.translate(&translate);
                    (text, Some(translation))
                }
            })
            .collect();
        let (mut output, mut done) = (String::with_capacity(self.source.len()), 0);
        for (edit, (text, _)) in self.edits.iter().zip(&results) {
            output.push_str(&self.source[done..edit.span.start]);
            output.push_str(text);
            done = edit.span.end;
        }
        output.push_str(&self.source[done..]);
        (output, results.into_iter().filter_map(|result| result.1).collect())
    }
}

fn plain_lines(source: &str) -> Result<Vec<Edit<'_>>, DocumentError> {
    let mut draft = draft::Draft::new(source, Format::Text);
    for line in lines(source) {
        draft.text(line);
        draft.finish()?;
    }
    Ok(draft.edits)
}

/// The span of each line, without its ending.
fn lines(source: &str) -> impl Iterator<Item = Range<usize>> {
    let ending = if source.contains('\n') { '\n' } else { '\r' };
    source.split_inclusive(ending).scan(0, |start, line| {
        let span = *start..*start + line.trim_end_matches(['\n', '\r']).len();
        *start += line.len();
        Some(span)
    })
}
