//! What a bilingual lexicon needs to know about each of its languages.

use smallvec::SmallVec;

use crate::Symbol;

pub(crate) trait Vocabulary: Send + Sync {
    /// The language's folder name.
    fn language(&self) -> &str;

    /// The stems that a word in an entry can mean: `work` gives `work_n` and `work_v`, and `work_n` only itself.
    fn predicates(&self, word: &str) -> SmallVec<[Symbol; 2]>;

    /// The arguments of a shared term, or `None` for any other name.
    fn shape(&self, name: &str) -> Option<&[Slot]>;

    /// Whether a stem or shared term lies under a sort or class.
    fn is_a(&self, predicate: &str, sort: &str) -> bool;

    fn has_sort(&self, sort: &str) -> bool;

    /// The numbers of arguments that a stem can have: bit n stands for n.
    fn arities(&self, stem: &str) -> u32;

    /// Every headword, for hints.
    fn words(&self) -> Vec<&str>;

    /// Every sort and class, for hints.
    fn sorts(&self) -> Vec<&str>;

    /// The classes that a new word of a part of speech, or of the commonest one, most likely has. For hints.
    fn usual_classes(&self, _part: Option<&str>) -> Option<&str> {
        None
    }

    /// Whether an upper layer withdrew the word, so that entries beneath which name it lapse silently.
    fn is_withdrawn(&self, _word: &str) -> bool {
        false
    }
}

/// One argument of a shared term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    New,
    Index,
    Word,
    Values(Vec<Symbol>),
}
