//! The signs of written words, worked out once for each spelling.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::signs::{Instance, Signs};
use crate::Symbol;
use crate::grammar::{GateSet, Mode, Shape};
use crate::lexicon::{Analysis, Entry, Lexicon, Segment, Segmentation};
use crate::sign::{Combiner, Features, word_value};
use crate::text::{Token, TokenKind, may_count};

/// The memo is emptied between sentences once it takes about this much.
const MAX_BYTES: usize = 6 << 20;
const SPELLING_BYTES: usize = 550;
/// What a name pays where the word could also be a known one that is misspelt, or a compound.
const UNLIKELY_NAME_COST: i32 = 30;
const PLACEHOLDER_NUMBER_COST: i32 = 2;
/// What a glossary's term of several words gains for each, so that it also beats an idiom made of the same words.
const TERM_BONUS: i32 = 50;

#[derive(Debug, Default)]
pub(super) struct Words {
    tokens: FxHashMap<(Symbol, bool), Arc<[Path]>>,
    phrases: FxHashMap<(Symbol, bool), Arc<Piece>>,
    signs: Signs,
}

/// One way to cut a token.
#[derive(Debug)]
pub(super) struct Path {
    pub pieces: SmallVec<[Arc<Piece>; 2]>,
    pub cost: i32,
}

/// A word, a part of one, or a fixed phrase.
#[derive(Debug, Default)]
pub(super) struct Piece {
    pub text: Symbol,
    pub lexemes: Vec<Lexeme>,
    /// The words that it offers to signs which govern them.
    pub offers: Vec<u64>,
    pub gates: GateSet,
    pub lenient_gates: GateSet,
    pub has_lenient: bool,
    pub begins_phrase: bool,
    /// It is a contraction left whole, which only a phrase can use.
    pub is_for_phrases: bool,
    /// Whether it may be a name, and if so whether that is a guess.
    pub name: Option<bool>,
}

/// One sign of a piece.
#[derive(Debug)]
pub(super) struct Lexeme {
    pub entry: Arc<Entry>,
    pub instance: Arc<Instance>,
    pub cost: i32,
    pub lenient: bool,
    /// The word has its separable prefix with it.
    is_joined: bool,
}

impl Words {
    pub fn make_room(&mut self) {
        if SPELLING_BYTES * (self.tokens.len() + self.phrases.len()) + self.signs.bytes() > MAX_BYTES {
            self.tokens.clear();
            self.phrases.clear();
            if self.signs.bytes() > MAX_BYTES / 2 {
                self.signs = Signs::default();
            }
        }
    }

    pub fn paths(&mut self, token: &Token, lexicon: &Lexicon, combiner: &mut Combiner) -> Arc<[Path]> {
        let known = self.tokens.entry((token.text.clone(), token.free_case));
        Arc::clone(known.or_insert_with(|| {
            let mut piece = |segment: &Segment| Arc::new(Piece::new(segment, lexicon, &mut self.signs, combiner));
            let path =
                |cut: Segmentation| Path { pieces: cut.segments.iter().map(&mut piece).collect(), cost: cut.cost };
            let mut paths: Vec<Path> = segment_or_guess(token, lexicon).into_iter().map(path).collect();
            if paths.iter().all(|path| path.pieces.len() > 1) {
                let (text, begins_phrase) = (token.text.clone(), lexicon.begins_phrase(&token.text));
                let whole = Piece { text, begins_phrase, is_for_phrases: true, ..Piece::default() };
                paths.push(Path { pieces: smallvec![Arc::new(whole)], cost: 0 });
            }
            paths.into()
        }))
    }

    /// The phrase that some words are or begin, if any.
    pub fn phrase(
        &mut self,
        text: &str,
        free_case: bool,
        lexicon: &Lexicon,
        combiner: &mut Combiner,
    ) -> Option<Arc<Piece>> {
        if !lexicon.may_have_form(text) && !lexicon.begins_phrase(text) {
            return None;
        }
        Some(Arc::clone(self.phrases.entry((text.into(), free_case)).or_insert_with(|| {
            let mut analyses = lexicon.analyse(text, free_case);
            // Several words are not mistaken for a phrase by their capitals or accents alone.
            analyses.iter_mut().for_each(|analysis| analysis.lenient = false);
            let segment = Segment { text: text.into(), analyses, stands_alone: false };
            Arc::new(Piece::new(&segment, lexicon, &mut self.signs, combiner))
        })))
    }

