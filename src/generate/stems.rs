//! The signs that may express a term, before they are inflected. They are worked out once for each name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Symbol;
use crate::bag::{GroundTerm, Value};
use crate::grammar::{Grammar, Mode, Schema, SchemaId, Shape};
use crate::lexicon::{Entry, Lexicon};
use crate::sign::{CategoryId, Combiner, Features};
use crate::text::looks_like_name;
use crate::transfer::Slot;

const MAX_FORMS: usize = 50_000;
/// What a guess pays where a listed name, or a guess with a fitting ending, may do better.
const GUESS_COST: i32 = 3;

#[derive(Debug, Default)]
pub(super) struct Stems {
    known: FxHashMap<(Symbol, Option<Symbol>), Arc<[Stem]>>,
    forms: usize,
    /// The signs that have no terms.
    pub meaningless: Arc<[Stem]>,
}

/// One sign of one word.
#[derive(Debug)]
pub(super) struct Stem {
    pub word: Arc<Inflected>,
    pub sign: SchemaId,
    /// The entry's features in this frame.
    pub features: Features,
    /// Any mix of the features that its forms have, and the category with those.
    pub any: Features,
    pub category: CategoryId,
    pub words: Vec<u64>,
    pub cost: i32,
    pub formal: Option<bool>,
}

#[derive(Debug)]
pub(super) struct Inflected {
    pub entry: Arc<Entry>,
    forms: Vec<(Symbol, Features)>,
}

impl Stems {
    pub fn new(lexicon: &Lexicon, combiner: &mut Combiner) -> Self {
        let entries = lexicon.function_words("").map(|entry| (Arc::clone(entry), 0));
        Self {
            meaningless: stems(entries, |sign, _| sign.terms.is_empty(), &lexicon.grammar, combiner),
            ..Self::default()
        }
    }

    pub fn is_full(&self) -> bool {
        self.forms + self.known.len() > MAX_FORMS
    }

    /// The signs that this term anchors.
    pub fn of(&mut self, term: &GroundTerm, lexicon: &Lexicon, combiner: &mut Combiner) -> Arc<[Stem]> {
        let (grammar, name) = (&*lexicon.grammar, &term.name);
        let spelling = copied_text(term, grammar);
        let known = self.known.entry((name.clone(), spelling.clone()));
        Arc::clone(known.or_insert_with(|| {
            let anchors = |sign: &Schema, entry: &Entry| {
                let anchor = sign.anchor.map(|at| sign.terms[at].name.as_ref().unwrap_or(&entry.predicate));
                anchor == Some(name) && (!sign.quotes_lemma() || spelling.as_ref() == Some(&entry.headword))
            };
            let mut entries: Vec<(Arc<Entry>, i32)> = Vec::new();
            let is_stem = !grammar.signature.terms.contains_key(name);
            if spelling.is_none() || !is_stem {
                let named = spelling.iter().flat_map(|spelling| lexicon.named(spelling));
                for entry in lexicon.with_predicate(name).chain(named).chain(lexicon.function_words(name)) {
                    if !entries.iter().any(|(known, _)| Arc::ptr_eq(known, entry)) {
                        entries.push((Arc::clone(entry), 0));
                    }
                }
            }
            for (text, guess) in spelling.iter().flat_map(|text| grammar.guesses.iter().map(move |guess| (text, guess)))
            {
                let mut entry = Entry::guess(text, guess);
                let same_part = name.rsplit_once('_').map(|(_, part)| part) == guess.profile.part.as_deref();
                if is_stem && same_part {
                    entry.predicate = name.clone();
                }
                let misfit = i32::from(!guess.fits(text)) + i32::from(is_stem != (guess.shape == Shape::Word));
                if guess.attributes.cost(Mode::Generate).is_some() && !has_wrong_shape(grammar, guess.shape, text) {
                    entries.push((Arc::new(entry), GUESS_COST * (misfit + i32::from(guess.endings.is_empty()))));
                }
            }
            let stems = stems(entries.into_iter(), anchors, grammar, combiner);
            self.forms += stems.first().map_or(0, |stem| stem.word.forms.len()) + 2 * stems.len();
            stems
        }))
    }
}

