//! What follows the semicolons of a statement.

use super::{Mode, Pattern};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};

/// The attributes that name no variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    parse_cost: i32,
    generate_cost: i32,
    only: Option<Mode>,
    /// Generated only when `--formal` is, or is not, given.
    pub formal: Option<bool>,
    /// Generated only with its daughters in the source's order.
    pub in_order: bool,
    pub endings: Vec<Symbol>,
}

/// An `if` or an `unless`.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub negated: bool,
    /// A pattern with no arguments tests the name alone.
    pub alternatives: Vec<Pattern>,
}

impl Attributes {
    pub fn new(statement: &Tree<'_>) -> Result<Self, Diagnostic> {
        let mode = |tree: &Tree<'_>| {
            tree.find(Rule::mode).map(|it| if it.text == "parse" { Mode::Parse } else { Mode::Generate })
        };
        let mut attributes = Self::default();
        for attribute in statement.children {
            match attribute.rule {
                Rule::cost => {
                    let cost = attribute.last().number()?;
                    attributes.parse_cost += if mode(attribute) == Some(Mode::Generate) { 0 } else { cost };
                    attributes.generate_cost += if mode(attribute) == Some(Mode::Parse) { 0 } else { cost };
                    attributes.parse_cost = attributes.parse_cost.min(100_000);
                    attributes.generate_cost = attributes.generate_cost.min(100_000);
                }
                Rule::in_order => attributes.in_order = true,
                Rule::only => attributes.only = mode(attribute),
                Rule::ending => attributes.endings.extend(attribute.children.iter().map(|it| it.unquoted().into())),
                Rule::default => match attribute.first() {
                    name if matches!(name.text, "formal" | "familiar") => {
                        attributes.formal = Some(name.text == "formal")
                    }
                    name => {
                        return Err(name.unknown("default", ["formal", "familiar"], "write `formal` or `familiar`"));
                    }
                },
                _ => {}
            }
        }
        Ok(attributes)
    }

    /// The cost in one direction, or `None` if it is not used in that one.
    pub fn cost(&self, mode: Mode) -> Option<i32> {
        let cost = if mode == Mode::Parse { self.parse_cost } else { self.generate_cost };
        self.only.is_none_or(|only| only == mode).then_some(cost)
    }

    /// What a root pays for standing before this final mark, which is empty if there is none.
    pub fn ending_cost(&self, ending: &str) -> i32 {
        let calls_for = |mark: &str| self.endings.iter().any(|own| own == mark);
        match ending {
            _ if self.endings.is_empty() || calls_for(ending) => 0,
            "" if calls_for(".") => 10,
            "" => 11,
            _ => 80,
        }
    }
}
