//! The distinct leaves of a bag, numbered and indexed for matching.

use std::ops::Range;

use super::rule::Name;
use crate::bag::{Arg, Bag, Forest, Leaf, Term, Value};

/// The number of a term or an equation, and so its bit in a set of them. Terms come first, in source order.
pub(super) type Fact = u32;

static NONE: Value = Value::NONE;

pub(super) struct Facts<'a> {
    pub forest: Forest<Fact>,
    pub terms: Vec<&'a Term>,
    /// Sorted, so that the values of a variable are adjacent.
    pub equations: Vec<(u32, &'a Value)>,
    /// The hash of each term's name.
    pub hashes: Vec<u64>,
    /// The first index that the bag does not use.
    pub free_index: u32,
    cells: Vec<Cell<'a>>,
    /// Where each term's cells start.
    starts: Vec<u32>,
    by_name: Vec<(u64, Fact)>,
    by_argument: Vec<(u64, Fact)>,
}

/// An argument: one value, or a variable with the equations that may bind it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cell<'a> {
    Fixed(&'a Value),
    Open(Domain),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Domain {
    start: Fact,
    end: Fact,
}

impl Domain {
    pub fn equations(self) -> Range<Fact> {
        self.start..self.end
    }
}

impl<'a> Facts<'a> {
    pub fn new(bag: &'a Bag) -> Self {
        let leaves = bag.leaves();
        let (mut all_terms, mut all_equations) = (Vec::with_capacity(leaves.len()), Vec::with_capacity(leaves.len()));
        for (number, leaf) in leaves.iter().enumerate() {
            match leaf {
                Leaf::Term(term) => all_terms.push((term, number)),
                Leaf::Equation { variable, value } => all_equations.push(((*variable, value), number)),
            }
        }
        all_terms.sort_unstable_by(|(a, _), (b, _)| a.note.position.cmp(&b.note.position).then_with(|| a.cmp(b)));
        all_equations.sort_unstable();
        let mut numbers = vec![0; leaves.len()];
        let terms = number_distinct(all_terms, 0, &mut numbers);
        let equations = number_distinct(all_equations, terms.len(), &mut numbers);
        let hashes: Vec<_> = terms.iter().map(|term| Name::hash(&term.name)).collect();
        let mut facts = Self {
            forest: bag.with_leaves(numbers),
            by_name: hashes.iter().copied().zip(0..).collect(),
            by_argument: Vec::with_capacity(3 * terms.len()),
            cells: Vec::with_capacity(3 * terms.len()),
            starts: Vec::with_capacity(terms.len() + 1),
            free_index: equations.iter().filter_map(|(_, value)| value.index()).max().map_or(0, |index| index + 1),
            terms,
            equations,
            hashes,
        };
        facts.index_arguments();
        facts
    }

    fn index_arguments(&mut self) {
        for fact in 0..self.terms.len() as Fact {
            self.starts.push(self.cells.len() as u32);
            for (position, arg) in self.terms[fact as usize].args.iter().enumerate() {
                let cell = self.cell(arg);
                self.cells.push(cell);
                let (fixed, equations) = match cell {
                    Cell::Fixed(value) => (Some(value), 0..0),
                    Cell::Open(domain) => (None, domain.equations()),
                };
                let values = equations.map(|equation| self.equations[equation as usize - self.terms.len()].1);
                for index in values.chain(fixed).filter_map(Value::index) {
                    self.by_argument.push((argument_key(index, position), fact));
                    self.free_index = self.free_index.max(index.saturating_add(1));
                }
            }
        }
        self.starts.push(self.cells.len() as u32);
        self.by_name.sort_unstable();
        self.by_argument.sort_unstable();
    }

    fn cell(&self, arg: &'a Arg) -> Cell<'a> {
        let variable = match arg {
            Arg::Value(value) => return Cell::Fixed(value),
            Arg::Variable(variable) => *variable,
        };
        let start = self.equations.partition_point(|&(other, _)| other < variable);
        match self.equations[start..].iter().take_while(|&&(other, _)| other == variable).count() {
            0 => Cell::Fixed(&NONE),
            1 => Cell::Fixed(self.equations[start].1),
            count => {
                let start = (self.terms.len() + start) as Fact;
                Cell::Open(Domain { start, end: start + count as Fact })
            }
        }
    }

    pub fn count(&self) -> usize {
        self.terms.len() + self.equations.len()
    }

    pub fn is_term(&self, fact: Fact) -> bool {
        (fact as usize) < self.terms.len()
    }

    pub fn term(&self, fact: Fact) -> &'a Term {
        self.terms[fact as usize]
    }

    pub fn equation(&self, fact: Fact) -> (u32, &'a Value) {
        self.equations[fact as usize - self.terms.len()]
    }

    pub fn cells(&self, term: Fact) -> &[Cell<'a>] {
        &self.cells[self.starts[term as usize] as usize..self.starts[term as usize + 1] as usize]
    }

    /// Every value that an argument may have.
    pub fn values(&self) -> impl Iterator<Item = &'a Value> {
        let fixed =
            self.cells.iter().filter_map(|cell| if let Cell::Fixed(value) = cell { Some(*value) } else { None });
        fixed.chain(self.equations.iter().map(|&(_, value)| value))
    }

    pub fn arg(&self, cell: Cell) -> Arg {
        match cell {
            Cell::Fixed(value) => Arg::Value(value.clone()),
            Cell::Open(domain) => Arg::Variable(self.equation(domain.start).0),
        }
    }

    /// The equation that gives a variable this value.
    pub fn binding(&self, domain: Domain, value: &Value) -> Option<Fact> {
        let equations =
            &self.equations[domain.start as usize - self.terms.len()..domain.end as usize - self.terms.len()];
        equations.binary_search_by(|(_, other)| (*other).cmp(value)).ok().map(|at| domain.start + at as Fact)
    }

    /// The terms whose names have this hash.
    pub fn named(&self, hash: u64) -> &[(u64, Fact)] {
        with_key(&self.by_name, hash)
    }

    /// The terms that may have this index at this position.
    pub fn with_argument(&self, index: u32, position: usize) -> &[(u64, Fact)] {
        with_key(&self.by_argument, argument_key(index, position))
    }

    /// Every term, those with the same name together.
    pub fn by_name(&self) -> &[(u64, Fact)] {
        &self.by_name
    }
}

/// Removes repeats from sorted leaves, and records the number that each leaf ends up with.
fn number_distinct<T: PartialEq>(sorted: Vec<(T, usize)>, first: usize, numbers: &mut [Fact]) -> Vec<T> {
    let mut distinct = Vec::with_capacity(sorted.len());
    for (item, leaf) in sorted {
        if distinct.last() != Some(&item) {
            distinct.push(item);
        }
        numbers[leaf] = (first + distinct.len() - 1) as Fact;
    }
    distinct
}

fn argument_key(index: u32, position: usize) -> u64 {
    u64::from(index) << 32 | position as u64
}

fn with_key(sorted: &[(u64, Fact)], key: u64) -> &[(u64, Fact)] {
    let rest = &sorted[sorted.partition_point(|&(other, _)| other < key)..];
    &rest[..rest.partition_point(|&(other, _)| other == key)]
}
