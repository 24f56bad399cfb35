//! Families of sets of ground terms, packed, in a normal form that makes most equal families the same node.
//!
//! Nested *and*s and *or*s are flattened and sorted, and what all the alternatives of an *or* share is lifted out
//! of it. So the facts of every derivation of a node are always among its own parts.

use num_bigint::BigUint;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::bag::graph::{self, Bits, Graph, contains, is_subset, meet};
use crate::bag::{Forest, Node, NodeId};
use crate::budget::{Budget, Limit};

/// The operations recurse, and count as over budget beyond this depth.
const DEEPEST: usize = 200;

pub(super) type Nodes = SmallVec<[NodeId; 8]>;

pub(super) struct Sets {
    pub graph: Graph,
    depth: usize,
    avoided: FxHashMap<(NodeId, Bits), NodeId>,
    erased: FxHashMap<(NodeId, Bits), NodeId>,
    counts: FxHashMap<NodeId, BigUint>,
}

impl Sets {
    pub fn new(facts: usize, budget: Budget) -> Self {
        let (avoided, erased, counts) = Default::default();
        Self { graph: Graph::new(facts, budget), depth: 0, avoided, erased, counts }
    }

    pub fn add(&mut self, forest: &Forest<u32>) -> Result<NodeId, Limit> {
        let mut copies = Vec::with_capacity(forest.size());
        for id in forest.ids() {
            let children = forest.children(id).iter().map(|child| copies[child.index()]).collect();
            copies.push(match forest.node(id) {
                Node::Leaf(&fact) => self.graph.leaf(fact),
                Node::Cost(_) => NodeId::TRUE,
                Node::And(_) => self.and(children)?,
                Node::Or(_) => self.or(children)?,
            });
        }
        Ok(copies[forest.root().index()])
    }

    pub fn parts(&self, node: NodeId) -> Nodes {
        if let Node::And(parts) = self.graph.forest.node(node) { parts.into() } else { smallvec![node] }
    }

    pub fn alternatives(&self, node: NodeId) -> Nodes {
        if let Node::Or(alternatives) = self.graph.forest.node(node) { alternatives.into() } else { smallvec![node] }
    }

    pub fn and(&mut self, nodes: Nodes) -> Result<NodeId, Limit> {
        if nodes.contains(&NodeId::FALSE) {
            return Ok(NodeId::FALSE);
        }
        let mut parts: Vec<_> = nodes.into_iter().flat_map(|node| self.parts(node)).collect();
        self.graph.budget.spend(1 + parts.len())?;
        parts.sort();
        parts.dedup_by(|one, other| one == other && self.graph.forest.children(*one).is_empty());
        // A fact that is certain adds nothing inside another part.
        let (mut certain, mut possible) = (self.graph.empty(), self.graph.empty());
        let is_leaf = |sets: &Self, part| sets.graph.forest.children(part).is_empty();
        for &part in &parts {
            graph::extend(if is_leaf(self, part) { &mut certain } else { &mut possible }, self.graph.some(part));
        }
        if meet(&certain, &possible) {
            let lessen = |part| if is_leaf(self, part) { Ok(part) } else { self.erase(part, &certain) };
            let parts = parts.into_iter().map(lessen).collect::<Result<_, _>>()?;
            return self.and(parts);
        }
        Ok(self.graph.and(parts))
    }

    pub fn or(&mut self, nodes: Nodes) -> Result<NodeId, Limit> {
        let alternatives = self.flat_alternatives(nodes);
        let [first, others @ ..] = &alternatives[..] else { return Ok(NodeId::FALSE) };
        let mut shared = self.parts(*first);
        shared.dedup();
        for &other in others {
            let parts = self.parts(other);
            self.graph.budget.spend(1 + parts.len())?;
            shared.retain(|part| parts.binary_search(part).is_ok());
        }
        if others.is_empty() || shared.is_empty() {
            return Ok(self.graph.or(alternatives));
        }
        let rest = |&alternative: &NodeId| {
            let mut left = shared.iter().peekable();
            let parts = self.parts(alternative).into_iter().filter(|part| left.next_if_eq(&part).is_none());
            self.graph.and(parts)
        };
        let rests = alternatives.iter().map(rest).collect();
        let rests = self.flat_alternatives(rests);
        shared.push(self.graph.or(rests));
        self.and(shared)
    }

    fn flat_alternatives(&self, nodes: Nodes) -> Nodes {
        let mut alternatives: Nodes = nodes.into_iter().flat_map(|node| self.alternatives(node)).collect();
        alternatives.sort_unstable();
        alternatives.dedup();
        alternatives
    }

