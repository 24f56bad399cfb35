//! The forms that an entry lists in parentheses.

use super::Morphology;
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Profile};
use crate::lexicon::Entry;
use crate::notation::{Rule, Tree};
use crate::sign::Features;

#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    /// The word whose forms these follow, until the lexicon has looked it up.
    pub like: Option<Symbol>,
    pub(super) parts: Vec<Listed<usize>>,
    pub(super) cells: Vec<Listed<Features>>,
}

#[derive(Clone, Debug)]
pub(super) struct Listed<K> {
    pub key: K,
    /// `None` removes the form.
    pub text: Option<Symbol>,
    /// It is understood but not produced.
    pub also: bool,
}

impl Given {
    pub fn new(grammar: &Grammar, profile: &Profile, forms: &Tree<'_>) -> Result<Self, Diagnostic> {
        let morphology = &grammar.morphology;
        let paradigm = profile.paradigm.map(|paradigm| &morphology.paradigms[paradigm]);
        let order = paradigm.map_or(&[][..], |paradigm| &paradigm.given);
        let known = paradigm.map_or(&[][..], |paradigm| &paradigm.known_parts);
        let (mut given, mut unlabelled) = (Self::default(), 0);
        for form in forms.children {
            let text = Some(form.last()).filter(|it| it.text != "-").map(|it| Symbol::from(it.unquoted()));
            let also = form.has(Rule::keyword_also);
            let part = |label: &Tree<'_>| known.iter().copied().find(|&part| morphology.parts[part] == label.text);
            match form.find(Rule::label).map(|label| (label, part(label))) {
                _ if form.rule == Rule::like => given.like = text,
                Some((_, Some(key))) => given.parts.push(Listed { key, text, also }),
                Some((label, None)) => {
                    let key = grammar.label(label).map_err(|error| match label.children.len() {
                        1 => {
                            let parts = known.iter().map(|&part| morphology.parts[part].as_str());
                            let names = parts.chain(grammar.signature.all_values());
                            label.unknown("form", names, "name a part of the word's paradigm, or feature values")
                        }
                        _ => error,
                    })?;
                    given.cells.push(Listed { key, text, also });
                }
                None if also && order.is_empty() => given.cells.push(Listed { key: Features::default(), text, also }),
                None => {
                    let at = if also { unlabelled.max(1) - 1 } else { unlabelled };
                    let key = *order.get(at).ok_or_else(|| {
                        form.error(format!("too many forms without a label: this word takes {}", order.len()))
                            .hint("write `LABEL: FORM`")
                    })?;
                    unlabelled += usize::from(!also);
                    given.parts.push(Listed { key, text, also });
                }
            }
        }
        given.parts.shrink_to_fit();
        given.cells.shrink_to_fit();
        Ok(given)
    }

    pub(super) fn part(&self, part: usize) -> Option<&Listed<usize>> {
        self.parts.iter().find(|listed| listed.key == part && !listed.also)
    }
}

impl Morphology {
    /// An entry's own forms, and after them the model's with the entry's beginning.
    pub fn forms_like(&self, entry: &Entry, model: &Entry) -> Given {
        let (own, theirs) = (entry.lemma(), model.lemma());
        let shared = own.chars().rev().zip(theirs.chars().rev()).take_while(|(one, other)| one == other);
        let shared: usize = shared.map(|(letter, _)| letter.len_utf8()).sum();
        let (beginning, replaced) = (&own[..own.len() - shared], &theirs[..theirs.len() - shared]);
        let changes = entry.profile.paradigm.map_or(&[][..], |paradigm| &self.paradigms[paradigm].inherited);
        let adapt = |text: &Option<Symbol>, part: Option<usize>| {
            let mut text = text.as_deref()?.to_owned();
            for &(_, change) in changes.iter().filter(|&&(changed, _)| Some(changed) == part && !beginning.is_empty()) {
                self.changes[change].1.apply(&mut text, 0);
            }
            Some(match text.find(replaced) {
                Some(at) => format!("{}{beginning}{}", &text[..at], &text[at + replaced.len()..]).into(),
                None => text.into(),
            })
        };
        let mut given = Given { like: None, ..entry.given.as_deref().cloned().unwrap_or_default() };
        if let Some(model) = &model.given {
            given
                .parts
                .extend(model.parts.iter().map(|it| Listed { text: adapt(&it.text, Some(it.key)), ..it.clone() }));
            given.cells.extend(model.cells.iter().map(|it| Listed { text: adapt(&it.text, None), ..it.clone() }));
        }
        given
    }
}
