//! The derivations of a forest, lazily and cheapest first.
//!
//! A derivation is the best one with a few detours: at the n-th *or* that a left-to-right walk meets, it takes
//! a worse alternative. Its successors worsen the last detour or add a later one, so each is found once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::forest::{Cheapest, Forest, Node, NodeId};

pub(crate) struct BestFirst<'a, L> {
    forest: &'a Forest<L>,
    best: Vec<Cheapest>,
    detours: Vec<Detour>,
    /// Costs with their last detours.
    queue: BinaryHeap<Reverse<(i32, Option<u32>)>>,
    /// The derivation last returned, whose successors are queued only when another is asked for.
    last: Option<(i32, Option<u32>)>,
    /// The *or* nodes of that derivation, with the alternative taken at each.
    choices: Vec<(NodeId, usize)>,
}

#[derive(Clone, Copy)]
struct Detour {
    earlier: Option<u32>,
    choice: u32,
    alternative: u32,
}

impl<L> Forest<L> {
    /// Each derivation's cost and leaves, cheapest first.
    pub fn best_first(&self) -> BestFirst<'_, L> {
        self.best_first_by(|_| 0)
    }

    /// The same, with a cost for each leaf as well.
    pub fn best_first_by(&self, mut cost: impl FnMut(&L) -> i32) -> BestFirst<'_, L> {
        let best = self.fold(|leaf| Cheapest(Some(cost(leaf))));
        let queue = best[self.root().index()].0.map(|cost| Reverse((cost, None))).into_iter().collect();
        BestFirst { forest: self, best, detours: Vec::new(), queue, last: None, choices: Vec::new() }
    }
}

impl<'a, L> Iterator for BestFirst<'a, L> {
    type Item = (i32, Vec<&'a L>);

    fn next(&mut self) -> Option<Self::Item> {
        self.queue_successors();
        let Reverse((cost, detour)) = self.queue.pop()?;
        self.last = Some((cost, detour));
        Some((cost, self.walk(detour)))
    }
}

impl<'a, L> BestFirst<'a, L> {
    /// The cost of the derivation that comes next.
    pub fn next_cost(&mut self) -> Option<i32> {
        self.queue_successors();
        self.queue.peek().map(|&Reverse((cost, _))| cost)
    }

    fn walk(&mut self, last: Option<u32>) -> Vec<&'a L> {
        let detour = |id: Option<u32>| id.map(|id| self.detours[id as usize]);
        let mut detours: Vec<_> = std::iter::successors(detour(last), |later| detour(later.earlier)).collect();
        let mut leaves = Vec::with_capacity(32);
        let mut stack = Vec::with_capacity(32);
        stack.push(self.forest.root());
        self.choices.clear();
        while let Some(id) = stack.pop() {
            match self.forest.node(id) {
                Node::Leaf(leaf) => leaves.push(leaf),
                Node::Cost(_) => {}
                Node::And(parts) => stack.extend(parts.iter().rev()),
                Node::Or(alternatives) => {
                    let taken = match detours.pop_if(|detour| detour.choice as usize == self.choices.len()) {
                        Some(detour) => detour.alternative as usize,
                        None => self.ranked(id).min().map_or(0, |(_, alternative)| alternative),
                    };
                    self.choices.push((id, taken));
                    stack.extend(alternatives.get(taken));
                }
            }
        }
        leaves
    }

    fn queue_successors(&mut self) {
        let Some((cost, last)) = self.last.take() else { return };
        let last_detour = last.map(|id| self.detours[id as usize]);
        for choice in last_detour.map_or(0, |detour| detour.choice)..self.choices.len() as u32 {
            let (node, taken) = self.choices[choice as usize];
            let Some(current) = self.ranked(node).find(|&(_, alternative)| alternative == taken) else { continue };
            let Some((worse, alternative)) = self.ranked(node).filter(|&other| other > current).min() else { continue };
            let earlier = last_detour.filter(|detour| detour.choice == choice).map_or(last, |detour| detour.earlier);
            let cost = cost.saturating_add(worse.saturating_sub(current.0));
            self.queue.push(Reverse((cost, Some(self.detours.len() as u32))));
            self.detours.push(Detour { earlier, choice, alternative: alternative as u32 });
        }
    }

    /// The best cost and the number of each alternative.
    fn ranked(&self, node: NodeId) -> impl Iterator<Item = (i32, usize)> {
        let alternatives = self.forest.children(node).iter().enumerate();
        alternatives.filter_map(|(number, child)| Some((self.best[child.index()].0?, number)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_every_derivation_once_cheapest_first() {
        let mut forest = Forest::default();
        let [a, b, c, d] = [1, 2, 40, 10].map(|cost| forest.leaf(cost));
        let shared = forest.or([b, a]);
        let nested = forest.and([d, shared]);
        let outer = forest.or([c, nested]);
        let root = forest.and([outer, shared]);
        forest.set_root(root);
        let listed: Vec<_> = forest.best_first_by(|&cost| cost).collect();
        let costs: Vec<_> = listed.iter().map(|(cost, _)| *cost).collect();
        assert_eq!(costs, [12, 13, 13, 14, 41, 42]);
        assert!(listed.iter().all(|(cost, leaves)| leaves.iter().copied().sum::<i32>() == *cost));
        assert_eq!(forest.count(), 6u8.into());
    }
}
