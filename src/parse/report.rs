//! What the chart of the last sentence holds, for people to read.

use std::sync::Arc;

use super::Parser;
use super::chart::{How, NO_EDGE};
use super::forest::Reader;
use super::lattice::Lattice;
use crate::bag::Value;
use crate::grammar::{Job, Mode};
use crate::sign::{Clash, Phrase, Printer, Via};
use crate::text::Token;
use crate::tools::tags::Tags;

/// In the search for a clash: the edges of each span that are tried, and the pairs in all.
const CLASH_EDGES: usize = 10;
const CLASH_PAIRS: usize = 6_000;

pub(crate) struct Report {
    /// Shortest first.
    pub edges: Vec<Phrase>,
    /// That of the cheapest root.
    pub derivation: Vec<Phrase>,
    /// If there is no root, two phrases that one feature keeps apart.
    pub clash: Option<String>,
}

impl Parser {
    /// `spans` says whether the sentence had a parse, which may then have been a lenient one.
    pub fn report(&mut self, tokens: &[Token], ending: &str, spans: bool, printer: &Printer<'_>) -> Report {
        let lattice = Lattice::new(tokens, ending, &self.language.lexicon, &mut self.words, &mut self.combiner);
        let mut roots = [false, true].into_iter().filter(|lenient| spans || !lenient).filter_map(|lenient| {
            self.chart.fill(&self.language.grammar, &mut self.combiner, &lattice, lenient);
            self.closing(&lattice, (0, lattice.nodes - 1), false)
        });
        let root = roots.next();
        let edges = (0..self.chart.edges.len() as u32).map(|edge| self.phrase(&lattice, edge, 0, printer)).collect();
        let (mut derivation, mut waiting) = (Vec::new(), Vec::from_iter(root.map(|root| (root, 0))));
        while let Some((edge, depth)) = waiting.pop() {
            derivation.push(self.phrase(&lattice, edge, depth, printer));
            waiting.extend(self.daughters(edge).into_iter().rev().map(|daughter| (daughter, depth + 1)));
        }
        Report { edges, derivation, clash: if spans { None } else { self.clash(&lattice, printer) } }
    }

    /// The cheapest edge of a span that can stand alone.
    fn closing(&mut self, lattice: &Lattice, (from, to): (usize, usize), fragments: bool) -> Option<u32> {
        let mut reader = Reader::new(&self.language.grammar, &mut self.combiner, &mut self.chart, lattice);
        reader.closings(from, to, fragments).into_iter().min_by_key(|it| it.total).map(|it| it.edge)
    }

    /// The cheapest clash of agreement in the longest stretch that has one and cannot stand alone.
    fn clash(&mut self, lattice: &Lattice, printer: &Printer<'_>) -> Option<String> {
        let grammar = Arc::clone(&self.language.grammar);
        let (features, mut budget) = (Tags::new(&grammar).clashing(), CLASH_PAIRS);
        let rules = grammar.schemas().filter(|&(id, it)| {
            it.job == Job::Binary && it.attributes.cost(Mode::Parse).is_some() && self.chart.causes.in_sentence(id)
        });
        let steps: Vec<Via> =
            [Via::Forward, Via::Backward].into_iter().chain(rules.map(|(id, _)| Via::Rule(id))).collect();
        for length in (2..lattice.nodes).rev() {
            let mut pairs = Vec::new();
            for (from, to) in (0..lattice.nodes - length).map(|from| (from, from + length)) {
                let is_whole = length == lattice.nodes - 1;
                if self.closing(lattice, (from, to), !is_whole).is_none() {
                    for middle in from + 1..to {
                        let rights = self.cheapest(middle, to);
                        let lefts = self.cheapest(from, middle).into_iter();
                        pairs.extend(lefts.flat_map(|left| rights.iter().map(move |&right| [left, right])));
                    }
                }
            }
            pairs.sort_by_key(|pair| {
                pair.iter().map(|&edge| i64::from(self.chart.edges[edge as usize].cost)).sum::<i64>()
            });
            for pair in pairs {
                budget = budget.checked_sub(1)?;
                let categories =
                    pair.map(|edge| self.combiner.category(self.chart.edges[edge as usize].category).clone());
                if let Some(Clash { feature, values }) =
                    features.iter().find_map(|&it| Clash::find(&grammar, &steps, categories.each_ref(), it))
                {
                    let feature = grammar.signature.feature(feature);
                    let [left, right] = pair.map(|edge| self.words(lattice, edge));
                    let [ours, theirs] = values.map(|value| printer.value(feature.kind, value));
                    return Some(format!(
                        "\"{left}\" and \"{right}\" clash on {}: {ours} against {theirs}",
                        feature.name
                    ));
                }
            }
        }
        None
    }

    fn cheapest(&self, from: usize, to: usize) -> Vec<u32> {
        let mut edges: Vec<u32> = self.chart.edges_over(from, to).collect();
        edges.sort_by_key(|&edge| self.chart.edges[edge as usize].cost);
        edges.truncate(CLASH_EDGES);
        edges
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

    fn phrase(&mut self, lattice: &Lattice, id: u32, depth: usize, printer: &Printer<'_>) -> Phrase {
        let (edge, grammar) = (&self.chart.edges[id as usize], &self.language.grammar);
        let index = |&handle| match self.chart.indices.value(handle) {
            Value::Index(number) => number.to_string(),
            Value::Atom(_) => String::new(),
        };
        let indices: Vec<String> = edge.shown.iter().map(index).collect();
        let source = match self.best(id) {
            Some(How::Word { stretch, lexeme }) => {
                let lexeme = &lattice.stretches[stretch as usize].piece.lexemes[lexeme as usize];
                format!("{} {}", lexeme.entry.predicate, grammar.schema(lexeme.instance.sign).place)
            }
            Some(How::Step { step, .. }) => self.combiner.join(step).via.describe(grammar),
            None => Via::Forward.describe(grammar),
        };
        let category = printer.show(self.combiner.category(edge.category), &indices);
        Phrase { words: self.words(lattice, id), category, source, cost: Some(edge.cost), depth }
    }
}
