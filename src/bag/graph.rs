//! A forest whose nodes are interned, each with the facts in some and in every one of its derivations.

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Forest, Node, NodeId};
use crate::budget::{Budget, Limit};

/// A set of facts, one bit each.
pub(crate) type Bits = SmallVec<[u64; 6]>;

pub(crate) struct Graph {
    /// Its leaves are the numbers of facts.
    pub forest: Forest<u32>,
    /// The facts that some derivation has twice.
    pub repeated: Bits,
    pub budget: Budget,
    width: usize,
    some: Vec<u64>,
    every: Vec<u64>,
    best: Vec<i32>,
    leaves: Vec<NodeId>,
    costs: FxHashMap<i32, NodeId>,
    branches: FxHashMap<(bool, SmallVec<[NodeId; 4]>), NodeId>,
    splits: FxHashMap<(NodeId, u32), [NodeId; 2]>,
}

impl Graph {
    pub fn new(facts: usize, budget: Budget) -> Self {
        let width = facts.div_ceil(64);
        Self {
            forest: Forest::default(),
            repeated: SmallVec::from_elem(0, width),
            budget,
            width,
            some: vec![0; 2 * width],
            every: vec![0; 2 * width],
            best: vec![0, i32::MAX],
            leaves: vec![NodeId::FALSE; facts],
            costs: FxHashMap::default(),
            branches: FxHashMap::default(),
            splits: FxHashMap::default(),
        }
    }

    /// Interns a forest, with a node of this graph in place of each leaf. Costs are kept only if asked for.
    pub fn add<L>(
        &mut self,
        forest: &Forest<L>,
        with_costs: bool,
        mut leaf: impl FnMut(&mut Self, &L) -> NodeId,
    ) -> Result<NodeId, Limit> {
        let reachable = forest.reachable();
        let mut copies = vec![NodeId::FALSE; forest.size()];
        for id in forest.ids().filter(|id| reachable[id.index()]) {
            self.budget.spend(1)?;
            copies[id.index()] = match forest.node(id) {
                Node::Leaf(old) => leaf(self, old),
                Node::Cost(cost) if with_costs => self.cost(cost),
                Node::Cost(_) => NodeId::TRUE,
                Node::And(parts) => self.and(parts.iter().map(|part| copies[part.index()])),
                Node::Or(choices) => self.or(choices.iter().map(|choice| copies[choice.index()])),
            };
        }
        Ok(copies[forest.root().index()])
    }

    pub fn empty(&self) -> Bits {
        SmallVec::from_elem(0, self.width)
    }

    pub fn some(&self, node: NodeId) -> &[u64] {
        &self.some[node.index() * self.width..][..self.width]
    }

    pub fn every(&self, node: NodeId) -> &[u64] {
        &self.every[node.index() * self.width..][..self.width]
    }

    /// How many facts a node may have.
    pub fn size(&self, node: NodeId) -> u32 {
        self.some(node).iter().map(|word| word.count_ones()).sum()
    }

    pub fn leaf(&mut self, fact: u32) -> NodeId {
        if self.leaves[fact as usize] == NodeId::FALSE {
            let mut bits = self.empty();
            insert(&mut bits, fact);
            self.leaves[fact as usize] = self.forest.leaf(fact);
            self.record(&bits, &bits, 0);
        }
        self.leaves[fact as usize]
    }

    fn cost(&mut self, cost: i32) -> NodeId {
        let node = *self.costs.entry(cost).or_insert_with(|| self.forest.cost(cost));
        if node.index() == self.best.len() {
            self.record(&self.empty(), &self.empty(), cost);
        }
        node
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.branch(true, parts.into_iter().filter(|&part| part != NodeId::TRUE).collect())
    }

    pub fn or(&mut self, alternatives: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.branch(false, alternatives.into_iter().filter(|&choice| choice != NodeId::FALSE).collect())
    }

