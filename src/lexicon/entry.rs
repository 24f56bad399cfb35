//! One word of one language.

use std::borrow::Cow;
use std::sync::Arc;

use crate::Symbol;
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{Grammar, Guess, Profile, Shape};
use crate::morphology::Given;
use crate::notation::Tree;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// As it is spelled, with no sense label and no bar after its prefix.
    pub headword: Symbol,
    /// The headword, its sense label and its part of speech, such as `know/person_v`.
    pub predicate: Symbol,
    pub profile: Arc<Profile>,
    pub given: Option<Arc<Given>>,
    /// The shape of the token, if the entry was made up for it.
    pub guessed: Option<Shape>,
    pub place: Place,
    prefix_length: usize,
}

impl Entry {
    pub fn new(
        grammar: &Grammar,
        headword: &Tree<'_>,
        profile: Arc<Profile>,
        forms: Option<&Tree<'_>>,
    ) -> Result<Self, Diagnostic> {
        let given = forms.map(|forms| Given::new(grammar, &profile, forms)).transpose()?.map(Arc::new);
        let (name, prefix_length, length) = read_headword(headword.text);
        if name[prefix_length..length].trim().is_empty() {
            return Err(headword.error("this headword is empty").hint("write a word before any `/`"));
        }
        let predicate = predicate(&name, &profile);
        Ok(Self {
            headword: name[..length].into(),
            predicate,
            profile,
            given,
            guessed: None,
            place: headword.place(),
            prefix_length,
        })
    }

    pub fn guess(text: &str, guess: &Guess) -> Self {
        Self {
            headword: text.into(),
            predicate: predicate(text, &guess.profile),
            profile: Arc::clone(&guess.profile),
            given: None,
            guessed: Some(guess.shape),
            place: guess.place.clone(),
            prefix_length: 0,
        }
    }

    pub fn prefix(&self) -> &str {
        &self.headword[..self.prefix_length]
    }

    /// The prefix where it stands apart. One that is always written apart ends in a space.
    pub fn prefix_word(&self) -> &str {
        self.prefix().trim_end()
    }

    /// The headword without its separable prefix.
    pub fn lemma(&self) -> &str {
        &self.headword[self.prefix_length..]
    }

    /// The headword with its sense label.
    pub fn name(&self) -> &str {
        let suffix = self.profile.part.as_ref().map_or(0, |part| part.len() + 1);
        &self.predicate[..self.predicate.len() - suffix]
    }
}

fn predicate(name: &str, profile: &Profile) -> Symbol {
    match &profile.part {
        Some(part) => [name, "_", part].into_iter().collect(),
        None => name.into(),
    }
}

/// The name without quotes, escapes or bar, then the lengths of its prefix and of all before its sense label.
pub(crate) fn read_headword(written: &str) -> (Cow<'_, str>, usize, usize) {
    if !written.bytes().any(|byte| matches!(byte, b'\\' | b'"' | b'|' | b'/')) {
        return (written.into(), 0, written.len());
    }
    let (mut name, mut prefix, mut length) = (String::with_capacity(written.len()), 0, None);
    let mut letters = written.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => name.extend(letters.next()),
            '"' => {}
            '|' if length.is_none() => prefix = name.len(),
            '/' if !name.is_empty() => {
                length.get_or_insert(name.len());
                name.push('/');
            }
            _ => name.push(letter),
        }
    }
    let length = length.unwrap_or(name.len());
    (name.into(), prefix, length)
}
