//! The words that a text lacks entries for, as drafts.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::import::draft::{Drafter, spelling};
use crate::language::Language;
use crate::text::Sentence;
use crate::translator::Outcome;
use crate::{Symbol, Translator};

/// By spelling.
#[derive(Default)]
pub(crate) struct Gaps(BTreeMap<Symbol, Gap>);

#[derive(Clone, Default)]
struct Gap {
    /// How often it was read as each predicate.
    predicates: BTreeMap<Symbol, usize>,
    /// The shortest sentence that has it.
    example: String,
}

#[derive(Serialize)]
pub(crate) struct Missing {
    predicate: Symbol,
    count: usize,
    forms: Vec<Symbol>,
    example: String,
    /// The line for a `.words` file, unless the language has the word and only its translation is missing.
    draft: Option<String>,
}

impl Gaps {
    pub fn find(translator: &Translator, text: &str) -> Self {
        let mut gaps = Self::default();
        for line in text.lines() {
            let translation = super::trace(translator, line);
            for (part, outcome) in translation.parts.iter().filter_map(|part| Some((part, part.result.as_ref()?))) {
                gaps.note(&part.sentence, outcome, &line[part.sentence.span.clone()]);
            }
        }
        gaps
    }

    fn note(&mut self, sentence: &Sentence, outcome: &Outcome, example: &str) {
        for word in outcome.words.iter().filter(|word| word.unknown) {
            let offers =
                outcome.choices.iter().flat_map(|it| it.wording.offers.iter().map(|&at| &it.candidate.offers[at]));
            let mut terms = offers.flat_map(|offer| &offer.produces);
            let term = terms.find(|term| term.note.foreign && Some(usize::from(term.note.position)) == word.source);
            let is_first =
                word.source.and_then(|token| sentence.tokens.get(token)).is_some_and(|token| token.free_case);
            let text = if is_first { word.text.to_lowercase().into() } else { word.text.clone() };
            let predicates = BTreeMap::from([(term.map(|term| term.name.clone()).unwrap_or_default(), 1)]);
            self.0.entry(text).or_default().add(Gap { predicates, example: example.to_owned() });
        }
    }

    pub fn add(&mut self, other: Self) {
        other.0.into_iter().for_each(|(text, gap)| self.0.entry(text).or_default().add(gap));
    }

    /// Commonest first. The forms of one word are counted together.
    pub fn drafts(&self, language: &Language) -> Vec<Missing> {
        let (drafter, forms) = (Drafter::new(language), Vec::from_iter(self.0.keys().map(Symbol::as_str)));
        let mut found: BTreeMap<Symbol, (Option<String>, Vec<Symbol>, Gap)> = BTreeMap::new();
        for (form, gap) in &self.0 {
            let read_as =
                gap.predicates.iter().max_by_key(|&(_, count)| count).map(|(name, _)| name.clone()).unwrap_or_default();
            let is_known = language.lexicon.with_predicate(&read_as).next().is_some()
                || !language.lexicon.analyse(form, false).is_empty();
            let guess = (!is_known).then(|| guess(&drafter, form, &read_as, &forms)).flatten();
            let (predicate, draft) = guess.map_or((read_as, None), |(predicate, draft)| (predicate, Some(draft)));
            let predicate = if predicate.contains('_') { predicate } else { form.clone() };
            let (_, forms, total) = found.entry(predicate).or_insert((draft, Vec::new(), Gap::default()));
            forms.push(form.clone());
            total.add(gap.clone());
        }
        let missing = |(predicate, (draft, forms, gap)): (_, (_, _, Gap))| Missing {
            predicate,
            count: gap.predicates.values().sum(),
            forms,
            example: gap.example,
            draft,
        };
        let mut missing: Vec<Missing> = found.into_iter().map(missing).collect();
        missing.sort_by_key(|word| std::cmp::Reverse(word.count));
        missing
    }
}

/// The draft that has most of the text's unknown forms. Among equals, that of the part of speech in the parse.
fn guess(drafter: &Drafter, form: &str, read_as: &str, forms: &[&str]) -> Option<(Symbol, String)> {
    let part = read_as.rsplit_once('_').map(|(_, part)| part);
    let kinds = drafter.kinds.iter().filter(|kind| !kind.is_proper);
    let drafts =
        kinds.flat_map(|kind| drafter.drafts_for(form, kind, forms).into_iter().map(move |it| (kind.part, it)));

    let score = |own: &str, covered: usize| 2 * covered.max(1) + usize::from(Some(own) == part);
    let (part, (draft, _)) = drafts.min_by_key(|(own, (_, covered))| std::cmp::Reverse(score(own, covered.len())))?;
    Some((format!("{}_{part}", draft.name()).into(), draft.to_string()))
}

impl Gap {
    fn add(&mut self, other: Self) {
        other.predicates.into_iter().for_each(|(name, count)| *self.predicates.entry(name).or_default() += count);
        if self.example.is_empty() || other.example.len() < self.example.len() {
            self.example = other.example;
        }
    }
}

/// As lines of a `.words` file, with the entry still to be written in a comment.
impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "% {} × {}: {}", self.count, self.forms.join(", "), self.example)?;
        self.draft.iter().try_for_each(|draft| writeln!(f, "{draft}"))?;
        writeln!(f, "% {} needs an entry.", spelling(&self.predicate))
    }
}
