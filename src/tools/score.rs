//! Scores translations against references.

use std::fmt;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::Translator;
use crate::text::TokenKind;

const ORDERS: usize = 6;
/// The square of beta, by which recall outweighs precision.
const RECALL_WEIGHT: f64 = 4.0;

#[derive(Debug, Serialize)]
pub(crate) struct Score {
    lines: usize,
    chrf: f64,
    /// Of the lines whose sentences are all complete.
    chrf_complete: f64,
    sentences: usize,
    complete_sentences: usize,
    words: usize,
    unknown_words: usize,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    all: Chrf,
    complete: Chrf,
    sentences: usize,
    partial: usize,
    words: usize,
    unknown: usize,
}

/// For each order, the n-grams of the translations, of the references and of both.
#[derive(Clone, Copy, Default)]
struct Chrf([[usize; 3]; ORDERS]);

/// Each pair is a source and its reference. Calls `advance` after each.
pub(crate) fn score(translator: &Translator, pairs: &[[String; 2]], advance: impl Fn() + Sync) -> Score {
    let count = |[source, reference]: &[String; 2]| {
        let report = translator.report_line(source, None);
        let all = Chrf::new(&report.translation, reference);
        let sentences = translator.route.source.conventions.split(source);
        let words = sentences.into_iter().flat_map(|it| it.tokens).filter(|it| it.kind == TokenKind::Word).count();
        advance();
        let (sentences, partial) = (report.tally.sentences, report.tally.partial);
        let complete = if partial == 0 { all } else { Chrf::default() };
        Counts { all, complete, sentences, partial, words, unknown: report.unknown.len() }
    };
    let counts = pairs.par_iter().map(count).reduce(Counts::default, Counts::plus);
    Score {
        lines: pairs.len(),
        chrf: counts.all.score(),
        chrf_complete: counts.complete.score(),
        sentences: counts.sentences,
        complete_sentences: counts.sentences - counts.partial,
        words: counts.words,
        unknown_words: counts.unknown,
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lines, chrf, chrf_complete, sentences, complete_sentences, words, unknown_words } = *self;
        let share = |part: usize, whole: usize| 100.0 * part as f64 / whole.max(1) as f64;
        writeln!(f, "chrF: {chrf:.1}\nchrF of the complete lines: {chrf_complete:.1}")?;
        writeln!(
            f,
            "complete: {:.1}% ({complete_sentences} of {sentences} sentences)",
            share(complete_sentences, sentences)
        )?;
        writeln!(f, "unknown: {:.1}% ({unknown_words} of {words} words)", share(unknown_words, words))?;
        write!(f, "lines: {lines}")
    }
}

impl Counts {
    fn plus(self, other: Self) -> Self {
        Self {
            all: self.all.plus(other.all),
            complete: self.complete.plus(other.complete),
            sentences: self.sentences + other.sentences,
            partial: self.partial + other.partial,
            words: self.words + other.words,
            unknown: self.unknown + other.unknown,
        }
    }
}

/// Popović's character n-gram F-score, with sacreBLEU's defaults.
impl Chrf {
    fn new(translation: &str, reference: &str) -> Self {
        let [translation, reference]: [Vec<char>; 2] =
            [translation, reference].map(|text| text.chars().filter(|letter| !letter.is_whitespace()).collect());
        Self(std::array::from_fn(|order| {
            let mut counts: FxHashMap<&[char], [usize; 2]> = FxHashMap::default();
            for (side, text) in [&translation, &reference].into_iter().enumerate() {
                text.windows(order + 1).for_each(|gram| counts.entry(gram).or_default()[side] += 1);
            }
            let [ours, theirs] = [&translation, &reference].map(|text| text.len().saturating_sub(order));
            [if theirs == 0 { 0 } else { ours }, theirs, counts.values().map(|&[one, other]| one.min(other)).sum()]
        }))
    }

    fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|order| std::array::from_fn(|at| self.0[order][at] + other.0[order][at])))
    }

    fn score(self) -> f64 {
        let orders = || self.0.iter().filter(|counts| counts[0] > 0 && counts[1] > 0);
        let [precision, recall] = [0, 1].map(|side| {
            orders().map(|counts| counts[2] as f64 / counts[side] as f64).sum::<f64>() / orders().count().max(1) as f64
        });
        let weighted = RECALL_WEIGHT * precision + recall;
        if weighted > 0.0 { 100.0 * (1.0 + RECALL_WEIGHT) * precision * recall / weighted } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::Chrf;

    #[test]
    fn chrf_is_what_sacrebleu_gives() {
        let pairs = [("El niño come pan.", "El niño está comiendo pan."), ("Hola, amigo", "Sí"), ("", "Adiós.")];
        let total = pairs.iter().fold(Chrf::default(), |total, pair| total.plus(Chrf::new(pair.0, pair.1)));
        assert_eq!(format!("{:.3}", total.score()), "26.339");
        assert_eq!(Chrf::new("a b", "ab").score(), 100.0);
        assert_eq!(Chrf::default().score(), 0.0);
    }
}
