//! Inflects a derivation's stems, now that their order is fixed and every feature can reach them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::items::Items;
use super::uses::Use;
use super::{Derivation, Generator, Wording};
use crate::grammar::Grammar;
use crate::morphology::Spelled;
use crate::sign::{Features, Loaded, Store, Via};
use crate::text::Word;

struct Realiser<'a> {
    grammar: &'a Grammar,
    uses: &'a [Use],
    store: &'a mut Store,
    words: Vec<(&'a Use, Loaded)>,
    items: Vec<usize>,
}

impl Generator {
    /// The position in the store of a derivation's category.
    pub(super) fn top(&mut self, uses: &[Use], derivation: &Derivation) -> Option<usize> {
        self.store.clear();
        let (grammar, store) = (&*self.language.grammar, &mut self.store);
        Realiser { grammar, uses, store, words: Vec::new(), items: Vec::new() }.unify(derivation)
    }

    /// `None` if some stem has no form with the features that it got, unless `forgiving`.
    pub(super) fn realise(
        &mut self,
        items: &Items<'_>,
        uses: &[Use],
        derivation: &Derivation,
        cost: i32,
        forgiving: bool,
    ) -> Option<Wording> {
        let grammar = &*self.language.grammar;
        self.store.clear();
        let mut realiser = Realiser { grammar, uses, store: &mut self.store, words: Vec::new(), items: Vec::new() };
        realiser.unify(derivation)?;
        let forms =
            (0..realiser.words.len()).map(|at| realiser.inflect(at, items, forgiving)).collect::<Option<_>>()?;

        let (mut offers, mut is_covered) = (Vec::new(), vec![false; items.sources.len()]);
        let mut deletions: Vec<_> = items.ways.iter().filter(|way| way.items.is_empty()).collect();
        deletions.sort_by_key(|way| way.cost);
        for way in realiser.items.iter().map(|&item| &items.ways[items.items[item].way]).chain(deletions) {
            if !way.sources.iter().any(|&source| is_covered[source]) {
                way.sources.iter().for_each(|&source| is_covered[source] = true);
                offers.extend(way.offer);
            }
        }
        let unplaced =
            items.sources.iter().zip(is_covered).filter_map(|(&source, covered)| source.filter(|_| !covered)).collect();
        let ending = items.ending.clone().or_else(|| match derivation {
            Derivation::Step { via: Via::Rule(root), .. } => grammar.schema(*root).attributes.endings.first().cloned(),
            _ => None,
        });
        Some(Wording { forms, cost, offers, ending: ending.unwrap_or_default(), unplaced })
    }
}

impl Realiser<'_> {
    /// Repeats the derivation in one store, and returns the position of its category.
    fn unify(&mut self, derivation: &Derivation) -> Option<usize> {
        match derivation {
            Derivation::Word { used } => {
                let used = &self.uses[*used];
                let (word, sign) = (used.word.as_ref()?, self.grammar.schema(used.schema));
                let loaded = sign.load(self.store, word.features.as_deref().unwrap_or(&word.stem().frame.features))?;
                self.words.push((used, loaded));
                self.items.extend(&used.items);
                Some(loaded.cell)
            }
            Derivation::Step { via, used, daughters } => {
                let mut cells = [0; 2];
                for (cell, daughter) in cells.iter_mut().zip(daughters) {
                    *cell = self.unify(daughter)?;
                }
                self.items.extend(used.iter().flat_map(|&used| &self.uses[used].items));
                via.apply(self.grammar, self.store, &cells[..daughters.len()]).map(|(result, _)| result)
            }
        }
    }

    /// Takes the first form that fits, and lets it settle what the words to its right must agree with.
    fn inflect(&mut self, at: usize, items: &Items<'_>, forgiving: bool) -> Option<Spelled> {
        let (used, loaded) = self.words[at];
        let (stem, sign) = (used.word.as_ref()?.stem(), self.grammar.schema(used.schema));
        let wanted: SmallVec<[_; 16]> = sign
            .links
            .iter()
            .map(|&(feature, variable)| (feature, self.store.value(loaded.variable + variable)))
            .collect();
        let fitting = stem.forms().find(|(_, form)| wanted.iter().all(|&(feature, value)| form.allows(feature, value)));
        let misfits = |form: &Features| wanted.iter().filter(|&&(feature, value)| !form.allows(feature, value)).count();
        let (text, features) = fitting.or_else(|| stem.forms().min_by_key(|it| misfits(it.1)).filter(|_| forgiving))?;
        for &(feature, variable) in &sign.links {
            features.get(feature).map(|value| self.store.narrow(loaded.variable + variable, feature.tag(), value));
        }
        let (entry, note) = (&stem.word.entry, used.items.first().map(|&item| &items.items[item].term.note));
        let word = Word {
            text: text.clone(),
            source: note.map(|note| note.position.into()),
            copied: entry.guessed.is_some(),
            unknown: note.is_some_and(|note| note.foreign) && entry.guessed.is_some(),
            ..Word::default()
        };
        Some(Spelled {
            word,
            entry: Some(Arc::clone(entry)),
            inflects_first: self.grammar.inflects_first(&entry.profile),
        })
    }
}
