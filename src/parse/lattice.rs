//! All the ways to cut a sentence into words.

use std::ops::Range;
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
        let mut hosts = Vec::new();
        for first in 0..singles {
            if lattice.stretches[first].piece.begins_phrase {
                let (start, clitics) = (lattice.stretches[first].clone(), lattice.clitics_after(first, singles));
                let free_case = tokens[start.token].free_case;
                let mut phrase = |text: &str| words.phrase(text, free_case, lexicon, combiner);
                let inflects_first = |it: &Stretch| {
                    it.piece.lexemes.iter().any(|lexeme| lexicon.grammar.inflects_first(&lexeme.entry.profile))
                };
                if !clitics.is_empty() {
                    let host = Stretch { to: lattice.stretches[clitics.end - 1].to, ..start.clone() };
                    let phrases = lattice.phrases(host, first + 1..singles, &mut phrase);
                    hosts.extend(phrases.into_iter().filter(inflects_first).map(|it| (it, clitics.clone())));
                }
                for longer in lattice.phrases(start, first + 1..singles, phrase) {
                    let key = |it: &Stretch| (it.from, it.to, it.piece.text.clone());
                    if !lattice.stretches[singles..].iter().any(|old| key(old) == key(&longer)) {
                        lattice.stretches.push(longer);
                    }
                }
            }
            if lattice.stretches[first].piece.name.is_some() {
                lattice.add_names(first, singles, |text| words.long_name(text, lexicon, combiner));
            }
        }
        lattice.add_hosts(hosts);
        lattice.stretches.sort_by_key(|stretch| (stretch.to, std::cmp::Reverse(stretch.from)));
        let offers = lattice.stretches.iter().flat_map(|stretch| &stretch.piece.offers);
        lattice.offered = offers.fold(0, |bits, &word| bits | bit(word));
        lattice
    }

    /// The phrases that go on from `start` with the single words in `among`.
    fn phrases(
        &self,
        start: Stretch,
        among: Range<usize>,
        mut phrase: impl FnMut(&str) -> Option<Arc<Piece>>,
    ) -> Vec<Stretch> {
        let mut open: SmallVec<[_; 4]> = smallvec![(start, 1)];
        let (mut text, mut found) = (String::with_capacity(32), Vec::new());
        while let Some((so_far, length)) = open.pop() {
            for next in self.stretches[among.clone()].iter().filter(|next| next.from == so_far.to) {
                let space = if next.piece.text == "," { "" } else { " " };
                text.clear();
                text.extend([&so_far.piece.text, space, &next.piece.text]);
                let Some(piece) = phrase(&text) else { continue };
                let longer =
                    Stretch { to: next.to, piece, cost: so_far.cost + next.cost - PHRASE_BONUS, ..so_far.clone() };
                found.extend((!longer.piece.lexemes.is_empty()).then(|| longer.clone()));
                if longer.piece.begins_phrase && length < MAX_PHRASE_WORDS {
                    open.push((longer, length + 1));
                }
            }
        }
        found
    }

    /// The stretches that are glued on after a piece. Those of one way to cut a token are neighbours.
    fn clitics_after(&self, host: usize, singles: usize) -> Range<usize> {
        let is_glued = |pair: &&[Stretch]| pair[0].to == pair[1].from && pair[1].piece.text.starts_with('+');
        host + 1..host + 1 + self.stretches[host..singles].windows(2).take_while(is_glued).count()
    }

    /// Adds each phrase that has clitics on its first word as if they came after its last, on nodes of their own.
    fn add_hosts(&mut self, mut hosts: Vec<(Stretch, Range<usize>)>) {
        while let Some((phrase, clitics)) = hosts.pop().filter(|_| self.nodes < MAX_NODES) {
            let (end, added) = (phrase.to, clitics.len());
            let stretches = self.stretches.iter_mut().chain(hosts.iter_mut().map(|(phrase, _)| phrase));
            let nodes = stretches.flat_map(|stretch| [&mut stretch.from, &mut stretch.to]);
            nodes.filter(|node| **node >= end).for_each(|node| *node += added);
            self.nodes += added;
            self.stretches.push(phrase);
            for (from, clitic) in (end..).zip(clitics) {
                self.stretches.push(Stretch { from, to: from + 1, ..self.stretches[clitic].clone() });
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