    /// A name of several words.
    pub fn long_name(&mut self, text: &str, lexicon: &Lexicon, combiner: &mut Combiner) -> Piece {
        let mut analyses = guesses(lexicon, text, Shape::Capital, 0);
        analyses
            .retain(|it| it.entry.profile.signs.iter().any(|&(sign, _)| lexicon.grammar.schema(sign).quotes_lemma()));
        Piece::new(&Segment { text: text.into(), analyses, stands_alone: false }, lexicon, &mut self.signs, combiner)
    }
}

fn segment_or_guess(token: &Token, lexicon: &Lexicon) -> Vec<Segmentation> {
    let whole = |analyses| {
        let segments = vec![Segment { text: token.text.clone(), analyses, stands_alone: true }];
        Segmentation { segments, ..Segmentation::default() }
    };
    if token.kind != TokenKind::Word {
        let mut analyses = lexicon.analyse(&token.text, false);
        match token.kind {
            TokenKind::Number => analyses.extend(guesses(lexicon, &token.text, Shape::Number, 0)),
            TokenKind::Symbol if analyses.is_empty() => analyses = guesses(lexicon, &token.text, Shape::Symbol, 0),
            _ => {}
        }
        if token.kind == TokenKind::Symbol && may_count(&token.text) {
            analyses.extend(guesses(lexicon, &token.text, Shape::Number, PLACEHOLDER_NUMBER_COST));
        }
        return vec![symbol_with_clitic(token, lexicon).unwrap_or_else(|| whole(analyses))];
    }
    let mut cuts = lexicon.segment(&token.text, token.free_case);
    if cuts.iter().any(|cut| cut.is_exact() && !cut.is_compound) {
        cuts.retain(|cut| cut.segments.iter().all(|segment| !segment.analyses.is_empty()));
        return cuts;
    }
    let is_unknown = cuts.is_empty();
    if !cuts.iter().any(|cut| cut.segments[0].stands_alone) {
        cuts.push(whole(Vec::new()));
    }
    let has_compounds = cuts.iter().any(|cut| cut.is_compound);
    for segment in cuts.iter_mut().flat_map(|cut| &mut cut.segments) {
        let needs_guess = segment.stands_alone && !segment.is_exact();
        let is_misspelt = segment.analyses.iter().any(|it| it.entry.headword.starts_with(char::is_uppercase));
        let is_doubtful = has_compounds || is_misspelt || (token.free_case && !segment.analyses.is_empty());
        let is_new = segment.analyses.is_empty() && (is_unknown || segment.text != token.text);
        segment.analyses.iter_mut().for_each(|analysis| analysis.lenient = false);
        let shapes = [
            (Shape::Capital, needs_guess && segment.text.chars().any(char::is_uppercase)),
            (Shape::Number, needs_guess && segment.text.parse::<u64>().is_ok()),
            (Shape::Word, needs_guess && is_new),
        ];
        for (shape, _) in shapes.into_iter().filter(|&(_, applies)| applies) {
            segment.analyses.extend(guesses(
                lexicon,
                &segment.text,
                shape,
                UNLIKELY_NAME_COST * i32::from(is_doubtful),
            ));
        }
    }
    cuts
}

/// A placeholder with an ending after an apostrophe.
fn symbol_with_clitic(token: &Token, lexicon: &Lexicon) -> Option<Segmentation> {
    let (symbol, ending) = token.text.rsplit_once(['\'', '’']).filter(|(symbol, _)| may_count(symbol))?;
    let clitic: Symbol = format!("+'{ending}").into();
    let analyses = Some(lexicon.analyse(&clitic, false)).filter(|analyses| !analyses.is_empty())?;
    let host =
        Segment { text: symbol.into(), analyses: guesses(lexicon, symbol, Shape::Symbol, 0), stands_alone: true };
    Some(Segmentation {
        segments: vec![host, Segment { text: clitic, analyses, stands_alone: false }],
        ..Segmentation::default()
    })
}

