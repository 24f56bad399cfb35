//! Says a reading again in the source language, so that its rivals are lost.
//!
//! The source grammar generates from the reading's own bag, and each wording is parsed to see which of the readings
//! it has. Where none has just the one, notes tell the rest apart.

use std::collections::BTreeSet;
use std::sync::Arc;

use smallvec::smallvec;

use super::MAX_GAP;
use super::notes::Notes;
use crate::bag::{Arg, Bag, GroundTerm};
use crate::coverage::{self, Covered, Parsed};
use crate::generate::{Generator, Request, Wording};
use crate::language::Language;
use crate::parse::Parser;
use crate::text::{Sentence, Token};
use crate::transfer::{Candidate, Offer};
use crate::translator::choice;

/// How many wordings of a reading are tried, and how much dearer than the best they may be.
const WORDINGS: usize = 12;
const SLACK: i32 = 60;
/// In a longer sentence a change of order is hard to spot, and notes serve better.
const MAX_REWORDED_TOKENS: usize = 16;

pub(crate) struct Paraphraser {
    language: Arc<Language>,
    pub(super) parser: Parser,
    generator: Generator,
}

/// A sentence with the readings that are to be told apart.
struct Rivals<'a> {
    line: &'a str,
    sentence: &'a Sentence,
    readings: &'a [Vec<GroundTerm>],
    /// Two readings are rivals if these numbers differ.
    sides: Vec<usize>,
    /// The readings as one bag, with riders.
    bag: Bag,
}

/// A wording, with the numbers of the other readings that it has.
struct Reworded {
    text: String,
    rivals: Vec<usize>,
}

impl Paraphraser {
    pub fn new(language: &Arc<Language>) -> Self {
        Self { language: Arc::clone(language), parser: Parser::new(language), generator: Generator::new(language) }
    }

    /// A whole sentence for each of the first `most` readings, with notes in brackets if it needs them. A new wording
    /// is used only if it loses every rival that is not far-fetched.
    pub(super) fn restate(
        &mut self,
        line: &str,
        sentence: &Sentence,
        (costs, readings): (&[i32], &[Vec<GroundTerm>]),
        most: usize,
    ) -> Vec<String> {
        let (rivals, language) = (Rivals::new(line, sentence, readings), Arc::clone(&self.language));
        let notes = Notes::new(&language, sentence, readings);
        let restate = |number: usize| {
            let is_likely = |&rival: &usize| costs[rival] <= costs[number].saturating_add(MAX_GAP);
            let source = || Reworded { text: line[sentence.span.clone()].into(), rivals: rivals.others(number) };
            let Reworded { text, mut rivals } = self.reword(&rivals, number, is_likely).unwrap_or_else(source);
            rivals.retain(|rival| *rival < most || is_likely(rival));
            if rivals.is_empty() { text } else { format!("{text} [{}]", notes.against(number, &rivals)) }
        };
        (0..readings.len().min(most)).map(restate).collect()
    }

    /// For a reader who has the sentence at hand: wordings if each reading has its own, and otherwise notes alone.
    /// Readings on the same side need not be told apart.
    pub(super) fn contrast(
        &mut self,
        line: &str,
        sentence: &Sentence,
        readings: &[Vec<GroundTerm>],
        sides: &[usize],
    ) -> Vec<String> {
        let rivals = Rivals { sides: sides.to_vec(), ..Rivals::new(line, sentence, readings) };
        let wordings: Option<Vec<_>> =
            (0..readings.len()).map(|number| Some(self.reword(&rivals, number, |_| true)?.text)).collect();
        // A capital letter is too small a difference to answer by.
        let are_plain =
            |all: &Vec<String>| all.iter().map(|it| it.to_lowercase()).collect::<BTreeSet<_>>().len() == all.len();
        wordings.filter(are_plain).unwrap_or_else(|| {
            let notes = Notes::new(&self.language, sentence, readings);
            (0..readings.len()).map(|number| notes.against(number, &rivals.others(number))).collect()
        })
    }