    fn branch(&mut self, is_and: bool, children: SmallVec<[NodeId; 4]>) -> NodeId {
        let key = (is_and, children);
        if let Some(&node) = self.branches.get(&key) {
            return node;
        }
        let children = key.1.iter().copied();
        let node = if is_and { self.forest.and(children) } else { self.forest.or(children) };
        if node.index() < self.best.len() {
            return node;
        }
        let (mut some, mut every) = (self.empty(), Bits::from_slice(self.every(key.1[0])));
        for &child in &key.1 {
            for word in 0..self.width {
                let at = child.index() * self.width + word;
                if is_and {
                    self.repeated[word] |= some[word] & self.some[at];
                    every[word] |= self.every[at];
                } else {
                    every[word] &= self.every[at];
                }
                some[word] |= self.some[at];
            }
        }
        let costs = key.1.iter().map(|child| self.best[child.index()]);
        self.record(&some, &every, if is_and { costs.fold(0, i32::saturating_add) } else { costs.min().unwrap_or(0) });
        self.branches.insert(key, node);
        node
    }

    fn record(&mut self, some: &[u64], every: &[u64], best: i32) {
        // An overspent budget stays so, and the caller's next step finds that out.
        let _ = self.budget.spend(1 + self.width);
        self.some.extend(some);
        self.every.extend(every);
        self.best.push(best);
    }

    /// A node's derivations with a fact, and those without it.
    pub fn split(&mut self, node: NodeId, fact: u32) -> Result<[NodeId; 2], Limit> {
        let (mut undecided, mut stack, mut seen) = (Vec::new(), vec![node], FxHashSet::default());
        while let Some(next) = stack.pop() {
            if self.known_split(next, fact).is_none() && seen.insert(next) {
                undecided.push(next);
                stack.extend(self.forest.children(next));
            }
        }
        undecided.sort_unstable();
        for next in undecided {
            let children: SmallVec<[NodeId; 8]> = self.forest.children(next).into();
            self.budget.spend(children.len())?;
            let halves: SmallVec<[_; 8]> = children.iter().filter_map(|&child| self.known_split(child, fact)).collect();
            let without = halves.iter().map(|half| half[1]);
            let both = if let Node::Or(_) = self.forest.node(next) {
                [self.or(halves.iter().map(|half| half[0])), self.or(without)]
            } else {
                // One alternative for each part that can be the first to have the fact.
                let firsts = (0..halves.len()).filter(|&first| halves[first][0] != NodeId::FALSE);
                let parts = |first| {
                    without.clone().take(first).chain([halves[first][0]]).chain(children[first + 1..].iter().copied())
                };
                let with: SmallVec<[_; 2]> = firsts.map(|first| self.and(parts(first))).collect();
                [self.or(with), self.and(without)]
            };
            self.splits.insert((next, fact), both);
        }
        Ok(self.known_split(node, fact).unwrap_or([node, NodeId::FALSE]))
    }

    fn known_split(&self, node: NodeId, fact: u32) -> Option<[NodeId; 2]> {
        if !contains(self.some(node), fact) {
            Some([NodeId::FALSE, node])
        } else if contains(self.every(node), fact) {
            Some([node, NodeId::FALSE])
        } else {
            self.splits.get(&(node, fact)).copied()
        }
    }

    /// Whether the derivation that ranks first has a fact.
    pub fn favours(&self, mut node: NodeId, fact: u32) -> bool {
        while contains(self.some(node), fact) && !contains(self.every(node), fact) {
            let mut children = self.forest.children(node).iter().copied();
            let next = match self.forest.node(node) {
                Node::Or(_) => children.min_by_key(|child| self.best[child.index()]),
                _ => children.find(|&child| contains(self.some(child), fact)),
            };
            node = next.unwrap_or(NodeId::TRUE);
        }
        contains(self.every(node), fact)
    }
}

pub(crate) fn contains(bits: &[u64], fact: u32) -> bool {
    bits[fact as usize / 64] >> (fact % 64) & 1 == 1
}

pub(crate) fn insert(bits: &mut [u64], fact: u32) {
    bits[fact as usize / 64] |= 1 << (fact % 64);
}

pub(crate) fn extend(bits: &mut [u64], more: &[u64]) {
    bits.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
}

pub(crate) fn meet(one: &[u64], other: &[u64]) -> bool {
    one.iter().zip(other).any(|(one, other)| one & other != 0)
}

pub(crate) fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    part.iter().zip(whole).all(|(part, whole)| part & !whole == 0)
}

pub(crate) fn common(one: &[u64], other: &[u64]) -> Bits {
    one.iter().zip(other).map(|(one, other)| one & other).collect()
}

pub(crate) fn members(bits: &[u64]) -> impl Iterator<Item = u32> {
    bits.view_bits::<Lsb0>().iter_ones().map(|fact| fact as u32)
}
