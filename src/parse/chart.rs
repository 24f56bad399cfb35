//! The CKY chart. An edge is a span, a category and the indices that it shows, with all its derivations.

use std::collections::hash_map;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::indices::{Indices, Shown};
use super::lattice::Lattice;
use super::words::Lexeme;
use crate::budget::Limit;
use crate::grammar::{GateSet, Grammar, Mode, SchemaId};
use crate::sign::{CategoryId, Combiner, MAX_INDICES, Masks, RuleSet, Via};

/// Pairs of edges tried for one sentence. Longer spans are then left empty.
const MAX_STEPS: usize = 600_000;
/// Only the cheapest edges of a span go on to combine.
const MAX_EDGES_IN_SPAN: usize = 250;
const MAX_UNARY_EDGES: usize = 4_000;

pub(super) const NO_EDGE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Chart {
    pub edges: Vec<Edge>,
    pub derivations: Vec<Derivation>,
    pub indices: Indices,
    pub limit: Option<Limit>,
    nodes: usize,
    spans: Vec<Span>,
    partners: Vec<Partner>,
    /// For each node, the ends of the spans from it that hold partners.
    ends: Vec<Vec<usize>>,
    in_span: FxHashMap<(CategoryId, Shown), u32>,
    gates: Vec<GateSet>,
    /// The gates that each schema needs.
    needs: Vec<GateSet>,
    steps: usize,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub category: CategoryId,
    pub shown: Shown,
    /// That of its cheapest derivation.
    pub cost: i32,
    pub span: (u16, u16),
    last: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Derivation {
    pub how: How,
    /// Without the daughters'.
    pub cost: i32,
    previous: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum How {
    Word { stretch: u32, lexeme: u32 },
    Step { step: u32, left: u32, right: u32 },
}

#[derive(Clone, Debug, Default)]
struct Span {
    edges: Range<u32>,
    partners: Range<u32>,
    masks: Masks,
}

/// What the inner loop needs of an edge.
#[derive(Clone, Copy, Debug)]
struct Partner {
    masks: Masks,
    category: CategoryId,
    edge: u32,
}

struct Filler<'a> {
    chart: &'a mut Chart,
    grammar: &'a Grammar,
    combiner: &'a mut Combiner,
    span: (usize, usize),
    rules: RuleSet,
}

impl Chart {
    pub fn fill(&mut self, grammar: &Grammar, combiner: &mut Combiner, lattice: &Lattice, lenient: bool) {
        let nodes = lattice.nodes;
        self.edges.clear();
        self.derivations.clear();
        self.indices.clear();
        self.partners.clear();
        self.spans.clear();
        self.spans.resize(nodes * nodes, Span::default());
        self.ends.iter_mut().for_each(Vec::clear);
        self.ends.resize_with(nodes.max(self.ends.len()), Vec::new);
        lattice.gates(lenient, &mut self.gates);
        (self.nodes, self.steps, self.limit) = (nodes, 0, None);

        let mut stretches: Vec<usize> = (0..lattice.stretches.len()).collect();
        stretches
            .sort_by_key(|&at| (lattice.stretches[at].to - lattice.stretches[at].from, lattice.stretches[at].from));
        let mut stretches = stretches.into_iter().peekable();
        if self.needs.is_empty() {
            self.needs = grammar.schemas().map(|(_, schema)| schema.needs | schema.after).collect();
        }
        let rules = combiner.rules_where(|rule| self.may_use(rule));
        let mut filler = Filler { chart: self, grammar, combiner, span: (0, 0), rules };
        for (from, to) in (1..nodes).flat_map(|length| (0..nodes - length).map(move |from| (from, from + length))) {
            let first = filler.chart.edges.len();
            filler.span = (from, to);
            while let Some(at) =
                stretches.next_if(|&at| (lattice.stretches[at].from, lattice.stretches[at].to) == (from, to))
            {
                filler.add_words(lattice, at, lenient);
            }
            filler.combine();
            if filler.chart.edges.len() > first {
                filler.close(first);
            }
        }
    }

    pub fn edges_over(&self, from: usize, to: usize) -> Range<u32> {
        self.spans[from * self.nodes + to].edges.clone()
    }

    /// An edge's derivations, the last found first.
    pub fn derivations_of(&self, edge: u32) -> impl Iterator<Item = Derivation> {
        let get = |at: u32| self.derivations.get(at as usize).copied();
        std::iter::successors(get(self.edges[edge as usize].last), move |derivation| get(derivation.previous))
    }

    #[inline]
    fn may_use(&self, rule: SchemaId) -> bool {
        self.needs[rule.number()] & !self.gates[self.nodes - 1] == 0
    }

    /// The cost of a sign or rule for a phrase that ends at a node, if the sentence gives cause for it.
    #[inline]
    pub fn cost_of(&self, grammar: &Grammar, schema: SchemaId, end: usize) -> Option<i32> {
        let schema = grammar.schema(schema);
        let is_open = schema.needs & !self.gates[self.nodes - 1] == 0 && schema.after & !self.gates[end] == 0;
        schema.attributes.cost(Mode::Parse).filter(|_| is_open)
    }

    pub fn total(&self, how: How, own: i32) -> i32 {
        let cost = |edge: u32| self.edges.get(edge as usize).map_or(0, |edge| edge.cost);
        match how {
            How::Word { .. } => own,
            How::Step { left, right, .. } => own.saturating_add(cost(left)).saturating_add(cost(right)),
        }
    }

    /// Whether one edge is made from another by unary rules alone.
    fn comes_from(&self, edge: u32, origin: u32) -> bool {
        let (mut seen, mut at) = (SmallVec::<[u32; 16]>::from_slice(&[edge]), 0);
        while let Some(&edge) = seen.get(at) {
            for derivation in self.derivations_of(edge) {
                match derivation.how {
                    How::Step { left, right: NO_EDGE, .. } if !seen.contains(&left) => seen.push(left),
                    _ => {}
                }
            }
            at += 1;
        }
        seen.contains(&origin)
    }
}

impl Filler<'_> {
    fn add_words(&mut self, lattice: &Lattice, at: usize, lenient: bool) {
        let stretch = &lattice.stretches[at];
        let lexemes = || stretch.piece.lexemes.iter().enumerate().filter(|(_, lexeme)| lenient || !lexeme.lenient);
        let has_cause = |lexeme: &Lexeme| {
            self.chart.cost_of(self.grammar, lexeme.sign, stretch.to).is_some() && lattice.satisfies(stretch, lexeme)
        };
        let mut wanted: SmallVec<[_; 32]> = lexemes().filter(|(_, lexeme)| has_cause(lexeme)).collect();
        if wanted.is_empty() {
            // The word must still be translated, if only as a fragment.
            wanted.extend(lexemes().filter(|(_, lexeme)| self.grammar.schema(lexeme.sign).stem().is_some()));
        }
        for (number, lexeme) in wanted {
            let (sign, count) = (self.grammar.schema(lexeme.sign), self.combiner.index_count(lexeme.category));
            let indices =
                self.chart.indices.of_word(sign, &lexeme.entry.profile, count, stretch.from, stretch.token as u16);
            let Some(indices) = indices else { continue };
            let mut shown = [0; MAX_INDICES];
            shown[..count].copy_from_slice(&indices[..count]);
            self.add(
                lexeme.category,
                shown,
                How::Word { stretch: at as u32, lexeme: number as u32 },
                lexeme.cost + stretch.cost,
            );
        }
    }

    fn combine(&mut self) {
        let ((from, to), nodes) = (self.span, self.chart.nodes);
        for at in 0..self.chart.ends[from].len() {
            let middle = self.chart.ends[from][at];
            let (left, right) = (&self.chart.spans[from * nodes + middle], &self.chart.spans[middle * nodes + to]);
            if !left.masks.precedes(&right.masks) {
                continue;
            }
            let (lefts, rights, any_right) = (left.partners.clone(), right.partners.clone(), right.masks);
            for left in lefts {
                let left = self.chart.partners[left as usize];
                if !left.masks.precedes(&any_right) {
                    continue;
                }
                if self.chart.steps > MAX_STEPS {
                    self.chart.limit = Some(Limit::Parse);
                    return;
                }
                self.chart.steps += rights.len() / 8;
                for right in rights.clone() {
                    let right = &self.chart.partners[right as usize];
                    if left.masks.precedes(&right.masks) {
                        let edge = right.edge;
                        self.chart.steps += 1;
                        for step in self.combiner.binary(left.category, right.category, &self.rules) {
                            self.take(step, left.edge, edge);
                        }
                    }
                }
            }
        }
    }

    fn take(&mut self, id: u32, left: u32, right: u32) -> Option<()> {
        let (step, chart) = (self.combiner.step(id), &mut *self.chart);
        let own = match step.via {
            Via::Rule(rule) if !step.is_plain => chart.cost_of(self.grammar, rule, self.span.1)?,
            _ => step.cost,
        };
        let first = &chart.edges[left as usize].shown;
        let daughters = [first, chart.edges.get(right as usize).map_or(first, |edge| &edge.shown)];
        let (shown, mismatch) =
            chart.indices.apply((self.grammar, self.combiner), &step, daughters, self.span, None)?;
        chart.steps += 2;
        self.add(step.result, shown, How::Step { step: id, left, right }, own + mismatch);
        Some(())
    }

    fn add(&mut self, category: CategoryId, shown: Shown, how: How, cost: i32) {
        let (chart, span) = (&mut *self.chart, (self.span.0 as u16, self.span.1 as u16));
        let total = chart.total(how, cost);
        let id = match chart.in_span.entry((category, shown)) {
            hash_map::Entry::Occupied(known) => *known.get(),
            hash_map::Entry::Vacant(free) => {
                chart.edges.push(Edge { category, shown, cost: total, span, last: u32::MAX });
                *free.insert(chart.edges.len() as u32 - 1)
            }
        };
        let is_old = chart.edges[id as usize].last != u32::MAX;
        if is_old && matches!(how, How::Step { left, right: NO_EDGE, .. } if chart.comes_from(left, id)) {
            return;
        }
        let edge = &mut chart.edges[id as usize];
        chart.derivations.push(Derivation { how, cost, previous: edge.last });
        (edge.last, edge.cost) = (chart.derivations.len() as u32 - 1, edge.cost.min(total));
    }

    /// Applies the unary rules to the span's edges, and offers the results to longer spans.
    fn close(&mut self, first: usize) {
        let mut edge = first;
        while edge < self.chart.edges.len().min(first + MAX_UNARY_EDGES) {
            for step in self.combiner.unary(self.chart.edges[edge].category, |rule| self.chart.may_use(rule)) {
                self.take(step, edge as u32, NO_EDGE);
            }
            edge += 1;
        }
        let (chart, (from, to)) = (&mut *self.chart, self.span);
        chart.in_span.clear();
        let start = chart.partners.len();
        for (edge, &Edge { category, .. }) in (first as u32..).zip(&chart.edges[first..]) {
            chart.partners.push(Partner { masks: self.combiner.masks(category, &self.rules), category, edge });
        }
        if chart.partners.len() - start > MAX_EDGES_IN_SPAN {
            chart.partners[start..].sort_by_key(|partner| chart.edges[partner.edge as usize].cost);
            chart.partners.truncate(start + MAX_EDGES_IN_SPAN);
            chart.limit = chart.limit.or(Some(Limit::Chart));
        }
        let mut masks = Masks::default();
        chart.partners[start..].iter().for_each(|partner| masks.add(&partner.masks));
        let (edges, partners) = (first as u32..chart.edges.len() as u32, start as u32..chart.partners.len() as u32);
        chart.spans[from * chart.nodes + to] = Span { edges, partners, masks };
        chart.ends[from].push(to);
    }
}
