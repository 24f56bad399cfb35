//! Which categories combine, and into what. Each answer is worked out when first needed, and remembered.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::interned::Interned;
use super::outline::{Outline, shape};
use super::pairs::{Key, Pairs, Trial};
use super::plan::{Plan, Workspace};
use super::sieve::Sieve;
use super::step::{Join, Step, Via};
use super::table::Table;
use super::{BACKWARD, Category, CategoryId, FORWARD, Features, Masks, RuleSet};
use crate::grammar::{Grammar, Job, Mode, Schema, SchemaId};

/// Between sentences, the categories of phrases are forgotten once the memo takes about this much.
const MAX_BYTES: usize = 11 << 20;
/// If it still takes this much, all of it goes.
const MAX_KEPT_BYTES: usize = 9 << 20;
/// Room is reserved for so many. It costs nothing until it is used, whereas lists that grow leave holes behind.
const CATEGORIES: usize = 64_000;
/// In place of a step's join.
const FAILS: u32 = u32::MAX;
const UNTRIED: u32 = u32::MAX - 1;
const UNTRIED_STEP: Step = Step { join: UNTRIED, result: CategoryId::NONE };

pub(crate) type Steps = SmallVec<[Step; 8]>;

/// A table of categories and of the steps between them. No result depends on what it already holds.
#[derive(Debug)]
pub(crate) struct Combiner {
    grammar: Arc<Grammar>,
    mode: Mode,
    /// The binary rules, the unary ones, and the roots and fragments.
    rules: [Vec<SchemaId>; 3],
    /// The binary rules whose left daughter holds the right one in its first slot, and the other way round.
    nesting: [RuleSet; 2],
    table: Table,
    /// By category.
    uses: Vec<Uses>,
    /// For a left daughter, a right one, and each kind of only one.
    sieves: Vec<[Sieve; 4]>,
    sieves_by_structure: FxHashMap<Box<[u16]>, usize>,
    sieves_by_frame: Vec<Option<usize>>,
    rule_sets: Interned<RuleSet>,
    arguments: Interned<Outline>,
    /// Each one-place rule that may take a category, with its step.
    options: Vec<(SchemaId, Step)>,
    pairs: Pairs,
    /// By the daughters' frames and the rule.
    planned: FxHashMap<(u32, u32, Via), u32>,
    plans: Vec<Plan>,
    joins: Vec<Join>,
    /// What the plans and sieves take.
    plan_bytes: usize,
    work: Workspace,
}

/// How a category may combine: as the left daughter and as the right one, and alone.
#[derive(Debug)]
#[repr(align(64))]
struct Uses {
    own: Outline,
    shape: u32,
    /// The outline of a functor's argument, or of an atom's first slot.
    argument: u32,
    argument_shape: u32,
    rules: [u32; 2],
    first_option: u32,
    /// How many unary rules there are among its options, and how many roots and fragments after them.
    options: [u16; 2],
    ways: u8,
}

impl Combiner {
    pub fn new(grammar: &Arc<Grammar>, mode: Mode) -> Self {
        let rules = |wanted: &[Job]| {
            let fits = |schema: &Schema| wanted.contains(&schema.job) && schema.attributes.cost(mode).is_some();
            grammar.schemas().filter(|(_, schema)| fits(schema)).map(|(id, _)| id).collect()
        };
        let rules: [Vec<_>; 3] = [rules(&[Job::Binary]), rules(&[Job::Unary]), rules(&[Job::Root, Job::Fragment])];
        let nesting = [0, 1].map(|side| {
            let nests = |shape: &Category| {
                let daughters = [0, shape.after(0)];
                shape.first_slot(daughters[side]).is_some_and(|slot| shape.is_same(slot, daughters[1 - side]))
            };
            RuleSet::of_all(rules[0].iter().map(|&rule| nests(&grammar.schema(rule).shape)))
        });
        Self {
            grammar: Arc::clone(grammar),
            mode,
            rules,
            nesting,
            table: Table::with_capacity(CATEGORIES),
            uses: Vec::with_capacity(CATEGORIES),
            sieves: Vec::new(),
            sieves_by_structure: FxHashMap::default(),
            sieves_by_frame: Vec::new(),
            rule_sets: Interned::new(),
            arguments: Interned::new(),
            options: Vec::with_capacity(CATEGORIES),
            pairs: Pairs::new(),
            planned: FxHashMap::default(),
            plans: Vec::with_capacity(CATEGORIES / 4),
            joins: Vec::with_capacity(CATEGORIES / 4),
            plan_bytes: 0,
            work: Workspace::default(),
        }
    }

