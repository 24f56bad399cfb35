//! A translation with an account of each sentence, as `--json` prints it.

use std::ops::AddAssign;

use num_bigint::BigUint;
use serde::Serialize;

use super::Translator;
use super::ambiguity::Ambiguity;
use crate::budget::Limit;
use crate::document::{BARRIER, Document};
use crate::text::{Group, Joiner, Line, Tag, Word};

#[derive(Debug, Default, Serialize)]
pub(crate) struct Report {
    /// Filled, like `sentences`, only if details were asked for.
    pub source: String,
    pub translation: String,
    pub sentences: Vec<SentenceReport>,
    #[serde(skip)]
    pub tally: Tally,
    #[serde(skip)]
    pub unknown: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct SentenceReport {
    pub source: String,
    pub translation: String,
    pub status: &'static str,
    pub readings: String,
    pub covered: String,
    pub unknown: Vec<String>,
    pub limit: Option<&'static str>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Alternative {
    pub translation: String,
    pub covered: String,
}

/// Asks for the counts of each sentence, which cost time but never change the translation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Details {
    /// The most other translations to give for a sentence.
    pub alternatives: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub sentences: usize,
    pub partial: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.sentences += other.sentences;
        self.partial += other.partial;
    }
}

impl AsRef<str> for Report {
    fn as_ref(&self) -> &str {
        &self.translation
    }
}

/// What is kept of a part's outcome, since a long line could not keep all its parses.
struct Summary {
    words: Vec<Word>,
    is_complete: bool,
    limit: Option<Limit>,
    ambiguity: Option<Ambiguity>,
}

impl AsRef<[Word]> for Summary {
    fn as_ref(&self) -> &[Word] {
        &self.words
    }
}

impl Translator {
    pub(crate) fn report_line(&self, line: &str, details: Option<Details>) -> Report {
        let translation = self.with_worker(|worker| {
            self.joiner().translate(line, |sentence| {
                let outcome = match &self.asker {
                    Some(asker) => self.ask_about(worker, line, sentence, &mut |question| asker(question)),
                    None => worker.translate(&self.route, &self.options, sentence),
                };
                let ambiguity =
                    details.map(|details| worker.ambiguity(&self.route, &self.options, &outcome, details.alternatives));
                let limit = sentence.overlong.then_some(Limit::SentenceLength).or(outcome.limit);
                Summary { words: outcome.words, is_complete: outcome.is_complete, limit, ambiguity }
            })
        });
        let mut report = Report { source: details.map(|_| line.to_owned()).unwrap_or_default(), ..Report::default() };
        for group in translation.groups(line) {
            report.tally += Tally { sentences: 1, partial: usize::from(!is_complete(&group)) };
            report.unknown.extend(unknown(&group));
            report
                .sentences
                .extend(details.map(|details| describe(self.joiner(), line, &translation, &group, details)));
        }
        Report { translation: translation.text, ..report }
    }

    /// Calls `advance` after each passage.
    pub(crate) fn report_document(
        &self,
        document: &Document,
        details: Option<Details>,
        advance: impl Fn() + Sync,
    ) -> Report {
        let (translation, passages) = document.translate(|passage| {
            let report = self.report_line(passage, details);
            advance();
            report
        });
        let source = details.map(|_| document.source.to_owned()).unwrap_or_default();
        let mut report = Report { source, translation, ..Report::default() };
        for passage in passages {
            report.tally += passage.tally;
            report.unknown.extend(passage.unknown);
            report.sentences.extend(passage.sentences);
        }
        for sentence in &mut report.sentences {
            let others = sentence.alternatives.iter_mut().map(|other| &mut other.translation);
            others.chain([&mut sentence.source, &mut sentence.translation]).for_each(remove_tags);
        }
        report
    }
}

fn summaries<'a>(group: &Group<'a, Summary>) -> impl Iterator<Item = &'a Summary> + Clone + use<'a> {
    group.parts.iter().filter_map(|part| part.result.as_ref())
}

fn is_complete(group: &Group<Summary>) -> bool {
    summaries(group).all(|summary| summary.is_complete)
}

fn unknown<'a>(group: &Group<'a, Summary>) -> impl Iterator<Item = String> + use<'a> {
    summaries(group).flat_map(|summary| &summary.words).filter(|word| word.unknown).map(|word| word.text.to_string())
}

/// The parts of a sentence are independent, so their counts multiply.
fn describe(
    joiner: Joiner,
    line: &str,
    translation: &Line<Summary>,
    group: &Group<Summary>,
    details: Details,
) -> SentenceReport {
    let ambiguities = || group.parts.iter().filter_map(|part| Some((part, part.result.as_ref()?.ambiguity.as_ref()?)));
    let others = ambiguities().enumerate().flat_map(|(number, (part, ambiguity))| {
        ambiguity.alternatives.iter().map(move |(words, covered)| {
            let rest = ambiguities().enumerate().filter(|other| other.0 != number).map(|(_, other)| &other.1.covered);
            let covered = rest.product::<BigUint>() * covered;
            Alternative {
                translation: joiner.reword(line, translation, group, part, words),
                covered: covered.to_string(),
            }
        })
    });
    let limits =
        summaries(group).map(|summary| summary.limit).chain(ambiguities().map(|(_, ambiguity)| ambiguity.limit));
    SentenceReport {
        source: line[group.source.clone()].into(),
        translation: translation.text[group.target.clone()].into(),
        status: if is_complete(group) { "complete" } else { "partial" },
        readings: ambiguities().map(|(_, ambiguity)| &ambiguity.readings).product::<BigUint>().to_string(),
        covered: ambiguities().map(|(_, ambiguity)| &ambiguity.covered).product::<BigUint>().to_string(),
        unknown: unknown(group).collect(),
        limit: limits.flatten().next().map(Limit::name),
        alternatives: others.take(details.alternatives).collect(),
    }
}

/// Leaves the words of a document's sentence, with the object replacement character for code and images.
fn remove_tags(text: &mut String) {
    let shown = text.chars().filter_map(|character| match Tag::from_char(character) {
        Some(Tag::Wrap(_)) => Some(' '),
        Some(Tag::Atom(_)) => Some('\u{fffc}'),
        Some(_) => None,
        None => Some(character).filter(|&character| character != BARRIER),
    });
    *text = shown.collect();
}
