//! Tells readings apart where no wording does, with the sentence's own words and the grammar's `glosses`.
//!
//! Each reading is described in full, as a list of notes. It is then shown by those that its rivals lack.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::glosses::Glosses;
use super::reading::{self, value, written};
use crate::bag::{GroundTerm, Value};
use crate::language::Language;
use crate::text::{Sentence, Token, TokenKind};
use crate::transfer::{Slot, Vocabulary};

/// An excerpt keeps up to this many words between a head and its article or auxiliary.
const MAX_BRIDGED: usize = 2;

pub(super) struct Notes<'a> {
    glosses: Glosses<'a>,
    /// For each reading, those that a plain speaker finds easiest come first.
    listed: Vec<Vec<String>>,
    sets: Vec<FxHashSet<String>>,
    readings: &'a [Vec<GroundTerm>],
}

struct Reading<'a> {
    language: &'a Language,
    glosses: &'a Glosses<'a>,
    tokens: &'a [Token],
    terms: &'a [GroundTerm],
}

impl<'a> Notes<'a> {
    pub fn new(language: &'a Language, sentence: &Sentence, readings: &'a [Vec<GroundTerm>]) -> Self {
        let glosses = Glosses::new(language);
        let describe =
            |terms: &Vec<GroundTerm>| Reading { language, glosses: &glosses, tokens: &sentence.tokens, terms }.notes();
        let listed: Vec<_> = readings.iter().map(describe).collect();
        let sets = listed.iter().map(|notes| notes.iter().cloned().collect()).collect();
        Self { glosses, listed, sets, readings }
    }

    /// Enough about a reading to rule out each of these others.
    pub fn against(&self, number: usize, rivals: &[usize]) -> String {
        let (mut own, mut denied, mut others) = (BTreeSet::<usize>::new(), Vec::<&String>::new(), Vec::new());
        let (notes, mut told) = (&self.listed[number], Vec::new());
        let lacks = |rival: usize, note: usize| !self.sets[rival].contains(&notes[note]);
        for &rival in rivals {
            if let Some(note) = (0..notes.len()).find(|&note| lacks(rival, note)) {
                own.extend((!own.iter().any(|&note| lacks(rival, note))).then_some(note));
                told.push(rival);
            } else if let Some(note) = self.listed[rival].iter().find(|&note| !self.sets[number].contains(note)) {
                denied.extend((!denied.iter().any(|&note| self.sets[rival].contains(note))).then_some(note));
            } else {
                others.push(rival);
            }
        }
        // A later note may also rule out all that an earlier one was chosen for.
        for note in own.clone().into_iter().rev() {
            if told.iter().all(|&rival| own.iter().any(|&other| other != note && lacks(rival, other))) {
                own.remove(&note);
            }
        }
        let not = self.glosses.get("not").unwrap_or("≠");
        let denied = denied.into_iter().map(|note| format!("{not} {note}"));
        let others = others.into_iter().filter_map(|rival| self.bare(number, rival));
        distinct(own.into_iter().map(|note| notes[note].clone()).chain(denied).chain(others)).join("; ")
    }

    /// For a difference that no note shows. Only a language with no glosses is given the bag's own terms.
    fn bare(&self, number: usize, rival: usize) -> Option<String> {
        if !self.glosses.is_empty() {
            return self.glosses.get("other reading").filter(|_| rival < number).map(Into::into);
        }
        let has = |term: &GroundTerm| self.readings[rival].iter().any(|it| written(it) == written(term));
        self.readings[number].iter().find(|term| !has(term)).map(written)
    }
}

