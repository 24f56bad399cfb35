//! Which signs and rules the words of a sentence give cause for, and over which spans.

use super::lattice::Lattice;
use crate::grammar::{GateSet, Grammar, Needs, SchemaId, Surroundings};

/// In place of a number in `Causes::gated`.
const ALWAYS: u32 = u32::MAX;
const NEVER: u32 = u32::MAX - 1;

#[derive(Debug, Default)]
pub(super) struct Causes {
    gated: Vec<(SchemaId, Needs)>,
    /// By schema: where its needs are, if they depend on the span.
    verdicts: Vec<u32>,
    /// What surrounds each node, as the start or the end of a phrase.
    nodes: Vec<Surroundings>,
}

impl Causes {
    pub fn read(&mut self, grammar: &Grammar, lattice: &Lattice, lenient: bool) {
        if self.verdicts.is_empty() {
            self.verdicts.resize(grammar.schemas().count(), ALWAYS);
            let all = grammar.schemas().map(|(id, schema)| (id, schema.needs));
            self.gated = all.filter(|(_, needs)| *needs != Needs::default()).collect();
        }
        let (nodes, last) = (&mut self.nodes, lattice.nodes - 1);
        nodes.clear();
        nodes.resize(lattice.nodes, Surroundings::default());
        for stretch in &lattice.stretches {
            let gates = if lenient { stretch.piece.lenient_gates } else { stretch.piece.gates };
            nodes[stretch.from + 1].earlier |= gates;
            nodes[stretch.from].next |= gates;
            nodes[stretch.to].previous |= gates;
        }
        nodes[last].later = grammar.gates.opened_by_mark(&lattice.ending);
        (1..=last).for_each(|node| nodes[node].earlier |= nodes[node - 1].earlier);
        (0..last).rev().for_each(|node| nodes[node].later = nodes[node].next | nodes[node + 1].later);
        (nodes[0].previous, nodes[last].next) = (GateSet::MAX, GateSet::MAX);

        let closed = !nodes[0].later;
        for (number, (schema, Needs { anywhere, near })) in (0..).zip(&self.gated) {
            self.verdicts[schema.number()] = match (anywhere | near.earlier | near.later) & closed {
                0 if *near == Surroundings::default() => ALWAYS,
                0 => number,
                _ => NEVER,
            };
        }
    }

    pub fn around(&self, (from, to): (usize, usize)) -> Surroundings {
        Surroundings { previous: self.nodes[from].previous, ..self.nodes[to] }
    }

    /// Whether some span of the sentence may allow a schema.
    #[inline]
    pub fn in_sentence(&self, schema: SchemaId) -> bool {
        self.verdicts[schema.number()] != NEVER
    }

    #[inline]
    pub fn allow(&self, schema: SchemaId, around: &Surroundings) -> bool {
        match self.verdicts[schema.number()] {
            ALWAYS => true,
            NEVER => false,
            number => around.include(&self.gated[number as usize].1.near),
        }
    }
}
