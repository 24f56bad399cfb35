//! Word forms, from the same paradigms and spelling rules in both directions.

mod change;
mod given;
mod inflect;
mod initials;
mod paradigm;
mod spelling;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use given::Given;
pub(crate) use initials::{Openings, Starts};
pub(crate) use spelling::{Contracted, INITIALS, Spelled, Spelling};

use self::change::{Change, LetterSet, Letters};
use self::paradigm::Paradigm;
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::notation::{Rule, Tree};

/// The two parts that every word has.
const LEMMA: usize = 0;
const PREFIX: usize = 1;

#[derive(Debug, Default)]
pub(crate) struct Morphology {
    pub spelling: Spelling,
    paradigms: Vec<Paradigm>,
    changes: Vec<(Symbol, Change)>,
    /// Paradigms share the names of their parts.
    parts: Vec<Symbol>,
    letters: Letters,
}

impl Morphology {
    /// The paradigms' names alone, since classes name paradigms and paradigms name classes.
    pub fn declare<'t>(statements: impl Iterator<Item = &'t Tree<'t>>) -> Self {
        Self {
            paradigms: statements.map(|statement| Paradigm::named(statement.first().text)).collect(),
            ..Self::default()
        }
    }

    pub fn load(grammar: &Grammar, statements: &[Tree<'_>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let all = |rule: Rule| statements.iter().filter(move |statement| statement.rule == rule);
        let mut morphology = Self::declare(all(Rule::paradigm));
        let letters =
            |statement: &Tree<'_>| (statement.first().text.into(), LetterSet::new(&statement.last().unquoted()));
        morphology.letters = all(Rule::letters).map(letters).collect();
        for statement in all(Rule::change) {
            let change = Change::new(statement, &morphology.letters).map_err(|error| diagnostics.push(error));
            morphology.changes.push((statement.first().text.into(), change.unwrap_or_default()));
        }
        morphology.read_paradigms(grammar, statements, diagnostics);
        for statement in statements {
            diagnostics.extend(morphology.spelling.read(grammar, statement, &morphology.letters).err());
        }
        Self { spelling: morphology.spelling.finish(), ..morphology }
    }

    pub fn paradigm_named(&self, name: &Tree<'_>) -> Result<usize, Diagnostic> {
        let known = self.paradigms.iter().map(|paradigm| paradigm.name.as_str());
        let found = known.clone().position(|known| known == name.text);
        found.ok_or_else(|| name.unknown("paradigm", known, "declare it with `paradigm NAME { … }`"))
    }

    fn change_named(&self, name: &Tree<'_>) -> Result<usize, Diagnostic> {
        let known = self.changes.iter().map(|(name, _)| name.as_str());
        let found = known.clone().position(|known| known == name.text);
        found.ok_or_else(|| name.unknown("change", known, "declare it with `change`"))
    }

    fn part_named(&self, name: &Tree<'_>) -> Result<usize, Diagnostic> {
        let known = self.parts.iter().map(Symbol::as_str);
        let found = known.clone().position(|known| known == name.text);
        found.ok_or_else(|| name.unknown("part", known, "define it with `part`, or put letters in quotes"))
    }
}