/// The text of a term that is spelled as it came: a name, a number, or a stem with no translation.
pub(super) fn copied_text(term: &GroundTerm, grammar: &Grammar) -> Option<Symbol> {
    let atom = |at: usize| match term.args.get(at) {
        Some(Value::Atom(text)) => Some(text.clone()),
        _ => None,
    };
    match grammar.signature.terms.get(&term.name) {
        Some(shared) => shared.arguments.iter().position(|slot| *slot == Slot::Word).and_then(atom),
        None if term.name == "literal" => atom(0),
        None if term.note.foreign => {
            let headword = term.name.rsplit_once('_').map_or(term.name.as_str(), |(headword, _)| headword);
            term.note.spelling.clone().or_else(|| Some(headword.into()))
        }
        None => None,
    }
}

fn stems(
    entries: impl Iterator<Item = (Arc<Entry>, i32)>,
    wanted: impl Fn(&Schema, &Entry) -> bool,
    grammar: &Grammar,
    combiner: &mut Combiner,
) -> Arc<[Stem]> {
    let mut stems: Vec<Stem> = Vec::new();
    for (entry, extra_cost) in entries {
        let (own, mut forms) = (grammar.features(&entry), Vec::new());
        grammar.inflect(&entry, |form| forms.extend(form.generated.then(|| (form.text.into(), form.features.clone()))));
        let word = Arc::new(Inflected { entry, forms });
        for (id, frame) in &word.entry.profile.signs {
            let sign = grammar.schema(*id);
            let Some(cost) = sign.attributes.cost(Mode::Generate).filter(|_| wanted(sign, &word.entry)) else {
                continue;
            };
            let (features, cost) = (own.overridden(frame), cost + extra_cost);
            let mut stem = Stem {
                word: Arc::clone(&word),
                sign: *id,
                features,
                any: Features::default(),
                category: CategoryId::NONE,
                words: Vec::new(),
                formal: sign.attributes.formal,
                cost,
            };
            let any =
                stem.forms(sign).map(|(_, features)| features.clone()).reduce(|any, features| any.join(&features));
            let Some(category) = any.as_ref().and_then(|any| combiner.instantiate(*id, &stem.features.meet(any)?))
            else {
                continue;
            };
            stem.any = any.unwrap_or_default();
            (stem.category, stem.words) = (category, combiner.category(category).words().collect());
            let is_twin = |old: &Stem| {
                (old.sign, old.category) == (stem.sign, category)
                    && old.cost <= cost
                    && old.word.entry.headword == word.entry.headword
            };
            if !stems.iter().any(is_twin) {
                stems.push(stem);
            }
        }
    }
    stems.into()
}

impl Stem {
    /// The forms that suit the sign, best first.
    pub fn forms<'a>(&'a self, sign: &'a Schema) -> impl Iterator<Item = &'a (Symbol, Features)> {
        let fits = sign.allows(&self.features);
        self.word.forms.iter().filter(move |(_, form)| {
            let passes = || {
                let both = self.features.meet(form).unwrap_or_default();
                sign.tests.iter().all(|test| test.holds(&self.word.entry.profile, &both))
            };
            fits && sign.allows(form) && self.features.agrees(form) && (sign.tests.is_empty() || passes())
        })
    }

    /// Categories that together allow exactly the forms that exist, each with its features.
    pub fn exact(&self, sign: &Schema, combiner: &mut Combiner) -> Vec<(CategoryId, Features)> {
        let mut merged = Vec::new();
        self.forms(sign).for_each(|(_, form)| form.only(|feature| sign.reads(feature)).merge_into(&mut merged));
        let category = |form: Features| Some((combiner.instantiate(self.sign, &self.features.meet(&form)?)?, form));
        merged.into_iter().filter_map(category).collect()
    }
}

/// A language may treat a person's name and an address differently, though both are names in the bag.
fn has_wrong_shape(grammar: &Grammar, shape: Shape, text: &str) -> bool {
    let (own, other) =
        if looks_like_name(text) { (Shape::Capital, Shape::Symbol) } else { (Shape::Symbol, Shape::Capital) };
    shape == other && grammar.guesses.iter().any(|guess| guess.shape == own)
}
