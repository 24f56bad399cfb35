//! Writes the generator's words as text.

use std::ops::Range;

use super::case::Mirror;
use super::markup::{Markup, Owner};
use super::{Conventions, Sentence, TokenKind, Word};

const UNKNOWN_MARK: &str = "*";
const SEAM_MARK: &str = "¦ ";

impl Conventions {
    /// Appends the translation of `sentence`, a sentence of `line`, as this language writes it. It stands for all
    /// of the sentence's span. With `marks`, unknown words and seams are shown. Returns where in `output` each word is.
    pub fn assemble(
        &self,
        line: &str,
        sentence: &Sentence,
        words: &[Word],
        marks: bool,
        output: &mut String,
    ) -> Vec<Range<usize>> {
        self.write(line, sentence, words, &[], marks, output).0
    }

    /// Also takes the translations of the asides, and says where each starts.
    pub(super) fn write(
        &self,
        line: &str,
        sentence: &Sentence,
        words: &[Word],
        asides: &[&str],
        marks: bool,
        output: &mut String,
    ) -> (Vec<Range<usize>>, Vec<usize>) {
        let mut spans = vec![output.len()..output.len(); words.len()];
        let numbers = self.words_to_write(sentence, words);
        let written: Vec<&Word> = numbers.iter().map(|&number| &words[number]).collect();
        let mut mirror = Mirror::new(self, sentence, words);
        let mut writer = Writer::new(line, sentence, &written, asides, output);

        self.write_openers(sentence, &written, writer.output);
        let mut space_due = false;
        for (at, word) in written.iter().enumerate() {
            let first = lone_character(word);
            writer.leave(at);
            if space_due && !word.glued && !first.is_some_and(|mark| self.is_separator(mark)) {
                writer.output.push(' ');
            }
            let follows_seam = at > 0 && (numbers[at - 1] + 1..=numbers[at]).any(|number| words[number].seam);
            if marks && follows_seam {
                writer.output.push_str(if writer.output.ends_with(' ') { "" } else { " " });
                writer.output.push_str(SEAM_MARK);
            }
            writer.enter(at);
            if marks && word.unknown {
                writer.output.push_str(UNKNOWN_MARK);
            }
            let start = writer.output.len();
            mirror.write(word, writer.output);
            spans[numbers[at]] = start..writer.output.len();
            writer.write_points(at, false);
            space_due = first.is_none_or(|mark| self.mark_of(mark).is_none());
        }
        // The stop of an abbreviation also ends the sentence.
        let has_stop = sentence.mark == "." && writer.output.ends_with('.') && !written.is_empty();
        (spans, writer.finish(if has_stop { "" } else { &sentence.mark }))
    }

    /// The numbers of all words but empty ones, stray separators, and openers that only the source language has.
    fn words_to_write(&self, sentence: &Sentence, words: &[Word]) -> Vec<usize> {
        let is_separator = |number: usize| lone_character(&words[number]).is_some_and(|mark| self.is_separator(mark));
        let mut numbers: Vec<usize> = Vec::with_capacity(words.len());
        for (number, word) in words.iter().enumerate() {
            let is_stray = match lone_character(word) {
                Some(_) if is_separator(number) => numbers.last().is_none_or(|&last| is_separator(last)),
                Some(mark) if !mark.is_alphanumeric() && self.mark_of(mark).is_none() => {
                    sentence.tokens.iter().any(|token| token.kind == TokenKind::Punctuation && token.text == word.text)
                }
                _ => word.text.is_empty(),
            };
            numbers.extend((!is_stray).then_some(number));
        }
        numbers.pop_if(|&mut last| is_separator(last));
        numbers
    }

    /// `?!` opens with `¡¿`. An opener that the grammar has placed is not repeated.
    fn write_openers(&self, sentence: &Sentence, words: &[&Word], output: &mut String) {
        let start = output.len();
        let Some(ending) = &sentence.ending else { return };
        for mark in sentence.mark.chars().rev().chain(ending.chars()) {
            let Some(&(_, opener)) = self.openers.iter().find(|pair| pair.0 == mark) else { continue };
            if !output[start..].contains(opener) && !words.iter().any(|word| word.text.starts_with(opener)) {
                output.push(opener);
            }
        }
    }
}

fn lone_character(word: &Word) -> Option<char> {
    let mut characters = word.text.chars();
    characters.next().filter(|_| characters.next().is_none())
}

