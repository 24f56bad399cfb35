//! Templates: groups of entries with words left open.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Attributes, Call, Entry, Side, Statement, Template, Word};
use crate::Symbol;
use crate::diagnostic::Diagnostic;

pub(in crate::transfer) const MOST_NESTING: usize = 16;
const MOST_STATEMENTS: usize = 2_000;
const LONGEST_WORD: usize = 1_000;

#[derive(Default)]
pub(in crate::transfer) struct Templates(FxHashMap<Symbol, Template>);

/// An entry of a template, with the words that a call gives it.
pub(in crate::transfer) struct Instance<'a> {
    entry: &'a Entry,
    parameters: &'a [Word],
    given: &'a [Word],
    /// The attributes of the call.
    outer: Option<&'a Attributes>,
}

impl Templates {
    /// Adds a template. One of an upper layer replaces its namesake.
    pub fn define(&mut self, template: Template) -> Result<(), Diagnostic> {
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
                self.0.insert(name.text.clone(), template);
                Ok(())
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Template> {
        self.0.values()
    }

    /// Visits the entries that a call stands for, in order.
    pub fn expand(&self, call: &Call, visit: &mut dyn FnMut(&Instance<'_>)) -> Result<(), Diagnostic> {
        Expansion { templates: self, visit, statements: 0 }.call(&call.name, &call.arguments, &call.attributes, 0)
    }
}

impl<'a> Instance<'a> {
    /// An entry that stands by itself.
    pub fn of(entry: &'a Entry) -> Self {
        Self { entry, parameters: &[], given: &[], outer: None }
    }

    /// The name of the first term of a side.
    pub fn first_word(&self, side: usize) -> Option<Cow<'a, Word>> {
        let word = &self.entry.sides[side].terms.first()?.name;
        Some(substitute(word, self.parameters, self.given).unwrap_or(Cow::Borrowed(word)))
    }

    /// The entry with the call's words in it, and the call's attributes added to its own.
    pub fn filled(&self) -> Entry {
        let mut entry = self.entry.clone();
        if let Some(outer) = self.outer {
            entry.attributes = inherit(&entry.attributes, outer);
        }
        for word in entry.sides.iter_mut().flat_map(words).chain([&mut entry.arrow]) {
            if let Some(filled) = substitute(word, self.parameters, self.given) {
                *word = filled.into_owned();
            }
        }
        entry
    }
}

struct Expansion<'a> {
    templates: &'a Templates,
    visit: &'a mut dyn FnMut(&Instance<'_>),
    statements: usize,
}

impl Expansion<'_> {
    fn call(&mut self, name: &Word, given: &[Word], outer: &Attributes, depth: usize) -> Result<(), Diagnostic> {
        let Some(template) = self.templates.0.get(&*name.text) else {
            let error = name.place().error(format!("there is no template `{}`", name.text));
            let otherwise = "define the template, or add an arrow and a second side to make this an entry";
            return Err(error.suggest(&name.text, self.templates.0.keys().map(Symbol::as_str), otherwise));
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
        let parameters = &template.parameters;
        let fill = |word: &Word| substitute(word, parameters, given).map_or_else(|| word.clone(), Cow::into_owned);
        for statement in &template.body {
            match statement {
                Statement::Entry(entry) => (self.visit)(&Instance { entry, parameters, given, outer: Some(outer) }),
                Statement::Call(inner) => {
                    let arguments: Vec<Word> = inner.arguments.iter().map(fill).collect();
                    self.call(&fill(&inner.name), &arguments, &inherit(&inner.attributes, outer), depth + 1)?;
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

fn words(side: &mut Side) -> impl Iterator<Item = &mut Word> {
    let written = side.terms.iter_mut().chain(&mut side.conditions).chain(side.negations.iter_mut().flatten());
    written.flat_map(|written| written.arguments.iter_mut().chain([&mut written.name]))
}

/// What replaces a parameter, with any sense, suffix or further alternatives written after it.
fn substitute<'a>(word: &Word, parameters: &[Word], given: &'a [Word]) -> Option<Cow<'a, Word>> {
    if !word.is_variable() {
        return None;
    }
    parameters.iter().zip(given).find_map(|(parameter, argument)| match word.text.strip_prefix(&*parameter.text)? {
        "" => Some(Cow::Borrowed(argument)),
        tail if tail.starts_with(['_', '/', '|']) => {
            Some(Cow::Owned(Word { text: [&argument.text, tail].into_iter().collect(), ..argument.clone() }))
        }
        _ => None,
    })
}
