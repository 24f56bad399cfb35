//! Reads derivations off a finished chart.

use smallvec::SmallVec;

use super::{Chart, Edge, How, NOTHING};
use crate::bag::{Forest, NodeId};
use crate::generate::cover::SCALE;
use crate::generate::{Derivation, Goal};

/// After so many passes the order is taken as it is.
const MAX_PASSES: usize = 24;

impl<const N: usize> Chart<'_, N> {
    pub(super) fn results(&self) -> Vec<(i32, Derivation)> {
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

    /// All derivations, but for those that would close a cycle.
    fn forest(&self) -> Forest<(u32, How)> {
        let order = |edge: u32| {
            let Edge { coverage, finished_at, .. } = self.edges[edge as usize];
            (edge == 0, coverage.blocked.count(), finished_at, edge)
        };
        let mut all = self.all.clone();
        all.sort_by_key(|&(edge, _)| order(edge));
        let (mut forest, mut nodes) = (Forest::default(), vec![NodeId::FALSE; self.edges.len()]);
        for ways in daughters_first(all.chunk_by(|one, other| one.0 == other.0).collect(), self.edges.len()) {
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

/// Puts each edge's derivations after those of all its daughters. A cycle is broken at its earliest edge.
fn daughters_first(mut waiting: Vec<&[(u32, How)]>, edge_count: usize) -> Vec<&[(u32, How)]> {
    let (mut ordered, mut is_placed, mut is_stuck) = (Vec::new(), vec![false; edge_count], false);
    for _ in 0..MAX_PASSES {
        let before = ordered.len();
        waiting.retain(|&ways| {
            let (edge, mut daughters) = (ways[0].0, ways.iter().flat_map(|(_, how)| how.daughters));
            let is_ready = std::mem::take(&mut is_stuck)
                || daughters.all(|it| it == edge || it == NOTHING || is_placed[it as usize]);
            is_placed[edge as usize] = is_ready;
            ordered.extend(is_ready.then_some(ways));
            !is_ready
        });
        is_stuck = ordered.len() == before;
    }
    ordered.append(&mut waiting);
    ordered
}
