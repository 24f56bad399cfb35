//! The negotiation of one sentence.

use super::choices::{Choices, Kind, Way};
use super::doubt::Doubt;
use super::paraphrase::{Paraphraser, Rivalry};
use super::{Answer, Question, reading};
use crate::Translator;
use crate::bag::{Bag, GroundTerm, NodeId};
use crate::budget::{Budget, Limit};
use crate::coverage::Covered;
use crate::generate::Request;
use crate::language::Language;
use crate::text::{Sentence, Word};
use crate::transfer::Candidate;
use crate::translator::choice::{self, Choice};
use crate::translator::{Outcome, Worker};

/// A reading is too far-fetched to ask about if it costs this much more than the one translated, by itself or with its
/// whole translation. `doubt` has closer bounds for each kind of choice.
const MAX_READING_GAP: i32 = 16;
const MAX_TOTAL_GAP: i32 = 24;
/// How many trial translations one sentence may take.
const TRIALS: usize = 600;
/// How many of an answer's ways are paraphrased.
const MOST_SHOWN: usize = 3;

pub(super) struct Talk<'a> {
    translator: &'a Translator,
    worker: &'a mut Worker,
    line: &'a str,
    sentence: &'a Sentence,
    ask: &'a mut dyn FnMut(&Question) -> Option<usize>,
    /// The translation of the readings that the answers so far leave.
    outcome: Outcome,
    /// The piece of the parse at hand.
    piece: usize,
    /// Those of its readings that the translation expresses, once that has been looked into.
    covered: Option<Option<Covered>>,
    /// The pronouns that answers have named.
    settled: Vec<GroundTerm>,
    trials: Budget,
    paraphraser: Option<Paraphraser>,
}

enum Stop {
    NoAnswer,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// One way to settle a choice, with its translation.
struct Trial {
    readings: NodeId,
    /// The one that stands for them.
    reading: Vec<GroundTerm>,
    pronoun: Option<GroundTerm>,
    translation: String,
    /// `None` where the present translation serves.
    choice: Option<Choice>,
}

impl<'a> Talk<'a> {
    pub fn new(
        translator: &'a Translator,
        worker: &'a mut Worker,
        line: &'a str,
        sentence: &'a Sentence,
        ask: &'a mut dyn FnMut(&Question) -> Option<usize>,
    ) -> Self {
        let outcome = worker.translate(&translator.route, &translator.options, sentence);
        let (trials, settled) = (Budget::new(TRIALS, Limit::Questions), Vec::new());
        let (piece, covered, paraphraser) = (0, None, None);
        Self { translator, worker, line, sentence, ask, outcome, piece, covered, settled, trials, paraphraser }
    }

    pub fn run(mut self) -> Outcome {
        let pieces = self.outcome.parse.pieces.clone();
        if let Err(Stop::Limit(limit)) = (0..self.outcome.choices.len()).try_for_each(|piece| self.settle(piece)) {
            self.outcome.limit = self.outcome.limit.or(Some(limit));
        }
        self.outcome.parse.pieces = pieces;
        self.outcome
    }

    fn settle(&mut self, piece: usize) -> Result<(), Stop> {
        (self.piece, self.covered) = (piece, None);
        let (bag, cost) = (&self.outcome.parse.pieces[piece], self.present().candidate.cost);
        let ceiling = cost.max(bag.best_cost().unwrap_or(cost)).saturating_add(MAX_READING_GAP);
        let mut choices = Choices::new(self.source(), bag, ceiling)?;
        self.outcome.parse.pieces[piece] = choices.bag(choices.left);
        while let Some((kind, ways)) = choices.next()? {
            let mut groups = self.try_ways(kind, ways)?;
            let chosen = match groups.len() {
                0 => continue,
                1 => 0,
                count => {
                    let question = self.question(&groups);
                    (self.ask)(&question).filter(|&chosen| chosen < count).ok_or(Stop::NoAnswer)?
                }
            };
            let mut group = groups.swap_remove(chosen);
            let was_asked = !groups.is_empty();
            group.truncate(if was_asked && kind == Kind::Pronoun { 1 } else { usize::MAX });
            // The far-fetched ways go even if nothing was asked, or they would come back with the next choice.
            choices.keep(group.iter().map(|trial| trial.readings));
            self.outcome.parse.pieces[piece] = choices.bag(choices.left);
            if was_asked {
                self.accept(group.swap_remove(0));
            }
        }
        Ok(())
    }

