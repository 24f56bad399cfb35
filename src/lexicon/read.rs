//! Reads `.words` files.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::entry::{Entry, read_headword};
use crate::Symbol;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::grammar::{Grammar, Profile};
use crate::notation::{self, Rule, Tree};

pub(super) enum Statement {
    Entry(Entry),
    /// With no part of speech, all of them.
    Withdrawal {
        name: Symbol,
        part: Option<Symbol>,
        place: Place,
    },
}

pub(super) fn files(grammar: &Grammar, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let read = |file| {
        let (mut profiles, mut found) = (FxHashMap::default(), Vec::new());
        let trees = notation::words(file, &mut found);
        let read = trees.iter().map(|tree| statement(grammar, tree, &mut profiles));
        let statements: Vec<Statement> = read.filter_map(|read| read.map_err(|error| found.push(error)).ok()).collect();
        (statements, found)
    };
    let (statements, found): (Vec<_>, Vec<_>) = files.par_iter().map(read).unzip();
    diagnostics.extend(found.into_iter().flatten());
    statements.into_iter().flatten().collect()
}

fn statement<'s>(
    grammar: &Grammar,
    tree: &Tree<'s>,
    profiles: &mut FxHashMap<&'s str, Arc<Profile>>,
) -> Result<Statement, Diagnostic> {
    let (headword, items) = (tree.first(), tree.get(Rule::item_text));
    let profile = match profiles.get(items.text) {
        Some(profile) => Arc::clone(profile),
        None => {
            let profile = Arc::new(grammar.profile(&items.items()?)?);
            Arc::clone(profiles.entry(items.text).or_insert(profile))
        }
    };
    if tree.rule == Rule::withdrawal {
        let name = read_headword(headword.text).0.into();
        return Ok(Statement::Withdrawal { name, part: profile.part.clone(), place: headword.place() });
    }
    if profile.classes.is_empty() {
        return Err(headword.error(format!("`{}` has no class", headword.text)).hint("name one after the word"));
    }
    Entry::new(grammar, headword, profile, tree.find(Rule::forms)).map(Statement::Entry)
}
