//! Spelling across words: contractions, forms that depend on the next word, gluing, and letters typed plainly.

use std::hash::Hasher;
use std::sync::Arc;

use rustc_hash::FxHasher;

use super::change::{LetterPattern, Letters};
use super::initials::Initials;
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Attributes, ClassId, Grammar, Mode};
use crate::lexicon::Entry;
use crate::notation::{Rule, Tree};
use crate::text::{Word, plain_mark};

pub(crate) const INITIALS: usize = Initials::BITS as usize;
const INITIAL_SHIFT: u32 = u64::BITS - INITIALS.ilog2();

#[derive(Debug, Default)]
pub(crate) struct Spelling {
    contractions: Vec<Contraction>,
    folds: Vec<(char, String)>,
    /// The keys of the contractions that start with `+`, without it.
    clitics: Vec<u64>,
}

/// A `contract`, or a `spell`, which contracts one word before certain others.
#[derive(Debug)]
struct Contraction {
    words: Vec<Contracted>,
    result: Symbol,
    key: u64,
    before: Vec<LetterPattern>,
    except: Vec<LetterPattern>,
    attributes: Attributes,
}

#[derive(Debug)]
pub(crate) struct Contracted {
    pub text: Symbol,
    pub class: Option<ClassId>,
}

/// A generated word that may still hold spaces and `+`.
#[derive(Clone, Debug)]
pub(crate) struct Spelled {
    pub word: Word,
    pub entry: Option<Arc<Entry>>,
    /// If it is a phrase, its first word is the one that takes endings, and so clitics.
    pub inflects_first: bool,
}

impl Spelling {
    pub(super) fn read(
        &mut self,
        grammar: &Grammar,
        statement: &Tree<'_>,
        letters: &Letters,
    ) -> Result<(), Diagnostic> {
        match statement.rule {
            Rule::fold => {
                let Ok(letter) = statement.first().unquoted().parse() else {
                    return Err(statement
                        .first()
                        .error("a fold starts from one letter")
                        .hint("write one for each letter"));
                };
                self.folds.push((letter, statement.last().unquoted().into_owned()));
            }
            Rule::contract | Rule::spell => {
                let word = |word: &Tree<'_>| {
                    let class = word.find(Rule::name).map(|name| grammar.classes.named(name)).transpose()?;
                    Ok(Contracted { text: word.first().unquoted().into(), class })
                };
                let patterns = |nth| {
                    let read = statement.list(Rule::strings, nth).iter().map(|it| LetterPattern::new(it, letters));
                    read.map(|pattern| pattern.map(LetterPattern::reversed)).collect::<Result<_, _>>()
                };
                let result = Symbol::from(statement.get(Rule::string).unquoted());
                self.contractions.push(Contraction {
                    words: statement.all(Rule::contracted).map(word).collect::<Result<_, _>>()?,
                    key: 0,
                    result,
                    before: patterns(0)?,
                    except: patterns(1)?,
                    attributes: Attributes::new(statement)?,
                });
            }
            _ => {}
        }
        Ok(())
    }

    /// Works out the keys, once every fold has been read.
    pub(super) fn finish(mut self) -> Self {
        for at in 0..self.contractions.len() {
            let result = &self.contractions[at].result;
            self.clitics.extend(result.strip_prefix('+').map(|clitic| self.key(clitic)));
            self.contractions[at].key = self.key(result);
        }
        self
    }

    /// A hash that spellings share when they differ only in case, quotes and folded letters. It holds their `initial`.
    pub fn key(&self, text: &str) -> u64 {
        let (mut hasher, mut first) = (FxHasher::default(), None);
        let mut add = |letter: char| {
            first.get_or_insert(letter);
            hasher.write_u32(letter.into());
        };
        for letter in text.chars().map(plain_mark) {
            if letter.is_ascii() {
                add(letter.to_ascii_lowercase());
                continue;
            }
            for letter in letter.to_lowercase() {
                match self.folds.iter().find(|(folded, _)| *folded == letter) {
                    Some((_, plain)) => plain.chars().for_each(&mut add),
                    None => add(letter),
                }
            }
        }
        hasher.write_u8(0xff);
        // The letters of an alphabet are neighbours, so few share a number. Only glued forms have the first.
        let initial = first.filter(|&first| first != '+').map_or(0, |first| 1 + first as u64 % (INITIALS as u64 - 1));
        hasher.finish() & ((1 << INITIAL_SHIFT) - 1) | initial << INITIAL_SHIFT
    }

    /// A number below `INITIALS` for the first letter of a text, whatever its case and folding.
    pub fn initial(&self, text: &str) -> usize {
        Self::initial_in(self.key(text))
    }

    pub fn initial_in(key: u64) -> usize {
        (key >> INITIAL_SHIFT) as usize
    }

    /// The initials of the texts that start with a letter. If it folds to nothing, that is all of them.
    pub(super) fn initials(&self, letter: char) -> Initials {
        let initial = self.initial(letter.encode_utf8(&mut [0; 4]));
        if initial == 0 && letter != '+' { Initials::MAX } else { 1 << initial }
    }

    /// Whether a contraction that is glued to the word before it has this key, without its `+`.
    pub fn contracts_to_clitic(&self, key: u64) -> bool {
        self.clitics.contains(&key)
    }

    pub fn has_folded_letter(&self, text: &str) -> bool {
        !text.is_ascii() && self.folds.iter().any(|&(letter, _)| text.contains(letter))
    }

    /// The words that a spelling with this key may be short for, each with the spelling and its cost.
    pub fn expansions(&self, key: u64) -> impl Iterator<Item = (&[Contracted], &str, i32)> {
        let matching = self.contractions.iter().filter(move |contraction| contraction.key == key);
        matching.filter_map(|it| Some((it.words.as_slice(), it.result.as_str(), it.attributes.cost(Mode::Parse)?)))
    }

    /// Turns generated forms into written words.
    pub fn write(&self, forms: Vec<Spelled>) -> Vec<Word> {
        let mut words = Vec::with_capacity(forms.len() + 2);
        let mut after_host = 0;
        for form in forms {
            if form.word.copied || !form.word.text.contains(' ') {
                after_host *= usize::from(!form.word.copied && form.word.text.starts_with('+'));
                words.insert(words.len() - after_host, form);
                continue;
            }
            for (at, text) in form.word.text.split(' ').enumerate() {
                let word = Word { text: text.into(), seam: form.word.seam && at == 0, ..form.word.clone() };
                words.push(Spelled { word, ..form.clone() });
                after_host = if form.inflects_first { at } else { 0 };
            }
        }
        words.retain(|it| !it.word.text.is_empty());
        let mut at = 0;
        while at < words.len() {
            if let Some(contraction) = self.contractions.iter().find(|contraction| contraction.fits(&words[at..])) {
                let source = words.drain(at + 1..at + contraction.words.len()).find_map(|it| it.word.source);
                words[at].word.text = contraction.result.clone();
                words[at].word.source = words[at].word.source.or(source);
            }
            at += 1;
        }
        glue(words.into_iter().map(|spelled| spelled.word).collect())
    }
}

