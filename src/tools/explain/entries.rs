//! The entries that fired, their rivals, and why those lost.

use std::fmt::{self, Write};

use super::{Explainer, terms};
use crate::bag::{Bag, GroundTerm};
use crate::tools::one_line;
use crate::transfer::{Candidate, Offer, Options, RuleId};
use crate::translator::Hop;
use crate::translator::choice::Choice;

/// How many readings are searched for the one that led into the language in between.
const READINGS_TRIED: usize = 12;
const UNMATCHED_SHOWN: usize = 3;

impl Explainer<'_> {
    /// `unusable` holds the target terms that the generator has no sign for.
    pub(super) fn transfer(&mut self, piece: &Bag, choice: &Choice, unusable: &[GroundTerm]) -> fmt::Result {
        let translator = self.translator;
        let title = match &translator.route.hops[..] {
            [first, _] => {
                let chart =
                    first.lexicon.chart(piece, first.direction, Options { domains: &translator.options.domains });
                let tried =
                    chart.candidates().take(READINGS_TRIED).map(|it| (leading_to(&it, &choice.candidate.terms), it));
                let size = |used: &[usize], candidate: &Candidate| {
                    candidate.terms.len() - used.iter().map(|&it| candidate.offers[it].consumes.len()).sum::<usize>()
                };
                if let Some((used, candidate)) = tried.min_by_key(|(used, candidate)| size(used, candidate)) {
                    self.entries("Source bag", first, (&candidate, &used), &[])?;
                }
                "Bag in the language in between"
            }
            _ => "Source bag",
        };
        let used = (&choice.candidate, &choice.wording.offers[..]);
        translator.route.hops.last().map_or(Ok(()), |hop| self.entries(title, hop, used, unusable))
    }

    fn entries(
        &mut self,
        title: &str,
        hop: &Hop,
        (candidate, used): (&Candidate, &[usize]),
        unusable: &[GroundTerm],
    ) -> fmt::Result {
        writeln!(self.text, "\n{title}\n  {}\n\nEntries", terms(&candidate.terms))?;
        let cite = |rule: RuleId| {
            let place = hop.lexicon.place(rule);
            format!("{}  ({place})", one_line(place.text()))
        };
        let mut rivals: Vec<&Offer> =
            candidate.offers.iter().enumerate().filter(|it| !used.contains(&it.0)).map(|it| it.1).collect();
        let mut winners: Vec<&Offer> = used.iter().map(|&offer| &candidate.offers[offer]).collect();
        winners.sort_by_key(|offer| &offer.consumes);
        let mut passed = Vec::new();
        for winner in winners {
            let consumed = || winner.consumes.iter().map(|&term| &candidate.terms[term]);
            let overlaps = |rival: &mut &Offer| rival.consumes.iter().any(|term| winner.consumes.contains(term));
            let losers: Vec<(RuleId, &Offer)> =
                rivals.extract_if(.., overlaps).filter_map(|it| Some((it.rule?, it))).collect();
            let is_foreign = winner.produces.iter().any(|term| term.note.foreign);
            match winner.rule {
                Some(rule) => writeln!(
                    self.text,
                    "  {} -> {}\n    by {}",
                    terms(consumed()),
                    terms(&winner.produces),
                    cite(rule)
                )?,
                None if is_foreign => {
                    writeln!(self.text, "  {} has no entry", terms(consumed()))?;
                    let known = consumed().filter(|term| !term.note.foreign).map(|term| &term.name);
                    self.causes.extend(known.map(|name| format!("transfer: `{name}` has no entry that fits")));
                }
                None if losers.is_empty() => passed.extend(consumed()),
                None => writeln!(self.text, "  {} passes through", terms(consumed()))?,
            }
            for (rule, loser) in losers {
                writeln!(self.text, "    not {}: {}", cite(rule), self.defeat(hop, winner, loser, unusable))?;
            }
            let stems = consumed().filter(|term| term.name.contains('_'));
            let mut unmatched: Vec<RuleId> =
                stems.flat_map(|stem| hop.lexicon.translations(&stem.name, hop.direction)).map(|it| it.0).collect();
            let statement = |rule| hop.lexicon.place(rule).to_string();
            // The built-in idioms of a common verb would bury the rest.
            unmatched.retain(|&rule| is_foreign || hop.lexicon.place(rule).source.layer > 0);
            unmatched.truncate(8 * UNMATCHED_SHOWN);
            unmatched.retain(|&rule| {
                !candidate.offers.iter().filter_map(|it| it.rule).any(|it| statement(it) == statement(rule))
            });
            unmatched.dedup_by_key(|rule| statement(*rule));
            for rule in unmatched.into_iter().take(UNMATCHED_SHOWN) {
                writeln!(self.text, "    not {}: its terms or conditions do not hold here", cite(rule))?;
            }
        }
        if passed.is_empty() { Ok(()) } else { writeln!(self.text, "  passed through: {}", terms(passed)) }
    }

    fn defeat(&self, hop: &Hop, winner: &Offer, loser: &Offer, unusable: &[GroundTerm]) -> String {
        if let Some(term) = loser.produces.iter().find(|term| unusable.contains(term)) {
            return format!("the target grammar has no sign for {}", terms([term]));
        }
        let domains = &self.translator.options.domains;
        let ranked =
            winner.rule.zip(loser.rule).and_then(|rules| hop.lexicon.outranking(rules, hop.direction, domains));
        match ranked {
            Some(reason) if winner.consumes == loser.consumes && loser.cost > winner.cost => reason.to_owned(),
            _ if winner.consumes.len() > loser.consumes.len() => "it covers fewer terms".to_owned(),
            _ if winner.consumes == loser.consumes && loser.cost > winner.cost => {
                format!("it costs {} more", loser.cost - winner.cost)
            }
            _ => "the target grammar had no wording with it, or only a dearer one".to_owned(),
        }
    }
}

/// The offers of a first transfer whose terms are among those that the second one began with.
fn leading_to(candidate: &Candidate, middle: &[GroundTerm]) -> Vec<usize> {
    let is_there =
        |term: &GroundTerm| middle.iter().any(|it| (&it.name, it.note.position) == (&term.name, term.note.position));
    let mut fitting: Vec<usize> =
        (0..candidate.offers.len()).filter(|&it| candidate.offers[it].produces.iter().all(is_there)).collect();
    fitting.sort_by_key(|&it| candidate.offers[it].cost);
    let mut covered = vec![false; candidate.terms.len()];
    fitting.retain(|&offer| {
        let consumes = &candidate.offers[offer].consumes;
        let is_free = consumes.iter().all(|&term| !covered[term]);
        consumes.iter().for_each(|&term| covered[term] |= is_free);
        is_free
    });
    fitting
}