    /// Runs one level of a recursion.
    pub fn deeper<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T, Limit>) -> Result<T, Limit> {
        self.descend()?;
        let result = job(self);
        self.ascend();
        result
    }

    pub fn descend(&mut self) -> Result<(), Limit> {
        self.depth += 1;
        self.graph.budget.spend(if self.depth > DEEPEST { usize::MAX } else { 4 })
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// The same node over other children.
    fn rebuild(
        &mut self,
        node: NodeId,
        mut child: impl FnMut(&mut Self, NodeId) -> Result<NodeId, Limit>,
    ) -> Result<NodeId, Limit> {
        self.deeper(|sets| {
            let children = Nodes::from(sets.graph.forest.children(node));
            let children = children.into_iter().map(|old| child(sets, old)).collect::<Result<_, _>>()?;
            if let Node::Or(_) = sets.graph.forest.node(node) { sets.or(children) } else { sets.and(children) }
        })
    }

    /// The sets that have none of these facts.
    pub fn avoid(&mut self, node: NodeId, facts: &[u64]) -> Result<NodeId, Limit> {
        if !meet(self.graph.some(node), facts) {
            return Ok(node);
        }
        if meet(self.graph.every(node), facts) {
            return Ok(NodeId::FALSE);
        }
        let key = (node, graph::common(self.graph.some(node), facts));
        if let Some(&known) = self.avoided.get(&key) {
            return Ok(known);
        }
        let result = self.rebuild(node, |sets, child| sets.avoid(child, facts))?;
        self.avoided.insert(key, result);
        Ok(result)
    }

    /// Every set, less these facts.
    pub fn erase(&mut self, node: NodeId, facts: &[u64]) -> Result<NodeId, Limit> {
        if !meet(self.graph.some(node), facts) {
            return Ok(node);
        }
        if is_subset(self.graph.some(node), facts) {
            return Ok(NodeId::TRUE);
        }
        let key = (node, graph::common(self.graph.some(node), facts));
        if let Some(&known) = self.erased.get(&key) {
            return Ok(known);
        }
        let result = self.rebuild(node, |sets, child| sets.erase(child, facts))?;
        self.erased.insert(key, result);
        Ok(result)
    }

    /// The number of different sets.
    pub fn count(&mut self, node: NodeId) -> Result<BigUint, Limit> {
        if self.graph.forest.children(node).is_empty() {
            return Ok(u8::from(node != NodeId::FALSE).into());
        }
        if let Some(known) = self.counts.get(&node) {
            return Ok(known.clone());
        }
        let count = self.deeper(|sets| {
            let is_or = matches!(sets.graph.forest.node(node), Node::Or(_));
            let groups = if is_or { sets.overlapping(node)? } else { sets.entangled(&sets.parts(node), None) };
            if groups.len() == 1 {
                return sets.count_by_fact(node);
            }
            let mut count = BigUint::from(u8::from(!is_or));
            for group in groups {
                let group = if is_or { sets.or(group)? } else { sets.and(group)? };
                count = if is_or { count + sets.count(group)? } else { count * sets.count(group)? };
            }
            Ok(count)
        })?;
        self.counts.insert(node, count.clone());
        Ok(count)
    }

    /// Counts the sets with some fact and those without it, which can never be the same.
    fn count_by_fact(&mut self, node: NodeId) -> Result<BigUint, Limit> {
        let graph = &self.graph;
        let decisive = graph.forest.children(node).iter().find_map(|&child| graph::members(graph.every(child)).next());
        let Some(fact) = decisive.or_else(|| graph::members(graph.some(node)).next()) else { return Ok(1u8.into()) };
        let mut bits = graph.empty();
        graph::insert(&mut bits, fact);
        let [with, _] = self.graph.split(node, fact)?;
        let (with, without) = (self.erase(with, &bits)?, self.avoid(node, &bits)?);
        Ok(self.count(with)? + self.count(without)?)
    }

    /// The alternatives of an *or*, in groups that surely have no set in common.
    fn overlapping(&mut self, node: NodeId) -> Result<Vec<Nodes>, Limit> {
        let alternatives = self.alternatives(node);
        self.graph.budget.spend(alternatives.len().pow(2) / 2)?;
        let admits = |one: usize, other: usize| {
            is_subset(self.graph.every(alternatives[one]), self.graph.some(alternatives[other]))
        };
        let mut groups = UnionFind::new(alternatives.len());
        for one in 0..alternatives.len() {
            (0..one)
                .filter(|&other| admits(one, other) && admits(other, one))
                .for_each(|other| _ = groups.union(one, other));
        }
        Ok(gather(&alternatives, groups))
    }

    /// Nodes in groups that share no fact, or none of those given.
    pub fn entangled(&self, nodes: &[NodeId], facts: Option<&[u64]>) -> Vec<Nodes> {
        gather(nodes, self.links(nodes, facts))
    }

    pub fn links(&self, nodes: &[NodeId], facts: Option<&[u64]>) -> UnionFind<usize> {
        let mut groups = UnionFind::new(nodes.len());
        let mut seen = self.graph.empty();
        for (number, &node) in nodes.iter().enumerate() {
            let own = graph::common(self.graph.some(node), facts.unwrap_or(self.graph.some(node)));
            if meet(&own, &seen) {
                let earlier = (0..number).filter(|&other| meet(self.graph.some(nodes[other]), &own));
                earlier.for_each(|other| _ = groups.union(number, other));
            }
            graph::extend(&mut seen, &own);
        }
        groups
    }

    /// Whether one of a node's sets is exactly these facts.
    pub fn has(&mut self, node: NodeId, facts: &[u64]) -> Result<bool, Limit> {
        let others: Bits = facts.iter().map(|word| !word).collect();
        let mut within = self.avoid(node, &others)?;
        for fact in graph::members(facts) {
            if !contains(self.graph.every(within), fact) {
                [within, _] = self.graph.split(within, fact)?;
            }
        }
        Ok(within != NodeId::FALSE)
    }
}

fn gather(nodes: &[NodeId], groups: UnionFind<usize>) -> Vec<Nodes> {
    let mut gathered = vec![Nodes::new(); nodes.len()];
    groups.into_labeling().into_iter().zip(nodes).for_each(|(group, &node)| gathered[group].push(node));
    gathered.retain(|group| !group.is_empty());
    gathered
}
