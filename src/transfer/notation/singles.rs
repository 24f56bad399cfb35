//! Finds the indices that occur only once in an entry, which are nearly always mistyped.

use std::sync::Arc;

use super::{Entry, Reader, Statement, Word, Written};
use crate::diagnostic::{Diagnostic, Source};

pub(crate) fn single_indices(file: &Arc<Source>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (statement, _) in Reader::new(file, false, 0) {
        let (statements, parameters) = match &statement {
            Statement::Template(template) => (&template.body[..], &template.parameters[..]),
            _ => (std::slice::from_ref(&statement), &[][..]),
        };
        for statement in statements {
            let Statement::Entry(entry) = statement else { continue };
            let is_parameter = |word: &Word| parameters.iter().any(|it| word.text.starts_with(&*it.text));
            warnings.extend(singles(entry).into_iter().filter(|word| !is_parameter(word)).map(|word| {
                let warning = word.place().warning(format!("the index `{}` occurs only once in this entry", word.text));
                warning
                    .hint("give it the name of the index that it stands for, or write `_` if it is meant to be dropped")
            }));
        }
    }
    warnings
}

fn singles<'e>(entry: &'e Entry) -> Vec<&'e Word> {
    let terms = || entry.sides.iter().flat_map(|side| &side.terms);
    let tests = || entry.sides.iter().flat_map(|side| side.tests());
    let indices = |term: &'e Written| term.arguments.iter().filter(|it| it.is_variable() && !it.text.starts_with('_'));
    let is_single =
        |word: &&Word| terms().chain(tests()).flat_map(indices).filter(|it| it.text == word.text).count() == 1;
    let lone_heads =
        |side: usize| entry.sides[side].terms.iter().filter_map(|term| term.arguments.first()).filter(is_single);
    let mut singles = Vec::new();
    // An entry with an empty side is there to drop or to add a term.
    for side in (0..2).filter(|&side| !entry.sides[1 - side].terms.is_empty()) {
        for term in &entry.sides[side].terms {
            // A modifier's own index need not be carried, unless the other side has one that it could have been.
            let mut others = entry.sides[side].terms.iter().filter(|other| !std::ptr::eq(*other, term));
            let is_tied = others.any(|other| indices(other).any(|it| indices(term).any(|own| own.text == it.text)));
            let is_free = term.arguments.len() > 1 && (is_tied || lone_heads(1 - side).next().is_none());
            let exempt = term.arguments.first().filter(|_| is_free).map(|own| &own.text);
            singles.extend(indices(term).filter(is_single).filter(|word| Some(&word.text) != exempt));
        }
    }
    // A condition may name what it does not use, but must be about something.
    singles.extend(
        tests().filter(|test| indices(test).all(|word| is_single(&word))).filter_map(|test| indices(test).next_back()),
    );
    singles
}