    /// Frees memory if need be, between sentences. The ids that `instantiate` gave stay good. When that is not
    /// enough it returns false, and the owner starts afresh, along with whatever holds those ids.
    pub fn make_room(&mut self) -> bool {
        if self.bytes() <= MAX_BYTES && !self.table.codes.is_full() {
            return true;
        }
        self.table.forget();
        self.pairs.clear();
        let mut kept = Vec::new();
        for id in self.table.pinned() {
            let uses = &mut self.uses[id.number()];
            let first = std::mem::replace(&mut uses.first_option, kept.len() as u32) as usize;
            let options = &self.options[first..][..usize::from(uses.options[0]) + usize::from(uses.options[1])];
            kept.extend(options.iter().map(|&(rule, _)| (rule, UNTRIED_STEP)));
        }
        self.options.clone_from(&kept);
        self.bytes() <= MAX_KEPT_BYTES && !self.table.codes.is_full()
    }

    fn bytes(&self) -> usize {
        let categories = self.table.category_bytes() + size_of::<Uses>() * self.table.len();
        let plans = self.table.frame_bytes() + self.plan_bytes + 30 * self.planned.len();
        categories + size_of_val(&self.options[..]) + plans + self.rule_sets.bytes() + self.arguments.bytes()
    }

    pub fn category(&mut self, id: CategoryId) -> &Category {
        self.table.read(id, &mut self.work.category);
        &self.work.category
    }

    #[inline]
    pub fn index_count(&self, id: CategoryId) -> usize {
        self.table.index_count(id)
    }

    /// The category of a sign for a word with these features, if they fit it.
    pub fn instantiate(&mut self, sign: SchemaId, features: &Features) -> Option<CategoryId> {
        self.work.store.clear();
        let loaded = self.grammar.schema(sign).load(&mut self.work.store, features)?;
        self.work.extract(loaded.cell)?;
        let frame = self.table.frame_for(&self.work.category, &self.grammar.signature);
        self.work.values.clear();
        for &(variable, _) in &self.table.frames[frame as usize].variables {
            self.work.values.push(self.table.codes.encode(self.work.category.values[variable as usize])?);
        }
        self.intern(frame).inspect(|&id| self.table.pin(id))
    }

    /// The category with a frame and the workspace's values.
    fn intern(&mut self, frame: u32) -> Option<CategoryId> {
        let (id, is_new) = self.table.intern(frame, &self.work.values)?;
        if is_new {
            let uses = self.learn_uses(id, frame as usize);
            match self.uses.get_mut(id.number()) {
                Some(forgotten) => *forgotten = uses,
                None => self.uses.push(uses),
            }
        }
        Some(id)
    }

    fn sieves_for(&mut self, frame: usize) -> usize {
        self.sieves_by_frame.resize(self.table.frames.len(), None);
        let open = &self.table.frames[frame].open;
        let make = || {
            self.sieves.push([(0, 0), (0, 1), (1, 0), (2, 0)].map(|(kind, side)| {
                let shapes = self.rules[kind].iter().map(|&rule| &self.grammar.schema(rule).shape);
                let sieve = Sieve::new(open, shapes.map(|shape| (shape, side * shape.after(0))), &mut self.table.codes);
                self.plan_bytes += sieve.bytes();
                sieve
            }));
            self.sieves.len() - 1
        };
        let by_structure = || *self.sieves_by_structure.entry(open.structure()).or_insert_with(make);
        *self.sieves_by_frame[frame].get_or_insert_with(by_structure)
    }

