//! The `needs` and `after` attributes, which spare the parser rules that a sentence gives no cause for.

use super::{ClassId, Classes};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::lexicon::Entry;
use crate::notation::{Rule, Tree};

pub(crate) type GateSet = u128;

#[derive(Debug, Default)]
pub(crate) struct Gates(Vec<Gate>);

/// Any word with one of these lemmas or classes opens it.
#[derive(Debug, Default, PartialEq, Eq)]
struct Gate {
    lemmas: Vec<Symbol>,
    classes: Vec<ClassId>,
}

impl Gates {
    pub(super) fn declare(&mut self, body: &Tree<'_>, kind: &str, classes: &Classes) -> Result<GateSet, Diagnostic> {
        let mut set = 0;
        for attribute in body.all(Rule::gate).filter(|gate| gate.first().text == kind) {
            let gate = Gate {
                lemmas: attribute.all(Rule::string).map(|lemma| lemma.unquoted().into()).collect(),
                classes: attribute.all(Rule::name).map(|name| classes.named(name)).collect::<Result<_, _>>()?,
            };
            let number = self.0.iter().position(|known| *known == gate).unwrap_or(self.0.len());
            if number == GateSet::BITS as usize {
                return Err(attribute
                    .error("too many different lists")
                    .hint("`needs` and `after` have 128 between them"));
            }
            self.0.extend((number == self.0.len()).then_some(gate));
            set |= 1 << number;
        }
        Ok(set)
    }

    pub fn opened_by(&self, entry: &Entry) -> GateSet {
        let opens = |gate: &Gate| {
            gate.lemmas.contains(&entry.headword)
                || gate.classes.iter().any(|class| entry.profile.classes.contains(class))
        };
        self.0.iter().rev().fold(0, |set, gate| set << 1 | GateSet::from(opens(gate)))
    }
}
