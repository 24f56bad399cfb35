//! The CKY chart. An edge is a span, a category and the indices that it shows, with all its derivations.

use std::collections::hash_map;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::causes::Causes;
use super::indices::{Indices, Shown};
use super::lattice::Lattice;
use super::words::Lexeme;
use crate::budget::Limit;
use crate::grammar::{Grammar, Surroundings};
use crate::sign::{CategoryId, Combiner, MAX_INDICES, Masks, RuleSet, Step, Steps, Trial, Via};

/// Pairs of edges tried for one sentence. Longer spans are then left empty.
const MAX_STEPS: usize = 600_000;
/// Only the cheapest edges of a span go on to combine.
const MAX_EDGES_IN_SPAN: usize = 250;
/// In a chart and a span with more edges than these, only those within the beam of the span's best go on.
const ROOMY_EDGES: usize = 700;
const ROOMY_EDGES_IN_SPAN: usize = 32;
const BEAM: i32 = 25;
const MAX_UNARY_EDGES: usize = 4_000;

pub(super) const NO_EDGE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Chart {
    pub edges: Vec<Edge>,
    pub derivations: Vec<Derivation>,
    pub indices: Indices,
    pub limit: Option<Limit>,
    nodes: usize,
    /// The first is empty, and stands for all that are.
    spans: Vec<Span>,
    span_at: Vec<u32>,
    partners: Vec<Partner>,
    /// For each node, the ends of the spans from it that hold partners.
    ends: Vec<Vec<usize>>,
    in_span: FxHashMap<(CategoryId, Shown), u32>,
    pub causes: Causes,
    trials: Vec<Trial<[u32; 2]>>,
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
    Step { step: Step, left: u32, right: u32 },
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
    around: Surroundings,
}

impl Chart {
    pub fn fill(&mut self, grammar: &Grammar, combiner: &mut Combiner, lattice: &Lattice, lenient: bool) {
        let nodes = lattice.nodes;
        self.edges.clear();
        self.derivations.clear();
        self.indices.clear();
        self.partners.clear();
        self.spans.clear();
        self.spans.push(Span::default());
        self.span_at.clear();
        self.span_at.resize(nodes * nodes, 0);
        self.ends.iter_mut().for_each(Vec::clear);
        self.ends.resize_with(nodes.max(self.ends.len()), Vec::new);
        self.causes.read(grammar, lattice, lenient);
        (self.nodes, self.steps, self.limit) = (nodes, 0, None);

        let mut stretches: Vec<usize> = (0..lattice.stretches.len()).collect();
        stretches
            .sort_by_key(|&at| (lattice.stretches[at].to - lattice.stretches[at].from, lattice.stretches[at].from));
        let mut stretches = stretches.into_iter().peekable();
        let rules = combiner.rules_where(|rule| self.causes.in_sentence(rule));
        let mut filler =
            Filler { chart: self, grammar, combiner, span: (0, 0), rules, around: Surroundings::default() };
        for (from, to) in (1..nodes).flat_map(|length| (0..nodes - length).map(move |from| (from, from + length))) {
            let first = filler.chart.edges.len();
            (filler.span, filler.around) = ((from, to), filler.chart.causes.around((from, to)));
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
        self.spans[self.span_at[from * self.nodes + to] as usize].edges.clone()
    }

    /// An edge's derivations, the last found first.
    pub fn derivations_of(&self, edge: u32) -> impl Iterator<Item = Derivation> {
        let get = |at: u32| self.derivations.get(at as usize).copied();
        std::iter::successors(get(self.edges[edge as usize].last), move |derivation| get(derivation.previous))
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
            self.chart.causes.allow(lexeme.instance.sign, &self.around) && lattice.satisfies(stretch, lexeme)
        };
        let mut wanted: SmallVec<[_; 32]> = lexemes().filter(|(_, lexeme)| has_cause(lexeme)).collect();
        if wanted.is_empty() {
            // The word must still be translated, if only as a fragment.
            wanted.extend(lexemes().filter(|(_, lexeme)| lexeme.instance.has_stem));
        }
        for (number, lexeme) in wanted {
            let (sign, count) = (self.grammar.schema(lexeme.instance.sign), lexeme.instance.index_count);
            let indices =
                self.chart.indices.of_word(sign, &lexeme.entry.profile, count, stretch.from, stretch.token as u16);
            let Some(indices) = indices else { continue };
            let mut shown = [0; MAX_INDICES];
            shown[..count].copy_from_slice(&indices[..count]);
            self.add(
                lexeme.instance.category,
                shown,
                How::Word { stretch: at as u32, lexeme: number as u32 },
                lexeme.cost + stretch.cost,
            );
        }
    }

