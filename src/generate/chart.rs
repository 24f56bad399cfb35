//! The generation chart. An edge is a category and the part of the bag that it covers, and the cheapest goes first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, hash_map};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bits::Bits;
use super::cover::{Cover, Coverage, SCALE, members};
use super::items::{FREE, Index, IndexSet, Items, NONE};
use super::uses::{self, Use};
use super::{Derivation, Goal, Request};
use crate::bag::{Forest, NodeId};
use crate::grammar::{Grammar, Job, Schema};
use crate::sign::{CategoryId, Combiner, MAX_INDICES, Masks, Via};

/// For putting two phrases against the source's order.
const INVERSION_COST: i32 = 2 * SCALE;
/// For wording a whole sentence as a fragment, and a salvaged piece as neither root nor fragment.
const FRAGMENT_COST: i32 = 50 * SCALE;
const UNCLOSED_COST: i32 = 60 * SCALE;
/// The most that a piece pays for not suiting the final mark.
const PIECE_ENDING_COST: i32 = 15;
/// The deepest derivation, which keeps recursion over one in bounds.
const MAX_DEPTH: u16 = 600;
const NOTHING: u32 = u32::MAX;

type Shown = [Index; MAX_INDICES];

pub(super) struct Task<'a> {
    pub grammar: &'a Grammar,
    pub items: &'a Items<'a>,
    pub uses: &'a [Use],
    pub request: Request,
    pub goal: Goal,
    pub budget: usize,
}

struct Chart<'a, const N: usize> {
    task: &'a Task<'a>,
    combiner: &'a mut Combiner,
    cover: Cover<N>,
    /// The coverage, cost and indices of each use.
    used: Vec<(Coverage<N>, i32, IndexSet)>,
    first_rule: usize,
    /// For each index, those that the terms of a binary rule may link it with.
    linked: Vec<IndexSet>,
    /// The first is the goal.
    edges: Vec<Edge<N>>,
    known: FxHashMap<(Bits<N>, CategoryId, Shown), u32>,
    agenda: BinaryHeap<(Reverse<i32>, u32, Reverse<u32>)>,
    /// Finished edges under each index that they show. Those that may meet any edge are under `FREE`.
    finished: Vec<Vec<Partner<N>>>,
    finished_count: u32,
    /// Every derivation, when more than the best wording is wanted.
    all: Vec<(u32, How)>,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Edge<const N: usize> {
    coverage: Coverage<N>,
    category: CategoryId,
    shown: Shown,
    shows: IndexSet,
    cost: i32,
    /// That of its first source word.
    position: u16,
    depth: u16,
    how: How,
    finished_at: u32,
}

#[derive(Clone, Copy)]
struct How {
    via: Option<Via>,
    used: u32,
    daughters: [u32; 2],
    /// Without the daughters'.
    cost: i32,
}

#[derive(Clone, Copy)]
struct Partner<const N: usize> {
    used: Bits<N>,
    masks: Masks,
    shows: IndexSet,
    category: CategoryId,
    edge: u32,
}

impl Task<'_> {
    /// The derivations found, cheapest first, and the steps taken.
    pub fn run<const N: usize>(&self, combiner: &mut Combiner) -> (Vec<(i32, Derivation)>, usize) {
        let Some(cover) = Cover::<N>::new(self.items, self.goal, self.request.prunes) else { return (Vec::new(), 0) };
        let weigh = |used: &Use| {
            used.items.iter().fold((Coverage::EMPTY, used.cost * SCALE, 0), |(coverage, cost, shows), &item| {
                let (own, extra) = cover.items[item];
                (cover.join(coverage, own).unwrap_or(coverage), cost + extra, shows | self.items.items[item].shows)
            })
        };
        let used: Vec<_> = self.uses.iter().map(weigh).collect();
        let first_rule = self.uses.partition_point(|used| used.word.is_some());
        let mut linked = vec![0; self.items.index_count];
        for (rule, &(.., shows)) in self.uses.iter().zip(&used).skip(first_rule) {
            if self.grammar.schema(rule.schema).job == Job::Binary {
                members(shows).for_each(|index| linked[index] |= shows);
            }
        }
        let how = How { via: None, used: NOTHING, daughters: [NOTHING; 2], cost: 0 };
        let (coverage, category, shown) = (Coverage::EMPTY, CategoryId::NONE, [FREE; MAX_INDICES]);
        let goal = Edge {
            coverage,
            category,
            shown,
            shows: 0,
            cost: i32::MAX,
            position: 0,
            depth: 0,
            how,
            finished_at: NOTHING,
        };
        let mut edges = Vec::with_capacity(128);
        edges.push(goal);
        let mut chart = Chart {
            task: self,
            combiner,
            cover,
            used,
            first_rule,
            linked,
            edges,
            known: FxHashMap::with_capacity_and_hasher(128, Default::default()),
            agenda: BinaryHeap::with_capacity(128),
            finished: vec![Vec::new(); self.items.index_count],
            finished_count: 0,
            all: Vec::new(),
            steps: 0,
        };
        chart.search();
        (chart.results(), chart.steps)
    }
}

