//! Translates a line sentence by sentence, and puts it together again.

use std::ops::Range;

use super::characters::is_blank;
use super::{Conventions, Sentence, Word, quotes};

/// Brackets inside this many asides only enclose words.
const MAX_ASIDE_DEPTH: usize = 4;

/// The translation of a line.
pub(crate) struct Line<T> {
    pub text: String,
    /// In the order of the source, except that an aside comes after the sentence that holds it.
    pub parts: Vec<Part<T>>,
}

/// A stretch that was translated on its own.
pub(crate) struct Part<T> {
    pub sentence: Sentence,
    /// Absent when the stretch has no words and was copied.
    pub result: Option<T>,
    /// Where its translation is in the line's.
    pub span: Range<usize>,
    /// Where each of its words is.
    pub words: Vec<Range<usize>>,
    asides: Vec<String>,
}

/// A sentence as a reader would count it.
pub(crate) struct Group<'a, T> {
    pub source: Range<usize>,
    pub target: Range<usize>,
    pub parts: &'a [Part<T>],
}

#[derive(Clone, Copy)]
pub(crate) struct Joiner<'a> {
    pub source: &'a Conventions,
    pub target: &'a Conventions,
    /// Show unknown words and seams.
    pub marks: bool,
}

impl Joiner<'_> {
    pub fn translate<T: AsRef<[Word]>>(&self, line: &str, mut translate: impl FnMut(&Sentence) -> T) -> Line<T> {
        let mut result = self.stretch(line, 0..line.len(), 0, &mut translate);
        let shifts = quotes::convert(self.source, self.target, &mut result.text);
        if !shifts.is_empty() {
            result.move_spans(|offset| quotes::shifted(&shifts, offset));
        }
        result
    }

    /// The translation of a reader's sentence, with other words for one of its parts.
    pub fn reword<T>(
        &self,
        line: &str,
        translation: &Line<T>,
        group: &Group<T>,
        part: &Part<T>,
        words: &[Word],
    ) -> String {
        let mut text = translation.text[group.target.start..part.span.start].to_owned();
        let asides: Vec<&str> = part.asides.iter().map(String::as_str).collect();
        self.target.write(line, &part.sentence, words, &asides, self.marks, &mut text);
        text.push_str(&translation.text[part.span.end..group.target.end]);
        quotes::convert(self.source, self.target, &mut text);
        text
    }

    fn stretch<T: AsRef<[Word]>>(
        &self,
        line: &str,
        span: Range<usize>,
        depth: usize,
        translate: &mut impl FnMut(&Sentence) -> T,
    ) -> Line<T> {
        let mut output = Line { text: String::with_capacity(span.len() + span.len() / 4), parts: Vec::new() };
        let mut done = span.start;
        for mut sentence in self.source.split_within(line, span.clone(), depth < MAX_ASIDE_DEPTH) {
            sentence.continues |= depth > 0;
            output.text.push_str(&line[done..sentence.span.start]);
            done = sentence.span.end;
            let mut asides: Vec<_> =
                sentence.markup.asides().map(|aside| self.stretch(line, aside, depth + 1, translate)).collect();
            let result = sentence.has_words().then(|| translate(&sentence));
            let start = output.text.len();
            let texts: Vec<&str> = asides.iter().map(|aside| aside.text.as_str()).collect();
            // A sentence of nothing but words without meaning must not vanish.
            let (words, aside_starts) = match result.as_ref().filter(|words| !words.as_ref().is_empty()) {
                Some(words) => self.target.write(line, &sentence, words.as_ref(), &texts, self.marks, &mut output.text),
                None => (Vec::new(), copy(line, &sentence, &texts, &mut output.text)),
            };
            let texts = asides.iter_mut().map(|aside| std::mem::take(&mut aside.text)).collect();
            output.parts.push(Part { sentence, result, span: start..output.text.len(), words, asides: texts });
            for (aside, start) in asides.iter_mut().zip(aside_starts) {
                aside.move_spans(|offset| start + offset);
                output.parts.append(&mut aside.parts);
            }
        }
        output.text.push_str(&line[done..span.end]);
        output
    }
}

/// Copies a sentence, but for the translations of its asides. Returns where each of these starts.
fn copy(line: &str, sentence: &Sentence, asides: &[&str], output: &mut String) -> Vec<usize> {
    let (mut starts, mut done) = (Vec::new(), sentence.span.start);
    for (span, translation) in sentence.markup.asides().zip(asides) {
        output.push_str(&line[done..span.start]);
        starts.push(output.len());
        output.push_str(translation);
        done = span.end;
    }
    output.push_str(&line[done..sentence.span.end]);
    starts
}

impl<T> Line<T> {
    fn move_spans(&mut self, moved: impl Fn(usize) -> usize) {
        for span in self.parts.iter_mut().flat_map(|part| part.words.iter_mut().chain([&mut part.span])) {
            *span = moved(span.start)..moved(span.end);
        }
    }

    /// The reader's sentences, each with the quotes and brackets that touch it.
    pub fn groups<'a>(&'a self, line: &'a str) -> impl Iterator<Item = Group<'a, T>> {
        let mut groups = self.parts.chunk_by(|_, next| next.sentence.continues).peekable();
        let mut done = (0, 0);
        std::iter::from_fn(move || {
            let parts = groups.next()?;
            let next = groups.peek().map(|next| &next[0]);
            let source = widen(
                line,
                parts.iter().map(|part| &part.sentence.span),
                done.0,
                next.map(|next| next.sentence.span.start),
            );
            let target =
                widen(&self.text, parts.iter().map(|part| &part.span), done.1, next.map(|next| next.span.start));
            done = (source.end, target.end);
            Some(Group { source, target, parts })
        })
    }
}

/// The hull of the spans, out to the white space on either side but not past its neighbours.
fn widen<'a>(
    text: &str,
    spans: impl Iterator<Item = &'a Range<usize>>,
    floor: usize,
    ceiling: Option<usize>,
) -> Range<usize> {
    let hull = spans.cloned().reduce(|hull, span| hull.start..hull.end.max(span.end)).unwrap_or(floor..floor);
    let before = text[floor..hull.start].trim_end_matches(|mark| !is_blank(mark));
    let after = &text[hull.end..ceiling.unwrap_or(text.len())];
    floor + before.len()..hull.end + after.find(is_blank).unwrap_or(after.len())
}
