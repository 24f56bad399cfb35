//! A bilingual lexicon: where its statements are, and the rules that they have been compiled into so far.

mod index;
mod load;
mod rules;
#[cfg(test)]
mod tests;
mod trust;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use trust::Trust;

use self::index::Index;
use self::rules::Whole;
use super::notation::{Language, Templates};
use super::rule::{Body, Rule};
use super::{Direction, RuleId};
use crate::Symbol;
use crate::diagnostic::{Diagnostic, Place, Source};

/// The tier of the built-in entries, and of passing through.
pub(super) const BUILT_IN_TIER: u32 = 3;

#[derive(Default)]
pub(crate) struct Lexicon {
    pub(super) languages: [Language; 2],
    files: Vec<File>,
    statements: Vec<Stated>,
    templates: Templates,
    indexes: [Index; 2],
    /// Only the tools need it.
    whole: OnceLock<Whole>,
}

/// A pair of sentences that an entry should translate into each other.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    pub rule: RuleId,
    /// Left and right.
    pub sentences: [String; 2],
    pub directions: Vec<Direction>,
    pub domains: Vec<String>,
}

struct File {
    source: Arc<Source>,
    /// It names the right language first.
    is_mirrored: bool,
    is_fallback: bool,
}

/// Where a statement is.
struct Stated {
    file: u32,
    span: Range<u32>,
}

impl File {
    fn new(source: &Arc<Source>, is_mirrored: bool) -> Self {
        Self { source: Arc::clone(source), is_mirrored, is_fallback: source.is_fallback() }
    }
}

impl Lexicon {
    pub fn place(&self, rule: RuleId) -> Place {
        let span = &self.statements[rule.statement as usize].span;
        Place::new(&self.file(rule).source, span.start as usize..span.end as usize)
    }

    fn file(&self, rule: RuleId) -> &File {
        &self.files[self.statements[rule.statement as usize].file as usize]
    }

    fn whole(&self) -> &Whole {
        self.whole.get_or_init(|| Whole::new(self))
    }

    /// Every rule of a direction, in file order.
    pub(super) fn rules(&self, direction: Direction) -> &[Rule] {
        &self.whole().rules[direction.source()]
    }

    pub fn examples(&self) -> &[Example] {
        &self.whole().examples
    }

    /// A warning for each entry that repeats another, and each withdrawal that withdraws nothing.
    pub fn redundancies(&self) -> &[Diagnostic] {
        &self.whole().warnings
    }

    /// The entries that consume a predicate, each with the predicates that it produces. Plainer entries come first.
    pub fn translations(&self, predicate: &str, direction: Direction) -> Vec<(RuleId, Vec<Symbol>)> {
        let mut found = Vec::new();
        for rule in self.rules(direction) {
            let (size, produced) = match &rule.body {
                Body::Rename(from, to) if from == predicate => (1, vec![to.clone()]),
                Body::Rename(..) => continue,
                Body::General(general) => {
                    let mut consumed = general.patterns[..general.consumed].iter().flat_map(|term| &term.head.names);
                    if !consumed.any(|name| name.text == predicate) {
                        continue;
                    }
                    (general.consumed, general.outputs.iter().map(|output| output.name.clone()).collect())
                }
            };
            found.push((size + rule.conditions(), std::cmp::Reverse(self.tier(rule, &[])), rule.id, produced));
        }
        found.sort();
        found.into_iter().map(|(_, _, rule, produced)| (rule, produced)).collect()
    }

    /// An entry outranks every entry of a lower tier.
    pub(super) fn tier(&self, rule: &Rule, chosen: &[String]) -> u32 {
        let file = self.file(rule.id);
        let is_chosen = rule.domains.iter().any(|own| chosen.iter().any(|domain| domain.eq_ignore_ascii_case(own)));
        if !is_chosen && !rule.domains.is_empty() {
            0
        } else if file.is_fallback {
            1 + u32::from(is_chosen)
        } else {
            BUILT_IN_TIER.saturating_add(file.source.layer.saturating_mul(2)).saturating_add(is_chosen.into())
        }
    }
}
