//! One use of a rule on particular categories.

use super::{BACKWARD, CategoryId, FORWARD, Store};
use crate::grammar::{Grammar, SchemaId};

/// The indices of the daughters and of the rule fall into classes that the step makes equal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub via: Via,
    pub result: CategoryId,
    /// The rule's own.
    pub cost: i32,
    /// The rule has no terms and no attribute that depends on the sentence, so it need not be consulted.
    pub is_plain: bool,
    pub class_count: u8,
    /// The classes that are `none`, a bit for each.
    pub none: u64,
    pub(super) start: u32,
    pub(super) lengths: [u8; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Via {
    Forward,
    Backward,
    Rule(SchemaId),
}

/// The class of each index of a step's daughters, rule and result.
pub(crate) struct Classes<'a> {
    pub left: &'a [u8],
    pub right: &'a [u8],
    pub rule: &'a [u8],
    pub result: &'a [u8],
}

impl Via {
    pub fn describe(self, grammar: &Grammar) -> String {
        match self {
            Self::Forward | Self::Backward => "application".to_owned(),
            Self::Rule(rule) => format!("{} {}", grammar.schema(rule).name, grammar.schema(rule).place),
        }
    }

    /// Unifies loaded daughters. Gives the result's position, and where the rule's variables begin.
    pub fn apply(self, grammar: &Grammar, store: &mut Store, daughters: &[usize]) -> Option<(usize, u32)> {
        let (functor, other, way) = match (self, daughters) {
            (Self::Forward, &[left, right]) => (left, right, FORWARD),
            (Self::Backward, &[left, right]) => (right, left, BACKWARD),
            (Self::Rule(rule), _) => {
                let shape = &grammar.schema(rule).shape;
                let (loaded, mut at) = (store.load(shape), 0);
                for &daughter in daughters {
                    store.unify(loaded.cell + at, daughter).then_some(())?;
                    at = shape.after(at);
                }
                return Some((loaded.cell + at, loaded.variable));
            }
            _ => return None,
        };
        let [ways, result, argument] = store.slash(functor)?;
        (store.value(store.variable(ways)) & way != 0 && store.unify(argument, other)).then_some((result, 0))
    }
}
