//! The best readings of a sentence, each with its paraphrase.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Paraphraser;
use super::paraphrase::{Paraphrase, Rival, Rivalry};
use crate::bag::{self, Bag, GroundTerm};
use crate::budget::Limit;
use crate::coverage;
use crate::text::Sentence;

/// However few readings are listed, each is told apart from the likely ones among this many.
const FEWEST_RIVALS: usize = 24;
/// A rival that is not listed is likely if it costs at most this much more.
const LIKELY: i32 = 24;
/// One that costs at most this much more is worth a new wording.
const CLOSE: i32 = 12;
/// Paraphrases are compared in pairs, so their number is bounded.
const MOST_LISTED: usize = 500;
/// How many derivations may repeat a reading, for each reading wanted.
const TWINS: usize = 20;

#[derive(Debug, Serialize)]
pub(crate) struct Listing {
    pub source: String,
    /// Whether one parse spans the sentence.
    pub parsed: bool,
    /// How many there are in all, in digits.
    pub count: String,
    pub limit: Option<&'static str>,
    /// Cheapest first.
    pub readings: Vec<Listed>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Listed {
    pub paraphrase: String,
    pub cost: i32,
    pub terms: Vec<String>,
}

impl Paraphraser {
    pub fn list(&mut self, line: &str, sentence: &Sentence, max: usize) -> Listing {
        let parse = self.parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
        let bag = parse.joined();
        let (count, limit) = coverage::readings(&bag);
        let (costs, readings): (Vec<_>, Vec<_>) = best(&bag, max.clamp(FEWEST_RIVALS, MOST_LISTED)).unzip();
        let rival = |one: usize, other: usize| match costs[other].saturating_sub(costs[one]) {
            ..=CLOSE => Rival::Close,
            gap if gap <= LIKELY || other < max => Rival::Distant,
            _ => Rival::No,
        };
        let paraphrases =
            self.paraphrase(Rivalry { line, sentence, readings: &readings, spans: parse.spans }, max, rival);
        let paraphrases = super::numbered(paraphrases.iter().map(Paraphrase::whole));
        let listed = |((paraphrase, cost), reading): ((_, _), &Vec<GroundTerm>)| Listed {
            paraphrase,
            cost,
            terms: reading.iter().map(super::reading::written).collect(),
        };
        Listing {
            source: line[sentence.span.clone()].into(),
            parsed: parse.spans && !sentence.overlong,
            count: count.to_string(),
            limit: parse.limit.or(limit).map(Limit::name),
            readings: paraphrases.into_iter().zip(costs).zip(&readings).map(listed).collect(),
        }
    }
}

/// The cheapest distinct readings, with their terms in source order.
fn best(bag: &Bag, most: usize) -> impl Iterator<Item = (i32, Vec<GroundTerm>)> {
    let mut seen = FxHashSet::default();
    let readings = bag.best_first().take(most * TWINS).filter_map(move |(cost, leaves)| {
        let mut terms = bag::ground(&leaves);
        terms.sort();
        let key: Vec<_> = terms.iter().map(|term| (term.name.clone(), term.args.clone())).collect();
        terms.sort_by_key(|term| term.note.position);
        seen.insert(key).then_some((cost, terms))
    });
    readings.take(most)
}
