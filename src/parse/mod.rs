//! From a sentence's tokens to its packed bag.

mod causes;
mod chart;
mod forest;
mod fragments;
mod indices;
mod lattice;
mod report;
mod signs;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

use self::chart::Chart;
use self::lattice::Lattice;
use self::words::Words;
use crate::bag::{Bag, Note, Term, Value};
use crate::budget::Limit;
use crate::grammar::Mode;
use crate::language::Language;
use crate::sign::Combiner;
use crate::text::Token;

/// A sentence that does have accents gets a second, lenient try only up to this many tokens.
const MAX_LENIENT_TOKENS: usize = 14;
/// A question or exclamation with no accents whose parse costs this much gets the lenient try too.
const DOUBTFUL_COST: i32 = 30;

/// One thread's parser for one language. It keeps its memos and buffers from sentence to sentence.
#[derive(Debug)]
pub(crate) struct Parser {
    language: Arc<Language>,
    combiner: Combiner,
    words: Words,
    chart: Chart,
}

#[derive(Debug)]
pub(crate) struct Parse {
    /// One bag if a root spans the sentence, and otherwise one for each fragment, in order.
    pub pieces: Vec<Bag>,
    pub spans: bool,
    /// The budget that cut the search short.
    pub limit: Option<Limit>,
}

impl Parser {
    pub fn new(language: &Arc<Language>) -> Self {
        let combiner = Combiner::new(&language.grammar, Mode::Parse);
        Self { language: Arc::clone(language), combiner, words: Words::default(), chart: Chart::default() }
    }

    /// `ending` is the sentence's final mark, or empty.
    pub fn parse(&mut self, tokens: &[Token], ending: &str) -> Parse {
        if !self.combiner.make_room() {
            *self = Self::new(&self.language);
        }
        self.words.make_room();
        let lattice = Lattice::new(tokens, ending, &self.language.lexicon, &mut self.words, &mut self.combiner);
        let strict = self.attempt(&lattice, false);
        let spelling = &self.language.grammar.morphology.spelling;
        let has_accents = || tokens.iter().any(|it| spelling.has_folded_letter(&it.text));
        let is_careful = tokens.len() > MAX_LENIENT_TOKENS && has_accents();
        let cost = |parse: &Parse| parse.pieces.first().and_then(Bag::best_cost).filter(|_| parse.spans);
        // A question word without its accent often parses, but not as a question.
        let is_doubtful = |cost| cost >= DOUBTFUL_COST && ending != "." && !has_accents();
        if cost(&strict).is_some_and(|cost| !is_doubtful(cost))
            || strict.limit == Some(Limit::Parse)
            || is_careful
            || !lattice.has_lenient_words()
        {
            return strict;
        }
        let is_better =
            |lenient: &Parse| cost(lenient).is_some_and(|own| cost(&strict).is_none_or(|other| own < other));
        Some(self.attempt(&lattice, true)).filter(is_better).unwrap_or(strict)
    }

    fn attempt(&mut self, lattice: &Lattice, lenient: bool) -> Parse {
        let (grammar, combiner, chart) = (&*self.language.grammar, &mut self.combiner, &mut self.chart);
        chart.fill(grammar, combiner, lattice, lenient);
        let mut reader = forest::Reader::new(grammar, combiner, chart, lattice);
        let whole = reader.sentence();
        let spans = whole.is_some();
        let pieces = whole.map_or_else(|| if lenient { Vec::new() } else { reader.fragments() }, |bag| vec![bag]);
        Parse { pieces, spans, limit: self.chart.limit }
    }
}

impl Parse {
    /// All the pieces as one bag.
    pub fn joined(&self) -> Bag {
        let mut bag = Bag::default();
        let copy = |piece: &Bag| piece.copy_into(&mut bag, |bag, leaf| bag.leaf(leaf.clone()));
        let pieces: Vec<_> = self.pieces.iter().map(copy).collect();
        let root = bag.and(pieces);
        bag.set_root(root);
        bag
    }
}

/// One of the engine's own terms, `ending` and `literal`.
fn engine_term(name: &'static str, text: &str, note: Note) -> Term {
    let argument = crate::bag::Arg::Value(Value::Atom(text.into()));
    Term { name: crate::Symbol::new_static(name), args: smallvec::smallvec![argument], note }
}
