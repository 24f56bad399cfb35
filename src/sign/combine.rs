//! Which categories combine, and into what. Each answer is worked out once and remembered.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{BACKWARD, Category, FORWARD, Features, Loaded, MAX_INDICES, NONE, SLASH, Store, Tag};
use crate::grammar::{Grammar, Job, Mode, Schema, SchemaId};

/// The memo is emptied between sentences once it holds this many cells or pairs.
const MAX_CELLS: usize = 900_000;
const MAX_PAIRS: usize = 400_000;

/// A table of categories and of the steps between them. No result depends on what it already holds.
#[derive(Debug)]
pub(crate) struct Combiner {
    grammar: Arc<Grammar>,
    binary_rules: Vec<SchemaId>,
    unary_rules: Vec<SchemaId>,
    final_rules: Vec<SchemaId>,
    known: Vec<Known>,
    ids: FxHashMap<Arc<Category>, CategoryId>,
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
struct Known {
    category: Arc<Category>,
    masks: Option<Masks>,
    unary: Option<Range<u32>>,
    finals: Option<Range<u32>>,
}

/// The ways in which a category may combine, as the left daughter and as the right one.
/// The first word is for application, by the argument's shape, and the rest have a bit for each rule.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Masks {
    left: [u64; 3],
    right: [u64; 3],
}

/// One use of a rule. The indices of the daughters and of the rule fall into classes that it makes equal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub via: Via,
    pub result: CategoryId,
    pub class_count: u8,
    /// The classes that are `none`, a bit for each.
    pub none: u64,
    start: u32,
    lengths: [u8; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Via {
    Forward,
    Backward,
    Rule(SchemaId),
}

/// The class of each index of a step's daughters, rule and result.
pub(crate) struct Classes<'a> {
    pub left: &'a [u8],
    pub right: &'a [u8],
    pub rule: &'a [u8],
    pub result: &'a [u8],
}

impl Masks {
    #[inline]
    pub fn precedes(&self, other: &Self) -> bool {
        (self.left[0] & other.right[0]) | (self.left[1] & other.right[1]) | (self.left[2] & other.right[2]) != 0
    }

    pub fn add(&mut self, other: &Self) {
        self.left.iter_mut().zip(other.left).for_each(|(mine, theirs)| *mine |= theirs);
        self.right.iter_mut().zip(other.right).for_each(|(mine, theirs)| *mine |= theirs);
    }
}

