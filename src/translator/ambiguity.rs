//! How many readings a sentence has, how many of them its translation expresses, and what else could be said.

use num_bigint::BigUint;

use super::choice::{self, Choice};
use super::{Options, Outcome, Route, Worker};
use crate::bag::{Arg, Bag, GroundTerm};
use crate::budget::Limit;
use crate::coverage::{self, Covered, Parsed};
use crate::generate::{Request, Wording};
use crate::parse::Parser;
use crate::text::Word;
use crate::transfer::{self, Candidate};

/// How many readings are searched for ones that are not yet covered, and how many are tried for each alternative.
const MOST_SCANNED: usize = 2_000;
const TRIES: usize = 6;
/// How much dearer than the best another wording may be.
const SLACK: i32 = 60;

pub(crate) struct Ambiguity {
    pub readings: BigUint,
    pub covered: BigUint,
    /// With a limit, the counts are lower bounds.
    pub limit: Option<Limit>,
    /// Other translations, each with the readings that it covers.
    pub alternatives: Vec<(Vec<Word>, BigUint)>,
}

/// The study of one piece of a parse.
struct Study<'a> {
    worker: &'a mut Worker,
    route: &'a Route,
    options: &'a Options,
    request: Request,
    source: &'a Bag,
    readings: BigUint,
    /// The target bag with riders, once it is needed.
    target: Option<Result<Bag, Limit>>,
    limit: Option<Limit>,
    versions: Vec<Version>,
}

/// One translation of a piece.
struct Version {
    words: Vec<Word>,
    wording: Wording,
    candidate: Candidate,
    count: BigUint,
    covered: Option<Covered>,
}

impl Worker {
    /// The pieces of a parse are independent, so their counts multiply.
    pub fn ambiguity(&mut self, route: &Route, options: &Options, outcome: &Outcome, max: usize) -> Ambiguity {
        let request = Request { formal: options.formal, is_piece: !outcome.parse.spans, ..Request::default() };
        let (mut all_readings, mut any_limit, mut pieces) = (BigUint::from(1u8), None, Vec::new());
        for (source, choice) in outcome.parse.pieces.iter().zip(&outcome.choices) {
            let (readings, limit) = coverage::readings(source);
            let (target, versions) = (None, Vec::new());
            let mut study = Study { worker: self, route, options, request, source, readings, target, limit, versions };
            study.add(&choice.candidate, choice.wording.clone(), choice.is_whole);
            study.add_other_readings(max.saturating_add(1));
            study.add_other_wordings(max.saturating_add(1));
            all_readings *= study.readings;
            any_limit = any_limit.or(study.limit);
            pieces.push(study.versions);
        }
        let whole = |changed: usize, version: usize| {
            let chosen =
                || pieces.iter().enumerate().map(|(piece, all)| &all[if piece == changed { version } else { 0 }]);
            (choice::words(&route.target, chosen().map(|one| &one.wording)), chosen().map(|one| &one.count).product())
        };
        let others = (1..=max).take_while(|&version| pieces.iter().any(|all| version < all.len()));
        let others = others.flat_map(|version| (0..pieces.len()).map(move |piece| (piece, version)));
        let others = others.filter(|&(piece, version)| version < pieces[piece].len()).take(max);
        let alternatives = others.map(|(piece, version)| whole(piece, version)).collect();
        Ambiguity { readings: all_readings, covered: whole(0, 0).1, limit: any_limit, alternatives }
    }

    /// The readings of one piece that its translation expresses, and whether those are all. `None` if it is not known.
    pub fn covered(
        &mut self,
        route: &Route,
        options: &Options,
        outcome: &Outcome,
        piece: usize,
    ) -> Option<(Covered, bool)> {
        let (source, choice) = (outcome.parse.pieces.get(piece)?, outcome.choices.get(piece)?);
        let ((readings, limit), request) = (coverage::readings(source), Request::default());
        let (target, versions) = (None, Vec::new());
        let mut study = Study { worker: self, route, options, request, source, readings, target, limit, versions };
        study.add(&choice.candidate, choice.wording.clone(), choice.is_whole);
        let covered = study.versions.pop()?.covered?;
        let is_all = study.limit.is_none() && covered.count == study.readings;
        Some((covered, is_all))
    }
}