impl<const N: usize> Chart<'_, N> {
    fn search(&mut self) {
        (0..self.first_rule).for_each(|word| _ = self.add_word(word));
        while let Some((Reverse(cost), _, Reverse(id))) = self.agenda.pop() {
            let (edge, best) = (&mut self.edges[id as usize], self.task.request);
            if edge.finished_at != NOTHING {
                continue;
            }
            edge.finished_at = self.finished_count;
            self.finished_count += 1;
            let slack = if best.wordings > 1 { best.slack.saturating_mul(SCALE).saturating_add(SCALE) } else { 0 };
            if cost >= self.edges[0].cost.saturating_add(slack) || self.steps > self.task.budget {
                self.edges[id as usize].finished_at = NOTHING;
                return;
            }
            self.close(id);
            for step in self.combiner.unary(self.edges[id as usize].category) {
                self.take(step, id, NOTHING, true);
            }
            self.meet(id);
        }
    }

    fn add_word(&mut self, number: usize) -> Option<()> {
        let (used, (mut coverage, cost, named)) = (&self.task.uses[number], self.used[number]);
        let category = used.word.as_ref()?.category;
        let (count, mut shown) = (self.combiner.category(category).indices.len(), [FREE; MAX_INDICES]);
        shown[..count].copy_from_slice(&used.binding[..count]);
        let shows = index_set(&shown);
        // A word without meaning costs the least that breaks a tie, so that none is added for nothing.
        let cost = cost + self.cover.close(&mut coverage, named & !shows)? + i32::from(used.items.is_empty());
        let position = used.items.first().map_or(u16::MAX, |&item| self.task.items.items[item].term.note.position);
        let how = How { via: None, used: number as u32, daughters: [NOTHING; 2], cost };
        self.add(Edge { coverage, category, shown, shows, cost, position, depth: 0, how, finished_at: NOTHING });
        Some(())
    }

    fn add(&mut self, edge: Edge<N>) {
        self.steps += 2;
        let id = match self.known.entry((edge.coverage.used, edge.category, edge.shown)) {
            hash_map::Entry::Occupied(known) => *known.get(),
            hash_map::Entry::Vacant(free) => {
                self.edges.push(Edge { cost: i32::MAX, ..edge });
                *free.insert(self.edges.len() as u32 - 1)
            }
        };
        if self.task.request.wordings > 1 {
            self.all.push((id, edge.how));
        }
        if edge.cost < self.edges[id as usize].cost {
            self.edges[id as usize] = edge;
            self.agenda.push((Reverse(edge.cost), edge.coverage.used.count(), Reverse(id)));
        }
    }

    fn reach_goal(&mut self, how: How) {
        let cost = self.edges[how.daughters[0] as usize].cost.saturating_add(how.cost);
        if self.task.request.wordings > 1 {
            self.all.push((0, how));
        }
        if cost < self.edges[0].cost {
            (self.edges[0].cost, self.edges[0].how) = (cost, how);
        }
    }

    /// Tries an edge as the whole wording.
    fn close(&mut self, id: u32) {
        let Edge { coverage, category, .. } = self.edges[id as usize];
        let is_salvage = self.task.goal == Goal::Most;
        let is_empty = if is_salvage && !self.cover.weighty.is_empty() {
            !coverage.used.meets(&self.cover.weighty)
        } else {
            coverage.used.is_empty()
        };
        // A root adds a few terms at most, such as the sentence's force and a silent subject.
        if is_empty || !is_salvage && (self.cover.required & !coverage.blocked).count() > 6 {
            return;
        }
        for step in self.combiner.finals(category) {
            self.take(step, id, NOTHING, true);
        }
        if let Some(cost) = is_salvage.then(|| self.cover.finish(coverage)).flatten() {
            self.reach_goal(How { via: None, used: NOTHING, daughters: [id, NOTHING], cost: cost + UNCLOSED_COST });
        }
    }

    /// Combines an edge with the finished ones that it may meet, and files it among them.
    fn meet(&mut self, id: u32) {
        let Edge { coverage, category, shown, shows, .. } = self.edges[id as usize];
        let count = self.combiner.category(category).indices.len();
        let is_open =
            shows == 0 || coverage.used.is_empty() || shown[..count].contains(&FREE) || !self.task.request.prunes;
        let me = Partner { used: coverage.used, masks: self.combiner.masks(category), shows, category, edge: id };
        let wanted =
            if is_open { IndexSet::MAX } else { members(shows).fold(shows, |all, index| all | self.linked[index]) };
        let lists = wanted & (IndexSet::MAX >> (128 - self.finished.len())) | 1;
        for list in members(lists) {
            self.steps += self.finished[list].len() / 16;
            for at in 0..self.finished[list].len() {
                let other = &self.finished[list][at];
                let (before, after) = (me.masks.precedes(&other.masks), other.masks.precedes(&me.masks));
                // A partner that is in several lists is met in the first.
                if !(before || after)
                    || other.used.meets(&coverage.blocked)
                    || (list > 0 && (other.shows & wanted).trailing_zeros() as usize != list)
                {
                    continue;
                }
                if (me.used | other.used).is_empty() {
                    continue;
                }
                let (other, related) = (*other, is_open || list == 0 || other.shows & shows != 0);
                for (left, right) in [before.then_some((me, other)), after.then_some((other, me))].into_iter().flatten()
                {
                    self.steps += 1;
                    for step in self.combiner.binary(left.category, right.category) {
                        self.take(step, left.edge, right.edge, related);
                    }
                }
            }
        }
        members(if is_open { 1 } else { shows }).for_each(|list| self.finished[list].push(me));
    }

    /// `related` says that the daughters need no term to link them.
    fn take(&mut self, id: u32, left: u32, right: u32, related: bool) -> Option<()> {
        let (step, task) = (self.combiner.step(id), self.task);
        let (rule, uses) = match step.via {
            Via::Rule(id) if !uses::is_unconditional(task.grammar.schema(id)) => {
                let start = self.first_rule + task.uses[self.first_rule..].partition_point(|used| used.schema < id);
                let count = task.uses[start..].iter().take_while(|used| used.schema == id).count();
                (Some(task.grammar.schema(id)), (count > 0).then_some(start..start + count)?)
            }
            _ if !related => return None,
            Via::Rule(id) => (Some(task.grammar.schema(id)), 0..0),
            _ => (None, 0..0),
        };
        let classes = self.combiner.classes(&step);
        let mut values = [FREE; 64];
        members(step.none.into()).for_each(|class| values[class] = NONE);
        unify(&mut values, classes.left, &self.edges[left as usize].shown)?;
        if let Some(right) = self.edges.get(right as usize) {
            unify(&mut values, classes.right, &right.shown)?;
        }
        if uses.is_empty() {
            return self.build(id, rule, [left, right], NOTHING, &values);
        }
        for number in uses {
            let mut values = values;
            let is_linked = related || !task.uses[number].items.is_empty();
            if is_linked && unify(&mut values, self.combiner.classes(&step).rule, &task.uses[number].binding).is_some()
            {
                self.build(id, rule, [left, right], number as u32, &values);
            }
        }
        Some(())
    }

    fn build(
        &mut self,
        step: u32,
        rule: Option<&Schema>,
        daughters: [u32; 2],
        used: u32,
        values: &[Index; 64],
    ) -> Option<()> {
        let (step, task, left) = (self.combiner.step(step), self.task, &self.edges[daughters[0] as usize]);
        let (mut coverage, mut own, mut named) = match (self.used.get(used as usize), rule) {
            (Some(&used), _) => used,
            (None, Some(rule)) => (Coverage::EMPTY, uses::cost(rule, task.request)? * SCALE, 0),
            (None, None) => (Coverage::EMPTY, 0, 0),
        };
        let (mut cost, mut position, mut depth) = (0i32, u16::MAX, 0);
        for daughter in daughters.iter().filter_map(|&daughter| self.edges.get(daughter as usize)) {
            coverage = self.cover.join(coverage, daughter.coverage)?;
            named |= if daughter.coverage.used.is_empty() { 0 } else { daughter.shows };
            own += if daughter.position < left.position && left.position != u16::MAX { INVERSION_COST } else { 0 };
            (cost, position, depth) =
                (cost.saturating_add(daughter.cost), position.min(daughter.position), depth.max(daughter.depth + 1));
        }
        let classes = self.combiner.classes(&step);
        if let Some(rule) = rule.filter(|rule| !rule.guards.is_empty()) {
            let binding =
                std::array::from_fn(|at| classes.rule.get(at).map_or(FREE, |&class| values[usize::from(class)]));
            (!uses::is_ruled_out(rule, None, &binding, task.items)).then_some(())?;
        }
        let mut how = How { via: Some(step.via), used, daughters, cost: own };
        if let Some(rule) = rule.filter(|rule| matches!(rule.job, Job::Root | Job::Fragment)) {
            how.cost += self.cover.finish(coverage)? + self.closing_cost(rule);
            self.reach_goal(how);
            return Some(());
        }
        let mut shown = [FREE; MAX_INDICES];
        shown.iter_mut().zip(classes.result).for_each(|(shown, &class)| *shown = values[usize::from(class)]);
        let shows = index_set(&shown);
        how.cost += self.cover.close(&mut coverage, named & !shows)?;
        if depth < MAX_DEPTH && self.cover.is_in_order(&coverage) {
            let cost = cost.saturating_add(how.cost).min(i32::MAX / 4);
            self.add(Edge {
                coverage,
                category: step.result,
                shown,
                shows,
                cost,
                position,
                depth,
                how,
                finished_at: NOTHING,
            });
        }
        Some(())
    }

    fn closing_cost(&self, rule: &Schema) -> i32 {
        let ending = self.task.items.ending.as_ref().map_or(0, |ending| rule.attributes.ending_cost(ending));
        match (self.task.request.is_piece, rule.job) {
            (true, _) => ending.min(PIECE_ENDING_COST) * SCALE,
            (false, Job::Root) => ending.min(PIECE_ENDING_COST) * SCALE * i32::from(ending > 11),
            (false, _) => FRAGMENT_COST,
        }
    }

    fn results(&self) -> Vec<(i32, Derivation)> {
        let (best, request) = (self.edges[0].cost, self.task.request);
        let total = |cost: i32| (cost + self.cover.floor).div_euclid(SCALE);
        if self.task.goal == Goal::Edges {
            let mut best = |edge: u32| self.edges[edge as usize].how;
            return (1..)
                .zip(&self.edges[1..])
                .map(|(id, edge)| (edge.cost / SCALE, self.derivation(id, &mut best)))
                .collect();
        }
        if best == i32::MAX {
            return Vec::new();
        }
        if request.wordings <= 1 {
            return vec![(total(best), self.derivation(0, &mut |edge| self.edges[edge as usize].how))];
        }
        let forest = self.forest();
        let near =
            forest.best_first().take_while(|&(cost, _)| (cost - best) / SCALE <= request.slack).take(request.wordings);
        let read = |(cost, leaves): (i32, Vec<&(u32, How)>)| {
            let mut choose =
                |edge| leaves.iter().find(|it| it.0 == edge).map_or(self.edges[edge as usize].how, |it| it.1);
            (total(cost), self.derivation(0, &mut choose))
        };
        near.map(read).collect()
    }

    /// All derivations. Among edges of equal coverage one may only come from an earlier one, which rules out cycles.
    fn forest(&self) -> Forest<(u32, How)> {
        let order = |edge: u32| {
            let Edge { coverage, finished_at, .. } = self.edges[edge as usize];
            (edge == 0, coverage.blocked.count(), finished_at, edge)
        };
        let mut all = self.all.clone();
        all.sort_by_key(|&(edge, _)| order(edge));
        let (mut forest, mut nodes) = (Forest::default(), vec![NodeId::FALSE; self.edges.len()]);
        for ways in all.chunk_by(|one, other| one.0 == other.0) {
            let way = |&(edge, how): &(u32, How)| {
                let own = [forest.leaf((edge, how)), forest.cost(how.cost)];
                forest
                    .and(own.into_iter().chain(how.daughters.iter().filter_map(|&it| nodes.get(it as usize).copied())))
            };
            let alternatives: Vec<NodeId> = ways.iter().map(way).collect();
            nodes[ways[0].0 as usize] = forest.or(alternatives);
        }
        forest.set_root(nodes[0]);
        forest
    }

    fn derivation(&self, edge: u32, choose: &mut impl FnMut(u32) -> How) -> Derivation {
        let how = choose(edge);
        let daughters: SmallVec<[u32; 2]> = how.daughters.into_iter().filter(|&daughter| daughter != NOTHING).collect();
        match (how.via, daughters.first()) {
            (None, None) => Derivation::Word { used: how.used as usize },
            (None, Some(&only)) => self.derivation(only, choose),
            (Some(via), _) => {
                let daughters = daughters.into_iter().map(|daughter| self.derivation(daughter, choose)).collect();
                Derivation::Step { via, used: (how.used != NOTHING).then_some(how.used as usize), daughters }
            }
        }
    }
}

#[inline]
fn unify(values: &mut [Index; 64], classes: &[u8], indices: &[Index]) -> Option<()> {
    for (&class, &index) in classes.iter().zip(indices) {
        let value = &mut values[usize::from(class)];
        if *value != index && *value != FREE && index != FREE {
            return None;
        }
        *value |= index;
    }
    Some(())
}

#[inline]
fn index_set(shown: &Shown) -> IndexSet {
    shown.iter().filter(|&&index| index > NONE).fold(0, |set, &index| set | 1 << index)
}
