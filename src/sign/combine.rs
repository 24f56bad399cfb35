//! Which categories combine, and into what. Each answer is worked out once and remembered.

use std::collections::hash_map;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::outline::{Outline, shape};
use super::step::{Classes, Step, Via};
use super::{BACKWARD, Category, FORWARD, Features, Loaded, MAX_INDICES, NONE, Store};
use crate::grammar::{Grammar, Job, Mode, Schema, SchemaId};

/// The memo is emptied between sentences once it holds this many cells or pairs.
const MAX_CELLS: usize = 700_000;
const MAX_PAIRS: usize = 220_000;

/// A table of categories and of the steps between them. No result depends on what it already holds.
#[derive(Debug)]
pub(crate) struct Combiner {
    grammar: Arc<Grammar>,
    mode: Mode,
    binary_rules: Vec<Rule>,
    /// The unary rules, and the roots and fragments.
    one_place_rules: [Vec<Rule>; 2],
    categories: Vec<Category>,
    known: Vec<Known>,
    /// By hash. A category whose hash is taken goes under the next.
    ids: FxHashMap<u64, CategoryId>,
    instances: FxHashMap<(SchemaId, Features), Option<CategoryId>>,
    sides: Vec<Sides>,
    pairs: FxHashMap<(CategoryId, CategoryId), Range<u32>>,
    steps: Vec<Step>,
    classes: Vec<u8>,
    cells: usize,
    store: Store,
    scratch: Category,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CategoryId(u32);

#[derive(Debug)]
struct Rule {
    id: SchemaId,
    daughters: [Outline; 2],
}

/// What is worked out only when a category is first used in that way.
#[derive(Clone, Debug, Default)]
struct Known {
    sides: Option<u32>,
    one_place: [Option<Range<u32>>; 2],
}

/// How a category may combine as the left daughter and as the right one.
#[derive(Debug)]
struct Sides {
    shapes: [u64; 2],
    rules: [RuleSet; 2],
    own: Outline,
    argument: Outline,
}

/// A bit for each binary rule. In a very large grammar rules share them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RuleSet([u64; 4]);

/// A chart's quick test of two edges: a word for application, by the argument's shape, and two for the rules in use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Masks {
    left: [u64; 3],
    right: [u64; 3],
}

impl CategoryId {
    /// Stands in where an edge has no category.
    pub const NONE: Self = Self(u32::MAX);
}

impl RuleSet {
    fn insert(&mut self, rule: usize) {
        self.0[rule / 64 % 4] |= 1 << (rule % 64);
    }

    fn has(&self, rule: usize) -> bool {
        self.0[rule / 64 % 4] >> (rule % 64) & 1 == 1
    }

    fn and(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Masks {
    #[inline]
    pub fn precedes(&self, other: &Self) -> bool {
        (self.left[0] & other.right[0]) | (self.left[1] & other.right[1]) | (self.left[2] & other.right[2]) != 0
    }

    pub fn add(&mut self, other: &Self) {
        for word in 0..3 {
            self.left[word] |= other.left[word];
            self.right[word] |= other.right[word];
        }
    }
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
            categories: Vec::new(),
            known: Vec::new(),
            ids: FxHashMap::default(),
            instances: FxHashMap::default(),
            sides: Vec::new(),
            pairs: FxHashMap::default(),
            steps: Vec::new(),
            classes: Vec::new(),
            cells: 0,
            store: Store::default(),
            scratch: Category::default(),
        }
    }

    /// When true, the owner starts afresh, along with whatever holds this table's ids.
    pub fn is_full(&self) -> bool {
        self.cells > MAX_CELLS || self.pairs.len() + self.instances.len() > MAX_PAIRS
    }

    pub fn category(&self, id: CategoryId) -> &Category {
        &self.categories[id.0 as usize]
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
        if !self.store.extract(&[root], &mut self.scratch) || self.scratch.indices.len() > MAX_INDICES {
            return None;
        }
        let mut hash = FxBuildHasher.hash_one(&self.scratch);
        loop {
            match self.ids.entry(hash) {
                hash_map::Entry::Occupied(id) if self.categories[id.get().0 as usize] == self.scratch => {
                    return Some(*id.get());
                }
                hash_map::Entry::Occupied(_) => hash = hash.wrapping_add(1),
                hash_map::Entry::Vacant(free) => {
                    self.cells += self.scratch.cells.len();
                    self.categories.push(self.scratch.clone());
                    self.known.push(Known::default());
                    return Some(*free.insert(CategoryId(self.known.len() as u32 - 1)));
                }
            }
        }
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
        let at = self.sides_of(id);
        let side = |side: usize| {
            let rules = self.sides[at].rules[side].and(usable).0;
            [self.sides[at].shapes[side], rules[0] | rules[2], rules[1] | rules[3]]
        };
        Masks { left: side(0), right: side(1) }
    }

    #[inline]
    fn sides_of(&mut self, id: CategoryId) -> usize {
        self.known[id.0 as usize].sides.unwrap_or_else(|| self.learn_sides(id)) as usize
    }