impl Reading<'_> {
    fn notes(&self) -> Vec<String> {
        let each =
            |note: fn(&Self, &GroundTerm) -> Option<String>| self.terms.iter().filter_map(move |it| note(self, it));
        let roles = self.terms.iter().flat_map(|term| (1..term.args.len()).filter_map(|role| self.role(term, role)));
        let senses = self.terms.iter().flat_map(|term| self.senses(term));
        distinct(senses.chain(each(Self::pronoun)).chain(each(Self::link)).chain(roles).chain(each(Self::feature)))
    }

    /// `saw: to see`, or `light: an object`
    fn senses(&self, term: &GroundTerm) -> Vec<String> {
        let is_word = self.language.shape(&term.name).is_none_or(|shape| shape.contains(&Slot::Word));
        let Some((token, cited)) = self.tokens.get(position(term)).zip(self.token(term)).filter(|_| is_word) else {
            return Vec::new();
        };
        self.glosses.of_word(&term.name, &token.text).iter().map(|gloss| format!("{cited}: {gloss}")).collect()
    }

    /// `su: ella`
    fn pronoun(&self, term: &GroundTerm) -> Option<String> {
        Some(format!("{}: {}", self.token(term)?, self.spelled_out(term)?))
    }

    /// A pronoun's gloss, which may depend on its features.
    fn spelled_out(&self, term: &GroundTerm) -> Option<String> {
        self.language.shape(&term.name).filter(|&shape| shape == [Slot::New])?;
        let about = self.terms.iter().filter(|other| other.args.first() == term.args.first());
        let values: BTreeSet<_> = about.filter_map(value).collect();
        let key = values.into_iter().fold(term.name.to_string(), |key, value| format!("{key} {value}"));
        let word = || self.language.lexicon.function_words(&term.name).next().map(|entry| entry.headword.as_str());
        Some(self.glosses.get(&key).or(self.glosses.get(&term.name)).or_else(word).unwrap_or(&term.name).into())
    }

    /// `meet … in Berlin`
    fn link(&self, term: &GroundTerm) -> Option<String> {
        let indices: Vec<_> = term.args.iter().filter(|arg| arg.index().is_some()).collect();
        let positions: BTreeSet<_> = indices.iter().flat_map(|index| self.core(index)).collect();
        let heads: Vec<_> = indices.iter().skip(1).filter_map(|index| self.owner(index)).map(position).collect();
        let excerpt = (indices.len() > 1 && positions.len() > 1).then(|| self.excerpt(&positions, &heads))?;
        (excerpt.contains('…') || excerpt.split(' ').count() < self.tokens.len()).then_some(excerpt)
    }

    /// `sieht – wer oder was? die Frau`
    fn role(&self, term: &GroundTerm, role: usize) -> Option<String> {
        let (index, is_stem) = (&term.args[role], self.language.shape(&term.name).is_none());
        let owner = self.owner(index).filter(|_| is_stem)?;
        let phrase = self.spelled_out(owner).unwrap_or_else(|| self.excerpt(&self.core(index), &[position(owner)]));
        let key = format!("role {role}");
        let question = self.glosses.get(&key).map_or_else(|| format!("{role}:"), Into::into);
        Some(format!("{} – {question} {phrase}", self.token(term)?))
    }

    /// `read: in the past`
    fn feature(&self, term: &GroundTerm) -> Option<String> {
        let is_word = |shape: &&[Slot]| *shape == [Slot::New] || shape.contains(&Slot::Word);
        let shape = self.language.shape(&term.name).filter(|shape| !is_word(shape))?;
        let word = self.token(self.owner(term.args.first()?)?)?;
        let key = value(term).map_or_else(|| term.name.to_string(), |value| format!("{} {value}", term.name));
        let is_link = shape.iter().skip(1).any(|slot| *slot == Slot::Index);
        let is_shown_bare = self.glosses.is_empty() && shape.first() != Some(&Slot::New) && !is_link;
        let gloss = self.glosses.get(&key).or(is_shown_bare.then_some(&key))?;
        Some(format!("{word}: {gloss}"))
    }

    fn owner(&self, index: &Value) -> Option<&GroundTerm> {
        reading::owner(self.language, self.terms, index)
    }

    /// The tokens of a head or, for a coordinator, of all that it joins.
    fn core(&self, index: &Value) -> BTreeSet<usize> {
        let (mut core, mut indices) = (BTreeSet::new(), vec![index]);
        for _ in self.terms {
            let Some(index) = indices.pop() else { break };
            core.extend(self.head(index));
            let coordinator = self.owner(index).filter(|owner| reading::is_coordinator(self.language, owner));
            indices.extend(coordinator.into_iter().flat_map(|owner| &owner.args[1..]));
        }
        core
    }

    /// The tokens of a head with its article or auxiliary.
    fn head(&self, index: &Value) -> BTreeSet<usize> {
        let Some(owner) = self.owner(index) else { return BTreeSet::new() };
        let head = position(owner);
        let length =
            self.language.lexicon.with_predicate(&owner.name).next().map_or(1, |it| it.headword.split(' ').count());
        let mut core: BTreeSet<_> = (head..head + length).collect();
        let features = self.terms.iter().filter(|term| term.args.first() == Some(index) && value(term).is_some());
        for other in features.map(position).filter(|&other| other < head && head - other <= MAX_BRIDGED + 1) {
            core.extend(other..head);
        }
        // A word that may be an article or a numeral is cited either way, so that the choice shows in its own note.
        let has_features =
            |term: &GroundTerm| self.terms.iter().any(|it| value(it).is_some() && it.args[0] == term.args[0]);
        let precedes =
            |term: &&GroundTerm| position(term) + 1 == head && matches!(&term.args[..], [_, it] if it == index);
        core.extend(self.terms.iter().filter(precedes).filter(|term| !has_features(term)).map(position));
        core
    }

    /// These tokens in order, with the meaningless ones between them. A head that the sentence repeats is numbered.
    fn excerpt(&self, positions: &BTreeSet<usize>, heads: &[usize]) -> String {
        let (mut words, mut next) = (Vec::new(), None);
        for (at, token) in positions.iter().filter_map(|&at| Some((at, self.tokens.get(at)?))) {
            let skipped = next.unwrap_or(at)..at;
            if self.terms.iter().any(|term| skipped.contains(&position(term))) {
                words.push("…".into());
            } else {
                words.extend(self.tokens[skipped].iter().map(|token| token.text.to_string()));
            }
            let times = |tokens: &[Token]| tokens.iter().filter(|other| other.text == token.text).count();
            let is_repeated = heads.contains(&at) && times(self.tokens) > 1;
            let number = if is_repeated { format!(" ({})", times(&self.tokens[..=at])) } else { String::new() };
            words.push(format!("{}{number}", token.text));
            next = Some(at + 1);
        }
        words.join(" ").replace(" ,", ",")
    }

    /// A term's word. If the sentence repeats it, a neighbour or else a number says which is meant.
    fn token(&self, term: &GroundTerm) -> Option<String> {
        let at = position(term);
        let folded = |tokens: &[Token]| tokens.iter().map(|token| token.text.to_lowercase()).collect::<Vec<_>>();
        let all = folded(self.tokens);
        let is_unique = |words: &&[Token]| {
            let wanted = folded(words);
            (words.len() == 1 || words.iter().all(|word| word.kind != TokenKind::Punctuation))
                && all.windows(words.len()).filter(|&other| other == wanted).count() == 1
        };
        let spans = [at..at + 1, at..at + 2, at..at + 3, at.saturating_sub(1)..at + 1];
        let words = spans.into_iter().filter_map(|span| self.tokens.get(span)).find(is_unique);
        let (token, word) = (self.tokens.get(at)?, all.get(at)?);
        Some(match words {
            Some(words) => words.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" "),
            None => format!("{} ({})", token.text, all[..=at].iter().filter(|&other| other == word).count()),
        })
    }
}

fn position(term: &GroundTerm) -> usize {
    term.note.position.into()
}

pub(super) fn distinct(notes: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    notes.filter(|note| seen.insert(note.clone())).collect()
}
