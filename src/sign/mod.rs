//! Categories and their unification.
//!
//! A category is a tree written flat, parent first. Its leaves are variables, which is where all sharing happens.
//! It holds no semantic index, only numbered places for them, so the same category serves every sentence.

mod clash;
mod codes;
mod combine;
mod features;
mod frame;
mod interned;
#[cfg(test)]
mod laws;
mod likeness;
mod masks;
mod outline;
mod pairs;
mod plan;
mod show;
mod sieve;
mod step;
mod store;
mod table;

use std::hash::BuildHasher;

use smallvec::SmallVec;

pub(crate) use clash::Clash;
pub(crate) use combine::{Combiner, Steps};
pub(crate) use features::{FeatureId, Features};
pub(crate) use likeness::{Likeness, Look};
pub(crate) use masks::{Masks, RuleSet};
pub(crate) use pairs::Trial;
pub(crate) use show::{Phrase, Printer};
pub(crate) use step::{Join, MAX_CLASSES, Step, Via};
pub(crate) use store::{Loaded, Store};
pub(crate) use table::CategoryId;

/// The most distinct indices that one category can show.
pub(crate) const MAX_INDICES: usize = 16;

/// The kinds of node that the engine needs. A grammar's own categories follow.
pub(crate) const EMPTY: u32 = 0;
pub(crate) const SLASH: u32 = 1;
pub(crate) const FIRST_ATOM: u32 = 2;

/// Where a slash looks for its argument.
pub(crate) const FORWARD: u64 = 1;
pub(crate) const BACKWARD: u64 = 2;

/// The values of a word or index variable that are not words.
pub(crate) const OPEN: u64 = 0;
pub(crate) const NONE: u64 = 1;

/// One or more trees in a row. Variables are numbered as they first occur, so equal categories compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Category {
    pub cells: Vec<Cell>,
    pub values: Vec<u64>,
    /// The variables that are places for an index.
    pub indices: SmallVec<[u32; 6]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub tag: Tag,
    /// The cells in this subtree.
    pub size: u16,
    /// A node's kind, or a leaf's variable.
    pub id: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// An atom followed by its features, or a slash followed by its direction, result and argument.
    Node,
    /// Any category.
    Slot,
    /// A bit for each value that is still possible.
    Finite,
    Word,
    Index,
}

impl std::hash::Hash for Cell {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u32(self.id << 3 | self.tag as u32);
    }
}

impl Tag {
    /// Whether a value can change no more.
    #[inline]
    fn is_settled(self, value: u64) -> bool {
        if self == Self::Finite { value.is_power_of_two() } else { value != OPEN }
    }

    /// What two values of this type have in common.
    #[inline]
    pub fn meet(self, left: u64, right: u64) -> Option<u64> {
        match self {
            Self::Finite => Some(left & right).filter(|&both| both != 0),
            _ => (left == OPEN || right == OPEN || left == right).then_some(left | right),
        }
    }
}

/// A word as the value of a feature. A hash needs no table, so words from any layer or any sentence compare at once.
pub(crate) fn word_value(word: &str) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(word) | 2
}

impl Category {
    /// The cell after the subtree that starts at `at`.
    pub fn after(&self, at: usize) -> usize {
        at + usize::from(self.cells[at].size)
    }

    /// The directions and the argument's cell, if this is a functor.
    pub fn argument(&self) -> Option<(u64, usize)> {
        let top = self.cells.first()?;
        (top.tag == Tag::Node && top.id == SLASH).then(|| (self.values[self.cells[1].id as usize], self.after(2)))
    }

    /// The cell of an atom's first feature that holds a category.
    fn first_slot(&self, at: usize) -> Option<usize> {
        let is_atom = self.cells[at].tag == Tag::Node && self.cells[at].id >= FIRST_ATOM;
        (at + 1..self.after(at)).find(|&cell| is_atom && matches!(self.cells[cell].tag, Tag::Node | Tag::Slot))
    }

    /// Whether two subtrees are one: each leaf is shared, or settled to the same value.
    fn is_same(&self, one: usize, other: usize) -> bool {
        let subtree = |at: usize| &self.cells[at..self.after(at)];
        let settled = |cell: &Cell| {
            let value = *self.values.get(cell.id as usize).filter(|_| cell.tag != Tag::Node)?;
            cell.tag.is_settled(value).then_some((cell.tag, value))
        };
        let is_one = |(mine, theirs)| mine == theirs || settled(mine).is_some_and(|it| Some(it) == settled(theirs));
        subtree(one).len() == subtree(other).len() && subtree(one).iter().zip(subtree(other)).all(is_one)
    }

    /// The kinds of its nodes and leaves, which leave out values and sharing.
    fn structure(&self) -> Box<[u16]> {
        self.cells.iter().map(|cell| if cell.tag == Tag::Node { 8 + cell.id as u16 } else { cell.tag as u16 }).collect()
    }

    /// The words that this category names.
    pub fn words(&self) -> impl Iterator<Item = u64> + Clone {
        let values = self.cells.iter().filter(|cell| cell.tag == Tag::Word).map(|cell| self.values[cell.id as usize]);
        values.filter(|&value| value > NONE)
    }

    /// A quick test before unification: false only if the two subtrees cannot unify. It ignores sharing.
    pub fn may_unify(&self, at: usize, other: &Self, other_at: usize) -> bool {
        self.pair_leaves(at, other, other_at, |tag, own, cell| {
            tag.meet(own, other.values[other.cells[cell].id as usize]).is_some()
        })
    }

    /// Whether two subtrees have the same structure, and each value here suits the cell that it meets there.
    fn pair_leaves(
        &self,
        mut at: usize,
        other: &Self,
        mut other_at: usize,
        mut suits: impl FnMut(Tag, u64, usize) -> bool,
    ) -> bool {
        let end = self.after(at);
        while at < end {
            let (mine, theirs) = (self.cells[at], other.cells[other_at]);
            let fits = match (mine.tag, theirs.tag) {
                (Tag::Slot, _) | (_, Tag::Slot) => {
                    at += usize::from(mine.size);
                    other_at += usize::from(theirs.size);
                    continue;
                }
                (Tag::Node, _) => mine.id == theirs.id,
                (tag, _) => tag == theirs.tag && suits(tag, self.values[mine.id as usize], other_at),
            };
            if !fits {
                return false;
            }
            at += 1;
            other_at += 1;
        }
        true
    }
}
