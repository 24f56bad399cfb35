//! Templates: groups of entries with words left open.

use rustc_hash::FxHashMap;

use super::{Attributes, Call, Entry, Side, Statement, Template, Word};
use crate::diagnostic::Diagnostic;

const MOST_NESTING: usize = 16;
const MOST_STATEMENTS: usize = 2_000;
const LONGEST_WORD: usize = 1_000;

#[derive(Default)]
pub(in crate::transfer) struct Templates<'a>(FxHashMap<&'a str, &'a Template<'a>>);

impl<'a> Templates<'a> {
    /// Adds a template. One of an upper layer replaces its namesake.
    pub fn define(&mut self, template: &'a Template<'a>) -> Result<(), Diagnostic> {
        let name = &template.name;
        if let Some(parameter) = template.parameters.iter().find(|parameter| !parameter.is_variable()) {
            return Err(parameter.place().error("a parameter must start with a capital").hint("write it as `Noun`"));
        }
        match self.0.get(&*name.text) {
            Some(other) if other.name.source.layer == name.source.layer => {
                let error = name.place().error(format!("the template `{}` is defined twice", name.text));
                Err(error.hint(format!("rename it, or remove the one at {}", other.name.place())))
            }
            _ => {
                self.0.insert(&name.text, template);
                Ok(())
            }
        }
    }

    /// The entries that a call stands for, in order, each with the call's attributes added to its own.
    pub fn expand(&self, call: &Call<'a>) -> Result<Vec<Entry<'a>>, Diagnostic> {
        let mut expansion = Expansion { templates: self, entries: Vec::new(), statements: 0 };
        expansion.call(&call.name, &call.arguments, &call.attributes, 0)?;
        if let Some(first) = expansion.entries.first_mut() {
            first.attributes.examples.clone_from(&call.attributes.examples);
        }
        Ok(expansion.entries)
    }
}

struct Expansion<'t, 'a> {
    templates: &'t Templates<'a>,
    entries: Vec<Entry<'a>>,
    statements: usize,
}

impl<'a> Expansion<'_, 'a> {
    fn call(
        &mut self,
        name: &Word<'a>,
        given: &[Word<'a>],
        outer: &Attributes,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let Some(template) = self.templates.0.get(&*name.text) else {
            let error = name.place().error(format!("there is no template `{}`", name.text));
            let otherwise = "define the template, or add an arrow and a second side to make this an entry";
            return Err(error.suggest(&name.text, self.templates.0.keys().copied(), otherwise));
        };
        if template.parameters.len() != given.len() {
            let parameters: Vec<_> = template.parameters.iter().map(|parameter| &*parameter.text).collect();
            let message = format!("wrong number of arguments for `{}`", name.text);
            return Err(name.place().error(message).hint(format!("write `{}({})`", name.text, parameters.join(", "))));
        }
        self.statements += template.body.len();
        let is_long = given.iter().any(|word| word.text.len() > LONGEST_WORD);
        if depth > MOST_NESTING || self.statements > MOST_STATEMENTS || is_long {
            let error = name.place().error(format!("the template `{}` expands without end", name.text));
            return Err(error.hint("a template may not use itself, even through others"));
        }
        let fill = |word: &mut Word<'a>| substitute(word, &template.parameters, given);
        for statement in &template.body {
            match statement {
                Statement::Entry(entry) => {
                    let mut entry = Entry::clone(entry);
                    entry.attributes = inherit(&entry.attributes, outer);
                    entry.sides.iter_mut().flat_map(words).chain([&mut entry.arrow]).for_each(fill);
                    self.entries.push(entry);
                }
                Statement::Call(inner) => {
                    let (mut name, mut arguments) = (inner.name.clone(), inner.arguments.clone());
                    arguments.iter_mut().chain([&mut name]).for_each(fill);
                    self.call(&name, &arguments, &inherit(&inner.attributes, outer), depth + 1)?;
                }
                _ => {
                    let error =
                        template.name.place().error("a template may hold only entries and other templates' calls");
                    return Err(error.hint("declare sorts outside it"));
                }
            }
        }
        Ok(())
    }
}

fn inherit(own: &Attributes, outer: &Attributes) -> Attributes {
    Attributes {
        span: outer.span.clone(),
        withdraws: own.withdraws || outer.withdraws,
        domains: [&own.domains[..], &outer.domains].concat(),
        costs: [0, 1].map(|side| own.costs[side] + outer.costs[side]),
        examples: Vec::new(),
    }
}

fn words<'s, 'a>(side: &'s mut Side<'a>) -> impl Iterator<Item = &'s mut Word<'a>> {
    let written = side.terms.iter_mut().chain(&mut side.conditions).chain(side.negations.iter_mut().flatten());
    written.flat_map(|written| written.arguments.iter_mut().chain([&mut written.name]))
}

/// Replaces a parameter, keeping any sense, suffix or further alternatives written after it.
fn substitute<'a>(word: &mut Word<'a>, parameters: &[Word<'a>], given: &[Word<'a>]) {
    if !word.is_variable() {
        return;
    }
    let filled = parameters.iter().zip(given).find_map(|(parameter, argument)| {
        match word.text.strip_prefix(&*parameter.text)? {
            "" => Some(argument.clone()),
            tail if tail.starts_with(['_', '/', '|']) => {
                Some(Word { text: [&argument.text, tail].concat().into(), ..argument.clone() })
            }
            _ => None,
        }
    });
    if let Some(filled) = filled {
        *word = filled;
    }
}
