//! Transfer: from a packed source bag, through the bilingual lexicon, to target terms.

mod audit;
mod candidates;
mod chart;
mod cost;
mod facts;
mod ground;
mod lexicon;
mod matching;
mod notation;
mod rewrite;
mod rule;
mod target;
#[cfg(test)]
mod tests;
mod vocabulary;

use smallvec::SmallVec;

pub(crate) use chart::Chart;
pub(crate) use ground::ground;
pub(crate) use lexicon::{Lexicon, Trust};
pub(crate) use notation::single_indices;
pub(crate) use target::Target;
pub(crate) use vocabulary::{Slot, Vocabulary};

use crate::bag::GroundTerm;

/// Forward reads entries from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The side of an entry that is the source: 0 is the left.
    fn source(self) -> usize {
        self as usize
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options<'a> {
    pub domains: &'a [String],
}

/// One source reading with all its rival translations.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    /// The cost of the reading alone.
    pub cost: i32,
    /// A lower bound on the cost of the reading and a covering together. Candidates come in this order.
    pub bound: i32,
    /// The source terms, in source order.
    pub terms: Vec<GroundTerm>,
    /// Every term has an offer that consumes it alone. Rivals for the same terms are adjacent, best first.
    pub offers: Vec<Offer>,
}

/// A match or a pass-through that holds in one reading.
#[derive(Clone, Debug)]
pub(crate) struct Offer {
    /// Ascending numbers in `Candidate::terms`. An offer that consumes nothing is optional.
    pub consumes: SmallVec<[usize; 4]>,
    pub produces: SmallVec<[GroundTerm; 1]>,
    pub cost: i32,
    /// `None` for a term that passes through.
    pub rule: Option<RuleId>,
}

/// An entry of a lexicon. They are ordered as in the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId {
    statement: u32,
    /// Which of the entries that a template call stands for.
    entry: u32,
}
