//! Mistakes in data files, each with its place and a hint.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// The text of one data file, or of a bag or rules given on the command line.
pub(crate) struct Source {
    /// The path shown to the user.
    pub path: String,
    pub text: std::borrow::Cow<'static, str>,
    /// The built-in data is layer 0, and a higher layer outranks a lower one.
    pub layer: u32,
    /// The text of the built-in file that this is or replaces, which is known to have no mistake. Otherwise empty.
    pub built_in: &'static str,
}

impl Source {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { path: path.into(), text: text.into().into(), layer: 0, built_in: "" })
    }

    /// Whether it says anything else than the built-in data does.
    pub fn is_edited(&self) -> bool {
        !std::ptr::eq(&*self.text, self.built_in) && self.text != self.built_in
    }

    /// Whether its entries rank below the built-in ones.
    pub fn is_fallback(&self) -> bool {
        self.path.rsplit(['/', '\\']).next().is_some_and(|name| name.starts_with("fallback."))
    }

    /// Whether it was made from a glossary.
    pub fn is_glossary(&self) -> bool {
        self.path.ends_with(".glossary.words") || self.path.ends_with(".glossary.entries")
    }

    /// Where a slice of the text starts.
    pub fn offset(&self, slice: &str) -> usize {
        slice.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// The line and column of a byte offset, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

/// Without the text, which would bury whatever holds it.
impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("path", &self.path).field("layer", &self.layer).finish_non_exhaustive()
    }
}

/// A stretch of a source.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    pub span: Range<usize>,
}

impl Place {
    pub fn new(source: &Arc<Source>, span: Range<usize>) -> Self {
        Self { source: Arc::clone(source), span }
    }

    pub fn text(&self) -> &str {
        self.source.text.get(self.span.clone()).unwrap_or_default()
    }

    /// The bytes of the line on which it starts, without the line feed.
    fn line_span(&self) -> Range<usize> {
        let (before, after) = self.source.text.split_at(self.source.text.floor_char_boundary(self.span.start));
        before.rfind('\n').map_or(0, |at| at + 1)..before.len() + after.find('\n').unwrap_or(after.len())
    }

    pub fn line(&self) -> &str {
        &self.source.text[self.line_span()]
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic { place: self.clone(), message: message.into(), hint: None, is_error: true }
    }

    /// The error for a statement that is a comment as other notations write them.
    pub fn foreign_comment(&self) -> Option<Diagnostic> {
        let mark = ["#", "//"].into_iter().find(|mark| self.text().starts_with(mark))?;
        Some(self.error(format!("`{mark}` does not start a comment")).hint("write `%`"))
    }

    pub fn warning(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic { is_error: false, ..self.error(message) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.path, self.source.position(self.span.start).0)
    }
}

/// One mistake. The message is lower case, and the hint gives the fix.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub place: Place,
    pub message: String,
    pub hint: Option<String>,
    pub is_error: bool,
}

impl Diagnostic {
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Hints at the known name nearest to `name`, or with `otherwise` when none is near.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> Self {
        match nearest(name, known) {
            Some(near) => self.hint(format!("did you mean `{near}`?")),
            None => self.hint(otherwise),
        }
    }
}

/// Among names that are as near, one that differs only in its capitals comes first, and then one that starts alike.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let limit = (name.chars().count() / 3).clamp(1, 3);
    known
        .into_iter()
        .filter(|other| other.len().abs_diff(name.len()) <= 2 * limit && other.len() < 200)
        .map(|other| (strsim::osa_distance(name, other), other))
        .filter(|&(distance, _)| distance <= limit)
        .min_by_key(|&(distance, other)| {
            (other.to_lowercase() != name.to_lowercase(), distance, other.chars().next() != name.chars().next(), other)
        })
        .map(|(_, other)| other)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Place { source, span } = &self.place;
        let text = &*source.text;
        let start = text.floor_char_boundary(span.start);
        let Range { start: line_start, end: line_end } = self.place.line_span();
        let end = text.floor_char_boundary(span.end.clamp(start, line_end));
        let snippet = Snippet::source(&text[line_start..line_end])
            .path(&source.path)
            .line_start(source.position(start).0)
            .annotation(AnnotationKind::Primary.span(start - line_start..end - line_start));
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let hint = self.hint.iter().map(|hint| Level::HELP.message(hint));
        let group = level.primary_title(&self.message).element(snippet).elements(hint);
        f.write_str(&Renderer::plain().render(&[group]))
    }
}
