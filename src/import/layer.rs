//! Writes the words and entries for what a file holds.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Drafter, spelling};
use super::pairing::{Pairer, Pairing, Word};
use super::read::{Reading, Skip};
use crate::tools::library::Library;
use crate::transfer::Direction;
use crate::{Data, Error, Symbol};

/// What an imported word pays in parsing, so that a built-in one with the same form comes first. A phrase pays it
/// for each word.
const FALLBACK_COST: usize = 20;
/// Between readings that are about as good, one that uses a glossary's term wins.
const TERM_COST: i32 = -8;
const GO_BETWEEN_COST: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rank {
    Top,
    Fallback,
}

#[derive(Default)]
pub(crate) struct Layer {
    /// The text of each file, by its folder under `lexicons` and its extension.
    pub files: BTreeMap<(String, &'static str), String>,
    pub words: usize,
    pub entries: usize,
    pub skipped: Vec<Skip>,
}

struct Writer {
    layer: Layer,
    rank: Rank,
    /// The words written so far, by language and predicate.
    drafted: FxHashSet<(Symbol, Symbol)>,
}

/// A lexicon that entries are added to.
struct Pair {
    folder: String,
    /// Whether the folder names first the language that the entries are given with first.
    is_forward: bool,
    /// Each direction's pairs of words and their domains, as far as they would make a new entry useless.
    taken: [FxHashSet<(Symbol, Symbol, String)>; 2],
    /// The usual translation of each word of the first language.
    usual: FxHashMap<Symbol, Symbol>,
}

impl Layer {
    pub(super) fn new(data: &Data, reading: Reading, rank: Rank) -> Result<Self, Error> {
        let (mut library, codes) = (Library::new(data), reading.languages());
        let mut writer = Writer { layer: Self::default(), rank, drafted: FxHashSet::default() };
        let pairs = codes.iter().enumerate().flat_map(|(at, one)| codes[at + 1..].iter().map(move |it| (one, it)));
        let mut paths =
            pairs.map(|(one, other)| data.codes(&format!("{one}-{other}"))).collect::<Result<Vec<_>, _>>()?;
        // Where the file has the language in between, its own terms carry the pair.
        paths.retain(|path| path.len() == 2 || !codes.iter().any(|code| code == path[1]));
        let needed: BTreeSet<&str> = paths.iter().flat_map(|path| path.iter().copied()).collect();
        let languages = needed.iter().map(|code| library.language(code)).collect::<Result<Vec<_>, _>>()?;
        let drafters: Vec<Drafter> = languages.par_iter().map(|language| Drafter::new(language)).collect();
        for path in &paths {
            writer.add_all(&reading, path, &drafters, &mut library)?;
        }
        writer.layer.skipped.extend(reading.skipped);
        writer.layer.skipped.sort_by_key(|skip| skip.line);
        Ok(writer.layer)
    }
}

impl Writer {
    fn add_all<'a>(
        &mut self,
        reading: &Reading,
        path: &[&'a str],
        all: &[Drafter],
        library: &mut Library<'a>,
    ) -> Result<(), Error> {
        let drafters: Vec<&Drafter> =
            path.iter().filter_map(|code| all.iter().find(|it| it.language.code == *code)).collect();
        let ends = [drafters[0], drafters[path.len() - 1]];
        let pairer = Pairer::new(ends, all, &reading.concepts, self.rank);
        let mut pairings: Vec<_> = reading.concepts.par_iter().flat_map_iter(|concept| pairer.pair(concept)).collect();
        // A term with no domain is preferred where none is chosen.
        let order = |it: &Pairing| (it.is_derived, self.rank == Rank::Top && !it.domains.is_empty());
        pairings.sort_by_key(|pairing| pairing.as_ref().map(order).unwrap_or_default());
        let mut pairs = vec![Pair::new(library, path[0], path[1], self.rank, path.len() > 2)?];
        if let [_, middle, last] = *path {
            pairs.push(Pair::new(library, last, middle, self.rank, true)?);
        }
        for pairing in pairings {
            let pairing = match pairing {
                Ok(pairing) => pairing,
                Err(skip) => {
                    self.layer.skipped.push(skip);
                    continue;
                }
            };
            let ([one, other], [forward, backward]) = (&pairing.words, pairing.directions);
            let is_new = match &mut pairs[..] {
                [first, second] => self.go_between(&pairing, drafters[1], [first, second]).is_some_and(|middle| {
                    self.add(first, [one, &middle], [forward, backward], &pairing)
                        | self.add(second, [other, &middle], [backward, forward], &pairing)
                }),
                direct => self.add(&mut direct[0], [one, other], pairing.directions, &pairing),
            };
            if is_new {
                pairing.words.iter().zip(ends).for_each(|(word, drafter)| self.add_word(word, drafter));
            } else if self.rank == Rank::Fallback && !pairing.is_derived {
                self.layer.skipped.push(Skip {
                    line: pairing.line,
                    text: pairing.text,
                    reason: "the lexicon has it already",
                });
            }
        }
        Ok(())
    }