impl Contraction {
    fn fits(&self, words: &[Spelled]) -> bool {
        let is = |(wanted, it): (&Contracted, &Spelled)| {
            let has_class = |class| it.entry.as_ref().is_some_and(|entry| entry.profile.classes.contains(&class));
            wanted.text == it.word.text && !it.word.copied && wanted.class.is_none_or(has_class)
        };
        let suits = |next: &Spelled| {
            let reversed: String = next.word.text.to_lowercase().chars().rev().collect();
            let starts = |pattern: &LetterPattern| pattern.starts(&reversed);
            self.before.iter().any(starts) && !self.except.iter().any(starts)
        };
        self.words.iter().zip(words).all(is)
            && self.words.len() <= words.len()
            && self.attributes.cost(Mode::Generate).is_some()
            && (self.before.is_empty() || words.get(self.words.len()).is_some_and(suits))
    }
}

/// Takes the `+` off each word. A compound has one capital, at its start, if its last part had one.
fn glue(mut words: Vec<Word>) -> Vec<Word> {
    let (mut open, mut start) = (false, 0);
    for at in 0..words.len() {
        let (text, marked) = (words[at].text.clone(), !words[at].copied && words[at].text.len() > 1);
        let bare = if marked { text.trim_matches('+') } else { &text };
        words[at].glued = at > 0 && (open || marked && text.starts_with('+'));
        start = if words[at].glued { start } else { at };
        if bare.len() != text.len() {
            words[at].text = bare.into();
        }
        if open && bare.starts_with(char::is_uppercase) && !words[at - 1].text.ends_with('-') {
            let keeps_capital = words[at].copied || bare.chars().skip(1).any(char::is_uppercase);
            words[at].text = if keeps_capital { format!("-{bare}").into() } else { bare.to_lowercase().into() };
            let mut letters = words[start].text.chars();
            words[start].text = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        }
        open = marked && text.ends_with('+');
    }
    words
}