/// Opens and closes the markup as the words go by, so that it always nests.
struct Writer<'a> {
    line: &'a str,
    markup: &'a Markup,
    output: &'a mut String,
    owners: Vec<Owner>,
    /// The word beside which each point goes, the point's number, and its number among the asides; in order.
    points: Vec<(usize, usize, Option<usize>)>,
    asides: &'a [&'a str],
    aside_starts: Vec<usize>,
    current: Owner,
    /// The innermost enclosure that goes on after the sentence.
    last: Owner,
    opened: Vec<bool>,
}

impl<'a> Writer<'a> {
    fn new(
        line: &'a str,
        sentence: &'a Sentence,
        words: &[&Word],
        asides: &'a [&'a str],
        output: &'a mut String,
    ) -> Self {
        let markup = &sentence.markup;
        let owners = if markup.is_empty() { Vec::new() } else { markup.place(words, sentence.tokens.len()) };
        let mut aside_numbers = 0..asides.len();
        let mut points: Vec<_> = (markup.points.iter().enumerate())
            .map(|(number, point)| {
                (
                    point.host(words).unwrap_or(usize::MAX),
                    number,
                    point.aside.as_ref().and_then(|_| aside_numbers.next()),
                )
            })
            .collect();
        points.sort_unstable();
        let opened: Vec<bool> = markup.enclosures.iter().map(|enclosure| enclosure.open.is_none()).collect();
        Self {
            line,
            markup,
            output,
            owners,
            points,
            asides,
            aside_starts: vec![0; asides.len()],
            last: markup.enclosures.iter().rposition(|enclosure| enclosure.close.is_none()),
            current: opened.iter().rposition(|&opened| opened),
            opened,
        }
    }

    fn copy(&mut self, span: Option<&Range<usize>>) {
        self.output.push_str(span.map_or("", |span| &self.line[span.clone()]));
    }

    /// Closes what does not hold this word.
    fn leave(&mut self, word: usize) {
        if let Some(&owner) = self.owners.get(word) {
            self.close_to(self.markup.common(self.current, owner));
        }
    }

    fn enter(&mut self, word: usize) {
        if let Some(&owner) = self.owners.get(word) {
            self.open_to(owner);
            self.write_points(word, true);
        }
    }

    fn close_to(&mut self, outer: Owner) {
        while let Some(number) = self.current.filter(|_| self.current != outer) {
            let enclosure = &self.markup.enclosures[number];
            self.copy(enclosure.close.as_ref());
            self.current = enclosure.parent;
        }
    }

    fn open_to(&mut self, inner: Owner) {
        let enclosures = &self.markup.enclosures;
        let outwards = std::iter::successors(inner, |&number| enclosures[number].parent);
        let path: Vec<usize> = outwards.take_while(|&number| Some(number) != self.current).collect();
        for &number in path.iter().rev() {
            self.copy(enclosures[number].open.as_ref());
            self.opened[number] = true;
        }
        self.current = inner;
    }

    fn write_points(&mut self, word: usize, is_before: bool) {
        let start = self.points.partition_point(|point| point.0 < word);
        for at in start..self.points.partition_point(|point| point.0 <= word) {
            let (markup, (_, number, aside)) = (self.markup, self.points[at]);
            let point = &markup.points[number];
            if !is_before && !point.is_before {
                let next = self.owners.get(word.saturating_add(1)).map_or(self.last, |&owner| owner);
                self.close_to(markup.common(self.current, point.owner).max(markup.common(self.current, next)));
            }
            match aside.zip(point.aside.as_ref()) {
                _ if point.is_before != is_before => {}
                None => self.output.push_str(&self.line[point.span.clone()]),
                Some((aside, inside)) => {
                    self.output.push_str(&self.line[point.span.start..inside.start]);
                    self.aside_starts[aside] = self.output.len();
                    self.output.push_str(self.asides[aside]);
                    self.output.push_str(&self.line[inside.end..point.span.end]);
                }
            }
        }
    }

    /// Writes the final mark, and all markup that found no word. Returns where each aside starts.
    fn finish(mut self, mark: &str) -> Vec<usize> {
        let enclosures = &self.markup.enclosures;
        self.write_points(usize::MAX, true);
        self.write_points(usize::MAX, false);
        let outer = self.markup.common(self.current, self.last);
        let outwards = std::iter::successors(self.current, |&number| enclosures[number].parent);
        let mut closing = outwards.take_while(|&number| Some(number) != outer);
        self.close_to(closing.find(|&number| enclosures[number].holds_mark).or(outer));
        self.output.push_str(mark);
        self.close_to(outer);
        for (number, enclosure) in enclosures.iter().enumerate() {
            if !self.opened[number] && enclosure.close.is_some() {
                self.copy(enclosure.open.as_ref());
                self.copy(enclosure.close.as_ref());
            }
        }
        self.open_to(self.last);
        self.aside_starts
    }
}
