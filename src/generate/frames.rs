//! What a sign makes of a word's whole paradigm. Words that inflect alike share the answer.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Symbol;
use crate::grammar::{Grammar, Mode, Profile, Schema, SchemaId};
use crate::lexicon::Entry;
use crate::sign::{CategoryId, Combiner, Features, Likeness, Look};

#[derive(Debug, Default)]
pub(super) struct Frames {
    likeness: Likeness,
    known: FxHashMap<Look, Option<Arc<Frame>>>,
    bytes: usize,
}

/// One sign of one word.
#[derive(Debug)]
pub(super) struct Stem {
    pub sign: SchemaId,
    pub cost: i32,
    pub frame: Arc<Frame>,
    pub word: Arc<Inflected>,
}

#[derive(Debug)]
pub(super) struct Inflected {
    pub entry: Arc<Entry>,
    forms: Box<[Symbol]>,
}

#[derive(Debug)]
pub(super) struct Frame {
    /// With any mix of the features that the forms have.
    pub category: CategoryId,
    pub formal: Option<bool>,
    pub words: SmallVec<[u64; 2]>,
    /// The forms that suit the sign, best first, each with its number.
    forms: Box<[(usize, Arc<Features>)]>,
    /// Those of `category`.
    pub features: Features,
}

impl Frames {
    pub fn bytes(&self) -> usize {
        self.bytes + self.likeness.bytes() + 50 * self.known.len()
    }

    /// Adds an entry's wanted signs, but for those that an earlier stem has as cheaply.
    pub fn add_stems(
        &mut self,
        (entry, extra_cost): (Arc<Entry>, i32),
        is_wanted: impl Fn(&Schema, &Entry) -> bool,
        grammar: &Grammar,
        combiner: &mut Combiner,
        stems: &mut Vec<Stem>,
    ) {
        let wanted = entry.profile.signs.iter().filter_map(|(id, frame)| {
            let sign = grammar.schema(*id);
            Some((*id, frame, sign.attributes.cost(Mode::Generate).filter(|_| is_wanted(sign, &entry))? + extra_cost))
        });
        let wanted: SmallVec<[_; 16]> = wanted.collect();
        if wanted.is_empty() {
            return;
        }
        let (mut texts, mut numbers) = (Vec::new(), Vec::new());
        grammar.inflect(&entry, |form| {
            if form.generated {
                texts.push(form.text.into());
                numbers.push(self.likeness.number(form.features));
            }
        });
        self.bytes += size_of_val(&texts[..]) + size_of::<Stem>() * wanted.len();
        let sitter = self.likeness.sitter(&entry.profile, grammar.features(&entry), &numbers);
        let word = Arc::new(Inflected { entry: Arc::clone(&entry), forms: texts.into() });
        for (sign, own, cost) in wanted {
            let known = self.known.entry(self.likeness.look(&sitter, grammar, sign, own)).or_insert_with(|| {
                let forms = numbers.iter().map(|&number| self.likeness.features(number));
                let frame = Frame::new(grammar, combiner, sign, (&entry.profile, &sitter.own.overridden(own)), forms)?;
                self.bytes += size_of::<Frame>() + size_of_val(&frame.forms[..]);
                Some(Arc::new(frame))
            });
            let Some(frame) = known else { continue };
            let is_twin = |old: &Stem| {
                old.sign == sign
                    && old.frame.category == frame.category
                    && old.cost <= cost
                    && old.word.entry.headword == entry.headword
            };
            if !stems.iter().any(is_twin) {
                stems.push(Stem { sign, cost, frame: Arc::clone(frame), word: Arc::clone(&word) });
            }
        }
    }
}

impl Frame {
    fn new<'a>(
        grammar: &Grammar,
        combiner: &mut Combiner,
        id: SchemaId,
        (profile, stated): (&Profile, &Features),
        forms: impl Iterator<Item = &'a Arc<Features>>,
    ) -> Option<Self> {
        let sign = Some(grammar.schema(id)).filter(|sign| sign.allows(stated))?;
        let passes = |form: &Features| {
            let both = stated.meet(form).unwrap_or_default();
            sign.tests.iter().all(|test| test.holds(profile, &both))
        };
        let suits =
            |form: &Features| sign.allows(form) && stated.agrees(form) && (sign.tests.is_empty() || passes(form));
        let forms: Box<[_]> =
            forms.enumerate().filter(|it| suits(it.1)).map(|(at, form)| (at, Arc::clone(form))).collect();
        let mut any = Features::clone(&forms.first()?.1);
        forms.iter().for_each(|(_, form)| any.widen(form));
        let features = stated.meet(&any)?.only(|feature| sign.reads(feature));
        let category = combiner.instantiate(id, &features)?;
        let words = combiner.category(category).words().collect();
        Some(Self { category, formal: sign.attributes.formal, words, forms, features })
    }
}

impl Stem {
    /// The forms that suit the sign, best first.
    pub fn forms(&self) -> impl Iterator<Item = (&Symbol, &Features)> {
        self.frame.forms.iter().map(|(number, features)| (&self.word.forms[*number], &**features))
    }

    /// Categories that together allow exactly the forms that exist, each with its features.
    pub fn exact(&self, sign: &Schema, combiner: &mut Combiner) -> Vec<(CategoryId, Features)> {
        let mut merged = Vec::new();
        self.forms().for_each(|(_, form)| form.only(|feature| sign.reads(feature)).merge_into(&mut merged));
        let exact = merged.iter().filter_map(|form| self.frame.features.meet(form));
        exact.filter_map(|features| Some((combiner.instantiate(self.sign, &features)?, features))).collect()
    }
}
