//! The negotiation of one sentence.

use super::choices::{Choices, Kind, Way};
use super::doubt::{Doubt, MAX_GAP};
use super::glosses::Glosses;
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
    /// Those of its readings that the translation expresses, and whether those are all, once that is known.
    covered: Option<Option<(Covered, bool)>>,
    /// The pronouns that answers have named.
    settled: Vec<GroundTerm>,
    trials: Budget,
    glosses: Glosses<'a>,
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
    doubt: Doubt,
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
        let (piece, covered, glosses, paraphraser) = (0, None, Glosses::new(&translator.route.source), None);
        Self { translator, worker, line, sentence, ask, outcome, piece, covered, settled, trials, glosses, paraphraser }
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
        let ceiling = cost.max(bag.best_cost().unwrap_or(cost)).saturating_add(MAX_GAP);
        let mut choices = Choices::new(self.source(), bag, ceiling)?;
        while let Some((kind, ways)) = choices.next()? {
            let doubts = self.doubts(kind, &ways);
            let structures = doubts.iter().filter(|&&doubt| doubt == Doubt::Structure).count();
            let mut groups = self.try_ways(kind, ways.into_iter().zip(doubts).collect())?;
            if let Some(question) = self.question(kind, &groups) {
                let chosen = (self.ask)(&question).filter(|&chosen| chosen < groups.len()).ok_or(Stop::NoAnswer)?;
                let mut group = groups.swap_remove(chosen);
                group.truncate(if kind == Kind::Pronoun { 1 } else { usize::MAX });
                choices.keep(group.iter().map(|trial| trial.readings));
                self.outcome.parse.pieces[piece] = choices.bag(choices.left);
                self.accept(group.swap_remove(0));
            } else if let Some(kept) = groups.first()
                && kept.iter().filter(|trial| trial.doubt == Doubt::Structure).count() < structures
            {
                // Another way to build the sentence would come back with each choice that it touches.
                choices.keep(kept.iter().map(|trial| trial.readings));
            }
            if let Some(Some((_, true))) = self.covered {
                choices.skip_to(Kind::Pronoun);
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

    /// What divides each way from the one that was translated, or else from the cheapest.
    fn doubts(&self, kind: Kind, ways: &[Way]) -> Vec<Doubt> {
        let mut terms = ways.iter().filter_map(|way| way.term.as_ref());
        let is_translated = |term: &&GroundTerm| self.translated().is_some_and(|reading| reading.contains(term));
        let likeliest = terms.find(is_translated).or_else(|| ways.first()?.term.as_ref());
        ways.iter().map(|way| Doubt::new(&self.glosses, kind, likeliest, way.term.as_ref())).collect()
    }

    /// The likely ways to settle a choice, grouped by their translations. The present translation comes first.
    fn try_ways(&mut self, kind: Kind, ways: Vec<(Way, Doubt)>) -> Result<Vec<Vec<Trial>>, Limit> {
        if ways.len() < 2 {
            return Ok(Vec::new());
        }
        let (present, mut trials) = (self.written(self.present()), Vec::new());
        let guess = ways.iter().filter(|_| kind == Kind::Pronoun).find_map(|(way, _)| self.guess(way));
        for (way, doubt) in ways {
            let trial = self.try_way(kind, way, doubt, &present)?;
            trials.extend(trial.filter(|trial| self.is_likely(trial, &present)));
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

    fn try_way(&mut self, kind: Kind, way: Way, doubt: Doubt, present: &str) -> Result<Option<Trial>, Limit> {
        let Way { readings, bag, term } = way;
        let Some((cost, reading)) = reading::nearest(&bag, self.translated().unwrap_or_default()) else {
            return Ok(None);
        };
        if self.translated().is_some() && cost.saturating_sub(self.present().candidate.cost) > doubt.gaps()[0] {
            return Ok(None);
        }
        // What a translation covers rests on the lexicon's guesses at pronouns, which an answer overrules.
        if kind < Kind::Pronoun && self.expresses(&reading) {
            return Ok(Some(Trial {
                readings,
                reading,
                doubt,
                pronoun: None,
                translation: present.into(),
                choice: None,
            }));
        }
        self.trials.spend(1)?;
        let pronoun = term.filter(|_| kind == Kind::Pronoun);
        let bag = if self.translated().is_some() { reading::costing(cost, &reading) } else { bag };
        let Some(choice) = self.translate(&bag, pronoun.as_ref()) else { return Ok(None) };
        let translation = self.written(&choice);
        Ok(Some(Trial { readings, reading, doubt, pronoun, translation, choice: Some(choice) }))
    }

    /// The present translation as an answer of its own, if the lexicon put another pronoun in the place of this way's.
    fn guess(&self, way: &Way) -> Option<Trial> {
        let (Choice { candidate, wording, .. }, own) = (self.present(), way.term.as_ref()?);
        let mut reading = self.translated().map(<[_]>::to_vec).or_else(|| Some(reading::nearest(&way.bag, &[])?.1))?;
        let mut produced = wording.offers.iter().flat_map(|&offer| &candidate.offers[offer].produces);
        let guess =
            produced.find(|term| is_rival_pronoun(self.source(), term, own)).filter(|_| reading.contains(own))?;
        reading.iter_mut().filter(|term| *term == own).for_each(|term| term.name = guess.name.clone());
        let translation = self.written(self.present());
        Some(Trial {
            readings: way.readings,
            reading,
            doubt: Doubt::Pronoun,
            pronoun: Some(guess.clone()),
            translation,
            choice: None,
        })
    }

    fn expresses(&mut self, reading: &[GroundTerm]) -> bool {
        let Translator { route, options, .. } = self.translator;
        let covered =
            self.covered.get_or_insert_with(|| self.worker.covered(route, options, &self.outcome, self.piece));
        covered.as_mut().is_some_and(|(covered, is_all)| *is_all || covered.contains(reading) == Ok(true))
    }

    fn is_likely(&self, trial: &Trial, present: &str) -> bool {
        let Some(choice) = trial.choice.as_ref().filter(|_| trial.translation != present) else { return true };
        let quality = |choice: &Choice| (self.is_complete(choice), choice.is_whole);
        // How the fragments of a partial parse are built is mostly chance.
        (self.outcome.parse.spans || !matches!(trial.doubt, Doubt::Attachment | Doubt::Structure))
            && quality(choice) >= quality(self.present())
            && trial.doubt.allows((self.present(), present), (choice, &trial.translation))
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

    /// `None` if no other answer is likely, or if only a grammarian could choose among them.
    fn question(&mut self, kind: Kind, groups: &[Vec<Trial>]) -> Option<Question> {
        let is_reason = |trial: &Trial| {
            trial.choice.as_ref().is_some_and(|choice| trial.doubt.calls_for_question(self.present(), choice))
        };
        let rivals = groups.get(1..).filter(|rivals| rivals.iter().flatten().any(is_reason))?;
        let needs_wordings = kind != Kind::Pronoun && rivals.iter().all(|group| group[0].doubt == Doubt::Structure);
        let route = &self.translator.route;
        let paraphraser = self.paraphraser.get_or_insert_with(|| Paraphraser::new(&route.source, &route.paraphrases));
        let shown = groups
            .iter()
            .enumerate()
            .flat_map(|(side, group)| group.iter().take(MOST_SHOWN).map(move |trial| (side, trial.reading.clone())));
        let (sides, readings): (Vec<_>, Vec<_>) = shown.unzip();
        let rivalry =
            Rivalry { line: self.line, sentence: self.sentence, readings: &readings, spans: self.outcome.parse.spans };
        let answer = |(paraphrase, group): (String, &Vec<Trial>)| Answer {
            paraphrase,
            translation: group[0].translation.clone(),
        };
        Some(Question {
            sentence: self.line[self.sentence.span.clone()].into(),
            prompt: route.source.grammar.list("question").next().unwrap_or("?").into(),
            answers: paraphraser
                .answers(rivalry, &sides, needs_wordings)?
                .into_iter()
                .zip(groups)
                .map(answer)
                .collect(),
        })
    }
}

fn is_rival_pronoun(language: &Language, term: &GroundTerm, pronoun: &GroundTerm) -> bool {
    term.args == pronoun.args && term.name != pronoun.name && reading::is_pronoun(language, term)
}
