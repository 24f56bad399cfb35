//! The negotiator: asks which reading is meant, in the source language, where that changes the translation.
//!
//! Each question is about one local choice. Its answer narrows the packed bag, so readings are never enumerated.

mod choices;
mod listing;
mod notes;
mod paraphrase;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;

use self::choices::{Choices, Site};
pub(crate) use self::listing::Listing;
pub(crate) use self::paraphrase::Paraphraser;
use crate::Translator;
use crate::bag::{self, Bag, GroundTerm, NodeId};
use crate::budget::{Budget, Limit};
use crate::coverage::Covered;
use crate::parse::Parse;
use crate::text::Sentence;
use crate::translator::{Outcome, Worker};

/// A reading that costs this much more than the one translated is too far-fetched to ask about.
const MAX_GAP: i32 = 24;
/// So is one that costs this much more with its translation.
const MAX_TOTAL_GAP: i32 = 36;
/// How many trial translations one sentence may take.
const TRIALS: usize = 600;

/// Gives the number of an answer, from 0, or `None` to be asked no more about the sentence.
pub(crate) type Asker = Arc<dyn Fn(&Question) -> Option<usize> + Send + Sync>;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Question {
    pub sentence: String,
    pub prompt: String,
    /// At least two, the likeliest first, and no two with the same translation.
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Answer {
    pub paraphrase: String,
    /// Of the whole sentence, if every later question gets its first answer.
    pub translation: String,
}

/// A line's translation, with the questions that led to it.
#[derive(Debug, Serialize)]
pub(crate) struct Negotiation {
    pub source: String,
    pub translation: String,
    pub questions: Vec<Settled>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Settled {
    #[serde(flatten)]
    pub question: Question,
    /// The number of the answer that was taken, from 0.
    pub chosen: usize,
}

impl Translator {
    /// Translates a line with these answers to its first questions, and the likeliest to any others. It keeps no
    /// state: to change an answer, call it again with the earlier ones and the new one.
    pub(crate) fn negotiate(&self, line: &str, answers: &[usize]) -> Negotiation {
        let mut questions: Vec<Settled> = Vec::new();
        let mut ask = |question: &Question| {
            let chosen = answers.get(questions.len()).copied().filter(|&it| it < question.answers.len()).unwrap_or(0);
            questions.push(Settled { question: question.clone(), chosen });
            Some(chosen)
        };
        let translation = self.with_worker(|worker| {
            self.joiner().translate(line, |sentence| self.ask_about(worker, line, sentence, &mut ask))
        });
        Negotiation { source: line.into(), translation: translation.text, questions }
    }

    /// Translates a sentence of a line as the answers direct. The outcome's parse still has all the readings.
    pub(crate) fn ask_about(
        &self,
        worker: &mut Worker,
        line: &str,
        sentence: &Sentence,
        ask: &mut dyn FnMut(&Question) -> Option<usize>,
    ) -> Outcome {
        let outcome = worker.translate(&self.route, &self.options, sentence);
        let (pieces, trials) = (outcome.parse.pieces.clone(), Budget::new(TRIALS, Limit::Questions));
        let mut talk =
            Talk { translator: self, worker, line, sentence, ask, outcome, covered: None, trials, paraphraser: None };
        let stop = (0..pieces.len()).try_for_each(|piece| talk.settle(piece)).err();
        let mut outcome = talk.outcome;
        if let Some(Stop::Limit(limit)) = stop {
            outcome.limit = outcome.limit.or(Some(limit));
        }
        outcome.parse.pieces = pieces;
        outcome
    }
}

/// The negotiation of one sentence.
struct Talk<'a> {
    translator: &'a Translator,
    worker: &'a mut Worker,
    line: &'a str,
    sentence: &'a Sentence,
    ask: &'a mut dyn FnMut(&Question) -> Option<usize>,
    /// The translation of the readings that the answers so far leave.
    outcome: Outcome,
    /// Those of them that it expresses, in the piece at hand.
    covered: Option<Covered>,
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

/// The readings that settle a choice in one way.
struct Trial {
    readings: NodeId,
    /// The one that was translated.
    reading: Vec<GroundTerm>,
    translation: String,
    outcome: Outcome,
}

impl Talk<'_> {
    fn settle(&mut self, piece: usize) -> Result<(), Stop> {
        let Some(cost) = self.outcome.choices.get(piece).map(|choice| choice.candidate.cost) else { return Ok(()) };
        if !self.has_doubt(piece) {
            return Ok(());
        }
        let bag = &self.outcome.parse.pieces[piece];
        let mut choices = Choices::new(bag, cost.max(bag.best_cost().unwrap_or(cost)).saturating_add(MAX_GAP))?;
        // An answer can make a choice matter that did not before, so the choices are gone through until none does.
        let mut has_asked = true;
        while std::mem::take(&mut has_asked) {
            for site in choices.sites() {
                let groups = self.try_options(piece, &mut choices, &site)?;
                if groups.len() > 1 {
                    self.ask_which(piece, &mut choices, groups)?;
                    if !self.has_doubt(piece) {
                        return Ok(());
                    }
                    has_asked = true;
                }
            }
        }
        Ok(())
    }

    /// Finds what the translation covers, and says whether that may leave out a reading that is still open.
    fn has_doubt(&mut self, piece: usize) -> bool {
        if self.outcome.parse.pieces[piece].count() == 1u8.into() {
            return false;
        }
        let found = self.worker.covered(&self.translator.route, &self.translator.options, &self.outcome, piece);
        let is_all = found.as_ref().is_some_and(|&(_, is_all)| is_all);
        self.covered = found.map(|(covered, _)| covered);
        !is_all
    }

    /// Whether the translation already expresses the best of these readings.
    fn expresses(&mut self, readings: &Bag) -> bool {
        let found = self.covered.as_mut().zip(best_reading(readings));
        found.is_some_and(|(covered, reading)| covered.contains(&reading) == Ok(true))
    }

    fn ask_which(&mut self, piece: usize, choices: &mut Choices, mut groups: Vec<Vec<Trial>>) -> Result<(), Stop> {
        let question = self.question(&groups);
        let chosen = (self.ask)(&question).filter(|&chosen| chosen < groups.len()).ok_or(Stop::NoAnswer)?;
        let mut group = groups.swap_remove(chosen);
        choices.keep(group.iter().map(|trial| trial.readings));
        self.outcome = group.swap_remove(0).outcome;
        self.outcome.parse.pieces[piece] = choices.bag(choices.left);
        Ok(())
    }

    /// The ways to settle a choice, grouped by their translations, cheapest first. None if one wording serves them all.
    fn try_options(&mut self, piece: usize, choices: &mut Choices, site: &Site) -> Result<Vec<Vec<Trial>>, Limit> {
        let (options, mut trials) = (choices.options(site)?, Vec::new());
        if options.len() < 2 || options.iter().all(|(_, bag)| self.expresses(bag)) {
            return Ok(Vec::new());
        }
        for (readings, bag) in options {
            let outcome = self.translate(piece, bag)?;
            trials.extend(self.trial(piece, readings, outcome));
        }
        let quality = |trial: &Trial| (trial.outcome.is_complete, trial.outcome.choices[piece].is_whole);
        let total = |trial: &Trial| {
            let choice = &trial.outcome.choices[piece];
            choice.candidate.cost.saturating_add(choice.wording.cost)
        };
        let (current, best) = (self.written(&self.outcome), trials.iter().map(quality).max());
        trials.retain(|trial| Some(quality(trial)) == best);
        trials.sort_by_key(|trial| (trial.translation != current, total(trial)));
        let ceiling = trials.first().map_or(0, total).saturating_add(MAX_TOTAL_GAP);
        trials.retain(|trial| total(trial) <= ceiling);
        let mut groups: Vec<Vec<Trial>> = Vec::new();
        for trial in trials {
            match groups.iter_mut().find(|group| group[0].translation == trial.translation) {
                Some(group) => group.push(trial),
                None => groups.push(vec![trial]),
            }
        }
        Ok(groups)
    }

    fn trial(&self, piece: usize, readings: NodeId, outcome: Outcome) -> Option<Trial> {
        let choice = outcome.choices.get(piece)?;
        // Past a pivot language, the candidate's terms are no longer the source's.
        let reading = match self.translator.route.hops.len() {
            1 => choice.candidate.terms.clone(),
            _ => best_reading(&outcome.parse.pieces[piece])?,
        };
        Some(Trial { readings, reading, translation: self.written(&outcome), outcome })
    }

    /// Translates the sentence with other readings for one of its pieces.
    fn translate(&mut self, piece: usize, readings: Bag) -> Result<Outcome, Limit> {
        self.trials.spend(1)?;
        let Parse { pieces, spans, limit } = &self.outcome.parse;
        let mut parse = Parse { pieces: pieces.clone(), spans: *spans, limit: *limit };
        parse.pieces[piece] = readings;
        Ok(self.worker.translate_parse(&self.translator.route, &self.translator.options, self.sentence, parse))
    }

    fn written(&self, outcome: &Outcome) -> String {
        let mut text = String::new();
        self.translator.route.target.conventions.assemble(self.line, self.sentence, &outcome.words, false, &mut text);
        text
    }

    fn question(&mut self, groups: &[Vec<Trial>]) -> Question {
        let paraphraser = self.paraphraser.get_or_insert_with(|| Paraphraser::new(&self.translator.route.source));
        let numbered = groups.iter().enumerate().flat_map(|(number, group)| group.iter().map(move |it| (number, it)));
        let (sides, readings): (Vec<_>, Vec<_>) = numbered.map(|(number, it)| (number, it.reading.clone())).unzip();
        let mut paraphrases = paraphraser.contrast(self.line, self.sentence, &readings, &sides).into_iter();
        let answer = |group: &Vec<Trial>| Answer {
            paraphrase: notes::distinct(paraphrases.by_ref().take(group.len())).join(" / "),
            translation: group[0].translation.clone(),
        };
        Question {
            sentence: self.line[self.sentence.span.clone()].into(),
            prompt: self.translator.route.source.grammar.list("question").next().unwrap_or("?").into(),
            answers: groups.iter().map(answer).collect(),
        }
    }
}

fn best_reading(bag: &Bag) -> Option<Vec<GroundTerm>> {
    bag.best_first().next().map(|(_, leaves)| bag::ground(&leaves))
}