    fn combine(&mut self) {
        self.propose();
        if self.chart.trials.is_empty() {
            return;
        }
        let mut trials = std::mem::take(&mut self.chart.trials);
        self.combiner.resolve(&mut trials);
        for Trial { step, about: [left, right], .. } in trials.drain(..) {
            self.take(step, left, right);
        }
        self.chart.trials = trials;
    }

    fn propose(&mut self) {
        let (chart, (from, to)) = (&mut *self.chart, self.span);
        for &middle in &chart.ends[from] {
            let [lefts, rights] = [from * chart.nodes + middle, middle * chart.nodes + to].map(|at| chart.span_at[at]);
            let (lefts, rights) = (&chart.spans[lefts as usize], &chart.spans[rights as usize]);
            if !lefts.masks.precedes(&rights.masks) {
                continue;
            }
            let partners = |span: &Span| &chart.partners[span.partners.start as usize..span.partners.end as usize];
            for left in partners(lefts).iter().filter(|left| left.masks.precedes(&rights.masks)) {
                if chart.steps + 2 * chart.trials.len() > MAX_STEPS {
                    chart.limit = Some(Limit::Parse);
                    return;
                }
                chart.steps += rights.partners.len() / 8;
                for right in partners(rights).iter().filter(|right| left.masks.precedes(&right.masks)) {
                    chart.steps += 1;
                    let (categories, edges) = ([left.category, right.category], [left.edge, right.edge]);
                    self.combiner.propose(categories, &self.rules, edges, &mut chart.trials);
                }
            }
        }
    }

    fn take(&mut self, step: Step, left: u32, right: u32) -> Option<()> {
        let (join, chart) = (self.combiner.join(step), &mut *self.chart);
        let own = match join.via {
            Via::Rule(rule) if !join.is_plain && !chart.causes.allow(rule, &self.around) => return None,
            _ => join.cost,
        };
        let first = &chart.edges[left as usize].shown;
        let daughters = [first, chart.edges.get(right as usize).map_or(first, |edge| &edge.shown)];
        let (shown, mismatch) = chart.indices.apply(self.grammar, join, daughters, self.span, None)?;
        chart.steps += 2;
        self.add(step.result, shown, How::Step { step, left, right }, own + mismatch);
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

    /// The most that an edge of this span may cost and still go on to combine.
    fn ceiling(&self, first: usize) -> i32 {
        let edges = &self.chart.edges[first..];
        let is_crowded = first > ROOMY_EDGES && edges.len() > ROOMY_EDGES_IN_SPAN;
        let best = edges.iter().map(|edge| edge.cost).min();
        best.filter(|_| is_crowded && self.span != (0, self.chart.nodes - 1))
            .map_or(i32::MAX, |best| best.saturating_add(BEAM))
    }

    /// Applies the unary rules to the span's edges, and offers the results to longer spans.
    fn close(&mut self, first: usize) {
        let ceiling = self.ceiling(first);
        let (mut done, mut steps) = (first, Steps::new());
        while done < self.chart.edges.len().min(first + MAX_UNARY_EDGES) {
            let round = done..self.chart.edges.len().min(first + MAX_UNARY_EDGES);
            let kept = self.chart.edges[round.clone()].iter().filter(|edge| edge.cost <= ceiling);
            self.combiner.fetch(kept.map(|edge| edge.category));
            done = round.end;
            for edge in round {
                if self.chart.edges[edge].cost <= ceiling {
                    self.combiner.unary(
                        self.chart.edges[edge].category,
                        |rule| self.chart.causes.allow(rule, &self.around),
                        &mut steps,
                    );
                    steps.iter().for_each(|&step| _ = self.take(step, edge as u32, NO_EDGE));
                }
            }
        }
        let (chart, (from, to)) = (&mut *self.chart, self.span);
        chart.in_span.clear();
        let start = chart.partners.len();
        for (edge, &Edge { category, cost, .. }) in (first as u32..).zip(&chart.edges[first..]) {
            if cost > ceiling {
                chart.limit = chart.limit.or(Some(Limit::Chart));
                continue;
            }
            let masks = self.combiner.masks(category, &self.rules);
            chart.partners.push(Partner { masks, category, edge });
        }
        if chart.partners.len() - start > MAX_EDGES_IN_SPAN {
            chart.partners[start..].sort_by_key(|partner| chart.edges[partner.edge as usize].cost);
            chart.partners.truncate(start + MAX_EDGES_IN_SPAN);
            chart.limit = chart.limit.or(Some(Limit::Chart));
        }
        let mut masks = Masks::default();
        chart.partners[start..].iter().for_each(|partner| masks.add(&partner.masks));
        let (edges, partners) = (first as u32..chart.edges.len() as u32, start as u32..chart.partners.len() as u32);
        chart.span_at[from * chart.nodes + to] = chart.spans.len() as u32;
        chart.spans.push(Span { edges, partners, masks });
        chart.ends[from].push(to);
    }
}
