//! One use of a rule on particular categories.

use smallvec::SmallVec;

use super::{BACKWARD, Category, CategoryId, FORWARD, NONE, Store};
use crate::grammar::{Grammar, Mode, SchemaId};

/// The most indices of a step's daughters and rule together.
pub(crate) const MAX_CLASSES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(super) join: u32,
    pub result: CategoryId,
}

/// What a step does, apart from features. The indices of the daughters and of the rule fall into classes that it
/// makes equal.
#[derive(Debug)]
pub(crate) struct Join {
    pub via: Via,
    /// The rule's own.
    pub cost: i32,
    /// The rule has no terms and no attribute that depends on the sentence, so it need not be consulted.
    pub is_plain: bool,
    pub class_count: u8,
    /// The classes that are `none`, a bit for each.
    pub none: u64,
    classes: SmallVec<[u8; 24]>,
    /// Where those of the left daughter, the right one and the rule end.
    ends: [u8; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

impl Join {
    /// `store` has unified the daughters, whose variables and then the rule's begin at `starts`, and has just
    /// extracted the result.
    pub(super) fn new(
        (grammar, mode): (&Grammar, Mode),
        via: Via,
        store: &Store,
        [left, right]: [&[u32]; 2],
        starts: [u32; 3],
        result: &Category,
    ) -> Option<Self> {
        let rule = if let Via::Rule(rule) = via { Some(grammar.schema(rule)) } else { None };
        let own = rule.map_or(&[][..], |rule| &rule.shape.indices);
        let (mut classes, mut ends, mut leaders) = (SmallVec::new(), [0; 3], Vec::new());
        for (part, indices) in [left, right, own].into_iter().enumerate() {
            for leader in indices.iter().map(|index| store.find(starts[part] + index)) {
                let class = leaders.iter().position(|&known| known == leader).unwrap_or(leaders.len());
                leaders.extend((class == leaders.len()).then_some(leader));
                classes.push(class as u8);
            }
            ends[part] = classes.len() as u8;
        }
        for &index in &result.indices {
            classes.push(leaders.iter().position(|&leader| leader == store.origin(index))? as u8);
        }
        (leaders.len() <= MAX_CLASSES).then(|| Self {
            via,
            cost: rule.and_then(|rule| rule.attributes.cost(mode)).unwrap_or_default(),
            is_plain: rule.is_none_or(|rule| rule.is_plain(mode)),
            class_count: leaders.len() as u8,
            none: leaders.iter().rev().fold(0, |none, &leader| none << 1 | u64::from(store.value(leader) == NONE)),
            classes,
            ends,
        })
    }

    #[inline]
    pub fn classes(&self) -> Classes<'_> {
        let (rest, result) = self.classes.split_at(self.ends[2].into());
        let (rest, rule) = rest.split_at(self.ends[1].into());
        let (left, right) = rest.split_at(self.ends[0].into());
        Classes { left, right, rule, result }
    }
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
