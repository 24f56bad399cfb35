//! What is left of a match's guards once some facts are known, interned so that states compare cheaply.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bag::graph::{Bits, contains, insert, is_subset, meet};
use crate::transfer::facts::Fact;
use crate::transfer::matching::{Conjunction, Guard};

/// A disjunction of guards.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
}

pub(super) struct Formulas {
    guards: Vec<Rc<[Guard]>>,
    tested: Vec<Bits>,
    known: FxHashMap<Rc<[Guard]>, Formula>,
    /// The work done, for the caller's budget.
    pub steps: usize,
}

impl Formulas {
    pub fn new(empty: Bits) -> Self {
        Self { guards: vec![Rc::new([])], tested: vec![empty], known: FxHashMap::default(), steps: 0 }
    }

    /// The facts that a formula still waits for.
    pub fn tested(&self, formula: Formula) -> &[u64] {
        &self.tested[formula.0 as usize]
    }

    pub fn intern(&mut self, guards: &[Guard]) -> Formula {
        if let Some(&formula) = self.known.get(guards) {
            return formula;
        }
        let mut tested = self.tested[0].clone();
        for guard in guards {
            guard.absent.iter().chain([&guard.present]).flatten().for_each(|&fact| insert(&mut tested, fact));
            self.steps += 8 + 4 * guard.absent.len();
        }
        let (formula, guards) = (Formula(self.guards.len() as u32), Rc::<[Guard]>::from(guards));
        self.steps += tested.len();
        self.known.insert(Rc::clone(&guards), formula);
        self.guards.push(guards);
        self.tested.push(tested);
        formula
    }

    /// What is left where the facts of `every` hold and only those of `some` can. `None` is false.
    pub fn simplify(&mut self, formula: Formula, some: &[u64], every: &[u64]) -> Option<Formula> {
        if is_subset(self.tested(formula), some) && !meet(self.tested(formula), every) {
            return Some(formula);
        }
        let rest = |facts: &Conjunction| -> Option<Conjunction> {
            let is_open = |&fact: &Fact| !contains(every, fact);
            facts.iter().all(|&fact| contains(some, fact)).then(|| facts.iter().copied().filter(is_open).collect())
        };
        let mut left: SmallVec<[Guard; 2]> = SmallVec::new();
        for guard in self.guards[formula.0 as usize].iter() {
            self.steps += 1 + guard.absent.len();
            let Some(present) = rest(&guard.present) else { continue };
            let absent: Vec<_> = guard.absent.iter().filter_map(rest).collect();
            if present.is_empty() && absent.is_empty() {
                return Some(Formula::TRUE);
            }
            if !absent.iter().any(Conjunction::is_empty) {
                left.push(Guard { present, absent });
            }
        }
        left.sort_unstable();
        left.dedup();
        (!left.is_empty()).then(|| self.intern(&left))
    }
}
