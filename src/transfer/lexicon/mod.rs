//! A bilingual lexicon: its entries, and their rules indexed by predicate for each direction.

mod load;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::notation::Language;
use super::rule::{Body, Rule};
use super::{Direction, RuleId};
use crate::Symbol;
use crate::diagnostic::{Place, Source};

/// The tier of the built-in entries, and of passing through.
pub(super) const BUILT_IN_TIER: u32 = 3;

#[derive(Clone, Default)]
pub(crate) struct Lexicon {
    pub(super) languages: [Language; 2],
    pub(super) indexes: [Index; 2],
    files: Vec<File>,
    entries: Vec<Entry>,
    examples: Vec<Example>,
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

#[derive(Clone)]
struct File {
    source: Arc<Source>,
    is_fallback: bool,
}

#[derive(Clone)]
struct Entry {
    file: usize,
    span: Range<usize>,
    domains: Box<[String]>,
}

/// The rules of one direction.
#[derive(Clone, Default)]
pub(super) struct Index {
    pub rules: Vec<Rule>,
    /// Each rule is listed under the hash of one name that it needs.
    pub by_name: FxHashMap<u64, SmallVec<[u32; 4]>>,
    /// The rules that need no particular name.
    pub unanchored: Vec<u32>,
    /// The first index above those that the rules write as constants.
    pub free_index: u32,
}

impl Lexicon {
    pub fn place(&self, rule: RuleId) -> Place {
        let entry = &self.entries[rule.0 as usize];
        Place::new(&self.files[entry.file].source, entry.span.clone())
    }

    pub fn examples(&self) -> &[Example] {
        &self.examples
    }

    /// The entries that consume a predicate, each with the predicates that it produces. Plainer entries come first.
    pub fn translations(&self, predicate: &str, direction: Direction) -> Vec<(RuleId, Vec<Symbol>)> {
        let mut found = Vec::new();
        for rule in &self.indexes[direction.source()].rules {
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
            found.push((size + rule.conditions(), std::cmp::Reverse(self.tier(rule.id, &[])), rule.id, produced));
        }
        found.sort();
        found.into_iter().map(|(_, _, rule, produced)| (rule, produced)).collect()
    }

    /// An entry outranks every entry of a lower tier.
    pub(super) fn tier(&self, rule: RuleId, chosen: &[String]) -> u32 {
        let entry = &self.entries[rule.0 as usize];
        let file = &self.files[entry.file];
        let is_chosen = entry.domains.iter().any(|own| chosen.iter().any(|domain| domain.eq_ignore_ascii_case(own)));
        if !is_chosen && !entry.domains.is_empty() {
            0
        } else if file.is_fallback {
            1 + u32::from(is_chosen)
        } else {
            BUILT_IN_TIER.saturating_add(file.source.layer.saturating_mul(2)).saturating_add(is_chosen.into())
        }
    }
}