    fn accept(&mut self, trial: Trial) {
        self.settled.extend(trial.pronoun);
        let Some(choice) = trial.choice else { return };
        self.outcome.words = self.words(&choice);
        self.outcome.is_complete = self.is_complete(&choice);
        self.outcome.choices[self.piece] = choice;
        self.covered = None;
    }

    /// The likely ways to settle a choice, grouped by their translations. The present translation comes first.
    fn try_ways(&mut self, kind: Kind, ways: Vec<Way>) -> Result<Vec<Vec<Trial>>, Limit> {
        if ways.len() < 2 {
            return Ok(Vec::new());
        }
        let (present, mut trials) = (self.written(self.present()), Vec::new());
        let guess = ways.iter().filter(|_| kind == Kind::Pronoun).find_map(|way| self.guess(way));
        let likeliest = ways[0].term.clone();
        for way in ways {
            let doubt = Doubt::new(self.source(), kind, likeliest.as_ref(), way.term.as_ref());
            let trial = self.try_way(kind, way, &present)?;
            let is_likely = |choice: &Choice, text: &str| self.is_likely(choice, doubt.gap(&present, text));
            trials.extend(trial.filter(|Trial { translation, choice, .. }| {
                *translation == present || choice.as_ref().is_none_or(|choice| is_likely(choice, translation))
            }));
        }
        trials.extend(guess.filter(|_| trials.iter().all(|trial| trial.translation != present)));
        trials.sort_by_key(|trial| trial.translation != present);
        let mut groups: Vec<Vec<Trial>> = Vec::new();
        for trial in trials {
            match groups.iter_mut().find(|group| group[0].translation == trial.translation) {
                Some(group) => group.push(trial),
                None => groups.push(vec![trial]),
            }
        }
        // With no answer for the reading that was translated, the choice lies between far-fetched ones.
        Ok(if groups.first().is_some_and(|first| first[0].translation == present) { groups } else { Vec::new() })
    }

    fn try_way(&mut self, kind: Kind, way: Way, present: &str) -> Result<Option<Trial>, Limit> {
        let Way { readings, bag, term } = way;
        let Some(reading) = reading::nearest(&bag, self.translated().unwrap_or_default()) else { return Ok(None) };
        // What a translation covers rests on the lexicon's guesses at pronouns, which an answer overrules.
        if kind < Kind::Pronoun && self.expresses(&reading) {
            return Ok(Some(Trial { readings, reading, pronoun: None, translation: present.into(), choice: None }));
        }
        self.trials.spend(1)?;
        let pronoun = term.filter(|_| kind == Kind::Pronoun);
        let bag = if self.translated().is_some() { reading::packed(std::slice::from_ref(&reading)) } else { bag };
        let Some(choice) = self.translate(&bag, pronoun.as_ref()) else { return Ok(None) };
        let translation = self.written(&choice);
        Ok(Some(Trial { readings, reading, pronoun, translation, choice: Some(choice) }))
    }

    /// The present translation as an answer of its own, if the lexicon put another pronoun in the place of this way's.
    fn guess(&self, way: &Way) -> Option<Trial> {
        let (Choice { candidate, wording, .. }, own) = (self.present(), way.term.as_ref()?);
        let mut reading = self.translated().map(<[_]>::to_vec).or_else(|| reading::nearest(&way.bag, &[]))?;
        let mut produced = wording.offers.iter().flat_map(|&offer| &candidate.offers[offer].produces);
        let guess =
            produced.find(|term| is_rival_pronoun(self.source(), term, own)).filter(|_| reading.contains(own))?;
        reading.iter_mut().filter(|term| *term == own).for_each(|term| term.name = guess.name.clone());
        let translation = self.written(self.present());
        Some(Trial { readings: way.readings, reading, pronoun: Some(guess.clone()), translation, choice: None })
    }