    /// The cheapest wording that has none of the likely rivals, if the sentence has some.
    fn reword(&mut self, rivals: &Rivals, number: usize, is_likely: impl Fn(&usize) -> bool) -> Option<Reworded> {
        if !rivals.others(number).iter().any(&is_likely) || rivals.sentence.tokens.len() > MAX_REWORDED_TOKENS {
            return None;
        }
        self.generator.begin_sentence();
        let request = Request { wordings: WORDINGS, slack: SLACK, ..Request::default() };
        let wordings = self.generator.generate(&unchanged(&rivals.readings[number]), request);
        let mut read = wordings.iter().filter_map(|wording| self.read_back(rivals, number, wording));
        read.find(|found| !found.rivals.iter().any(&is_likely))
    }

    /// `None` unless the reading is the first that the parser finds in its wording, which may have new ones.
    fn read_back(&mut self, rivals: &Rivals, number: usize, wording: &Wording) -> Option<Reworded> {
        let language = &*self.language;
        let (words, mut text) = (choice::words(language, [wording].into_iter()), String::new());
        let spans = language.conventions.assemble(rivals.line, rivals.sentence, &words, false, &mut text);
        let [sentence] = &language.conventions.split(&text)[..] else { return None };
        let origin = |token: &Token| {
            let word = words.iter().zip(&spans).find(|(_, span)| span.contains(&token.span.start));
            word.map_or((None, false), |(word, _)| (word.source.map(|source| source as u16), word.unknown))
        };
        let origins: Vec<_> = sentence.tokens.iter().map(origin).collect();
        let parse = self.parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
        let bag = parse.pieces.first().filter(|_| parse.spans && parse.limit.is_none())?;

        let made_from: Vec<_> = rivals.readings[number].iter().collect();
        let optional: Vec<_> = language.grammar.optional.keys().collect();
        let covered = |bag| {
            let parsed = Parsed { bag, tokens: &origins, made_from: &made_from, language, optional: &optional };
            Covered::new(&rivals.bag, &parsed).ok()
        };
        let first = packed(&[super::best_reading(bag)?]);
        covered(&first)?.contains(&rivals.readings[number]).ok().filter(|&has| has)?;
        let (mut covered, mut others) = (covered(bag)?, rivals.others(number));
        others.retain(|&other| covered.contains(&rivals.readings[other]) != Ok(false));
        Some(Reworded { text, rivals: others })
    }
}

impl<'a> Rivals<'a> {
    fn new(line: &'a str, sentence: &'a Sentence, readings: &'a [Vec<GroundTerm>]) -> Self {
        Self {
            line,
            sentence,
            readings,
            sides: (0..readings.len()).collect(),
            bag: coverage::with_riders(&packed(readings)),
        }
    }

    fn others(&self, number: usize) -> Vec<usize> {
        (0..self.readings.len()).filter(|&other| self.sides[other] != self.sides[number]).collect()
    }
}

fn packed(readings: &[Vec<GroundTerm>]) -> Bag {
    let mut bag = Bag::default();
    let add = |reading: &Vec<GroundTerm>| {
        let terms: Vec<_> = reading.iter().map(|term| bag.term(term.map(|it| Arg::Value(it.clone())))).collect();
        bag.and(terms)
    };
    let alternatives: Vec<_> = readings.iter().map(add).collect();
    let root = bag.or(alternatives);
    bag.set_root(root);
    bag
}

/// A reading as its own translation.
fn unchanged(reading: &[GroundTerm]) -> Candidate {
    let offer = |(number, term): (usize, &GroundTerm)| Offer {
        consumes: smallvec![number],
        produces: smallvec![term.clone()],
        cost: 0,
        rule: None,
    };
    Candidate { cost: 0, bound: 0, terms: reading.to_vec(), offers: reading.iter().enumerate().map(offer).collect() }
}
