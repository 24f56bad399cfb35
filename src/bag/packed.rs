//! A bag as the notation has it, with all that its annotations say.

use smallvec::{SmallVec, smallvec};

use super::{Bag, Forest, Leaf, Term, Value};
use crate::Symbol;

#[derive(Clone, Debug, Default)]
pub(crate) struct Packed {
    pub forest: Forest<Part>,
    /// The written names of the variables, if they have any.
    pub variables: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Group(Group),
    Equation { variable: u32, value: Value },
}

/// A term, or the terms that one match produced.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Group {
    pub terms: SmallVec<[Term; 1]>,
    pub cost: i32,
    /// The numbers of the source terms that the match consumed.
    pub from: Option<SmallVec<[u32; 4]>>,
    /// The match is not the first choice for one source term. Each source reading has one covering with no rival.
    pub is_rival: bool,
}

impl Packed {
    pub fn new(bag: &Bag) -> Self {
        let parts = bag.leaves().iter().map(|leaf| match leaf {
            Leaf::Term(term) => Part::Group(Group { terms: smallvec![term.clone()], ..Group::default() }),
            Leaf::Equation { variable, value } => Part::Equation { variable: *variable, value: value.clone() },
        });
        Self { forest: bag.with_leaves(parts.collect()), variables: Vec::new() }
    }

    /// The same derivations at the same costs, without a record of matches.
    pub fn flatten(&self) -> Bag {
        let mut bag = Bag::default();
        let root = self.forest.copy_into(&mut bag, |bag, part| match part {
            Part::Equation { variable, value } => bag.equation(*variable, value.clone()),
            Part::Group(group) => {
                let mut parts: SmallVec<[_; 4]> = group.terms.iter().map(|term| bag.term(term.clone())).collect();
                parts.push(bag.cost(group.cost));
                bag.and(parts)
            }
        });
        bag.set_root(root);
        bag
    }
}
