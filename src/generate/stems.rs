//! The signs that may express a term, before they are inflected. They are worked out once for each name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::causes::Keys;
use super::frames::{Frames, Stem};
use crate::Symbol;
use crate::bag::{GroundTerm, LITERAL, Value};
use crate::grammar::{Grammar, Mode, Profile, Schema, Shape, SortSet, Test};
use crate::lexicon::{Entry, Lexicon};
use crate::sign::Combiner;
use crate::text::looks_like_name;
use crate::transfer::Slot;

/// The memo is emptied between sentences once it takes about this much.
const MAX_BYTES: usize = 4 << 20;
const TERM_BYTES: usize = 400;
/// What a guess pays where a listed name, or a guess with a fitting ending, may do better.
const GUESS_COST: i32 = 3;

#[derive(Debug, Default)]
pub(super) struct Stems {
    known: FxHashMap<(Symbol, Option<Symbol>), Arc<Anchored>>,
    frames: Frames,
    /// The tests of sorts and classes in the grammar's guards.
    kinds: Vec<Test>,
    /// The signs that have no terms.
    pub meaningless: Arc<Anchored>,
}

/// The stems of one term.
#[derive(Debug, Default)]
pub(super) struct Anchored {
    pub stems: Box<[Stem]>,
    /// The keys of the guards' tests that the term passes.
    pub keys: Keys,
    kind: Option<Kind>,
}

/// What a guard can test of a term, besides its name.
#[derive(Debug)]
enum Kind {
    Word(Arc<Profile>),
    Shared(SortSet),
}

impl Stems {
    pub fn new(lexicon: &Lexicon, combiner: &mut Combiner) -> Self {
        let (grammar, mut all, mut stems) = (&*lexicon.grammar, Self::default(), Vec::new());
        let guards = grammar.schemas().flat_map(|(_, schema)| &schema.guards);
        for kinds in guards.flat_map(|guard| &guard.alternatives).filter_map(|pattern| pattern.kinds.as_ref()) {
            all.kinds.extend((!all.kinds.contains(kinds)).then(|| kinds.clone()));
        }
        for entry in lexicon.function_words("") {
            all.frames.add_stems(
                (Arc::clone(entry), 0),
                |sign, _| sign.terms.is_empty(),
                grammar,
                combiner,
                &mut stems,
            );
        }
        Self { meaningless: Arc::new(Anchored { stems: stems.into(), ..Anchored::default() }), ..all }
    }

    pub fn make_room(&mut self, lexicon: &Lexicon, combiner: &mut Combiner) {
        if self.frames.bytes() + TERM_BYTES * self.known.len() > MAX_BYTES {
            *self = Self::new(lexicon, combiner);
        }
    }

    /// The signs that this term anchors.
    pub fn of(&mut self, term: &GroundTerm, lexicon: &Lexicon, combiner: &mut Combiner) -> Arc<Anchored> {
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
            let mut stems = Vec::new();
            entries.into_iter().for_each(|entry| self.frames.add_stems(entry, anchors, grammar, combiner, &mut stems));
            let shared = grammar.signature.terms.get(name).map(|term| Kind::Shared(term.sorts));
            let kind = shared.or_else(|| stems.first().map(|stem| Kind::Word(Arc::clone(&stem.word.entry.profile))));
            let mut anchored = Anchored { stems: stems.into(), keys: Keys::default(), kind };
            anchored.keys = self.kinds.iter().filter(|kinds| anchored.is_a(kinds)).map(Test::key).collect();
            Arc::new(anchored)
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
        None if term.name == LITERAL => atom(0),
        None if term.note.foreign => {
            let headword = term.name.rsplit_once('_').map_or(term.name.as_str(), |(headword, _)| headword);
            term.note.spelling.clone().or_else(|| Some(headword.into()))
        }
        None => None,
    }
}

impl Anchored {
    /// Whether the term has one of the sorts or classes that a guard names.
    pub fn is_a(&self, kinds: &Test) -> bool {
        self.kind.as_ref().is_some_and(|kind| match kind {
            Kind::Word(profile) => kinds.names_kind_of(profile),
            Kind::Shared(sorts) => kinds.names_sort(*sorts),
        })
    }
}

/// A language may treat a person's name and an address differently, though both are names in the bag.
fn has_wrong_shape(grammar: &Grammar, shape: Shape, text: &str) -> bool {
    let (own, other) =
        if looks_like_name(text) { (Shape::Capital, Shape::Symbol) } else { (Shape::Symbol, Shape::Capital) };
    shape == other && grammar.guesses.iter().any(|guess| guess.shape == own)
}