fn guesses(lexicon: &Lexicon, text: &str, shape: Shape, extra_cost: i32) -> Vec<Analysis> {
    let fitting = lexicon.grammar.guesses.iter().filter(|guess| guess.shape == shape && guess.fits(text));
    let analyses = fitting.filter_map(|guess| {
        let cost = guess.attributes.cost(Mode::Parse)? + extra_cost;
        Some(Analysis {
            entry: Arc::new(Entry::guess(text, guess)),
            features: Features::default(),
            cost,
            lenient: false,
        })
    });
    analyses.collect()
}

impl Piece {
    fn new(segment: &Segment, lexicon: &Lexicon, signs: &mut Signs, combiner: &mut Combiner) -> Self {
        let grammar = &lexicon.grammar;
        let lower = segment.text.to_lowercase();
        let begins_phrase = lexicon.begins_phrase(&segment.text);
        let mut piece =
            Self { text: segment.text.clone(), offers: vec![word_value(&lower)], begins_phrase, ..Self::default() };
        let alike = |one: &Analysis, other: &Analysis| {
            Arc::ptr_eq(&one.entry, &other.entry) && (one.cost, one.lenient) == (other.cost, other.lenient)
        };
        for forms in segment.analyses.chunk_by(alike) {
            let (entry, gates) = (&forms[0].entry, grammar.gates.opened_by(&forms[0].entry));
            piece.lenient_gates |= gates;
            piece.gates |= if forms[0].lenient { 0 } else { gates };
            piece.offers.push(word_value(&entry.headword));
            let Analysis { cost, lenient, .. } = forms[0];
            let is_term =
                entry.headword.contains(' ') && entry.profile.part.is_some() && entry.place.source.is_glossary();
            let cost = cost - if is_term { TERM_BONUS * entry.headword.split(' ').count() as i32 } else { 0 };
            let is_joined =
                (1..lower.len()).contains(&entry.prefix().len()) && lower.starts_with(&entry.prefix().to_lowercase());
            signs.visit(forms, grammar, combiner, |instance| {
                let (entry, instance, cost) =
                    (Arc::clone(entry), Arc::clone(instance), cost + instance.cost + entry.profile.cost);
                piece.add(Lexeme { entry, instance, cost, lenient, is_joined });
            });
        }
        piece.offers.sort_unstable();
        piece.offers.dedup();
        piece.offers.shrink_to_fit();
        piece.lexemes.shrink_to_fit();
        piece.has_lenient = piece.lexemes.iter().any(|lexeme| lexeme.lenient);
        piece
    }

    pub fn has_meaningless_sign(&self) -> bool {
        self.lexemes.iter().any(|lexeme| lexeme.instance.is_meaningless)
    }

    fn add(&mut self, lexeme: Lexeme) {
        let (entry, instance) = (&lexeme.entry, &lexeme.instance);
        let is_offered = |word: &&u64| !instance.has_stem || lexeme.governs().all(|governed| governed != **word);
        self.offers.extend(instance.names.iter().filter(is_offered));
        if instance.quotes_lemma && !lexeme.lenient && self.text.starts_with(char::is_uppercase) {
            self.name = Some(self.name.unwrap_or(true) && entry.guessed.is_some());
        }
        // Two lexemes with the same category and terms would be one reading twice.
        let is_twin = |old: &&mut Lexeme| {
            (old.instance.sign, old.instance.category) == (instance.sign, instance.category)
                && (instance.is_meaningless || old.entry.predicate == entry.predicate)
        };
        match self.lexemes.iter_mut().find(is_twin) {
            Some(old) if (lexeme.lenient, lexeme.cost) < (old.lenient, old.cost) => *old = lexeme,
            Some(_) => {}
            None => self.lexemes.push(lexeme),
        }
    }
}

impl Lexeme {
    /// The prepositions and particles that the rest of the sentence must have.
    pub fn governs(&self) -> impl Iterator<Item = u64> {
        self.instance
            .governs
            .iter()
            .copied()
            .filter(|&word| !self.is_joined || word != word_value(self.entry.prefix_word()))
    }
}