impl Study<'_> {
    /// Translates the best readings that no version covers yet.
    fn add_other_readings(&mut self, most: usize) {
        let hop = &self.route.hops[0];
        if most == 1 || self.versions[0].count == self.readings {
            return;
        }
        let chart = hop.lexicon.chart(self.source, hop.direction, transfer::Options { domains: &self.options.domains });
        let mut tries = most.saturating_mul(TRIES);
        for reading in chart.candidates().take(MOST_SCANNED) {
            if self.versions.len() >= most || tries == 0 {
                break;
            }
            let mut known = self.versions.iter_mut().filter_map(|version| version.covered.as_mut());
            if known.any(|covered| covered.contains(&reading.terms) == Ok(true)) {
                continue;
            }
            tries -= 1;
            let generator = &mut self.worker.generator;
            generator.begin_sentence();
            let choose = |chart: &transfer::Chart| choice::choose(generator, chart.candidates(), self.request);
            if let (Some(Choice { candidate, wording, is_whole: true }), _) =
                self.route.transfer(&only(&reading.terms), self.options, choose)
            {
                self.add(&candidate, wording, true);
            }
        }
    }

    /// Adds other wordings of the readings already translated, taking one of each in turn.
    fn add_other_wordings(&mut self, most: usize) {
        let (room, mut others) = (most.saturating_sub(self.versions.len()), Vec::new());
        for (number, version) in self.versions.iter().enumerate().filter(|_| room > 0) {
            self.worker.generator.begin_sentence();
            let request =
                Request { wordings: room.min(MOST_SCANNED) + self.versions.len(), slack: SLACK, ..self.request };
            let wordings = self.worker.generator.generate(&version.candidate, request);
            others.extend(wordings.into_iter().enumerate().map(|(rank, wording)| (rank, number, wording)));
        }
        others.sort_by_key(|&(rank, number, _)| (rank, number));
        for (_, number, wording) in others {
            if self.versions.len() < most {
                self.add(&self.versions[number].candidate.clone(), wording, true);
            }
        }
    }

    fn add(&mut self, candidate: &Candidate, wording: Wording, is_whole: bool) {
        let words = choice::words(&self.route.target, [&wording].into_iter());
        // A compound may be one word in one wording, and two glued ones in another.
        let text = |words: &[Word]| {
            let spaced = words.iter().flat_map(|word| [if word.glued { "" } else { " " }, &word.text]);
            spaced.collect::<String>().to_lowercase()
        };
        let own = text(&words);
        if self.versions.iter().any(|version| text(&version.words) == own) {
            return;
        }
        let is_in_doubt = is_whole && self.readings > 1u8.into();
        let covered = is_in_doubt.then(|| self.cover(candidate, &wording, &words));
        let covered =
            covered.and_then(|covered| covered.inspect_err(|&limit| self.limit = self.limit.or(Some(limit))).ok());
        let count = covered.as_ref().map_or(u8::from(is_whole).into(), |covered| covered.count.clone());
        self.readings = count.clone().max(std::mem::take(&mut self.readings));
        self.versions.push(Version { words, wording, candidate: candidate.clone(), count, covered });
    }

    fn cover(&mut self, candidate: &Candidate, wording: &Wording, words: &[Word]) -> Result<Covered, Limit> {
        let (route, language) = (self.route, &self.route.target);
        let (mut text, mut starts) = (String::new(), Vec::new());
        for word in words {
            text.extend((!word.glued).then_some(' '));
            starts.push(text.len());
            text += &word.text;
        }
        let tokens: Vec<_> =
            language.conventions.split(&text).into_iter().flat_map(|sentence| sentence.tokens).collect();
        let origin = |start| &words[starts.partition_point(|&other| other <= start).saturating_sub(1)];
        let origins = tokens.iter().map(|token| origin(token.span.start));
        let origins: Vec<_> = origins.map(|word| (word.source.map(|source| source as u16), word.unknown)).collect();
        if tokens.is_empty() {
            return Err(Limit::Count);
        }
        let parse = self.worker.checker.get_or_insert_with(|| Parser::new(language)).parse(&tokens, &wording.ending);
        self.limit = self.limit.or(parse.limit);

        let transfer = || {
            let (target, limit) =
                route.transfer(&coverage::with_riders(self.source), self.options, |chart| chart.counted_target());
            limit.map_or(target, Err)
        };
        let target = self.target.get_or_insert_with(transfer).as_ref().map_err(|_| Limit::Count)?;
        let made_from: Vec<_> = wording.offers.iter().flat_map(|&offer| &candidate.offers[offer].produces).collect();
        let optional: Vec<_> =
            [&route.source, language].into_iter().flat_map(|one| one.grammar.optional.keys()).collect();
        let parsed = Parsed {
            bag: &parse.joined(),
            tokens: &origins,
            made_from: &made_from,
            language: &**language,
            optional: &optional,
        };
        let covered = Covered::new(target, &parsed)?;
        // Where the grammar cannot parse its own wording, readings may have been missed.
        let is_misread = !parse.spans && !self.request.is_piece && covered.count < self.readings;
        self.limit = self.limit.or(is_misread.then_some(Limit::Count));
        if covered.count == BigUint::ZERO { Err(Limit::Count) } else { Ok(covered) }
    }
}

/// A bag of one reading.
fn only(reading: &[GroundTerm]) -> Bag {
    let mut bag = Bag::default();
    let terms: Vec<_> = reading.iter().map(|term| bag.term(term.map(|value| Arg::Value(value.clone())))).collect();
    let root = bag.and(terms);
    bag.set_root(root);
    bag
}
