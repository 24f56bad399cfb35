//! Reads the packed bag off the chart: an *or* for each edge, and an *and* for each derivation.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{Chart, How, NO_EDGE};
use super::engine_term;
use super::indices::{Bindings, Equations, Handle, Trace};
use super::lattice::Lattice;
use crate::Symbol;
use crate::bag::{Arg, Bag, ENDING, NodeId, Note, Term, Value};
use crate::grammar::{Argument, Grammar, Job, SchemaId, Shape};
use crate::lexicon::Entry;
use crate::sign::{Combiner, Step, Steps, Via};

/// The most that a fragment pays for not suiting the sentence's final mark.
const FRAGMENT_ENDING_COST: i32 = 15;

pub(super) struct Reader<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) combiner: &'a mut Combiner,
    pub(super) chart: &'a mut Chart,
    pub(super) lattice: &'a Lattice,
    pub(super) bag: Bag,
    pub(super) piece: u16,
    read: FxHashMap<u32, NodeId>,
    equations: FxHashMap<(u32, Handle), NodeId>,
    terms: FxHashMap<Term, NodeId>,
}

/// An edge taken as a root or as a fragment.
pub(super) struct Closing {
    pub edge: u32,
    step: Step,
    /// Without the edge's.
    cost: i32,
    pub total: i32,
    ending_cost: i32,
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, combiner: &'a mut Combiner, chart: &'a mut Chart, lattice: &'a Lattice) -> Self {
        let (bag, read, equations, terms) = Default::default();
        Self { grammar, combiner, chart, lattice, bag, piece: 0, read, equations, terms }
    }

    /// The bag of the roots that span the sentence.
    pub fn sentence(&mut self) -> Option<Bag> {
        let closings = self.closings(0, self.lattice.nodes - 1, false);
        let cost = closings.iter().map(|closing| closing.total - closing.ending_cost).min()?;
        let root = (!self.is_strained(cost)).then(|| self.closed(&closings))?;
        Some(self.finish(root, true))
    }

    pub(super) fn finish(&mut self, root: NodeId, is_last: bool) -> Bag {
        let position = self.lattice.stretches.last().map_or(0, |last| last.token as u16 + 1);
        let note = Note { position, piece: self.piece, ..Note::default() };
        let ending = is_last.then(|| self.bag.term(engine_term(ENDING, &self.lattice.ending, note)));
        let root = self.bag.and([root].into_iter().chain(ending));
        self.bag.set_root(root);
        self.read.clear();
        self.equations.clear();
        self.terms.clear();
        std::mem::take(&mut self.bag)
    }

    /// A root that does not suit the final mark is kept only if it is cheaper than all that do.
    pub(super) fn closings(&mut self, from: usize, to: usize, fragments: bool) -> Vec<Closing> {
        let (mut closings, mut steps, around) = (Vec::new(), Steps::new(), self.chart.causes.around((from, to)));
        for edge in self.chart.edges_over(from, to) {
            let is_usable = |rule| {
                self.chart.causes.allow(rule, &around) && (fragments || self.grammar.schema(rule).job == Job::Root)
            };
            self.combiner.finals(self.chart.edges[edge as usize].category, is_usable, &mut steps);
            for &step in &steps {
                let (join, chart) = (self.combiner.join(step), &mut *self.chart);
                let Via::Rule(rule) = join.via else { continue };
                let (schema, daughter) = (self.grammar.schema(rule), &chart.edges[edge as usize]);
                let (own, applied) =
                    (join.cost, chart.indices.apply(self.grammar, join, [&daughter.shown; 2], (from, to), None));
                let Some((_, mismatch)) = applied else { continue };
                let ending_cost = schema.attributes.ending_cost(&self.lattice.ending);
                let cost = own + mismatch + if fragments { ending_cost.min(FRAGMENT_ENDING_COST) } else { ending_cost };
                closings.push(Closing { edge, step, cost, total: daughter.cost.saturating_add(cost), ending_cost });
            }
        }
        let suits = |closing: &Closing| closing.ending_cost <= 10;
        let best = closings.iter().filter(|closing| suits(closing)).map(|closing| closing.total).min();
        closings.retain(|closing| suits(closing) || best.is_none_or(|best| closing.total < best));
        closings
    }

    pub(super) fn closed(&mut self, closings: &[Closing]) -> NodeId {
        let read = |it: &Closing| {
            let span = self.chart.edges[it.edge as usize].span;
            self.derivation(How::Step { step: it.step, left: it.edge, right: NO_EDGE }, it.cost, span)
        };
        let alternatives: SmallVec<[NodeId; 8]> = closings.iter().map(read).collect();
        self.bag.or(alternatives)
    }

    fn edge(&mut self, edge: u32) -> NodeId {
        if edge == NO_EDGE {
            return NodeId::TRUE;
        }
        if let Some(&node) = self.read.get(&edge) {
            return node;
        }
        let derivations: SmallVec<[_; 4]> = self.chart.derivations_of(edge).collect();
        let span = self.chart.edges[edge as usize].span;
        let alternatives: SmallVec<[NodeId; 4]> =
            derivations.iter().rev().map(|it| self.derivation(it.how, it.cost, span)).collect();
        let node = self.bag.or(alternatives);
        self.read.insert(edge, node);
        node
    }

    pub(super) fn derivation(&mut self, how: How, cost: i32, (from, to): (u16, u16)) -> NodeId {
        let mut parts: SmallVec<[NodeId; 12]> = SmallVec::new();
        match how {
            How::Word { stretch, lexeme } => {
                let stretch = &self.lattice.stretches[stretch as usize];
                let (lexeme, position) = (&stretch.piece.lexemes[lexeme as usize], stretch.token as u16);
                let (sign, shown) = (self.grammar.schema(lexeme.instance.sign), lexeme.instance.index_count);
                let bindings = self.chart.indices.of_word(sign, &lexeme.entry.profile, shown, stretch.from, position);
                let word = Some((&*lexeme.entry, &stretch.piece.text));
                self.add_terms(lexeme.instance.sign, &bindings.unwrap_or_default(), position, word, &mut parts);
            }
            How::Step { step, left, right } => {
                parts.extend([self.edge(left), self.edge(right)]);
                let (step, chart, mut trace) = (self.combiner.join(step), &mut *self.chart, Trace::default());
                let first = &chart.edges[left as usize].shown;
                let daughters = [first, chart.edges.get(right as usize).map_or(first, |edge| &edge.shown)];
                chart.indices.apply(self.grammar, step, daughters, (from.into(), to.into()), Some(&mut trace));
                if let Via::Rule(rule) = step.via {
                    let start = || {
                        self.lattice
                            .stretches
                            .iter()
                            .find(|it| it.from == usize::from(from))
                            .map_or(0, |it| it.token as u16)
                    };
                    self.add_terms(rule, &trace.bindings, trace.position.unwrap_or_else(start), None, &mut parts);
                }
                self.add_equations(&trace.equations, &mut parts);
            }
        }
        parts.push(self.bag.cost(cost));
        self.bag.and(parts)
    }

    pub(super) fn add_equations(&mut self, equations: &Equations, parts: &mut impl Extend<NodeId>) {
        parts.extend(equations.iter().map(|&(variable, handle)| {
            let leaf = || self.bag.equation(variable, self.chart.indices.value(handle));
            *self.equations.entry((variable, handle)).or_insert_with(leaf)
        }));
    }

    fn add_terms(
        &mut self,
        schema: SchemaId,
        bindings: &Bindings,
        position: u16,
        word: Option<(&Entry, &Symbol)>,
        parts: &mut impl Extend<NodeId>,
    ) {
        for pattern in &self.grammar.schema(schema).terms {
            let (mut note, mut name) = (Note { position, piece: self.piece, ..Note::default() }, pattern.name.clone());
            let mut lemma = Symbol::default();
            if let Some((entry, written)) = word {
                let quotes_lemma = pattern.arguments.contains(&Argument::Lemma);
                note.foreign =
                    entry.guessed.is_some_and(|shape| name.is_none() || quotes_lemma && shape == Shape::Word);
                if name.is_none() {
                    (name, note.spelling) = (Some(entry.predicate.clone()), Some(written.trim_matches('+').into()));
                }
                // A name stays as it was typed, unless that was in the wrong case.
                let lacks_accents = quotes_lemma
                    && written.starts_with(char::is_uppercase)
                    && written.is_ascii()
                    && !entry.headword.is_ascii()
                    && written.chars().count() == entry.headword.chars().count();
                lemma = if lacks_accents { written.clone() } else { entry.headword.clone() };
            }
            let argument = |argument: &Argument| match argument {
                Argument::Index(index) => {
                    self.chart.indices.argument(bindings.get(usize::from(*index)).copied().unwrap_or_default())
                }
                Argument::Atom(atom) => Arg::Value(Value::Atom(atom.clone())),
                _ => Arg::Value(Value::Atom(lemma.clone())),
            };
            let term =
                Term { name: name.unwrap_or_default(), args: pattern.arguments.iter().map(argument).collect(), note };
            parts.extend([*self.terms.entry(term).or_insert_with_key(|term| self.bag.term(term.clone()))]);
        }
    }
}
