//! How much dearer than the translated reading another may be, and still be worth a question.
//!
//! People often mean a rarer pronoun or sense of a word, but seldom a rarer way to build the sentence.

use super::choices::Kind;
use crate::bag::{GroundTerm, Value};
use crate::language::Language;
use crate::transfer::Vocabulary;

#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// Who or when is meant, or who does what.
    Reference,
    /// Which of two words of one part of speech.
    Sense,
    Structure,
}

impl Doubt {
    /// What divides a way of settling a choice from the likeliest, given the term that each has.
    pub fn new(language: &Language, kind: Kind, likeliest: Option<&GroundTerm>, own: Option<&GroundTerm>) -> Self {
        let is_stem = |term: &GroundTerm| language.shape(&term.name).is_none();
        match (kind, likeliest.zip(own).filter(|(one, other)| is_stem(one) && is_stem(other))) {
            (Kind::Pronoun | Kind::Feature, _) if own.is_some() => Self::Reference,
            (Kind::Link, Some((one, other))) if participants(one) == participants(other) => Self::Reference,
            (Kind::Sense, Some((one, other))) if part(one) == part(other) => Self::Sense,
            _ => Self::Structure,
        }
    }

    /// The most that a reading and its covering may cost above the present ones, given the two translations.
    pub fn gap(self, present: &str, own: &str) -> i32 {
        match self {
            Self::Reference => 12,
            _ if words(present) == words(own) => 2,
            Self::Sense => 10,
            Self::Structure => 6,
        }
    }
}

fn participants(term: &GroundTerm) -> Vec<&Value> {
    sorted(term.args.iter())
}

fn part(stem: &GroundTerm) -> Option<&str> {
    stem.name.rsplit_once('_').map(|(_, part)| part)
}

fn words(text: &str) -> Vec<String> {
    sorted(text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase))
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}
