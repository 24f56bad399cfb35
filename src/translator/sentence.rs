//! One sentence through the whole pipeline.

use super::choice::{self, Choice};
use super::{Options, Route};
use crate::bag::Bag;
use crate::budget::Limit;
use crate::generate::{Generator, Request};
use crate::parse::{Parse, Parser};
use crate::text::{Sentence, Word};
use crate::transfer;

/// What one thread needs. Its memos make it faster as it goes, and never change a result.
pub(crate) struct Worker {
    pub parser: Parser,
    pub generator: Generator,
    /// Parses wordings, once the readings that they cover are asked for.
    pub checker: Option<Parser>,
}

pub(crate) struct Outcome {
    pub words: Vec<Word>,
    pub is_complete: bool,
    pub limit: Option<Limit>,
    pub parse: Parse,
    /// One for each piece of the parse.
    pub choices: Vec<Choice>,
}

impl AsRef<[Word]> for Outcome {
    fn as_ref(&self) -> &[Word] {
        &self.words
    }
}

impl Outcome {
    /// The words that were copied for want of an entry.
    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        self.words.iter().filter(|word| word.unknown).map(|word| word.text.as_str())
    }
}

impl Worker {
    pub fn new(route: &Route) -> Self {
        Self { parser: Parser::new(&route.source), generator: Generator::new(&route.target), checker: None }
    }

    pub fn translate(&mut self, route: &Route, options: &Options, sentence: &Sentence) -> Outcome {
        let parse = self.parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
        self.translate_parse(route, options, sentence, parse)
    }

    pub fn translate_parse(&mut self, route: &Route, options: &Options, sentence: &Sentence, parse: Parse) -> Outcome {
        let request = Request { formal: options.formal, is_piece: !parse.spans, ..Request::default() };
        let mut limit = parse.limit;
        self.generator.begin_sentence();
        if sentence.overlong {
            self.generator.hurry();
        }
        let choose = |piece| {
            let (choice, stopped) = route
                .transfer(piece, options, |chart| choice::choose(&mut self.generator, chart.candidates(), request));
            limit = limit.or(stopped);
            choice
        };
        let choices: Vec<Choice> = parse.pieces.iter().filter_map(choose).collect();
        let words = choice::words(&route.target, choices.iter().map(|choice| &choice.wording));
        let is_whole = parse.spans && !sentence.overlong && choices.first().is_some_and(|choice| choice.is_whole);
        let is_complete = is_whole && words.iter().all(|word| !word.unknown);
        Outcome { words, is_complete, limit: limit.or(self.generator.limit), parse, choices }
    }
}

impl Route {
    /// Carries a bag, still packed, to the last lexicon, and lends that one's chart.
    pub fn transfer<T>(
        &self,
        bag: &Bag,
        options: &Options,
        then: impl FnOnce(&transfer::Chart<'_>) -> T,
    ) -> (T, Option<Limit>) {
        let options = transfer::Options { domains: &options.domains };
        let last = &self.hops[self.hops.len() - 1];
        let pivot =
            (self.hops.len() > 1).then(|| self.hops[0].lexicon.chart(bag, self.hops[0].direction, options).pivot());
        let (bag, limit) = pivot.as_ref().map_or((bag, None), |(pivot, limit)| (pivot, *limit));
        let chart = last.lexicon.chart(bag, last.direction, options);
        (then(&chart), limit.or(chart.limit()))
    }
}
