//! The changes that keep a reading's meaning and may lose its rivals.
//!
//! Most are entries from a language into itself. Two more need no word of any language: moving a modifier to the
//! front of its clause, and repeating it for each conjunct.

use std::collections::BTreeSet;

use super::reading::{self, Outline, Owners};
use crate::bag::{GroundTerm, Value};
use crate::language::Language;
use crate::transfer::{self, Direction, Lexicon, Offer, RuleId};

/// Each names the position of its word, so that the same change can be made to a rival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Entry(RuleId, u16),
    Repeat(u16),
    Front(u16),
}

/// A reading with the entries that match it.
pub(super) struct Changeable<'a> {
    language: &'a Language,
    terms: Vec<GroundTerm>,
    owners: Owners,
    outlines: BTreeSet<Outline>,
    matches: Vec<(Change, Offer)>,
}

impl<'a> Changeable<'a> {
    pub fn new(language: &'a Language, entries: &Lexicon, terms: &[GroundTerm]) -> Self {
        let bag = reading::packed(&[terms.to_vec()]);
        let found = entries.chart(&bag, Direction::Forward, transfer::Options::default()).candidates().next();
        let (terms, mut offers) = found.map_or_else(|| (terms.to_vec(), Vec::new()), |it| (it.terms, it.offers));
        let owners = Owners::new(language, &terms);
        offers.sort_by_key(|offer| offer.rule);
        let keyed = |offer: Offer| {
            let subject = offer.consumes.first().map(|&term| &terms[term]).or(offer.produces.first())?;
            Some((Change::Entry(offer.rule?, owners.outline(subject).position), offer))
        };
        let matches = offers.into_iter().filter_map(keyed).collect();
        Self { language, outlines: owners.outlines(&terms), terms, owners, matches }
    }

    /// Every change that could be made, in the order of trying.
    pub fn changes(&self) -> Vec<Change> {
        let positions = || self.modifiers().map(|term| term.note.position);
        let repeats = positions().filter(|&at| self.shared_modifier(at).is_some()).map(Change::Repeat);
        repeats.chain(self.matches.iter().map(|(change, _)| *change)).chain(positions().map(Change::Front)).collect()
    }

    /// Whether a change touches something in which a rival differs.
    pub fn bears_on(&self, change: Change, rival: &Self) -> bool {
        let consumed = self.matches.iter().find(|(own, _)| *own == change).map(|(_, offer)| &offer.consumes);
        let (Change::Entry(_, position) | Change::Repeat(position) | Change::Front(position)) = change;
        let Some(consumed) = consumed.filter(|consumed| !consumed.is_empty()) else {
            let (ours, theirs) = (self.heads(position), rival.heads(position));
            return !theirs.is_empty() && ours != theirs;
        };
        let words: Vec<_> =
            consumed.iter().map(|&term| Value::Index(self.owners.outline(&self.terms[term]).position.into())).collect();
        self.outlines.symmetric_difference(&rival.outlines).any(|term| term.args.iter().any(|arg| words.contains(arg)))
    }

    /// The terms after those of the changes that apply here.
    pub fn changed(&self, changes: &[Change]) -> Vec<GroundTerm> {
        let (mut consumed, mut terms) = (BTreeSet::new(), Vec::new());
        for change in changes {
            if let Some((_, offer)) = self.matches.iter().find(|(own, _)| own == change)
                && offer.consumes.iter().all(|term| !consumed.contains(term))
            {
                consumed.extend(offer.consumes.iter().copied());
                terms.extend(offer.produces.iter().cloned());
            }
        }
        terms.extend((0..self.terms.len()).filter(|term| !consumed.contains(term)).map(|it| self.terms[it].clone()));
        for change in changes {
            if let Change::Repeat(position) = change {
                self.repeat(*position, &mut terms);
            }
        }
        terms
    }

    /// The positions of a sentence of this length, in the order that the changes ask for.
    pub fn order(&self, changes: &[Change], length: usize) -> Vec<u16> {
        let mut order: Vec<u16> = (0..=length as u16).collect();
        for modifier in self.modifiers().filter(|term| changes.contains(&Change::Front(term.note.position))) {
            let phrase = self.phrase(modifier);
            let is_moved = |at: &u16| self.about(&phrase).any(|term| term.note.position == *at);
            let (moved, mut rest): (Vec<u16>, Vec<u16>) = order.into_iter().partition(is_moved);
            let start = self.clause_start(&modifier.args[1]);
            let at = rest.iter().position(|&other| Some(other) == start).unwrap_or(0);
            rest.splice(at..at, moved);
            order = rest;
        }
        order
    }

