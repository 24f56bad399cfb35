//! The generation chart. An edge is a category and the part of the bag that it covers, and the cheapest goes first.

mod combine;
mod results;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, hash_map};

use rustc_hash::FxHashMap;

use self::combine::Group;
use super::bits::Bits;
use super::cover::{Cover, Coverage, SCALE, members};
use super::items::{FREE, Index, IndexSet, Items, NONE};
use super::rules::Rules;
use super::uses::Use;
use super::{Derivation, Goal, Request};
use crate::grammar::{Grammar, Job};
use crate::sign::{CategoryId, Combiner, MAX_INDICES, RuleSet, Steps, Trial, Via};

/// For a salvaged piece that is neither a root nor a fragment.
const UNCLOSED_COST: i32 = 60 * SCALE;
const NOTHING: u32 = u32::MAX;

type Shown = [Index; MAX_INDICES];

pub(super) struct Task<'a> {
    pub grammar: &'a Grammar,
    pub items: &'a Items<'a>,
    pub uses: &'a [Use],
    pub uses_of: &'a Rules,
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
    /// For each index, those that share a term with it.
    neighbours: Vec<IndexSet>,
    rules: RuleSet,
    /// The first is the goal.
    edges: Vec<Edge<N>>,
    known: FxHashMap<(Bits<N>, CategoryId, u128), u32>,
    agenda: BinaryHeap<(Reverse<i32>, u32, Reverse<u32>)>,
    groups: Vec<Group<N>>,
    /// Each is about two edges, and whether they need no term to link them.
    trials: Vec<Trial<([u32; 2], bool)>>,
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
    /// The latest first source word of the phrases that it took from its right.
    last_sister: u16,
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
        let mut neighbours = vec![0; self.items.index_count];
        self.items.items.iter().for_each(|item| members(item.shows).for_each(|index| neighbours[index] |= item.shows));
        let rules = combiner.rules_where(|rule| self.uses_of.get(rule).is_some());
        let how = How { via: None, used: NOTHING, daughters: [NOTHING; 2], cost: 0 };
        let (coverage, category, shown) = (Coverage::EMPTY, CategoryId::NONE, [FREE; MAX_INDICES]);
        let goal = Edge {
            coverage,
            category,
            shown,
            shows: 0,
            cost: i32::MAX,
            position: 0,
            last_sister: 0,
            depth: 0,
            how,
            finished_at: NOTHING,
        };
        let mut edges = Vec::with_capacity(256);
        edges.push(goal);
        let mut chart = Chart {
            task: self,
            combiner,
            cover,
            used,
            first_rule,
            linked,
            neighbours,
            rules,
            edges,
            known: FxHashMap::with_capacity_and_hasher(256, Default::default()),
            agenda: BinaryHeap::with_capacity(256),
            groups: Vec::with_capacity(32),
            trials: Vec::with_capacity(32),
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
        let mut steps = Steps::new();
        while let Some((Reverse(cost), _, Reverse(id))) = self.agenda.pop() {
            if cost >= self.ceiling() || self.steps > self.task.budget {
                return;
            }
            let edge = &mut self.edges[id as usize];
            if edge.finished_at != NOTHING {
                continue;
            }
            edge.finished_at = self.finished_count;
            self.finished_count += 1;
            let category = edge.category;
            self.close(id, &mut steps);
            self.combiner.unary(category, |rule| self.task.uses_of.get(rule).is_some(), &mut steps);
            for &step in &steps {
                self.take(step, id, NOTHING, true);
            }
            self.meet(id);
        }
    }

    /// The cost from which an edge can be of no use.
    fn ceiling(&self) -> i32 {
        let Request { wordings, slack, ceiling, .. } = self.task.request;
        let slack = if wordings > 1 { slack.saturating_add(1).saturating_mul(SCALE) } else { 0 };
        self.edges[0].cost.saturating_add(slack).min(ceiling.saturating_mul(SCALE).saturating_sub(self.cover.floor))
    }

    fn add_word(&mut self, number: usize) -> Option<()> {
        let (used, (mut coverage, cost, named)) = (&self.task.uses[number], self.used[number]);
        let category = used.word.as_ref()?.category;
        let (count, mut shown) = (self.combiner.index_count(category), [FREE; MAX_INDICES]);
        shown[..count].copy_from_slice(&used.binding[..count]);
        let shows = index_set(&shown);
        // A word without meaning costs the least that breaks a tie, so that none is added for nothing.
        let cost = cost + self.cover.close(&mut coverage, named & !shows)? + i32::from(used.items.is_empty());
        let position = used.items.first().map_or(u16::MAX, |&item| self.task.items.items[item].term.note.position);
        let how = How { via: None, used: number as u32, daughters: [NOTHING; 2], cost };
        self.add(&Edge {
            coverage,
            category,
            shown,
            shows,
            cost,
            position,
            last_sister: 0,
            depth: 0,
            how,
            finished_at: NOTHING,
        });
        Some(())
    }

    fn add(&mut self, edge: &Edge<N>) {
        self.steps += 2;
        if edge.cost >= self.ceiling() {
            return;
        }
        let id = match self.known.entry((edge.coverage.used, edge.category, u128::from_ne_bytes(edge.shown))) {
            hash_map::Entry::Occupied(known) => *known.get(),
            hash_map::Entry::Vacant(free) => {
                self.edges.push(Edge { cost: i32::MAX, ..*edge });
                *free.insert(self.edges.len() as u32 - 1)
            }
        };
        if self.task.request.wordings > 1 {
            self.all.push((id, edge.how));
        }
        if edge.cost < self.edges[id as usize].cost {
            self.edges[id as usize] = *edge;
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
    fn close(&mut self, id: u32, steps: &mut Steps) {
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
        self.combiner.finals(category, |rule| self.task.uses_of.get(rule).is_some(), steps);
        for &step in &*steps {
            self.take(step, id, NOTHING, true);
        }
        if let Some(cost) = is_salvage.then(|| self.cover.finish(coverage)).flatten() {
            self.reach_goal(How { via: None, used: NOTHING, daughters: [id, NOTHING], cost: cost + UNCLOSED_COST });
        }
    }
}

#[inline]
fn index_set(shown: &[Index]) -> IndexSet {
    shown.iter().filter(|&&index| index > NONE).fold(0, |set, &index| set | 1 << index)
}