    fn learn_uses(&mut self, id: CategoryId, frame: usize) -> Uses {
        let (sieves, first_option) = (self.sieves_for(frame), self.options.len() as u32);
        self.table.read(id, &mut self.work.category);
        let (sieves, category, codes) = (&self.sieves[sieves], &self.work.category, &self.table.codes);
        let rules = [0, 1].map(|side| {
            let mut rules = RuleSet::default();
            sieves[side].sift(category, codes, |rule| rules.insert(rule));
            self.rule_sets.number(rules)
        });
        let options = [1, 2].map(|kind| {
            let before = self.options.len();
            sieves[kind + 1].sift(category, codes, |rule| self.options.push((self.rules[kind][rule], UNTRIED_STEP)));
            self.options.truncate(before + usize::from(u16::MAX));
            (self.options.len() - before) as u16
        });
        let (ways, argument, argument_shape) = match category.argument() {
            Some((ways, at)) => (ways as u8, Outline::new(category, at), shape(category, at)),
            None => (0, category.first_slot(0).map_or(Outline::ANYTHING, |at| Outline::new(category, at)), 0),
        };
        let (own, shape, argument) = (Outline::new(category, 0), shape(category, 0), self.arguments.number(argument));
        Uses { own, shape, argument, argument_shape, rules, first_option, options, ways }
    }

    #[inline]
    pub fn join(&self, step: Step) -> &Join {
        &self.joins[step.join as usize]
    }

    /// The binary rules that one chart can use.
    pub fn rules_where(&self, is_usable: impl Fn(SchemaId) -> bool) -> RuleSet {
        let mut usable = RuleSet::default();
        self.rules[0].iter().enumerate().filter(|&(_, &rule)| is_usable(rule)).for_each(|(at, _)| usable.insert(at));
        usable
    }

    #[inline]
    pub fn masks(&self, id: CategoryId, usable: &RuleSet) -> Masks {
        let uses = &self.uses[id.number()];
        let (own, forward, backward) = (u64::from(uses.shape), uses.wants(FORWARD), uses.wants(BACKWARD));
        let shapes = [own << 32 | u64::from(forward), own | u64::from(backward) << 32];
        let sets = &self.rule_sets.values;
        Masks::new(shapes, [&sets[uses.rules[0] as usize], &sets[uses.rules[1] as usize]], usable)
    }

    /// Lists the rules that may join two categories, in this order.
    #[inline]
    pub fn propose<T: Copy>(
        &self,
        [left, right]: [CategoryId; 2],
        usable: &RuleSet,
        about: T,
        trials: &mut Vec<Trial<T>>,
    ) {
        let (one, other) = (&self.uses[left.number()], &self.uses[right.number()]);
        let fits = |outer: &Uses, inner: &Uses| self.arguments.values[outer.argument as usize].overlaps(&inner.own);
        let forward = one.wants(FORWARD) & other.shape != 0 && fits(one, other);
        let backward = other.wants(BACKWARD) & one.shape != 0 && fits(other, one);
        let sets = &self.rule_sets.values;
        let mut rules = sets[one.rules[0] as usize].and(&sets[other.rules[1] as usize]).and(usable);
        for (nesting, outer, inner) in [(&self.nesting[0], one, other), (&self.nesting[1], other, one)] {
            if !rules.and(nesting).is_empty() && !fits(outer, inner) {
                rules = rules.without(nesting);
            }
        }
        // The two applications are numbered before the rules.
        let mut add = |number| trials.push(Trial::new(Key::new(left, right, number), about));
        if forward {
            add(0);
        }
        if backward {
            add(1);
        }
        rules.for_each(self.rules[0].len(), |rule| add(rule + 2));
    }

