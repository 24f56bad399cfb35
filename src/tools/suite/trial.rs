//! Runs one case, and works out which entries answer for a change.

use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::case::{self, Case};
use crate::coverage;
use crate::diagnostic::Place;
use crate::language::Language;
use crate::parse::{Parse, Parser};
use crate::tools::library::Library;
use crate::translator::Outcome;
use crate::{Error, Translator};

const MOST_BLAMED: usize = 4;

/// What a case runs on.
pub(super) enum Subject {
    Grammar(Arc<Language>),
    Direction(Translator),
}

pub(super) struct Trial {
    pub result: case::Result,
    pub uses: Vec<Use>,
    pub unknown: Vec<String>,
}

/// An entry that a translation used.
pub(super) struct Use {
    pub entry: Place,
    /// The words that translate what it consumed.
    words: Vec<String>,
    /// It pairs one term with one other.
    is_plain: bool,
}

impl Subject {
    pub fn of(case: &Case, library: &mut Library) -> Result<Self, Error> {
        if !case.subject.contains('-') {
            return library.language(&case.subject).map(Self::Grammar);
        }
        let translator = library.translator(&case.subject)?.formal(case.formal);
        Ok(Self::Direction(case.domains.iter().fold(translator, Translator::domain)))
    }
}

impl Trial {
    pub fn run(case: &Case, subject: &Subject) -> Self {
        let result =
            case::Result { readings: case.expected.readings.as_ref().map(|_| 1_u8.into()), ..Default::default() };
        let mut trial = Self { result, uses: Vec::new(), unknown: Vec::new() };
        match subject {
            Subject::Direction(translator) if !case.expected.has_no_parse => trial.translate(translator, &case.source),
            Subject::Direction(translator) => trial.parse(&translator.route.source, &case.source),
            Subject::Grammar(language) => trial.parse(language, &case.source),
        }
        trial
    }

    fn parse(&mut self, language: &Arc<Language>, text: &str) {
        let mut parser = Parser::new(language);
        for sentence in language.conventions.split(text) {
            let parse = parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
            self.result.has_no_parse |= !parse.spans;
            self.count(&parse);
        }
        self.result.readings.take_if(|_| self.result.has_no_parse);
    }

    fn count(&mut self, parse: &Parse) {
        if let Some(readings) = &mut self.result.readings {
            *readings *= parse.pieces.iter().map(|piece| coverage::readings(piece).0).product::<BigUint>();
        }
    }

    fn translate(&mut self, translator: &Translator, text: &str) {
        let line = crate::tools::trace(translator, text);
        for outcome in line.parts.iter().filter_map(|part| part.result.as_ref()) {
            self.result.is_partial |= !outcome.is_complete;
            self.unknown.extend(outcome.unknown().map(str::to_owned));
            self.count(&outcome.parse);
            self.note_uses(translator, outcome);
        }
        self.result.translation = Some(line.text);
    }

    fn note_uses(&mut self, translator: &Translator, outcome: &Outcome) {
        let Some(hop) = translator.route.hops.last() else { return };
        for choice in &outcome.choices {
            for offer in choice.wording.offers.iter().map(|&offer| &choice.candidate.offers[offer]) {
                let Some(rule) = offer.rule else { continue };
                let tokens =
                    || offer.consumes.iter().map(|&term| usize::from(choice.candidate.terms[term].note.position));
                let words = outcome.words.iter().filter(|word| tokens().any(|token| word.source == Some(token)));
                self.uses.push(Use {
                    entry: hop.lexicon.place(rule),
                    words: words.map(|word| word.text.to_lowercase()).collect(),
                    is_plain: offer.consumes.len() == 1 && offer.produces.len() == 1,
                });
            }
        }
    }

    /// The entries behind the words that are new or, if none is, those that can drop or move a word.
    pub fn blamed(&self, expected: &str) -> Vec<&Place> {
        let words = |text: &str| -> Vec<String> {
            text.split(|letter: char| !letter.is_alphanumeric()).map(str::to_lowercase).collect()
        };
        let old = words(expected);
        let is_new = |used: &&Use| used.words.iter().flat_map(|word| words(word)).any(|word| !old.contains(&word));
        let mut suspects: Vec<&Use> = self.uses.iter().filter(is_new).collect();
        if suspects.is_empty() {
            suspects.extend(self.uses.iter().filter(|used| !used.is_plain));
        }
        suspects.sort_by_key(|used| std::cmp::Reverse(used.entry.source.layer));
        let mut seen = FxHashSet::default();
        let places = suspects.into_iter().map(|used| &used.entry);
        places.filter(|place| seen.insert((&place.source.path, place.span.start))).take(MOST_BLAMED).collect()
    }
}
