//! Which statements need no check when a lexicon loads.
//!
//! The built-in data has no mistakes. So one of its statements can only be wrong if it names something that was edited.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::index::key;
use crate::diagnostic::Source;
use crate::transfer::notation::{MOST_NESTING, Reader, Statement, Templates, Word};

pub(crate) struct Trust {
    /// The keys of the words, templates and sorts that differ from the built-in ones. `None` trusts nothing.
    edited: Option<FxHashSet<u64>>,
}

impl Trust {
    pub const NOTHING: Self = Self { edited: None };

    /// For languages that have the built-in grammars, and the built-in words but for these.
    pub fn built_in_except(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { edited: Some(words.into_iter().map(|word| key(word.as_ref())).collect()) }
    }

    /// The texts of the statements that a file may hold unchecked. `None` stands for all that it does hold.
    pub(super) fn known_statements(&self, file: &Source) -> Option<FxHashSet<&'static str>> {
        match self.edited {
            None => Some(FxHashSet::default()),
            Some(_) if !file.is_edited() => None,
            Some(_) => {
                let original = Source::new("", file.built_in);
                Some(Reader::new(&original, false, 0).map(|(_, span)| &file.built_in[span]).collect())
            }
        }
    }

    /// Notes the templates and sorts that a file adds, changes or leaves out.
    pub(super) fn doubt_declarations(&mut self, file: &Arc<Source>) {
        let Some(edited) = self.edited.as_mut().filter(|_| file.is_edited()) else { return };
        let original = Source::new("", file.built_in);
        let [ours, theirs] = [file, &original].map(declarations);
        edited.extend(ours.symmetric_difference(&theirs).map(|(key, _)| key));
    }

    /// Notes the templates that name something edited, even through other templates.
    pub(super) fn doubt_dependants(&mut self, templates: &Templates) {
        for _ in 0..=MOST_NESTING {
            let doubted = templates.iter().filter(|template| template.body.iter().any(|it| self.doubts(it)));
            let keys: Vec<u64> = doubted.map(|template| key(&template.name.text)).collect();
            let Some(edited) = self.edited.as_mut().filter(|it| !keys.iter().all(|key| it.contains(key))) else {
                return;
            };
            edited.extend(keys);
        }
    }

    /// Whether a statement names something edited.
    pub(super) fn doubts(&self, statement: &Statement) -> bool {
        let Some(edited) = self.edited.as_ref().filter(|edited| !edited.is_empty()) else { return false };
        // A bar either ends a prefix or stands between alternatives.
        statement.has_word(|word| {
            let text = word.plain();
            edited.contains(&key(&text)) || text.contains('|') && text.split('|').any(|it| edited.contains(&key(it)))
        })
    }
}

/// The key of each name that a file declares, with the statement's text.
fn declarations(file: &Arc<Source>) -> FxHashSet<(u64, &str)> {
    let mut found = FxHashSet::default();
    for (statement, span) in Reader::new(file, false, 0) {
        let names: &[Word] = match &statement {
            Statement::Template(template) => std::slice::from_ref(&template.name),
            Statement::Sorts(_, upper) => upper,
            _ => &[],
        };
        found.extend(names.iter().map(|name| (key(&name.plain()), &file.text[span.clone()])));
    }
    found
}
