//! Which categories combine, and into what. Each answer is worked out when first needed, and remembered.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::outline::{Outline, shape};
use super::step::{Classes, Step, Via};
use super::table::Table;
use super::{BACKWARD, Category, CategoryId, FORWARD, Features, Loaded, MAX_INDICES, Masks, NONE, RuleSet, Store};
use crate::grammar::{Grammar, Job, Mode, Schema, SchemaId};

/// The memo is emptied between sentences once it takes about this much.
const MAX_BYTES: usize = 14 << 20;
/// In place of a step's number.
const FAILS: u32 = u32::MAX;
const UNTRIED: u32 = u32::MAX - 1;

pub(crate) type Steps = SmallVec<[u32; 8]>;

/// A table of categories and of the steps between them. No result depends on what it already holds.
#[derive(Debug)]
pub(crate) struct Combiner {
    grammar: Arc<Grammar>,
    mode: Mode,
    binary_rules: Vec<Rule>,
    /// The unary rules, and the roots and fragments.
    one_place_rules: [Vec<Rule>; 2],
    table: Table,
    instances: FxHashMap<(SchemaId, Features), Option<CategoryId>>,
    /// The place in `uses` of each category that has been an edge's.
    used: Vec<Option<u32>>,
    uses: Vec<Uses>,
    /// Each one-place rule that may take a category, with its step.
    options: Vec<(SchemaId, u32)>,
    /// By the daughters and the number of a rule. The two applications come before the rules.
    pairs: FxHashMap<(CategoryId, CategoryId, u32), u32>,
    steps: Vec<Step>,
    classes: Vec<u8>,
    store: Store,
    /// Two daughters and a result.
    scratch: [Category; 3],
}

#[derive(Debug)]
struct Rule {
    id: SchemaId,
    daughters: [Outline; 2],
}

/// How a category may combine: as the left daughter and as the right one, and alone.
#[derive(Debug)]
struct Uses {
    shapes: [u64; 2],
    rules: [RuleSet; 2],
    options: [Option<Range<u32>>; 2],
    own: Outline,
    argument: Outline,
}

impl Combiner {
    pub fn new(grammar: &Arc<Grammar>, mode: Mode) -> Self {
        let rules = |wanted: &[Job]| {
            let fits = |schema: &Schema| wanted.contains(&schema.job) && schema.attributes.cost(mode).is_some();
            let rule = |(id, Schema { shape, .. }): (SchemaId, &Schema)| Rule {
                id,
                daughters: [0, shape.after(0)].map(|at| Outline::new(shape, at)),
            };
            grammar.schemas().filter(|(_, schema)| fits(schema)).map(rule).collect()
        };
        Self {
            grammar: Arc::clone(grammar),
            mode,
            binary_rules: rules(&[Job::Binary]),
            one_place_rules: [rules(&[Job::Unary]), rules(&[Job::Root, Job::Fragment])],
            table: Table::default(),
            instances: FxHashMap::default(),
            used: Vec::new(),
            uses: Vec::new(),
            options: Vec::new(),
            pairs: FxHashMap::default(),
            steps: Vec::new(),
            classes: Vec::new(),
            store: Store::default(),
            scratch: Default::default(),
        }
    }

    /// When true, the owner starts afresh, along with whatever holds this table's ids.
    pub fn is_full(&self) -> bool {
        let lists = size_of_val(&self.uses[..]) + size_of_val(&self.steps[..]) + size_of_val(&self.options[..]);
        self.table.bytes() + lists + self.classes.len() + 24 * self.pairs.len() + 160 * self.instances.len() > MAX_BYTES
    }

    pub fn category(&mut self, id: CategoryId) -> &Category {
        self.table.read(id, &mut self.scratch[0]);
        &self.scratch[0]
    }

    #[inline]
    pub fn index_count(&self, id: CategoryId) -> usize {
        self.table.index_count(id)
    }

    /// The category of a sign for a word with these features, if they fit it.
    pub fn instantiate(&mut self, sign: SchemaId, features: &Features) -> Option<CategoryId> {
        let schema = self.grammar.schema(sign);
        let key = (sign, features.only(|feature| schema.reads(feature)));
        if let Some(&known) = self.instances.get(&key) {
            return known;
        }
        self.store.clear();
        let category = schema.load(&mut self.store, features).and_then(|loaded| self.intern(loaded.cell));
        self.instances.insert(key, category);
        category
    }

