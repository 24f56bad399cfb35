//! The sets of one family whose target terms are a set of another.

use rustc_hash::FxHashMap;

use super::sets::{Nodes, Sets};
use crate::bag::graph::{self, Bits, is_subset, meet};
use crate::bag::{Node, NodeId};
use crate::budget::Limit;

pub(super) struct Intersection<'s> {
    sets: &'s mut Sets,
    /// The facts that are compared, and the others, which only the first family has.
    compared: Bits,
    carried: Bits,
    known: FxHashMap<(NodeId, NodeId), NodeId>,
}

impl<'s> Intersection<'s> {
    pub fn new(sets: &'s mut Sets, carried: Bits) -> Self {
        Self { sets, compared: carried.iter().map(|word| !word).collect(), carried, known: FxHashMap::default() }
    }

    /// The carried facts of each set of `ours` whose compared facts are a set of `theirs`.
    pub fn of(&mut self, ours: NodeId, theirs: NodeId) -> Result<NodeId, Limit> {
        if let Some(&known) = self.known.get(&(ours, theirs)) {
            return Ok(known);
        }
        self.sets.descend()?;
        let result =
            self.narrow(ours, theirs).and_then(|pair| pair.map_or(Ok(NodeId::FALSE), |pair| self.divide(pair)));
        self.sets.ascend();
        self.known.insert((ours, theirs), result?);
        result
    }

    /// Removes from each side what uses a fact that the other cannot have, until nothing changes.
    fn narrow(&mut self, mut ours: NodeId, mut theirs: NodeId) -> Result<Option<[NodeId; 2]>, Limit> {
        loop {
            let before = (ours, theirs);
            ours = self.sets.avoid(ours, &self.lacking(theirs))?;
            theirs = if ours == NodeId::FALSE { ours } else { self.sets.avoid(theirs, &self.lacking(ours))? };
            if theirs == NodeId::FALSE {
                return Ok(None);
            }
            if before == (ours, theirs) {
                return Ok(Some([ours, theirs]));
            }
        }
    }

    fn lacking(&self, node: NodeId) -> Bits {
        self.compared.iter().zip(self.sets.graph.some(node)).map(|(compared, some)| compared & !some).collect()
    }

    /// Intersects on their own the parts that share no compared fact.
    fn divide(&mut self, [ours, theirs]: [NodeId; 2]) -> Result<NodeId, Limit> {
        // Grammars often pack an ambiguity in the same way, and then nothing need be unpacked.
        if self.sets.erase(ours, &self.carried)? == theirs {
            return self.sets.erase(ours, &self.compared);
        }
        let certain = graph::common(self.sets.graph.every(ours), self.sets.graph.every(theirs));
        let (ours, theirs) = (self.sets.erase(ours, &certain)?, self.sets.erase(theirs, &certain)?);
        let (mut result, mut nodes) = (Nodes::new(), Nodes::new());
        for part in self.sets.parts(ours) {
            if is_subset(self.sets.graph.some(part), &self.carried) { result.push(part) } else { nodes.push(part) }
        }
        let our_count = nodes.len();
        nodes.extend(self.sets.parts(theirs));
        let mut groups = vec![[Nodes::new(), Nodes::new()]; nodes.len()];
        for (number, group) in self.sets.links(&nodes, Some(&self.compared)).into_labeling().into_iter().enumerate() {
            groups[group][usize::from(number >= our_count)].push(nodes[number]);
        }
        groups.retain(|group| group.iter().any(|side| !side.is_empty()));
        let is_whole = groups.len() == 1;
        for group in groups {
            let part = if is_whole {
                self.expand(group)?
            } else {
                let [ours, theirs] = group.map(|side| self.sets.and(side));
                self.of(ours?, theirs?)?
            };
            if part == NodeId::FALSE {
                return Ok(part);
            }
            result.push(part);
        }
        self.sets.and(result)
    }

    /// Tries each alternative of the *or* with the most compared facts.
    fn expand(&mut self, mut sides: [Nodes; 2]) -> Result<NodeId, Limit> {
        let graph = &self.sets.graph;
        let places = (0..2).flat_map(|side| (0..sides[side].len()).map(move |place| (side, place)));
        let choices = places.filter(|&(side, place)| matches!(graph.forest.node(sides[side][place]), Node::Or(_)));
        let size = |&(side, place): &(usize, usize)| {
            let facts = graph::common(graph.some(sides[side][place]), &self.compared);
            (graph::members(&facts).count(), side == 0)
        };
        let Some((side, place)) = choices.max_by_key(size) else {
            let is_left_over = sides.iter().flatten().any(|&node| meet(graph.some(node), &self.compared));
            return Ok(if is_left_over { NodeId::FALSE } else { NodeId::TRUE });
        };
        let mut results = Nodes::new();
        for alternative in self.sets.alternatives(sides[side][place]) {
            sides[side][place] = alternative;
            let [ours, theirs] = sides.clone().map(|side| self.sets.and(side));
            results.push(self.of(ours?, theirs?)?);
        }
        self.sets.or(results)
    }
}