    fn expresses(&mut self, reading: &[GroundTerm]) -> bool {
        let Translator { route, options, .. } = self.translator;
        let covered =
            self.covered.get_or_insert_with(|| self.worker.covered(route, options, &self.outcome, self.piece));
        covered.as_mut().is_some_and(|covered| covered.contains(reading) == Ok(true))
    }

    fn is_likely(&self, choice: &Choice, gap: i32) -> bool {
        let (present, total) = (self.present(), |it: &Choice| it.candidate.cost.saturating_add(it.wording.cost));
        let quality = |choice: &Choice| (self.is_complete(choice), choice.is_whole);
        quality(choice) >= quality(present)
            && choice.candidate.bound <= present.candidate.bound.saturating_add(gap)
            && total(choice) <= total(present).saturating_add(MAX_TOTAL_GAP)
    }

    /// Translates some readings of the piece, with no guess at this pronoun or at those already settled.
    fn translate(&mut self, readings: &Bag, pronoun: Option<&GroundTerm>) -> Option<Choice> {
        let (Translator { route, options, .. }, generator) = (self.translator, &mut self.worker.generator);
        let request = Request { formal: options.formal, is_piece: !self.outcome.parse.spans, ..Request::default() };
        let obey = |mut candidate: Candidate| {
            for term in candidate.offers.iter_mut().flat_map(|offer| &mut offer.produces) {
                let mut settled = pronoun.into_iter().chain(&self.settled);
                if let Some(settled) = settled.find(|settled| is_rival_pronoun(&route.source, term, settled)) {
                    term.name = settled.name.clone();
                }
            }
            candidate
        };
        generator.begin_sentence();
        route.transfer(readings, options, |chart| choice::choose(generator, chart.candidates().map(obey), request)).0
    }

    fn source(&self) -> &'a Language {
        &self.translator.route.source
    }

    fn present(&self) -> &Choice {
        &self.outcome.choices[self.piece]
    }

    /// The reading that was translated. Past a pivot language, the candidate's terms are no longer the source's.
    fn translated(&self) -> Option<&[GroundTerm]> {
        (self.translator.route.hops.len() == 1).then_some(&self.present().candidate.terms)
    }

    /// The sentence's words, with this choice for the piece at hand.
    fn words(&self, choice: &Choice) -> Vec<Word> {
        let chosen = self.outcome.choices.iter().enumerate().map(|(at, it)| if at == self.piece { choice } else { it });
        choice::words(&self.translator.route.target, chosen.map(|choice| &choice.wording))
    }

    fn is_complete(&self, choice: &Choice) -> bool {
        let is_known = choice.wording.forms.iter().all(|form| !form.word.unknown);
        self.outcome.parse.spans && !self.sentence.overlong && choice.is_whole && is_known
    }

    fn written(&self, choice: &Choice) -> String {
        let (conventions, mut text) = (&self.translator.route.target.conventions, String::new());
        conventions.assemble(self.line, self.sentence, &self.words(choice), false, &mut text);
        text
    }

    fn question(&mut self, groups: &[Vec<Trial>]) -> Question {
        let route = &self.translator.route;
        let paraphraser = self.paraphraser.get_or_insert_with(|| Paraphraser::new(&route.source, &route.paraphrases));
        let shown = groups
            .iter()
            .enumerate()
            .flat_map(|(side, group)| group.iter().take(MOST_SHOWN).map(move |trial| (side, trial.reading.clone())));
        let (sides, readings): (Vec<_>, Vec<_>) = shown.unzip();
        let rivalry = Rivalry { line: self.line, sentence: self.sentence, readings: &readings };
        let answer = |(paraphrase, group): (String, &Vec<Trial>)| Answer {
            paraphrase,
            translation: group[0].translation.clone(),
        };
        Question {
            sentence: self.line[self.sentence.span.clone()].into(),
            prompt: route.source.grammar.list("question").next().unwrap_or("?").into(),
            answers: paraphraser.answers(rivalry, &sides).into_iter().zip(groups).map(answer).collect(),
        }
    }
}

fn is_rival_pronoun(language: &Language, term: &GroundTerm, pronoun: &GroundTerm) -> bool {
    term.args == pronoun.args && term.name != pronoun.name && reading::is_pronoun(language, term)
}
