//! A bag as the notation has it, with all that its annotations say.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Arg, Bag, Forest, Leaf, Node, NodeId, Term, Value};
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

    /// The fragments of a partial parse, each with its number. They are independent parts of the outermost *and*.
    pub fn pieces(&self) -> BTreeMap<u16, Self> {
        let groups = self
            .forest
            .leaves()
            .iter()
            .filter_map(|part| if let Part::Group(group) = part { Some(group) } else { None });
        let mut owners = FxHashMap::default();
        for term in groups.flat_map(|group| &group.terms) {
            owners.extend(term.args.iter().map(|arg| (arg, term.note.piece)));
        }
        let mut numbers: Vec<Option<u16>> = Vec::with_capacity(self.forest.size());
        for id in self.forest.ids() {
            numbers.push(match self.forest.node(id) {
                Node::Leaf(Part::Group(group)) => group.terms.first().map(|term| term.note.piece),
                Node::Leaf(Part::Equation { variable, .. }) => owners.get(&Arg::Variable(*variable)).copied(),
                _ => self.forest.children(id).iter().find_map(|child| numbers[child.index()]),
            });
        }
        let mut parts: BTreeMap<u16, Vec<NodeId>> = BTreeMap::new();
        let (mut stack, mut number) = (vec![self.forest.root()], numbers[self.forest.root().index()].unwrap_or(0));
        while let Some(id) = stack.pop() {
            if let Node::And(children) = self.forest.node(id) {
                stack.extend(children.iter().rev());
            } else {
                number = numbers[id.index()].unwrap_or(number);
                parts.entry(number).or_default().push(id);
            }
        }
        let mut forest = self.forest.clone();
        let piece = |(number, parts): (u16, Vec<NodeId>)| {
            let root = forest.and(parts);
            forest.set_root(root);
            (number, Self { forest: forest.compact(), variables: Vec::new() })
        };
        parts.into_iter().map(piece).collect()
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