    /// The word that joins two languages with no lexicon of their own: a usual translation, or else a copy.
    fn go_between(&mut self, pairing: &Pairing, middle: &Drafter, pairs: [&Pair; 2]) -> Option<Word> {
        let mut usual = pairs.iter().zip(&pairing.words).filter_map(|(pair, word)| pair.usual.get(&word.predicates[0]));
        if let Some(predicate) = usual.next() {
            return Some(Word { predicates: vec![predicate.clone()], draft: None });
        }
        let kind = middle.kind(&pairing.kind)?;
        let mut draft = middle.stand_in(pairing.words[0].predicates[0].rsplit_once('_')?.0, kind)?;
        draft.items = format!("{} cost={GO_BETWEEN_COST}", draft.items);
        let word = Word::new(draft, kind.part);
        self.add_word(&word, middle);
        Some(word)
    }

    fn add_word(&mut self, word: &Word, drafter: &Drafter) {
        let language = &drafter.language.code;
        let Some(draft) =
            word.draft.as_ref().filter(|_| self.drafted.insert((language.clone(), word.predicates[0].clone())))
        else {
            return;
        };
        let cost = FALLBACK_COST * draft.headword.split(' ').count();
        let is_dear = self.rank == Rank::Fallback && !draft.items.contains("cost=");
        let items = if is_dear { format!("{} cost={cost}", draft.items) } else { draft.items.clone() };
        self.write(language, "words", &Draft { items, ..draft.clone() }.to_string());
        self.layer.words += 1;
        if let Some(prefix) = drafter.draft_prefix(draft)
            && self.drafted.insert((language.clone(), prefix.name().into()))
        {
            self.write(language, "words", &prefix.to_string());
        }
    }

    /// Whether it adds anything.
    fn add(&mut self, pair: &mut Pair, words: [&Word; 2], directions: [bool; 2], pairing: &Pairing) -> bool {
        let ([one, other], before) = (words.map(|word| &word.predicates), self.layer.entries);
        let mut entries = vec![([&one[0], &other[0]], directions)];
        let mut domains = vec![pairing.domains.iter().map(|domain| spelling(domain)).collect::<Vec<_>>().join(", ")];
        if self.rank == Rank::Top {
            // A glossary speaks for every sense of its terms, whatever domain is chosen.
            entries.extend(one[1..].iter().map(|sense| ([sense, &other[0]], [directions[0], false])));
            entries.extend(other[1..].iter().map(|sense| ([&one[0], sense], [false, directions[1]])));
            domains.extend((!pairing.domains.is_empty()).then(String::new));
        }
        for (domain, (names, directions)) in domains.iter().flat_map(|it| entries.iter().map(move |entry| (it, entry)))
        {
            let mut is_new = |side: usize| {
                let key = |domain: &str| (names[side].clone(), names[1 - side].clone(), domain.to_owned());
                let is_usual = self.rank == Rank::Fallback && pair.taken[side].contains(&key(""));
                directions[side] && !is_usual && pair.taken[side].insert(key(domain))
            };
            let (left, ways) = (usize::from(!pair.is_forward), [is_new(0), is_new(1)]);
            let arrow = match (ways[left], ways[1 - left]) {
                (true, true) => "<->",
                (true, false) => "->",
                (false, true) => "<-",
                (false, false) => continue,
            };
            let attribute = if domain.is_empty() { String::new() } else { format!("; domain {domain}") };
            let cost = if self.rank == Rank::Top { format!("; cost {TERM_COST}") } else { String::new() };
            self.write(
                &pair.folder,
                "entries",
                &format!("{} {arrow} {}{attribute}{cost}.", spelling(names[left]), spelling(names[1 - left])),
            );
            self.layer.entries += 1;
        }
        self.layer.entries > before
    }

    fn write(&mut self, folder: &str, extension: &'static str, line: &str) {
        self.layer.files.entry((folder.to_owned(), extension)).or_default().extend([line, "\n"]);
    }
}

impl Pair {
    fn new<'a>(
        library: &mut Library<'a>,
        first: &'a str,
        second: &'a str,
        rank: Rank,
        is_half: bool,
    ) -> Result<Self, Error> {
        let is_forward = library.data.pairs().contains(&(first, second));
        let folder = if is_forward { format!("{first}-{second}") } else { format!("{second}-{first}") };
        let mut pair = Self { folder, is_forward, taken: Default::default(), usual: FxHashMap::default() };
        if rank == Rank::Top && !is_half {
            return Ok(pair);
        }
        let hop = library.hop(first, second)?;
        for direction in [Direction::Forward, Direction::Backward] {
            let side = usize::from(direction != hop.direction);
            for [from, to] in hop.lexicon.word_pairs(direction) {
                pair.taken[side].extend((rank == Rank::Fallback).then(|| (from.clone(), to.clone(), String::new())));
                if side == 0 {
                    pair.usual.entry(from.clone()).or_insert_with(|| to.clone());
                }
            }
        }
        Ok(pair)
    }
}
