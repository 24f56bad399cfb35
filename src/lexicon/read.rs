//! Reads `.words` files.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Entry, read_headword};
use crate::Symbol;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::grammar::{Grammar, Profile};
use crate::notation::{self, Arena, Rule, Tree};

pub(super) enum Statement {
    Entry(Arc<Entry>),
    Withdrawal(Box<Withdrawal>),
}

pub(super) struct Withdrawal {
    pub name: Symbol,
    /// With no part of speech, all of them.
    pub part: Option<Symbol>,
    pub place: Place,
}

/// By the text of their items.
type Profiles = Mutex<FxHashMap<Symbol, Arc<Profile>>>;

pub(super) fn files(grammar: &Grammar, files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let profiles = Profiles::default();
    let read = |file| {
        let (arena, mut found) = (Arena::new(), Vec::new());
        let trees = notation::words(file, &arena, &mut found);
        let read = trees.iter().map(|tree| statement(grammar, tree, &arena, &profiles));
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
    arena: &'s Arena,
    profiles: &Profiles,
) -> Result<Statement, Diagnostic> {
    let (headword, items) = (tree.first(), tree.get(Rule::item_text));
    let profiles = || profiles.lock().unwrap_or_else(PoisonError::into_inner);
    let known = profiles().get(items.text).cloned();
    let profile = match known {
        Some(profile) => profile,
        None => {
            let read = items.items(arena).and_then(|items| profile(grammar, headword, &items));
            let profile = Arc::new(read.map_err(|error| headword.place().foreign_comment().unwrap_or(error))?);
            Arc::clone(profiles().entry(items.text.into()).or_insert(profile))
        }
    };
    if tree.rule == Rule::withdrawal {
        let name = read_headword(headword.text).0.as_ref().into();
        return Ok(Statement::Withdrawal(Box::new(Withdrawal {
            name,
            part: profile.part.clone(),
            place: headword.place(),
        })));
    }
    if profile.classes.is_empty() {
        return Err(headword.error(format!("`{}` has no class", headword.text)).hint("name one after the word"));
    }
    Entry::new(grammar, headword, profile, tree.find(Rule::forms)).map(|entry| Statement::Entry(Arc::new(entry)))
}

fn profile(grammar: &Grammar, headword: &Tree<'_>, items: &Tree<'_>) -> Result<Profile, Diagnostic> {
    grammar.profile(items).map_err(|mut error| {
        let has_class = items.children.iter().any(|item| grammar.classes.get(item.text).is_some());
        let may_be_phrase = has_class && error.place.span == items.first().place().span && !headword.text.contains('"');
        error
            .hint
            .iter_mut()
            .filter(|_| may_be_phrase)
            .for_each(|hint| hint.push_str(" (quote a headword that holds spaces)"));
        error
    })
}

/// The names of the words that a file adds, changes or leaves out, against the built-in file that it replaces.
pub(crate) fn edited_words(file: &Arc<Source>) -> Vec<Symbol> {
    let (original, arena) = (Source::new("", file.built_in), Arena::new());
    let trees = [file, &original].map(|source| notation::words(source, &arena, &mut Vec::new()));
    let texts: [FxHashSet<&str>; 2] = trees.each_ref().map(|trees| trees.iter().map(|tree| tree.text).collect());
    let edited = trees.iter().flatten().filter(|tree| texts.iter().any(|texts| !texts.contains(tree.text)));
    edited.map(|tree| read_headword(tree.first().text).0.as_ref().into()).collect()
}
