//! What the chart of the last sentence holds, for people to read.

use super::Parser;
use super::chart::{How, NO_EDGE};
use super::lattice::Lattice;
use crate::bag::Value;
use crate::sign::{Phrase, Printer, Via};
use crate::text::Token;

impl Parser {
    /// Every edge of the sentence as written, shortest first, and the cheapest derivation of each root.
    pub fn report(&mut self, tokens: &[Token], printer: &Printer<'_>) -> (Vec<Phrase>, Vec<Phrase>) {
        let lattice = Lattice::new(tokens, &self.language.lexicon, &mut self.words, &mut self.combiner);
        self.chart.fill(&self.language.grammar, &mut self.combiner, &lattice, false);
        let mut reader =
            super::forest::Reader::new(&self.language.grammar, &mut self.combiner, &mut self.chart, &lattice, "");
        let root = reader.closings(0, lattice.nodes - 1, false).into_iter().min_by_key(|it| it.total).map(|it| it.edge);
        let edges = (0..self.chart.edges.len() as u32).map(|edge| self.phrase(&lattice, edge, 0, printer)).collect();
        let (mut derivation, mut waiting) = (Vec::new(), Vec::from_iter(root.map(|root| (root, 0))));
        while let Some((edge, depth)) = waiting.pop() {
            derivation.push(self.phrase(&lattice, edge, depth, printer));
            waiting.extend(self.daughters(edge).into_iter().rev().map(|daughter| (daughter, depth + 1)));
        }
        (edges, derivation)
    }

    fn best(&self, edge: u32) -> Option<How> {
        self.chart.derivations_of(edge).min_by_key(|it| self.chart.total(it.how, it.cost)).map(|it| it.how)
    }

    fn daughters(&self, edge: u32) -> Vec<u32> {
        match self.best(edge) {
            Some(How::Step { left, right, .. }) => [left, right].into_iter().filter(|&it| it != NO_EDGE).collect(),
            _ => Vec::new(),
        }
    }

    fn words(&self, lattice: &Lattice, edge: u32) -> String {
        match self.best(edge) {
            Some(How::Word { stretch, .. }) => lattice.stretches[stretch as usize].piece.text.to_string(),
            _ => self.daughters(edge).into_iter().map(|it| self.words(lattice, it)).collect::<Vec<_>>().join(" "),
        }
    }

    fn phrase(&self, lattice: &Lattice, id: u32, depth: usize, printer: &Printer<'_>) -> Phrase {
        let (edge, grammar) = (&self.chart.edges[id as usize], &self.language.grammar);
        let index = |&handle| match self.chart.indices.value(handle) {
            Value::Index(number) => number.to_string(),
            Value::Atom(_) => String::new(),
        };
        let indices: Vec<String> = edge.shown.iter().map(index).collect();
        let source = match self.best(id) {
            Some(How::Word { stretch, lexeme }) => {
                let lexeme = &lattice.stretches[stretch as usize].piece.lexemes[lexeme as usize];
                format!("{} {}", lexeme.entry.predicate, grammar.schema(lexeme.sign).place)
            }
            Some(How::Step { step, .. }) => self.combiner.step(step).via.describe(grammar),
            None => Via::Forward.describe(grammar),
        };
        let category = printer.show(self.combiner.category(edge.category), &indices);
        Phrase { words: self.words(lattice, id), category, source, cost: Some(edge.cost), depth }
    }
}
