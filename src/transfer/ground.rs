//! A packed bag without variables, by rewriting each term to the instance that holds.

use smallvec::smallvec;

use super::chart::{Chart, Match, Product};
use super::facts::Facts;
use super::matching::{Guard, Matcher};
use super::notation::Language;
use super::rewrite::Piece;
use crate::bag::{Bag, Forest, GroundTerm, NodeId};
use crate::budget::{Budget, Limit};

const STEPS: usize = 8_000_000;

/// The same derivations, each as its ground terms. Every distinct leaf is listed once.
pub(crate) fn ground(bag: &Bag) -> Result<Forest<GroundTerm>, Limit> {
    let facts = Facts::new(bag);
    let mut matcher = Matcher::new(&facts, None, Budget::new(STEPS / 40, Limit::Count));
    let mut matches = Vec::new();
    for fact in 0..facts.terms.len() as u32 {
        for (present, term) in matcher.instances(fact) {
            let guards = if present.is_empty() { Vec::new() } else { vec![Guard { present, absent: Vec::new() }] };
            let product = Product::Terms(vec![term]);
            matches.push(Match { consumes: smallvec![fact], guards, product, rule: None, tier: 0, cost: 0 });
        }
    }
    matcher.budget.spend(0)?;
    drop(matcher);
    let chart = Chart { facts, matches, target: &Language::default(), limit: None };
    let mut forest = Forest::default();
    let root = chart.rewrite(Budget::new(STEPS, Limit::Count))?.copy_into(&mut forest, |forest, piece| match piece {
        Piece::Equation(_) => NodeId::TRUE,
        Piece::Use(used) => {
            let term = chart.produce(&chart.matches[used.number as usize], |arg| arg.value(&[])).pop();
            term.map_or(NodeId::TRUE, |term| forest.leaf(term))
        }
    });
    forest.set_root(root);
    Ok(forest)
}
