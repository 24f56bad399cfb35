//! The ranking of rival matches, as costs.
//!
//! Rivals for the same terms climb a ladder in each reading, so the best that holds there is free and an entry
//! that does not apply pushes nothing down. Only evidence for a reading, such as an idiom, earns a bonus.

use smallvec::{SmallVec, smallvec};

use super::chart::{Match, Product};
use super::lexicon::BUILT_IN_TIER;
use super::rule::Rule;
use crate::bag::Term;

const LATER_IN_FILE: i32 = 10;
const FEWER_CONDITIONS: i32 = 20;
const LOWER_TIER: i32 = 100;
const BELOW_BUILT_IN: i32 = 10;
const UNTRANSLATED: i32 = 300;
/// For each term after the first, and again for each stem after the first.
const EXTRA_TERM: i32 = -15;
const COLLOCATION: i32 = -5;
const INSERTION: i32 = -10;

/// Gives each match the cost that it has before its rivals are counted.
pub(super) fn assign(matches: &mut [Match], terms: &[&Term]) {
    // For each term, the highest tier that consumes it at all, and the highest entry that consumes it alone.
    let mut tiers: SmallVec<[(u32, Option<u32>); 64]> = smallvec![(0, None); terms.len()];
    for one in matches.iter() {
        for &term in &one.consumes {
            let (highest, alone) = &mut tiers[term as usize];
            *highest = one.tier.max(*highest);
            *alone = one.rule.filter(|_| one.consumes.len() == 1).map(|_| one.tier).max(*alone);
        }
    }
    for one in matches {
        let Some(rule) = one.rule else {
            one.cost = if matches!(one.product, Product::Passed { foreign: true }) { UNTRANSLATED } else { 0 };
            continue;
        };
        let rivals = || one.consumes.iter().map(|&term| tiers[term as usize]);
        let size = match one.consumes.len() as i32 {
            0 => INSERTION,
            1 => 0,
            _ if rivals().any(|(highest, _)| highest > one.tier) => LOWER_TIER,
            count => {
                let stems = rule.general().map_or(0, |general| general.stems as i32);
                let outranks = rivals().filter_map(|(_, alone)| alone).max().is_some_and(|alone| alone < one.tier);
                // One long match beats two short ones over the same terms.
                let bonus = EXTRA_TERM * (count - 1 + (stems - 1).max(0)) - (count - 2);
                // Stems that all came from one word, as in the middle of a chain, are no evidence for a reading.
                let position = |&term: &u32| terms[term as usize].note.position;
                let is_one_word =
                    stems > 1 && one.consumes.iter().all(|term| position(term) == position(&one.consumes[0]));
                let bonus = if is_one_word { EXTRA_TERM - (count - 2) } else { bonus };
                bonus - if outranks { LOWER_TIER / 2 } else { 0 }
            }
        };
        let collocation = if rule.general().is_some_and(|general| general.is_collocation) { COLLOCATION } else { 0 };
        one.cost = rule.cost + size + collocation + if one.tier < BUILT_IN_TIER { BELOW_BUILT_IN } else { 0 };
    }
}

/// The costs of the matches that hold for the same terms in one reading, given best first.
pub(super) fn ladder(rivals: &[&Match]) -> SmallVec<[i32; 4]> {
    if rivals.len() == 1 || rivals.iter().all(|one| one.consumes.is_empty()) {
        return rivals.iter().map(|one| one.cost).collect();
    }
    let mut rungs: SmallVec<[i32; 4]> = smallvec![0];
    for (at, pair) in rivals.windows(2).enumerate() {
        let step = if pair[0].tier != pair[1].tier {
            LOWER_TIER
        } else if pair[0].rule.map(Rule::conditions) != pair[1].rule.map(Rule::conditions) {
            FEWER_CONDITIONS
        } else {
            LATER_IN_FILE
        };
        rungs.push(rungs[at].saturating_add(step));
    }
    let climbed = || rivals.iter().zip(&rungs).map(|(one, &rung)| (one.cost.saturating_add(rung), rung));
    let ground = climbed().min().map_or(0, |(_, rung)| rung);
    climbed().map(|(cost, _)| cost - ground).collect()
}