    fn learn_sides(&mut self, id: CategoryId) -> u32 {
        let category = self.category(id);
        let (own, bit) = (Outline::new(category, 0), u64::from(shape(category, 0)));
        let mut sides = Sides { shapes: [bit << 32, bit], rules: Default::default(), own, argument: Outline::NOTHING };
        if let Some((directions, argument)) = category.argument() {
            let wanted = u64::from(shape(category, argument));
            sides.shapes[0] |= if directions & FORWARD != 0 { wanted } else { 0 };
            sides.shapes[1] |= if directions & BACKWARD != 0 { wanted << 32 } else { 0 };
            sides.argument = Outline::new(category, argument);
        }
        for (number, rule) in self.binary_rules.iter().enumerate() {
            for side in [0, 1] {
                if rule.daughters[side].overlaps(&own) {
                    let shape = &self.grammar.schema(rule.id).shape;
                    if shape.may_unify(side * shape.after(0), category, 0) {
                        sides.rules[side].insert(number);
                    }
                }
            }
        }
        self.sides.push(sides);
        *self.known[id.0 as usize].sides.insert(self.sides.len() as u32 - 1)
    }

    /// The steps that join two categories, in this order. Those by a rule that is not usable may be left out.
    #[inline]
    pub fn binary(&mut self, left: CategoryId, right: CategoryId, usable: &RuleSet) -> Range<u32> {
        let (one, other) = (self.sides_of(left), self.sides_of(right));
        let (one, other) = (&self.sides[one], &self.sides[other]);
        let (shapes, rules) = (one.shapes[0] & other.shapes[1], one.rules[0].and(&other.rules[1]));
        let forward = shapes as u32 != 0 && one.argument.overlaps(&other.own);
        let backward = shapes >> 32 != 0 && other.argument.overlaps(&one.own);
        if !forward && !backward && rules.and(usable).0 == [0; 4] {
            return 0..0;
        }
        match self.pairs.get(&(left, right)) {
            Some(steps) => steps.clone(),
            None => self.learn_pair([left, right], [forward, backward], rules),
        }
    }

    fn learn_pair(&mut self, pair: [CategoryId; 2], applies: [bool; 2], rules: RuleSet) -> Range<u32> {
        let start = self.steps.len() as u32;
        for (side, via) in [Via::Forward, Via::Backward].into_iter().enumerate().filter(|&(side, _)| applies[side]) {
            let (functor, other) = (self.category(pair[side]), self.category(pair[1 - side]));
            if functor.argument().is_some_and(|(_, argument)| functor.may_unify(argument, other, 0)) {
                self.learn(via, &pair);
            }
        }
        if rules.0 != [0; 4] {
            for number in (0..self.binary_rules.len()).filter(|&number| rules.has(number)) {
                self.learn(Via::Rule(self.binary_rules[number].id), &pair);
            }
        }
        let steps = start..self.steps.len() as u32;
        self.pairs.insert(pair.into(), steps.clone());
        steps
    }

    #[inline]
    pub fn unary(&mut self, id: CategoryId) -> Range<u32> {
        self.known[id.0 as usize].one_place[0].clone().unwrap_or_else(|| self.learn_one_place(id, 0))
    }

    /// The steps that take a category as a root or a fragment. Their results show no index.
    #[inline]
    pub fn finals(&mut self, id: CategoryId) -> Range<u32> {
        self.known[id.0 as usize].one_place[1].clone().unwrap_or_else(|| self.learn_one_place(id, 1))
    }

    fn learn_one_place(&mut self, id: CategoryId, kind: usize) -> Range<u32> {
        let (start, sides) = (self.steps.len() as u32, self.sides_of(id));
        let own = self.sides[sides].own;
        for at in 0..self.one_place_rules[kind].len() {
            let rule = &self.one_place_rules[kind][at];
            if rule.daughters[0].overlaps(&own) && self.grammar.schema(rule.id).shape.may_unify(0, self.category(id), 0)
            {
                self.learn(Via::Rule(rule.id), &[id]);
            }
        }
        self.known[id.0 as usize].one_place[kind].insert(start..self.steps.len() as u32).clone()
    }

    fn learn(&mut self, via: Via, daughters: &[CategoryId]) -> Option<()> {
        self.store.clear();
        let mut loaded = [Loaded { cell: 0, variable: 0 }; 2];
        for (loaded, id) in loaded.iter_mut().zip(daughters) {
            *loaded = self.store.load(&self.categories[id.0 as usize]);
        }
        let cells = loaded.map(|loaded| loaded.cell);
        let (root, rule_variables) = via.apply(&self.grammar, &mut self.store, &cells[..daughters.len()])?;
        let result = self.intern(root)?;

        let rule = if let Via::Rule(rule) = via { Some(self.grammar.schema(rule)) } else { None };
        let indices = |side: usize| daughters.get(side).map_or(&[][..], |id| &self.categories[id.0 as usize].indices);
        let own = rule.map_or(&[][..], |rule| &rule.shape.indices);
        let groups = [(indices(0), loaded[0].variable), (indices(1), loaded[1].variable), (own, rule_variables)];
        let (start, mut leaders) = (self.classes.len() as u32, SmallVec::<[u32; 64]>::new());
        for (indices, first) in groups {
            for leader in indices.iter().map(|index| self.store.find(first + index)) {
                let class = leaders.iter().position(|&known| known == leader).unwrap_or(leaders.len());
                leaders.extend((class == leaders.len()).then_some(leader));
                self.classes.push(class as u8);
            }
        }
        for &index in &self.scratch.indices {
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
            lengths: [groups[0].0.len(), groups[1].0.len(), own.len(), self.scratch.indices.len()].map(|it| it as u8),
        });
        Some(())
    }
}
