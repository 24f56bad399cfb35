//! Tells readings apart where no wording does, with the sentence's own words and the grammar's `glosses`.
//!
//! Each reading is described in full, as a list of notes. It is then shown by those that its rivals lack.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bag::{GroundTerm, Value};
use crate::language::Language;
use crate::text::{Sentence, Token};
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

struct Glosses<'a>(FxHashMap<&'a str, &'a str>);

struct Reading<'a> {
    language: &'a Language,
    glosses: &'a Glosses<'a>,
    tokens: &'a [Token],
    terms: &'a [GroundTerm],
}

impl<'a> Notes<'a> {
    pub fn new(language: &'a Language, sentence: &Sentence, readings: &'a [Vec<GroundTerm>]) -> Self {
        let glosses = Glosses(pairs(language, "glosses").collect());
        let describe =
            |terms: &Vec<GroundTerm>| Reading { language, glosses: &glosses, tokens: &sentence.tokens, terms }.notes();
        let listed: Vec<_> = readings.iter().map(describe).collect();
        let sets = listed.iter().map(|notes| notes.iter().cloned().collect()).collect();
        Self { glosses, listed, sets, readings }
    }

    /// Enough about a reading to rule out each of these others.
    pub fn against(&self, number: usize, rivals: &[usize]) -> String {
        let (mut own, mut denied, mut bare) = (BTreeSet::<usize>::new(), Vec::<&String>::new(), Vec::new());
        let notes = &self.listed[number];
        for &rival in rivals {
            let lacks = |&note: &usize| !self.sets[rival].contains(&notes[note]);
            if own.iter().any(lacks) || denied.iter().any(|&note| self.sets[rival].contains(note)) {
                continue;
            }
            if let Some(note) = (0..notes.len()).find(lacks) {
                own.insert(note);
            } else if let Some(note) = self.listed[rival].iter().find(|&note| !self.sets[number].contains(note)) {
                denied.push(note);
            } else {
                let has = |term: &GroundTerm| self.readings[rival].iter().any(|it| written(it) == written(term));
                bare.extend(self.readings[number].iter().find(|term| !has(term)).map(written));
            }
        }
        let not = self.glosses.get("not").unwrap_or("≠");
        let denied = denied.into_iter().map(|note| format!("{not} {note}"));
        distinct(own.into_iter().map(|note| notes[note].clone()).chain(denied).chain(bare)).join("; ")
    }
}

impl Glosses<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).copied()
    }
}

impl Reading<'_> {
    fn notes(&self) -> Vec<String> {
        let each =
            |note: fn(&Self, &GroundTerm) -> Option<String>| self.terms.iter().filter_map(move |it| note(self, it));
        let roles = self.terms.iter().flat_map(|term| (1..term.args.len()).filter_map(|role| self.role(term, role)));
        let notes = each(Self::sense).chain(each(Self::pronoun)).chain(each(Self::link));
        distinct(notes.chain(roles).chain(each(Self::feature)))
    }

    /// `saw: to see`, or `light: noun, an object`
    fn sense(&self, term: &GroundTerm) -> Option<String> {
        let token = self.token(term)?;
        if self.language.shape(&term.name).is_some_and(|shape| !shape.contains(&Slot::Word)) {
            return None;
        }
        if let Some(gloss) = self.glosses.get(&term.name) {
            return Some(format!("{token}: {gloss}"));
        }
        let (name, part) = term.name.rsplit_once('_')?;
        let (lemma, label) = name.split_once('/').map_or((name, None), |(lemma, label)| (lemma, Some(label)));
        let label = label.map(|label| self.glosses.get(&format!("/{label}")).unwrap_or(label));
        let sort = pairs(self.language, "sort-glosses").find(|(sort, _)| self.language.is_a(&term.name, sort));
        let (part, sort) = (self.glosses.get(&format!("_{part}")), sort.map(|(_, gloss)| gloss));
        let cited = label.map_or_else(|| lemma.into(), |label| format!("{lemma} {label}"));
        let framed = part.filter(|part| part.contains("{}")).map(|part| part.replace("{}", &cited));
        let parts = match &framed {
            Some(framed) => [Some(framed.as_str()), sort, None, None],
            None => [Some(lemma).filter(|lemma| lemma.to_lowercase() != token.to_lowercase()), label, part, sort],
        };
        Some(format!("{token}: {}", parts.into_iter().flatten().collect::<Vec<_>>().join(", ")))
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
        let is_part = (2..self.tokens.len()).contains(&positions.len());
        (indices.len() > 1 && is_part).then(|| self.excerpt(&positions, &heads))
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
        let gloss = self.glosses.get(&key).or((shape.first() != Some(&Slot::New) && !is_link).then_some(&key))?;
        Some(format!("{word}: {gloss}"))
    }

    /// The stem or pronoun whose own index this is.
    fn owner(&self, index: &Value) -> Option<&GroundTerm> {
        let owns = |term: &&GroundTerm| {
            term.args.first() == Some(index)
                && self.language.shape(&term.name).is_none_or(|shape| shape.first() == Some(&Slot::New))
        };
        index.index().and_then(|_| self.terms.iter().find(owns))
    }

    /// The tokens of a head with its article or auxiliary.
    fn core(&self, index: &Value) -> BTreeSet<usize> {
        let Some(owner) = self.owner(index) else { return BTreeSet::new() };
        let head = position(owner);
        let length =
            self.language.lexicon.with_predicate(&owner.name).next().map_or(1, |it| it.headword.split(' ').count());
        let mut core: BTreeSet<_> = (head..head + length).collect();
        let features = self.terms.iter().filter(|term| term.args.first() == Some(index) && value(term).is_some());
        for other in features.map(position).filter(|&other| other < head && head - other <= MAX_BRIDGED + 1) {
            core.extend(other..head);
        }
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

    fn token(&self, term: &GroundTerm) -> Option<&str> {
        self.tokens.get(position(term)).map(|token| token.text.as_str())
    }
}

fn position(term: &GroundTerm) -> usize {
    term.note.position.into()
}

/// The value of a term such as `num(X, pl)`.
fn value(term: &GroundTerm) -> Option<&str> {
    match &term.args[..] {
        [Value::Index(_), value @ Value::Atom(atom)] if *value != Value::NONE => Some(atom),
        _ => None,
    }
}

/// A `text` list that holds keys, each followed by its gloss.
fn pairs<'a>(language: &'a Language, list: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut strings = language.grammar.list(list);
    std::iter::from_fn(move || strings.next().zip(strings.next()))
}

pub(super) fn distinct(notes: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    notes.filter(|note| seen.insert(note.clone())).collect()
}

pub(super) fn written(term: &GroundTerm) -> String {
    let argument = |value: &Value| match value {
        Value::Index(index) => index.to_string(),
        Value::Atom(atom) => atom.to_string(),
    };
    format!("{}({})", term.name, term.args.iter().map(argument).collect::<Vec<_>>().join(","))
}