    /// Gives each trial its step, and drops those that fail.
    pub fn resolve<T: Copy>(&mut self, trials: &mut Vec<Trial<T>>) {
        self.pairs.fetch(trials);
        trials.retain_mut(|trial| {
            trial.step = self.pairs.get(trial.key).unwrap_or_else(|| self.learn_pair(trial.key));
            trial.step.join != FAILS
        });
    }

    fn learn_pair(&mut self, key: Key) -> Step {
        let (daughters, number) = key.parts();
        let via = [Via::Forward, Via::Backward].get(number).copied();
        let step = self.learn(via.unwrap_or_else(|| Via::Rule(self.rules[0][number - 2])), &daughters);
        self.pairs.insert(key, step);
        step
    }

    /// Starts to load from memory what `unary` and `masks` will need, for many categories at once.
    pub fn fetch(&self, categories: impl Iterator<Item = CategoryId>) {
        let first = |id: CategoryId| self.options.get(self.uses[id.number()].first_option as usize);
        std::hint::black_box(categories.filter_map(first).fold(0, |all, option| all | option.1.join));
    }

    #[inline]
    pub fn unary(&mut self, id: CategoryId, is_usable: impl Fn(SchemaId) -> bool, steps: &mut Steps) {
        let Uses { first_option, options, .. } = self.uses[id.number()];
        self.one_place(id, first_option, options[0], is_usable, steps);
    }

    /// Gives the steps that take a category as a root or a fragment. Their results show no index.
    #[inline]
    pub fn finals(&mut self, id: CategoryId, is_usable: impl Fn(SchemaId) -> bool, steps: &mut Steps) {
        let Uses { first_option, options, .. } = self.uses[id.number()];
        self.one_place(id, first_option + u32::from(options[0]), options[1], is_usable, steps);
    }

    #[inline]
    fn one_place(
        &mut self,
        id: CategoryId,
        first: u32,
        count: u16,
        is_usable: impl Fn(SchemaId) -> bool,
        steps: &mut Steps,
    ) {
        steps.clear();
        for option in first as usize..first as usize + usize::from(count) {
            let (rule, mut step) = self.options[option];
            if step.join == FAILS || !is_usable(rule) {
                continue;
            }
            if step.join == UNTRIED {
                step = self.learn(Via::Rule(rule), &[id]);
                self.options[option].1 = step;
            }
            if step.join != FAILS {
                steps.push(step);
            }
        }
    }

    #[inline(never)]
    fn learn(&mut self, via: Via, daughters: &[CategoryId]) -> Step {
        let frames = [0, daughters.len() - 1].map(|side| self.table.frame_of(daughters[side]));
        let join = *self.planned.entry((frames[0], frames[1], via)).or_insert_with(|| {
            let made =
                Plan::new((&self.grammar, self.mode), &mut self.table, &mut self.work, via, &frames[..daughters.len()]);
            made.map_or(FAILS, |(plan, join)| {
                self.plan_bytes += plan.bytes();
                self.plans.push(plan);
                self.joins.push(join);
                self.joins.len() as u32 - 1
            })
        });
        let frame = self.plans.get(join as usize).and_then(|plan| plan.run(&mut self.table, &mut self.work, daughters));
        let frame = frame.and_then(|frame| self.table.settle(frame, &mut self.work, &self.grammar.signature));
        match frame.and_then(|frame| self.intern(frame)) {
            Some(result) => Step { join, result },
            None => Step { join: FAILS, result: CategoryId::NONE },
        }
    }
}

impl Uses {
    /// The shapes of argument that it takes in one direction.
    #[inline]
    fn wants(&self, way: u64) -> u32 {
        if u64::from(self.ways) & way == 0 { 0 } else { self.argument_shape }
    }
}
