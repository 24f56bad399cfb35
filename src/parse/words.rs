//! The signs of written words, worked out once for each spelling.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Symbol;
use crate::grammar::{GateSet, Mode, SchemaId, Shape};
use crate::lexicon::{Analysis, Entry, Lexicon, Segment, Segmentation};
use crate::sign::{CategoryId, Combiner, FeatureId, Features, NONE, Tag, word_value};
use crate::text::{Token, TokenKind, may_count};

const MAX_SPELLINGS: usize = 20_000;
/// What a name pays where the word could also be a known one that is misspelt, or a compound.
const UNLIKELY_NAME_COST: i32 = 30;
const PLACEHOLDER_NUMBER_COST: i32 = 2;

#[derive(Debug, Default)]
pub(super) struct Words {
    tokens: FxHashMap<(Symbol, bool), Arc<[Path]>>,
    phrases: FxHashMap<(Symbol, bool), Arc<Piece>>,
}

/// One way to cut a token.
#[derive(Debug)]
pub(super) struct Path {
    pub pieces: Vec<Arc<Piece>>,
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
    pub sign: SchemaId,
    pub category: CategoryId,
    pub cost: i32,
    pub lenient: bool,
    /// The prepositions and particles without which it is of no use.
    pub governs: SmallVec<[u64; 1]>,
}

impl Words {
    pub fn is_full(&self) -> bool {
        self.tokens.len() + self.phrases.len() > MAX_SPELLINGS
    }

    pub fn paths(&mut self, token: &Token, lexicon: &Lexicon, combiner: &mut Combiner) -> Arc<[Path]> {
        let known = self.tokens.entry((token.text.clone(), token.free_case));
        Arc::clone(known.or_insert_with(|| {
            let path = |cut: Segmentation| Path {
                pieces: cut.segments.iter().map(|segment| Arc::new(Piece::new(segment, lexicon, combiner))).collect(),
                cost: cut.cost,
            };
            let mut paths: Vec<Path> = segment_or_guess(token, lexicon).into_iter().map(path).collect();
            if paths.iter().all(|path| path.pieces.len() > 1) {
                let (text, begins_phrase) = (token.text.clone(), lexicon.begins_phrase(&token.text));
                let whole = Piece { text, begins_phrase, is_for_phrases: true, ..Piece::default() };
                paths.push(Path { pieces: vec![Arc::new(whole)], cost: 0 });
            }
            paths.into()
        }))
    }

    pub fn phrase(&mut self, text: &str, free_case: bool, lexicon: &Lexicon, combiner: &mut Combiner) -> Arc<Piece> {
        Arc::clone(self.phrases.entry((text.into(), free_case)).or_insert_with(|| {
            let mut analyses = lexicon.analyse(text, free_case);
            // Several words are not mistaken for a phrase by their capitals or accents alone.
            analyses.iter_mut().for_each(|analysis| analysis.lenient = false);
            Arc::new(Piece::new(&Segment { text: text.into(), analyses, stands_alone: false }, lexicon, combiner))
        }))
    }
}

/// A name of several words.
pub(super) fn long_name(text: &str, lexicon: &Lexicon, combiner: &mut Combiner) -> Piece {
    let mut analyses = guesses(lexicon, text, Shape::Capital, 0);
    analyses.retain(|it| it.entry.profile.signs.iter().any(|&(sign, _)| lexicon.grammar.schema(sign).quotes_lemma()));
    Piece::new(&Segment { text: text.into(), analyses, stands_alone: false }, lexicon, combiner)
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
    fn new(segment: &Segment, lexicon: &Lexicon, combiner: &mut Combiner) -> Self {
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
            piece.add_signs(forms, &lower, lexicon, combiner);
        }
        piece.offers.sort_unstable();
        piece.offers.dedup();
        piece
    }

    /// Adds the signs of some forms of one entry.
    fn add_signs(&mut self, forms: &[Analysis], lower: &str, lexicon: &Lexicon, combiner: &mut Combiner) {
        let Analysis { entry, cost, lenient, .. } = &forms[0];
        let own = lexicon.grammar.features(entry);
        let joined_prefix =
            Some(entry.prefix()).filter(|prefix| lower.starts_with(prefix) && lower.len() > prefix.len());
        let mut merged = Vec::new();
        for (id, frame) in &entry.profile.signs {
            let sign = lexicon.grammar.schema(*id);
            if !forms.iter().any(|form| sign.allows(&form.features)) {
                continue;
            }
            let stated = own.overridden(frame);
            let Some(sign_cost) = sign.attributes.cost(Mode::Parse).filter(|_| sign.allows(&stated)) else { continue };
            for features in forms.iter().filter_map(|form| stated.meet(&form.features)) {
                if sign.allows(&features) && sign.tests.iter().all(|test| test.holds(&entry.profile, &features)) {
                    features.only(|feature| sign.reads(feature)).merge_into(&mut merged);
                }
            }
            for features in merged.drain(..) {
                let Some(category) = combiner.instantiate(*id, &features) else { continue };
                let named = combiner.category(category).words();
                let is_governed = |&(feature, word): &(FeatureId, u64)| {
                    let is_joined = joined_prefix.is_some_and(|prefix| word_value(prefix) == word);
                    feature.tag() == Tag::Word && feature != FeatureId::LEMMA && word > NONE && !is_joined
                };
                let governed = features.iter().filter(is_governed).map(|(_, word)| word);
                let governs: SmallVec<[u64; 1]> = governed.filter(|word| named.clone().any(|it| it == *word)).collect();
                self.offers.extend(named.filter(|word| sign.stem().is_none() || !governs.contains(word)));
                if sign.quotes_lemma() && !lenient && self.text.starts_with(char::is_uppercase) {
                    self.name = Some(self.name.unwrap_or(true) && entry.guessed.is_some());
                }
                let cost = cost + sign_cost + entry.profile.cost;
                self.add(
                    Lexeme { entry: Arc::clone(entry), sign: *id, category, cost, lenient: *lenient, governs },
                    sign.terms.is_empty(),
                );
            }
        }
    }

    /// Two lexemes with the same category and terms would be one reading twice.
    fn add(&mut self, lexeme: Lexeme, is_meaningless: bool) {
        let is_twin = |old: &&mut Lexeme| {
            (old.sign, old.category) == (lexeme.sign, lexeme.category)
                && (is_meaningless || old.entry.predicate == lexeme.entry.predicate)
        };
        match self.lexemes.iter_mut().find(is_twin) {
            Some(old) if (lexeme.lenient, lexeme.cost) < (old.lenient, old.cost) => *old = lexeme,
            Some(_) => {}
            None => self.lexemes.push(lexeme),
        }
    }
}