    /// The terms whose second argument is a word that they depend on.
    fn modifiers(&self) -> impl Iterator<Item = &GroundTerm> {
        self.terms.iter().filter(|term| {
            let has_features =
                || self.terms.iter().any(|it| it.args.first() == term.args.first() && reading::value(it).is_some());
            let is_link = self.language.grammar.signature.terms.contains_key(&term.name);
            term.args.get(1).is_some_and(|head| head.index().is_some())
                && !reading::is_coordinator(self.language, term)
                && (is_link || !has_features())
        })
    }

    /// The second arguments at a position: what a modifier modifies, or a verb's subject.
    fn heads(&self, position: u16) -> BTreeSet<&Value> {
        let here = self.outlines.iter().filter(|term| term.position == position);
        here.filter_map(|term| term.args.get(1)).filter(|head| head.index().is_some()).collect()
    }

    fn about<'t>(&'t self, indices: &'t [&Value]) -> impl Iterator<Item = &'t GroundTerm> {
        self.terms.iter().filter(|term| term.args.first().is_some_and(|own| indices.contains(&own)))
    }

    /// The indices that hang from a modifier, short of its head and the head's arguments.
    fn phrase<'t>(&'t self, modifier: &'t GroundTerm) -> Vec<&'t Value> {
        let outside = reading::owner(self.language, &self.terms, &modifier.args[1]).map_or(&[][..], |head| &head.args);
        let (mut indices, mut done) = (vec![&modifier.args[0]], 0);
        while let Some(&index) = indices.get(done) {
            for arg in self.terms.iter().filter(|term| term.args.contains(index)).flat_map(|term| &term.args) {
                if arg.index().is_some() && !outside.contains(arg) && !indices.contains(&arg) {
                    indices.push(arg);
                }
            }
            done += 1;
        }
        indices
    }

    /// The first position among a head, its arguments and their determiners and adjectives.
    fn clause_start(&self, head: &Value) -> Option<u16> {
        let owner = reading::owner(self.language, &self.terms, head)?;
        let is_part = |arg: &Value| arg.index().is_some() && owner.args.contains(arg);
        let depends = |term: &&GroundTerm| term.args.get(1).is_some_and(|arg| arg != head && is_part(arg));
        let own = self.terms.iter().filter(|term| term.args.first().is_some_and(is_part));
        own.chain(self.modifiers().filter(depends)).map(|term| term.note.position).min()
    }

    /// A modifier of a whole coordination, and the coordinator.
    fn shared_modifier(&self, position: u16) -> Option<[&GroundTerm; 2]> {
        self.modifiers().filter(|term| term.note.position == position).find_map(|modifier| {
            let head = reading::owner(self.language, &self.terms, &modifier.args[1])?;
            reading::is_coordinator(self.language, head).then_some([modifier, head])
        })
    }

    /// Gives a shared modifier to the first conjunct and a copy to the second, and likewise a shared article.
    fn repeat(&self, position: u16, terms: &mut Vec<GroundTerm>) {
        let Some([modifier, coordinator]) = self.shared_modifier(position) else { return };
        let [whole, first, second] = &coordinator.args[..] else { return };
        let phrase = self.phrase(modifier);
        let unused = terms.iter().flat_map(|term| &term.args).filter_map(Value::index).max().unwrap_or(0) + 1;
        let copied = |arg: &Value| match phrase.iter().position(|&index| index == arg) {
            Some(number) => Value::Index(unused + number as u32),
            None => if arg == whole { second } else { arg }.clone(),
        };
        let mut copies = Vec::new();
        for term in terms.iter_mut() {
            let is_article = reading::value(term).is_some() && term.args[0] == *whole;
            if is_article || term.args.first().is_some_and(|own| phrase.contains(&own)) {
                let mut copy = term.map(copied);
                copy.note.position = self.owners.position(second).unwrap_or(position);
                copies.push(copy);
                term.args.iter_mut().filter(|arg| *arg == whole).for_each(|arg| *arg = first.clone());
            }
        }
        terms.extend(copies);
    }
}
