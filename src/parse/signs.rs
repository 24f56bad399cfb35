//! The categories that a sign gives to some forms of a word. Words that inflect alike share the answer.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::grammar::{Grammar, Mode, Profile, SchemaId};
use crate::lexicon::Analysis;
use crate::sign::{CategoryId, Combiner, FeatureId, Features, Likeness, Look, NONE, Tag};

#[derive(Debug, Default)]
pub(super) struct Signs {
    likeness: Likeness,
    /// Ranges of `instances`.
    known: FxHashMap<Look, (u32, u32)>,
    instances: Vec<Arc<Instance>>,
}

/// A sign with a word's features.
#[derive(Debug)]
pub(super) struct Instance {
    pub sign: SchemaId,
    pub category: CategoryId,
    pub index_count: usize,
    pub cost: i32,
    /// The prepositions and particles without which it is of no use.
    pub governs: SmallVec<[u64; 1]>,
    /// All the words that its category names.
    pub names: SmallVec<[u64; 1]>,
    pub has_stem: bool,
    pub is_meaningless: bool,
    pub quotes_lemma: bool,
}

impl Signs {
    pub fn bytes(&self) -> usize {
        self.likeness.bytes() + 50 * self.known.len() + 110 * self.instances.len()
    }

    /// Visits the instances of all an entry's signs, for some of its forms.
    pub fn visit(
        &mut self,
        forms: &[Analysis],
        grammar: &Grammar,
        combiner: &mut Combiner,
        mut visit: impl FnMut(&Arc<Instance>),
    ) {
        let entry = &forms[0].entry;
        let numbers: SmallVec<[u32; 8]> = forms.iter().map(|form| self.likeness.number(&form.features)).collect();
        let word = self.likeness.sitter(&entry.profile, grammar.features(entry), &numbers);
        let signs = &entry.profile.signs;
        let looks: SmallVec<[_; 32]> =
            signs.iter().map(|(id, own)| self.likeness.look(&word, grammar, *id, own)).collect();
        // Looking them all up first lets the waits for memory overlap.
        let found: SmallVec<[_; 32]> = looks.iter().map(|look| self.known.get(look).copied()).collect();
        for (((id, frame), look), found) in signs.iter().zip(looks).zip(found) {
            let make = || {
                let (start, stated) = (self.instances.len() as u32, word.own.overridden(frame));
                add_instances(grammar, combiner, *id, (&entry.profile, &stated), forms, &mut self.instances);
                (start, self.instances.len() as u32)
            };
            let (start, end) = found.unwrap_or_else(|| *self.known.entry(look).or_insert_with(make));
            self.instances[start as usize..end as usize].iter().for_each(&mut visit);
        }
    }
}

fn add_instances(
    grammar: &Grammar,
    combiner: &mut Combiner,
    id: SchemaId,
    (profile, stated): (&Profile, &Features),
    forms: &[Analysis],
    instances: &mut Vec<Arc<Instance>>,
) {
    let (sign, mut merged) = (grammar.schema(id), Vec::new());
    let Some(cost) = sign.attributes.cost(Mode::Parse).filter(|_| sign.allows(stated)) else { return };
    for features in forms.iter().filter(|it| sign.allows(&it.features)).filter_map(|it| stated.meet(&it.features)) {
        if sign.allows(&features) && sign.tests.iter().all(|test| test.holds(profile, &features)) {
            features.only(|feature| sign.reads(feature)).merge_into(&mut merged);
        }
    }
    for features in merged {
        let Some(category) = combiner.instantiate(id, &features) else { continue };
        let names: SmallVec<[u64; 1]> = combiner.category(category).words().collect();
        let is_governed = |&(feature, word): &(FeatureId, u64)| {
            feature.tag() == Tag::Word && feature != FeatureId::LEMMA && word > NONE && names.contains(&word)
        };
        instances.push(Arc::new(Instance {
            sign: id,
            category,
            index_count: combiner.index_count(category),
            cost,
            governs: features.iter().filter(is_governed).map(|(_, word)| word).collect(),
            names,
            has_stem: sign.stem().is_some(),
            is_meaningless: sign.terms.is_empty(),
            quotes_lemma: sign.quotes_lemma(),
        }));
    }
}
