//! The attributes, such as `needs` and `after`, that spare the parser rules that a sentence gives no cause for.

use rustc_hash::FxHashMap;

use super::{ClassId, Classes};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::lexicon::Entry;
use crate::notation::{Rule, Tree};

pub(crate) type GateSet = u128;

/// The gates that words must open for a sign or rule to be tried, by where those words stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    pub anywhere: GateSet,
    pub near: Surroundings,
}

/// Gates, by the place of their words with regard to a phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Surroundings {
    /// Before its end.
    pub earlier: GateSet,
    /// After its end.
    pub later: GateSet,
    pub previous: GateSet,
    pub next: GateSet,
}

impl Surroundings {
    #[inline]
    pub fn include(&self, other: &Self) -> bool {
        let far = other.earlier & !self.earlier | other.later & !self.later;
        far | other.previous & !self.previous | other.next & !self.next == 0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Gates {
    gates: Vec<Gate>,
    by_lemma: FxHashMap<Symbol, GateSet>,
    by_class: FxHashMap<ClassId, GateSet>,
}

/// Any word with one of these lemmas or classes opens it.
#[derive(Debug, Default, PartialEq, Eq)]
struct Gate {
    lemmas: Vec<Symbol>,
    classes: Vec<ClassId>,
}

impl Gates {
    pub(super) fn declare(&mut self, body: &Tree<'_>, classes: &Classes) -> Result<Needs, Diagnostic> {
        let mut set = |kind| self.set(body, kind, classes);
        let (anywhere, earlier, later) = (set("needs")?, set("after")?, set("before")?);
        Ok(Needs { anywhere, near: Surroundings { earlier, later, previous: set("follows")?, next: set("precedes")? } })
    }

    fn set(&mut self, body: &Tree<'_>, kind: &str, classes: &Classes) -> Result<GateSet, Diagnostic> {
        let mut set = 0;
        for attribute in body.all(Rule::gate).filter(|gate| gate.first().text == kind) {
            let gate = Gate {
                lemmas: attribute.all(Rule::string).map(|lemma| lemma.unquoted().into()).collect(),
                classes: attribute.all(Rule::name).map(|name| classes.named(name)).collect::<Result<_, _>>()?,
            };
            let number = self.gates.iter().position(|known| *known == gate).unwrap_or(self.gates.len());
            if number == GateSet::BITS as usize {
                return Err(attribute
                    .error("too many different lists")
                    .hint("`needs` and its kin have 128 between them"));
            }
            gate.lemmas.iter().for_each(|lemma| *self.by_lemma.entry(lemma.clone()).or_default() |= 1 << number);
            gate.classes.iter().for_each(|&class| *self.by_class.entry(class).or_default() |= 1 << number);
            self.gates.extend((number == self.gates.len()).then_some(gate));
            set |= 1 << number;
        }
        Ok(set)
    }

    pub fn opened_by_mark(&self, mark: &str) -> GateSet {
        self.by_lemma.get(mark).copied().unwrap_or_default()
    }

    pub fn opened_by(&self, entry: &Entry) -> GateSet {
        let by_class = entry.profile.classes.iter().filter_map(|class| self.by_class.get(class));
        by_class.chain(self.by_lemma.get(&entry.headword)).fold(0, |all, gates| all | gates)
    }
}