impl Combiner {
    pub fn new(grammar: &Arc<Grammar>, mode: Mode) -> Self {
        let rules = |wanted: &[Job]| {
            let fits = |schema: &Schema| wanted.contains(&schema.job) && schema.attributes.cost(mode).is_some();
            grammar.schemas().filter(|(_, schema)| fits(schema)).map(|(id, _)| id).collect()
        };
        Self {
            grammar: Arc::clone(grammar),
            binary_rules: rules(&[Job::Binary]),
            unary_rules: rules(&[Job::Unary]),
            final_rules: rules(&[Job::Root, Job::Fragment]),
            known: Vec::new(),
            ids: FxHashMap::default(),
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
        self.cells > MAX_CELLS || self.pairs.len() > MAX_PAIRS
    }

    pub fn category(&self, id: CategoryId) -> &Category {
        &self.known[id.0 as usize].category
    }

    /// The category of a sign for a word with these features, if they fit it.
    pub fn instantiate(&mut self, sign: &Schema, features: &Features) -> Option<CategoryId> {
        self.store.clear();
        let loaded = sign.load(&mut self.store, features)?;
        self.intern(loaded.cell)
    }

    fn intern(&mut self, root: usize) -> Option<CategoryId> {
        if !self.store.extract(&[root], &mut self.scratch) || self.scratch.indices.len() > MAX_INDICES {
            return None;
        }
        if let Some(&id) = self.ids.get(&self.scratch) {
            return Some(id);
        }
        let (id, category) = (CategoryId(self.known.len() as u32), Arc::new(self.scratch.clone()));
        self.cells += category.cells.len();
        self.ids.insert(Arc::clone(&category), id);
        self.known.push(Known { category, masks: None, unary: None, finals: None });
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

    pub fn masks(&mut self, id: CategoryId) -> Masks {
        let known = &mut self.known[id.0 as usize];
        *known.masks.get_or_insert_with(|| {
            let (category, mut masks) = (&*known.category, Masks::default());
            let own = u64::from(shape(category, 0));
            (masks.left[0], masks.right[0]) = (own << 32, own);
            if let Some((directions, argument)) = category.argument() {
                let wanted = u64::from(shape(category, argument));
                masks.left[0] |= if directions & FORWARD != 0 { wanted } else { 0 };
                masks.right[0] |= if directions & BACKWARD != 0 { wanted << 32 } else { 0 };
            }
            for (number, &rule) in self.binary_rules.iter().enumerate() {
                let (shape, (word, bit)) = (&self.grammar.schema(rule).shape, rule_bit(number));
                masks.left[word] |= if shape.may_unify(0, category, 0) { bit } else { 0 };
                masks.right[word] |= if shape.may_unify(shape.after(0), category, 0) { bit } else { 0 };
            }
            masks
        })
    }

    /// The steps that join two categories, in this order.
    #[inline]
    pub fn binary(&mut self, left: CategoryId, right: CategoryId) -> Range<u32> {
        match self.pairs.get(&(left, right)) {
            Some(steps) => steps.clone(),
            None => self.learn_pair(left, right),
        }
    }

    fn learn_pair(&mut self, left: CategoryId, right: CategoryId) -> Range<u32> {
        let start = self.steps.len() as u32;
        self.learn(Via::Forward, &[left, right]);
        self.learn(Via::Backward, &[left, right]);
        let (left_masks, right_masks) = (self.masks(left), self.masks(right));
        for number in 0..self.binary_rules.len() {
            let (word, bit) = rule_bit(number);
            if left_masks.left[word] & right_masks.right[word] & bit != 0 {
                self.learn(Via::Rule(self.binary_rules[number]), &[left, right]);
            }
        }
        let steps = start..self.steps.len() as u32;
        self.pairs.insert((left, right), steps.clone());
        steps
    }

    pub fn unary(&mut self, id: CategoryId) -> Range<u32> {
        self.known[id.0 as usize].unary.clone().unwrap_or_else(|| {
            let start = self.steps.len() as u32;
            (0..self.unary_rules.len()).for_each(|at| _ = self.learn(Via::Rule(self.unary_rules[at]), &[id]));
            self.known[id.0 as usize].unary.insert(start..self.steps.len() as u32).clone()
        })
    }

    /// The steps that take a category as a root or a fragment. Their results show no index.
    pub fn finals(&mut self, id: CategoryId) -> Range<u32> {
        self.known[id.0 as usize].finals.clone().unwrap_or_else(|| {
            let start = self.steps.len() as u32;
            (0..self.final_rules.len()).for_each(|at| _ = self.learn(Via::Rule(self.final_rules[at]), &[id]));
            self.known[id.0 as usize].finals.insert(start..self.steps.len() as u32).clone()
        })
    }

    fn learn(&mut self, via: Via, daughters: &[CategoryId]) -> Option<()> {
        let categories: SmallVec<[&Category; 2]> =
            daughters.iter().map(|id| &*self.known[id.0 as usize].category).collect();
        if !via.may_apply(&self.grammar, &categories) {
            return None;
        }
        self.store.clear();
        let loaded: SmallVec<[Loaded; 2]> = categories.iter().map(|category| self.store.load(category)).collect();
        let cells: SmallVec<[usize; 2]> = loaded.iter().map(|loaded| loaded.cell).collect();
        let (root, rule_variables) = via.apply(&self.grammar, &mut self.store, &cells)?;

        let mut places: SmallVec<[u32; 64]> = SmallVec::new();
        let mut lengths = [0; 4];
        for (side, (category, loaded)) in categories.iter().zip(&loaded).enumerate() {
            places.extend(category.indices.iter().map(|index| index + loaded.variable));
            lengths[side] = category.indices.len() as u8;
        }
        if let Via::Rule(rule) = via {
            let indices = &self.grammar.schema(rule).shape.indices;
            places.extend(indices.iter().map(|index| index + rule_variables));
            lengths[2] = indices.len() as u8;
        }
        drop(categories);
        let result = self.intern(root)?;
        lengths[3] = self.scratch.indices.len() as u8;

        let (start, mut leaders) = (self.classes.len() as u32, SmallVec::<[u32; 64]>::new());
        for leader in places.iter().map(|&place| self.store.find(place)) {
            let class = leaders.iter().position(|&known| known == leader).unwrap_or_else(|| {
                leaders.push(leader);
                leaders.len() - 1
            });
            self.classes.push(class as u8);
        }
        for &index in &self.scratch.indices {
            let class = leaders.iter().position(|&leader| self.store.extracted(leader) == Some(index));
            self.classes.push(class.unwrap_or_default() as u8);
        }
        let none =
            leaders.iter().rev().fold(0, |none, &leader| none << 1 | u64::from(self.store.value(leader) == NONE));
        self.steps.push(Step { via, result, class_count: leaders.len() as u8, none, start, lengths });
        Some(())
    }
}

impl CategoryId {
    /// Stands in where an edge has no category.
    pub const NONE: Self = Self(u32::MAX);
}

impl Via {
    pub fn describe(self, grammar: &Grammar) -> String {
        match self {
            Self::Forward | Self::Backward => "application".to_owned(),
            Self::Rule(rule) => format!("{} {}", grammar.schema(rule).name, grammar.schema(rule).place),
        }
    }

    fn may_apply(self, grammar: &Grammar, daughters: &[&Category]) -> bool {
        let takes = |functor: &Category, direction, other| {
            functor.argument().is_some_and(|(ways, at)| ways & direction != 0 && functor.may_unify(at, other, 0))
        };
        match (self, daughters) {
            (Self::Forward, [left, right]) => takes(left, FORWARD, right),
            (Self::Backward, [left, right]) => takes(right, BACKWARD, left),
            (Self::Rule(rule), [only]) => grammar.schema(rule).shape.may_unify(0, only, 0),
            _ => true,
        }
    }

    /// Unifies loaded daughters. Gives the result's position, and where the rule's variables begin.
    pub fn apply(self, grammar: &Grammar, store: &mut Store, daughters: &[usize]) -> Option<(usize, u32)> {
        let (functor, other) = match (self, daughters) {
            (Self::Forward, &[left, right]) => (left, right),
            (Self::Backward, &[left, right]) => (right, left),
            (Self::Rule(rule), _) => {
                let shape = &grammar.schema(rule).shape;
                let (loaded, mut at) = (store.load(shape), 0);
                for &daughter in daughters {
                    store.unify(loaded.cell + at, daughter).then_some(())?;
                    at = shape.after(at);
                }
                return Some((loaded.cell + at, loaded.variable));
            }
            _ => return None,
        };
        let [_, result, argument] = store.slash(functor)?;
        store.unify(argument, other).then_some((result, 0))
    }
}

fn rule_bit(number: usize) -> (usize, u64) {
    (1 + number / 64 % 2, 1 << (number % 64))
}

/// A bit for the outline of a subtree: its innermost result and how many arguments it takes. An open one has all.
fn shape(category: &Category, mut at: usize) -> u32 {
    let mut arguments = 0;
    loop {
        match category.cells[at] {
            cell if cell.tag != Tag::Node => return u32::MAX,
            cell if cell.id == SLASH => (at, arguments) = (at + 2, arguments + 1),
            cell => return 1 << ((cell.id + 13 * arguments) % 32),
        }
    }
}
