mod chain;
mod entries;
mod papers;
mod reference;
mod rules;

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Candidate, Direction, Lexicon, Options, Slot, Vocabulary};
use crate::Symbol;
use crate::bag::{self, Packed, View};
use crate::diagnostic::Source;

fn bag(text: &str) -> Packed {
    bag::read(&Source::new("test.bag", text)).unwrap_or_else(|error| panic!("{error}"))
}

fn bare(rules: &str) -> Lexicon {
    let (lexicon, diagnostics) = Lexicon::bare(&Source::new("test.rules", rules));
    assert!(diagnostics.iter().all(|one| !one.is_error), "{}", diagnostics[0]);
    lexicon
}

fn transfer(source: &str, rules: &str) -> Packed {
    let source = bag(source);
    let target = bare(rules).chart(&source.flatten(), Direction::Forward, Options::default()).target().unwrap();
    Packed { variables: source.variables, ..target }
}

/// The distinct readings, with their terms and themselves in alphabetical order.
fn readings(bag: &Packed) -> Vec<String> {
    let sort = |line: &str| {
        let mut terms: Vec<_> = line.split(", ").collect();
        terms.sort_unstable();
        terms.join(", ")
    };
    let mut lines: Vec<_> = bag.text(View::Readings).lines().map(sort).collect();
    lines.sort();
    lines
}

/// Each offer as `cost: terms`, with a star on a foreign term.
fn offers(candidate: &Candidate) -> Vec<String> {
    let show = |term: &bag::GroundTerm| format!("{}{term}", if term.note.foreign { "*" } else { "" });
    let terms = |offer: &super::Offer| offer.produces.iter().map(show).collect::<Vec<_>>().join(", ");
    candidate.offers.iter().map(|offer| format!("{}: {}", offer.cost, terms(offer))).collect()
}

/// A language of a few words, each written `stem:arities:sort`.
struct Words {
    stems: Vec<Vec<&'static str>>,
    shared: Vec<(&'static str, Vec<Slot>)>,
}

impl Words {
    fn new(stems: &'static str) -> Arc<Self> {
        let values = |names: &[&str]| vec![Slot::Index, Slot::Values(names.iter().map(Symbol::new).collect())];
        let shared = vec![
            ("num", values(&["sg", "pl"])),
            ("spec", values(&["def", "bare"])),
            ("thing", vec![Slot::New]),
            ("neg", vec![Slot::Index]),
        ];
        Arc::new(Self { stems: stems.split(", ").map(|stem| stem.split(':').collect()).collect(), shared })
    }

    fn field(&self, stem: &str, number: usize) -> &str {
        self.stems.iter().find(|fields| fields[0] == stem).and_then(|fields| fields.get(number)).unwrap_or(&"")
    }
}

impl Vocabulary for Words {
    fn language(&self) -> &str {
        "xx"
    }

    fn predicates(&self, word: &str) -> SmallVec<[Symbol; 2]> {
        let stems = self.stems.iter().map(|fields| fields[0]);
        stems.filter(|stem| *stem == word || stem[..stem.len() - 2] == *word).map(Symbol::new).collect()
    }

    fn shape(&self, name: &str) -> Option<&[Slot]> {
        self.shared.iter().find(|(known, _)| *known == name).map(|(_, shape)| &shape[..])
    }

    fn is_a(&self, predicate: &str, sort: &str) -> bool {
        self.field(predicate, 2) == sort
    }

    fn has_sort(&self, sort: &str) -> bool {
        self.sorts().contains(&sort)
    }

    fn arities(&self, stem: &str) -> u32 {
        self.field(stem, 1).bytes().map(|digit| 1 << (digit - b'0')).sum()
    }

    fn words(&self) -> Vec<&str> {
        self.stems.iter().map(|fields| &fields[0][..fields[0].len() - 2]).collect()
    }

    fn usual_classes(&self, _part: Option<&str>) -> Option<&str> {
        Some("noun")
    }

    fn sorts(&self) -> Vec<&str> {
        self.stems.iter().filter_map(|fields| fields.get(2).copied()).collect()
    }
}