    fn intern(&mut self, root: usize) -> Option<CategoryId> {
        let result = &mut self.scratch[2];
        (self.store.extract(&[root], result) && result.indices.len() <= MAX_INDICES).then_some(())?;
        let id = self.table.intern(result);
        self.used.extend((id.number() == self.used.len()).then_some(None));
        Some(id)
    }

    #[inline]
    pub fn step(&self, id: u32) -> Step {
        self.steps[id as usize]
    }

    #[inline]
    pub fn classes(&self, step: &Step) -> Classes<'_> {
        let (left, rest) = self.classes[step.start as usize..].split_at(step.lengths[0].into());
        let (right, rest) = rest.split_at(step.lengths[1].into());
        let (rule, rest) = rest.split_at(step.lengths[2].into());
        Classes { left, right, rule, result: &rest[..step.lengths[3].into()] }
    }

    /// The binary rules that one chart can use.
    pub fn rules_where(&self, is_usable: impl Fn(SchemaId) -> bool) -> RuleSet {
        let mut usable = RuleSet::default();
        self.binary_rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| is_usable(rule.id))
            .for_each(|(at, _)| usable.insert(at));
        usable
    }

    #[inline]
    pub fn masks(&mut self, id: CategoryId, usable: &RuleSet) -> Masks {
        let at = self.uses_of(id);
        Masks::new(self.uses[at].shapes, &self.uses[at].rules, usable)
    }

    #[inline]
    fn uses_of(&mut self, id: CategoryId) -> usize {
        self.used[id.number()].unwrap_or_else(|| self.learn_uses(id)) as usize
    }

    fn learn_uses(&mut self, id: CategoryId) -> u32 {
        self.table.read(id, &mut self.scratch[0]);
        let category = &self.scratch[0];
        let (own, bit, (rules, options)) =
            (Outline::new(category, 0), u64::from(shape(category, 0)), Default::default());
        let mut uses = Uses { shapes: [bit << 32, bit], rules, options, own, argument: Outline::NOTHING };
        if let Some((directions, argument)) = category.argument() {
            let wanted = u64::from(shape(category, argument));
            uses.shapes[0] |= if directions & FORWARD != 0 { wanted } else { 0 };
            uses.shapes[1] |= if directions & BACKWARD != 0 { wanted << 32 } else { 0 };
            uses.argument = Outline::new(category, argument);
        }
        for (number, rule) in self.binary_rules.iter().enumerate() {
            for side in [0, 1] {
                if rule.daughters[side].overlaps(&own) {
                    let shape = &self.grammar.schema(rule.id).shape;
                    if shape.may_unify(side * shape.after(0), category, 0) {
                        uses.rules[side].insert(number);
                    }
                }
            }
        }
        self.uses.push(uses);
        *self.used[id.number()].insert(self.uses.len() as u32 - 1)
    }

    /// The steps that join two categories, in this order.
    #[inline]
    pub fn binary(&mut self, left: CategoryId, right: CategoryId, usable: &RuleSet) -> Steps {
        let (one, other) = (self.uses_of(left), self.uses_of(right));
        let (one, other) = (&self.uses[one], &self.uses[other]);
        let (shapes, rules) = (one.shapes[0] & other.shapes[1], one.rules[0].and(&other.rules[1]).and(usable));
        let forward = shapes as u32 != 0 && one.argument.overlaps(&other.own);
        let backward = shapes >> 32 != 0 && other.argument.overlaps(&one.own);
        let (count, mut steps) = (self.binary_rules.len(), Steps::new());
        let mut add = |number: usize| {
            let known = self.pairs.get(&(left, right, number as u32)).copied();
            match known.unwrap_or_else(|| self.learn_pair(left, right, number)) {
                FAILS => {}
                step => steps.push(step),
            }
        };
        if forward {
            add(0);
        }
        if backward {
            add(1);
        }
        rules.for_each(count, |rule| add(rule + 2));
        steps
    }

    fn learn_pair(&mut self, left: CategoryId, right: CategoryId, number: usize) -> u32 {
        let via = [Via::Forward, Via::Backward].get(number).copied();
        let step = self.learn(via.unwrap_or_else(|| Via::Rule(self.binary_rules[number - 2].id)), &[left, right]);
        self.pairs.insert((left, right, number as u32), step.unwrap_or(FAILS));
        step.unwrap_or(FAILS)
    }

    #[inline]
    pub fn unary(&mut self, id: CategoryId, is_usable: impl Fn(SchemaId) -> bool) -> Steps {
        self.one_place(id, 0, is_usable)
    }

    /// The steps that take a category as a root or a fragment. Their results show no index.
    #[inline]
    pub fn finals(&mut self, id: CategoryId, is_usable: impl Fn(SchemaId) -> bool) -> Steps {
        self.one_place(id, 1, is_usable)
    }

    #[inline]
    fn one_place(&mut self, id: CategoryId, kind: usize, is_usable: impl Fn(SchemaId) -> bool) -> Steps {
        let (at, mut steps) = (self.uses_of(id), Steps::new());
        for option in self.uses[at].options[kind].clone().unwrap_or_else(|| self.learn_options(at, kind)) {
            let (rule, mut step) = self.options[option as usize];
            if step == FAILS || !is_usable(rule) {
                continue;
            }
            if step == UNTRIED {
                step = self.learn(Via::Rule(rule), &[id]).unwrap_or(FAILS);
                self.options[option as usize].1 = step;
            }
            if step != FAILS {
                steps.push(step);
            }
        }
        steps
    }

    fn learn_options(&mut self, at: usize, kind: usize) -> Range<u32> {
        let (start, uses) = (self.options.len() as u32, &mut self.uses[at]);
        let fitting = self.one_place_rules[kind].iter().filter(|rule| rule.daughters[0].overlaps(&uses.own));
        self.options.extend(fitting.map(|rule| (rule.id, UNTRIED)));
        uses.options[kind].insert(start..self.options.len() as u32).clone()
    }

    fn learn(&mut self, via: Via, daughters: &[CategoryId]) -> Option<u32> {
        self.store.clear();
        self.scratch[1].indices.clear();
        let mut loaded = [Loaded { cell: 0, variable: 0 }; 2];
        for (side, &id) in daughters.iter().enumerate() {
            self.table.read(id, &mut self.scratch[side]);
            loaded[side] = self.store.load(&self.scratch[side]);
        }
        let cells = loaded.map(|loaded| loaded.cell);
        let (root, rule_variables) = via.apply(&self.grammar, &mut self.store, &cells[..daughters.len()])?;
        let result = self.intern(root)?;

        let rule = if let Via::Rule(rule) = via { Some(self.grammar.schema(rule)) } else { None };
        let [left, right, shown] = self.scratch.each_ref().map(|category| category.indices.as_slice());
        let own = rule.map_or(&[][..], |rule| &rule.shape.indices);
        let (start, mut leaders) = (self.classes.len() as u32, SmallVec::<[u32; 64]>::new());
        for (indices, first) in [(left, loaded[0].variable), (right, loaded[1].variable), (own, rule_variables)] {
            for leader in indices.iter().map(|index| self.store.find(first + index)) {
                let class = leaders.iter().position(|&known| known == leader).unwrap_or(leaders.len());
                if class == leaders.len() {
                    leaders.push(leader);
                }
                self.classes.push(class as u8);
            }
        }
        for &index in shown {
            let class = leaders.iter().position(|&leader| self.store.extracted(leader) == Some(index));
            self.classes.push(class.unwrap_or_default() as u8);
        }
        self.steps.push(Step {
            via,
            result,
            cost: rule.and_then(|rule| rule.attributes.cost(self.mode)).unwrap_or_default(),
            is_plain: rule.is_none_or(|rule| rule.is_plain(self.mode)),
            class_count: leaders.len() as u8,
            none: leaders.iter().rev().fold(0, |none, &leader| none << 1 | u64::from(self.store.value(leader) == NONE)),
            start,
            lengths: [left, right, own, shown].map(|indices| indices.len() as u8),
        });
        Some(self.steps.len() as u32 - 1)
    }
}
