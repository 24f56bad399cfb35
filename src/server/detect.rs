//! Tells a text's language by which lexicon knows its words.

use std::sync::Arc;

use super::Engine;
use crate::language::Language;
use crate::lexicon::Segmentation;
use crate::text::TokenKind;

const SAMPLE_BYTES: usize = 1000;

/// Every language, the likeliest first, with a confidence from 0 to 100.
pub(super) fn rank<'a>(engine: &'a Engine, text: &str) -> Vec<(&'a Arc<Language>, f64)> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let sentences = engine.languages.first().map(|any| any.conventions.split(sample)).unwrap_or_default();
    let words: Vec<_> = sentences.iter().flat_map(|it| &it.tokens).filter(|it| it.kind == TokenKind::Word).collect();
    // For each language, the words that it knows, and its share of them: a word that two know counts half.
    let mut scores: Vec<_> = engine.languages.iter().map(|language| (language, 0.0, 0.0)).collect();
    for word in &words {
        let knows = |language: &Language| {
            let cuts = language.lexicon.segment(&word.text, true);
            if cuts.iter().any(Segmentation::is_exact) {
                1.0
            } else if cuts.iter().any(|cut| cut.segments.iter().all(|segment| !segment.analyses.is_empty())) {
                0.5
            } else {
                0.0
            }
        };
        let known: Vec<f64> = engine.languages.iter().map(|language| knows(language)).collect();
        for (score, own) in scores.iter_mut().zip(&known) {
            score.1 += own;
            score.2 += own / known.iter().sum::<f64>().max(1.0);
        }
    }
    for (language, _, share) in &mut scores {
        let own = |list| language.grammar.list(list).any(|mark| !mark.is_ascii() && sample.contains(mark));
        *share += f64::from(u8::from(own("openers")));
    }
    let total: f64 = scores.iter().map(|score| score.2 * score.2).sum();
    let confidence = |known: f64, share: f64| {
        (100.0 * known / words.len().max(1) as f64 * share * share / total.max(f64::EPSILON)).round()
    };
    scores.sort_by(|one, other| other.2.total_cmp(&one.2));
    scores.into_iter().map(|(language, known, share)| (language, confidence(known, share))).collect()
}
