//! An and/or graph in flat vectors, and one fold over it.

use num_bigint::BigUint;

/// A packed set of derivations, built bottom-up: a node's children always come before it.
#[derive(Clone, Debug)]
pub(crate) struct Forest<L> {
    nodes: Vec<Stored>,
    leaves: Vec<L>,
    children: Vec<NodeId>,
    root: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// The empty *and*: one derivation with no leaves.
    pub const TRUE: Self = Self(0);
    /// The empty *or*: no derivation.
    pub const FALSE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) enum Node<'a, L> {
    Leaf(&'a L),
    Cost(i32),
    And(&'a [NodeId]),
    Or(&'a [NodeId]),
}

#[derive(Clone, Copy, Debug)]
enum Stored {
    Leaf(u32),
    Cost(i32),
    And(u32, u32),
    Or(u32, u32),
}

impl<L> Default for Forest<L> {
    fn default() -> Self {
        let nodes = vec![Stored::And(0, 0), Stored::Or(0, 0)];
        Self { nodes, leaves: Vec::new(), children: Vec::new(), root: NodeId::TRUE }
    }
}

impl<L> Forest<L> {
    pub fn leaf(&mut self, leaf: L) -> NodeId {
        self.leaves.push(leaf);
        self.push(Stored::Leaf(self.leaves.len() as u32 - 1))
    }

    pub fn cost(&mut self, cost: i32) -> NodeId {
        if cost == 0 { NodeId::TRUE } else { self.push(Stored::Cost(cost)) }
    }

    /// All of the parts. One part stands for itself, and `TRUE` and `FALSE` are folded away.
    pub fn and(&mut self, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        let start = self.children.len();
        self.children.extend(parts.into_iter().filter(|&part| part != NodeId::TRUE));
        if self.children[start..].contains(&NodeId::FALSE) {
            self.children.truncate(start);
            return NodeId::FALSE;
        }
        self.branch(start, NodeId::TRUE, Stored::And)
    }

    /// One of the alternatives. Among equally cheap ones, the first ranks first.
    pub fn or(&mut self, alternatives: impl IntoIterator<Item = NodeId>) -> NodeId {
        let start = self.children.len();
        self.children.extend(alternatives.into_iter().filter(|&alternative| alternative != NodeId::FALSE));
        self.branch(start, NodeId::FALSE, Stored::Or)
    }

    fn branch(&mut self, start: usize, empty: NodeId, stored: fn(u32, u32) -> Stored) -> NodeId {
        match self.children.len() - start {
            0 => empty,
            1 => self.children.pop().unwrap_or(empty),
            _ => self.push(stored(start as u32, self.children.len() as u32)),
        }
    }

    fn push(&mut self, node: Stored) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn set_root(&mut self, root: NodeId) {
        self.root = root;
    }

    /// The number of nodes, reachable or not.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Every node, children before parents.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<L> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn node(&self, id: NodeId) -> Node<'_, L> {
        match self.nodes[id.index()] {
            Stored::Leaf(leaf) => Node::Leaf(&self.leaves[leaf as usize]),
            Stored::Cost(cost) => Node::Cost(cost),
            Stored::And(start, end) => Node::And(&self.children[start as usize..end as usize]),
            Stored::Or(start, end) => Node::Or(&self.children[start as usize..end as usize]),
        }
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        match self.node(id) {
            Node::And(children) | Node::Or(children) => children,
            Node::Leaf(_) | Node::Cost(_) => &[],
        }
    }

    /// Every leaf, reachable or not.
    pub fn leaves(&self) -> &[L] {
        &self.leaves
    }

    pub fn leaves_mut(&mut self) -> &mut [L] {
        &mut self.leaves
    }

    /// The same graph with other leaves, one for each of its own.
    pub fn with_leaves<M>(&self, leaves: Vec<M>) -> Forest<M> {
        Forest { nodes: self.nodes.clone(), leaves, children: self.children.clone(), root: self.root }
    }

    /// Whether the root leads to each node.
    pub fn reachable(&self) -> Vec<bool> {
        let mut reachable = vec![false; self.size()];
        reachable[self.root.index()] = true;
        for id in self.ids().rev() {
            if reachable[id.index()] {
                self.children(id).iter().for_each(|child| reachable[child.index()] = true);
            }
        }
        reachable
    }

    /// The value of every node in a semiring, by node index.
    pub fn fold<S: Semiring>(&self, mut value: impl FnMut(&L) -> S) -> Vec<S> {
        let mut values: Vec<S> = Vec::with_capacity(self.size());
        for id in self.ids() {
            values.push(match self.node(id) {
                Node::Leaf(leaf) => value(leaf),
                Node::Cost(cost) => S::cost(cost),
                Node::And(parts) => parts.iter().fold(S::one(), |all, part| all.times(&values[part.index()])),
                Node::Or(choices) => choices.iter().fold(S::zero(), |any, choice| any.plus(&values[choice.index()])),
            });
        }
        values
    }

    /// The number of derivations.
    pub fn count(&self) -> BigUint {
        self.fold(|_| BigUint::one()).swap_remove(self.root.index())
    }

    /// The cost of the cheapest derivation, if there is one.
    pub fn best_cost(&self) -> Option<i32> {
        self.fold(|_| Cheapest::one())[self.root.index()].0
    }

    /// Copies what the root leads to into another forest, with a node of that forest in place of each leaf.
    pub fn copy_into<M>(&self, other: &mut Forest<M>, leaf: impl FnMut(&mut Forest<M>, &L) -> NodeId) -> NodeId {
        self.copy_nodes(other, &self.reachable(), leaf)[self.root.index()]
    }

    /// The same for every node. Gives the copy of each.
    pub fn copy_all_into<M>(
        &self,
        other: &mut Forest<M>,
        leaf: impl FnMut(&mut Forest<M>, &L) -> NodeId,
    ) -> Vec<NodeId> {
        self.copy_nodes(other, &vec![true; self.size()], leaf)
    }

    fn copy_nodes<M>(
        &self,
        other: &mut Forest<M>,
        wanted: &[bool],
        mut leaf: impl FnMut(&mut Forest<M>, &L) -> NodeId,
    ) -> Vec<NodeId> {
        let mut copies = vec![NodeId::FALSE; self.size()];
        for id in self.ids().filter(|id| wanted[id.index()]) {
            copies[id.index()] = match self.node(id) {
                Node::Leaf(old) => leaf(other, old),
                Node::Cost(cost) => other.cost(cost),
                Node::And(parts) => other.and(parts.iter().map(|part| copies[part.index()])),
                Node::Or(choices) => other.or(choices.iter().map(|choice| copies[choice.index()])),
            };
        }
        copies
    }
}

impl<L: Clone> Forest<L> {
    /// Only what the root leads to.
    pub fn compact(&self) -> Self {
        let mut compact = Self::default();
        compact.root = self.copy_into(&mut compact, |forest, leaf| forest.leaf(leaf.clone()));
        compact
    }
}

pub(crate) trait Semiring: Sized {
    fn zero() -> Self;
    fn one() -> Self;
    fn plus(self, other: &Self) -> Self;
    fn times(self, other: &Self) -> Self;

    fn cost(_: i32) -> Self {
        Self::one()
    }
}

impl Semiring for BigUint {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::from(1u8)
    }

    fn plus(self, other: &Self) -> Self {
        self + other
    }

    fn times(self, other: &Self) -> Self {
        self * other
    }
}

/// The cost of the best derivation, or `None` where there is none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cheapest(pub Option<i32>);

impl Semiring for Cheapest {
    fn zero() -> Self {
        Self(None)
    }

    fn one() -> Self {
        Self(Some(0))
    }

    fn plus(self, other: &Self) -> Self {
        Self(self.0.into_iter().chain(other.0).min())
    }

    fn times(self, other: &Self) -> Self {
        Self(self.0.zip(other.0).map(|(left, right)| left.saturating_add(right)))
    }

    fn cost(cost: i32) -> Self {
        Self(Some(cost))
    }
}
