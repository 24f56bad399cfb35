//! Guesses a row's part of speech from all its terms.

use super::draft::{Drafter, Kind};
use super::read::{Concept, Term};

/// These are on the scale of the costs of `guess word` lines.
const UNCAPITALISED: i32 = 30;
const IMPOSSIBLE: i32 = 120;

pub(super) struct Guesser<'a> {
    drafters: &'a [Drafter<'a>],
    /// The languages whose nouns take capitals, if the file gives them.
    cased: Vec<&'a str>,
}

impl<'a> Guesser<'a> {
    pub fn new(drafters: &'a [Drafter<'a>], concepts: &[Concept]) -> Self {
        let has_capitals = |code: &&str| {
            let mut terms = concepts.iter().flat_map(|concept| &concept.terms);
            terms.any(|term| term.language == *code && term.text.starts_with(char::is_uppercase))
        };
        let codes = drafters.iter().filter(|it| it.has_capital_nouns()).map(|it| it.language.code.as_str());
        Self { drafters, cased: codes.filter(has_capitals).collect() }
    }

    /// A kind of the first language that both terms can be. The row's terms in other languages have a vote.
    pub fn guess(&self, pair: [(&'a Drafter<'a>, &str); 2], row: &[Term]) -> Option<&'a Kind<'a>> {
        let mut kinds = pair[0].0.kinds.iter();
        // An acronym has its capitals anyway, and so has a noun in some languages.
        let tells =
            |(drafter, text): &(&Drafter, &str)| !drafter.has_capital_nouns() && text.contains(char::is_lowercase);
        if pair.iter().all(|(_, text)| is_capitalised(text)) && (pair.iter().any(tells) || pair[0].1 == pair[1].1) {
            return kinds.find(|kind| kind.is_proper);
        }
        let others =
            self.drafters.iter().filter(|drafter| pair.iter().all(|own| own.0.language.code != drafter.language.code));
        let others = others.filter_map(|drafter| {
            let text = &row.iter().find(|term| term.language == drafter.language.code)?.text;
            Some((drafter, drafter.without_article(text).map_or(text.as_str(), |(rest, _)| rest)))
        });
        let cost = |name: &str| {
            let votes: i32 = others.clone().map(|term| self.cost(term, name).unwrap_or(IMPOSSIBLE)).sum();
            Some(self.cost(pair[0], name)? + self.cost(pair[1], name)? + votes)
        };
        let costed = kinds.filter(|kind| !kind.is_proper).filter_map(|kind| Some((cost(kind.name)?, kind)));
        costed.min_by_key(|&(cost, _)| cost).map(|(_, kind)| kind)
    }

    fn cost(&self, (drafter, text): (&Drafter, &str), name: &str) -> Option<i32> {
        let kind = drafter.kind(name)?;
        let needs_capital = kind.is_capitalised && self.cased.contains(&drafter.language.code.as_str());
        Some(
            drafter.unlikeliness(text, kind)?
                + UNCAPITALISED * i32::from(needs_capital && !text.contains(char::is_uppercase)),
        )
    }
}

/// Only a short word inside a name may be small.
fn is_capitalised(text: &str) -> bool {
    let mut words = text.split(' ');
    let last = words.next_back().filter(|it| it.starts_with(char::is_alphabetic));
    let mut large = words.filter(|it| it.len() > 3).chain(last).chain([text]);
    large.all(|it| it.starts_with(char::is_uppercase))
}
