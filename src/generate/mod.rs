//! From one reading, with all its rival translations, to the cheapest wording.

mod bits;
mod causes;
mod chart;
mod cover;
mod frames;
mod items;
mod realise;
mod report;
mod rules;
mod salvage;
mod stems;
#[cfg(test)]
mod tests;
mod uses;

use std::sync::Arc;

use self::items::Items;
use self::rules::Rules;
use self::stems::Stems;
use self::uses::Use;
use crate::Symbol;
use crate::budget::Limit;
use crate::grammar::Mode;
use crate::language::Language;
use crate::morphology::Spelled;
use crate::sign::{Combiner, Store, Via};
use crate::transfer::Candidate;

/// The steps that one search may take, and that all those for one sentence may.
const SEARCH_STEPS: usize = 50_000;
const SENTENCE_STEPS: usize = 150_000;
const HURRIED_STEPS: usize = 15_000;

/// One thread's generator for one language. It keeps its memos from sentence to sentence.
#[derive(Debug)]
pub(crate) struct Generator {
    language: Arc<Language>,
    combiner: Combiner,
    stems: Stems,
    rules: Rules,
    store: Store,
    steps_left: usize,
    /// The budget that cut a search short, since the sentence began.
    pub limit: Option<Limit>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub formal: bool,
    /// The bag is a piece of a partial parse, so a fragment is as good as a root.
    pub is_piece: bool,
    /// How many wordings to find, none of them dearer than the best by more than `slack`.
    pub wordings: usize,
    pub slack: i32,
    /// Only wordings that cost less than this are wanted.
    pub ceiling: i32,
    /// Whether to use the pruning that limits word order.
    pub prunes: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self { formal: false, is_piece: false, wordings: 1, slack: 0, ceiling: i32::MAX, prunes: true }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    /// Before contractions and gluing.
    pub forms: Vec<Spelled>,
    /// That of the covering and the wording together.
    pub cost: i32,
    /// The numbers of the candidate's offers that it uses.
    pub offers: Vec<usize>,
    /// The bag's final mark or, if it has none, the root's.
    pub ending: Symbol,
    /// The source terms that found no place in the first phrase.
    pub unplaced: Vec<usize>,
}

/// How a wording was put together.
#[derive(Debug)]
enum Derivation {
    Word { used: usize },
    Step { via: Via, used: Option<usize>, daughters: Vec<Derivation> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// Use every term.
    Whole,
    /// Give up on terms, at a cost.
    Most,
    /// List every edge that a search for the whole would make.
    Edges,
}

impl Generator {
    pub fn new(language: &Arc<Language>) -> Self {
        let mut combiner = Combiner::new(&language.grammar, Mode::Generate);
        let (stems, rules) = (Stems::new(&language.lexicon, &mut combiner), Rules::new(&language.grammar));
        Self {
            language: Arc::clone(language),
            combiner,
            stems,
            rules,
            store: Store::default(),
            steps_left: SENTENCE_STEPS,
            limit: None,
        }
    }

    /// Renews the budget.
    pub fn begin_sentence(&mut self) {
        if !self.combiner.make_room() {
            *self = Self::new(&self.language);
        }
        self.stems.make_room(&self.language.lexicon, &mut self.combiner);
        (self.steps_left, self.limit) = (SENTENCE_STEPS, None);
    }

    /// Leaves a piece of an overlong sentence a small budget, so that all the pieces together cost little.
    pub fn hurry(&mut self) {
        self.steps_left = self.steps_left.min(HURRIED_STEPS);
    }

    /// How much of the sentence's budget is gone.
    pub fn steps_taken(&self) -> usize {
        SENTENCE_STEPS - self.steps_left
    }

    /// The wordings that use up the bag, cheapest first.
    pub fn generate(&mut self, candidate: &Candidate, request: Request) -> Vec<Wording> {
        let all: Vec<usize> = (0..candidate.terms.len()).collect();
        self.word(candidate, &all, request, Goal::Whole).unwrap_or_default()
    }

    /// Words some of a candidate's terms. `None` if they are too many for one chart.
    fn word(&mut self, candidate: &Candidate, terms: &[usize], request: Request, goal: Goal) -> Option<Vec<Wording>> {
        let mut items = Items::new(candidate, terms, &self.language.grammar)?;
        // Stems are first taken to have every mix of their forms' features, which seldom promises too much.
        for exact in [false, true] {
            let uses = self.uses(&mut items, request, goal, exact);
            let found = self.search(&items, &uses, request, goal)?;
            let realise =
                |(cost, derivation): &(i32, Derivation)| self.realise(&items, &uses, derivation, *cost, exact);
            if let Some(wordings) = found.iter().map(realise).collect() {
                return Some(wordings);
            }
        }
        Some(Vec::new())
    }

    fn search(
        &mut self,
        items: &Items<'_>,
        uses: &[Use],
        request: Request,
        goal: Goal,
    ) -> Option<Vec<(i32, Derivation)>> {
        let budget = if request.prunes { self.steps_left.min(SEARCH_STEPS) } else { usize::MAX };
        let task =
            chart::Task { grammar: &self.language.grammar, items, uses, uses_of: &self.rules, request, goal, budget };
        let (found, steps) = match items.bits() {
            0..=64 => task.run::<1>(&mut self.combiner),
            65..=192 => task.run::<3>(&mut self.combiner),
            193..=768 => task.run::<12>(&mut self.combiner),
            _ => return None,
        };
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.limit = self.limit.or((steps > budget).then_some(Limit::Generation));
        Some(found)
    }
}
