//! The hierarchy of sorts, as bit masks.

use rustc_hash::FxHashMap;

use super::inheritance;
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};

pub(crate) type SortSet = u128;

#[derive(Debug, Default)]
pub(crate) struct Sorts {
    numbers: FxHashMap<Symbol, usize>,
    /// For each sort, itself and all that it lies under.
    above: Vec<SortSet>,
}

impl Sorts {
    pub(super) fn new<'t>(
        statements: impl Iterator<Item = &'t Tree<'t>> + Clone,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let (mut sorts, mut names) = (Self::default(), Vec::new());
        for name in statements.clone().flat_map(|statement| statement.list(Rule::names, 0)) {
            if sorts.numbers.contains_key(name.text) {
                continue;
            }
            if names.len() == SortSet::BITS as usize {
                diagnostics.push(name.error("too many sorts").hint("a language has at most 128; use a class instead"));
                break;
            }
            sorts.numbers.insert(name.text.into(), names.len());
            names.push(name);
        }
        let mut parents = vec![Vec::new(); names.len()];
        for statement in statements {
            for parent in statement.list(Rule::names, 1) {
                let children = statement.list(Rule::names, 0).iter().filter_map(|child| sorts.numbers.get(child.text));
                match sorts.named(parent) {
                    Ok(bit) => children.for_each(|&child| parents[child].push(bit.trailing_zeros() as usize)),
                    Err(error) => diagnostics.push(error),
                }
            }
        }
        let (order, cycles) = inheritance::order(names.len(), |sort| parents[sort].clone());
        for cycle in cycles {
            let members = cycle.iter().map(|&sort| names[sort].text).collect::<Vec<_>>().join("`, `");
            let error = names[cycle[0]].error(format!("a cycle of sorts: `{members}`"));
            diagnostics.push(error.hint("a sort cannot lie under itself; remove one of these parents"));
        }
        sorts.above = vec![0; names.len()];
        for sort in order {
            sorts.above[sort] = parents[sort].iter().fold(1 << sort, |above, &parent| above | sorts.above[parent]);
        }
        sorts
    }

    pub fn get(&self, name: &str) -> Option<SortSet> {
        self.numbers.get(name).map(|number| 1 << number)
    }

    pub fn named(&self, name: &Tree<'_>) -> Result<SortSet, Diagnostic> {
        self.get(name.text).ok_or_else(|| name.unknown("sort", self.names(), "declare it with `sort NAME < PARENT.`"))
    }

    pub fn any_of<'t>(&self, names: impl IntoIterator<Item = &'t Tree<'t>>) -> Result<SortSet, Diagnostic> {
        names.into_iter().try_fold(0, |set, name| Ok(set | self.named(name)?))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.numbers.keys().map(Symbol::as_str)
    }

    /// These sorts and all that they lie under.
    pub fn above(&self, set: SortSet) -> SortSet {
        Self::members(set).fold(0, |all, sort| all | self.above[sort])
    }

    /// These sorts and all that lie under them.
    pub fn below(&self, set: SortSet) -> SortSet {
        self.above.iter().rev().fold(0, |all, above| all << 1 | SortSet::from(above & set != 0))
    }

    /// What a thing of all these sorts may turn out to be. It suits an argument if this meets what lies below it.
    pub fn possible(&self, set: SortSet) -> SortSet {
        let general = Self::members(set).fold(0, |all, sort| all | self.above[sort] & !(1 << sort));
        self.below(set & !general)
    }

    fn members(set: SortSet) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.checked_sub(1)?));
        rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
    }
}
