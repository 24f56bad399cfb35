//! Which signs and rules the words of a sentence give cause for, and over which spans.

use super::lattice::Lattice;
use crate::grammar::{GateSet, Grammar, Needs, SchemaId, Surroundings};

#[derive(Debug, Default)]
pub(super) struct Causes {
    /// The distinct needs of the grammar, with what this sentence makes of each.
    needs: Vec<Needs>,
    verdicts: Vec<Verdict>,
    /// By schema, the number of its needs.
    numbers: Vec<u32>,
    /// What surrounds each node, as the start or the end of a phrase.
    nodes: Vec<Surroundings>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Always,
    Never,
    BySpan,
}

impl Causes {
    pub fn read(&mut self, grammar: &Grammar, lattice: &Lattice, lenient: bool) {
        if self.numbers.is_empty() {
            for (_, schema) in grammar.schemas() {
                let number = self.needs.iter().position(|needs| *needs == schema.needs).unwrap_or(self.needs.len());
                self.needs.extend((number == self.needs.len()).then_some(schema.needs));
                self.numbers.push(number as u32);
            }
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
        let verdict = |Needs { anywhere, near }: &Needs| match (anywhere | near.earlier | near.later) & closed {
            0 if *near == Surroundings::default() => Verdict::Always,
            0 => Verdict::BySpan,
            _ => Verdict::Never,
        };
        self.verdicts.clear();
        self.verdicts.extend(self.needs.iter().map(verdict));
    }

    pub fn around(&self, (from, to): (usize, usize)) -> Surroundings {
        Surroundings { previous: self.nodes[from].previous, ..self.nodes[to] }
    }

    /// Whether some span of the sentence may allow a schema.
    #[inline]
    pub fn in_sentence(&self, schema: SchemaId) -> bool {
        self.verdicts[self.numbers[schema.number()] as usize] != Verdict::Never
    }

    #[inline]
    pub fn allow(&self, schema: SchemaId, around: &Surroundings) -> bool {
        let number = self.numbers[schema.number()] as usize;
        match self.verdicts[number] {
            Verdict::BySpan => around.include(&self.needs[number].near),
            verdict => verdict == Verdict::Always,
        }
    }
}
