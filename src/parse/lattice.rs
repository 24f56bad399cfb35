//! All the ways to cut a sentence into words.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::words::{Lexeme, Piece, Words};
use crate::Symbol;
use crate::lexicon::Lexicon;
use crate::sign::Combiner;
use crate::text::Token;

/// What a fixed phrase gains over its parts, for each word after the first.
const PHRASE_BONUS: i32 = 12;
/// What two known names pay to be read as one.
const JOINED_NAMES_COST: i32 = 20;
const MAX_PHRASE_WORDS: usize = 12;
/// Past this many nodes a token is cut in one way only.
const MAX_NODES: usize = 200;

/// Nodes are numbered from left to right.
#[derive(Debug, Default)]
pub(super) struct Lattice {
    /// In order of their ends, and then of their starts from the right.
    pub stretches: Vec<Stretch>,
    pub nodes: usize,
    /// The sentence's final mark, or empty.
    pub ending: Symbol,
    /// A Bloom filter of the words on offer.
    offered: u128,
}

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub from: usize,
    pub to: usize,
    pub token: usize,
    pub piece: Arc<Piece>,
    pub cost: i32,
    pub is_punctuation: bool,
}

impl Lattice {
    pub fn new(tokens: &[Token], ending: &str, lexicon: &Lexicon, words: &mut Words, combiner: &mut Combiner) -> Self {
        let (mut stretches, mut start) = (Vec::with_capacity(2 * tokens.len()), 0);
        for (number, token) in tokens.iter().enumerate() {
            let paths = words.paths(token, lexicon, combiner);
            let paths = &paths[..if start > MAX_NODES { 1 } else { paths.len() }];
            let end = start + 1 + paths.iter().map(|path| path.pieces.len() - 1).sum::<usize>();
            let is_punctuation = token.kind != crate::text::TokenKind::Word;
            let mut inner = start;
            for path in paths {
                let mut from = start;
                for (at, piece) in path.pieces.iter().enumerate() {
                    inner += usize::from(at + 1 < path.pieces.len());
                    let to = if at + 1 < path.pieces.len() { inner } else { end };
                    let cost = if at == 0 { path.cost } else { 0 };
                    stretches.push(Stretch { from, to, token: number, piece: Arc::clone(piece), cost, is_punctuation });
                    from = to;
                }
            }
            start = end;
        }
        let singles = stretches.len();
        let mut lattice = Self { stretches, nodes: start + 1, ending: ending.into(), offered: 0 };
        for first in 0..singles {
            if lattice.stretches[first].piece.begins_phrase {
                let free_case = tokens[lattice.stretches[first].token].free_case;
                lattice.add_phrases(first, singles, |text| words.phrase(text, free_case, lexicon, combiner));
            }
            if lattice.stretches[first].piece.name.is_some() {
                lattice.add_names(first, singles, |text| words.long_name(text, lexicon, combiner));
            }
        }
        lattice.stretches.sort_by_key(|stretch| (stretch.to, std::cmp::Reverse(stretch.from)));
        let offers = lattice.stretches.iter().flat_map(|stretch| &stretch.piece.offers);
        lattice.offered = offers.fold(0, |bits, &word| bits | bit(word));
        lattice
    }

    fn add_phrases(&mut self, first: usize, singles: usize, mut phrase: impl FnMut(&str) -> Option<Arc<Piece>>) {
        let mut open: SmallVec<[_; 4]> = smallvec![(self.stretches[first].clone(), 1)];
        let mut text = String::with_capacity(32);
        while let Some((so_far, length)) = open.pop() {
            for next in first + 1..singles {
                let Some(next) = Some(&self.stretches[next]).filter(|next| next.from == so_far.to) else { continue };
                let space = if next.piece.text == "," { "" } else { " " };
                text.clear();
                text.extend([&so_far.piece.text, space, &next.piece.text]);
                let Some(piece) = phrase(&text) else { continue };
                let longer =
                    Stretch { to: next.to, piece, cost: so_far.cost + next.cost - PHRASE_BONUS, ..so_far.clone() };
                let is_same =
                    |old: &Stretch| (old.from, old.to, &old.piece.text) == (longer.from, longer.to, &longer.piece.text);
                if !longer.piece.lexemes.is_empty() && !self.stretches[singles..].iter().any(is_same) {
                    self.stretches.push(longer.clone());
                }
                if longer.piece.begins_phrase && length < MAX_PHRASE_WORDS {
                    open.push((longer, length + 1));
                }
            }
        }
    }

    fn add_names(&mut self, first: usize, singles: usize, mut name: impl FnMut(&str) -> Piece) {
        let mut so_far = self.stretches[first].clone();
        let (mut text, mut guessed) = (so_far.piece.text.to_string(), so_far.piece.name == Some(true));
        for _ in 1..MAX_PHRASE_WORDS / 2 {
            let follows = |next: &&Stretch| next.from == so_far.to && next.piece.name.is_some();
            let Some(next) = self.stretches[first..singles].iter().find(follows) else { break };
            text.extend([" ", &next.piece.text]);
            guessed |= next.piece.name == Some(true);
            let cost = if guessed { -1 } else { JOINED_NAMES_COST };
            so_far = Stretch { to: next.to, piece: Arc::new(name(&text)), cost, ..so_far };
            self.stretches.push(so_far.clone());
        }
    }

    pub fn has_lenient_words(&self) -> bool {
        self.stretches.iter().any(|stretch| stretch.piece.has_lenient)
    }

    /// Whether the rest of the sentence has the words that a lexeme governs.
    pub fn satisfies(&self, stretch: &Stretch, lexeme: &Lexeme) -> bool {
        let others = || self.stretches.iter().filter(|other| other.to <= stretch.from || other.from >= stretch.to);
        let is_offered =
            |word| self.offered & bit(word) != 0 && others().any(|other| other.piece.offers.contains(&word));
        lexeme.governs().all(is_offered)
    }
}

fn bit(word: u64) -> u128 {
    1 << (word >> 8 & 127)
}
