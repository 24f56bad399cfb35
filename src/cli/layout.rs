//! Carries a line's quotes, markup and capitals from `parse` to `generate`, which then writes it as `translate` does.
//!
//! Unless it is one plain sentence, the line travels with its language as the spelling of its first bag's `ending`.

use smallvec::smallvec;
use smol_str::format_smolstr;

use crate::Symbol;
use crate::bag::{Arg, Bag, ENDING, Note, Packed, Part, Term, Value};
use crate::language::Language;
use crate::text::{Joiner, Sentence, TokenKind, Word};

pub(super) const CARRIER: &str = ENDING;

/// A line's sentences in the order of translating, and its layout if `generate` could not guess that.
pub(super) fn read(language: &Language, line: &str) -> (Vec<Sentence>, Option<Symbol>) {
    let (conventions, mut sentences) = (&language.conventions, Vec::new());
    let stand_ins = |sentence: &Sentence| -> Vec<Word> {
        (0..sentence.tokens.len()).map(|at| Word { text: "xx".into(), source: Some(at), ..Word::default() }).collect()
    };
    let written = Joiner { source: conventions, target: conventions, marks: false }.translate(line, |sentence| {
        sentences.push(sentence.clone());
        stand_ins(sentence)
    });
    let is_plain = match &sentences[..] {
        [] => line.is_empty(),
        [sentence] => {
            sentence.tokens.iter().all(|token| token.kind != TokenKind::Punctuation || token.text == ",")
                && written.text
                    == plain(language, &stand_ins(sentence), sentence.ending.as_deref().unwrap_or_default(), false)
        }
        _ => false,
    };
    if sentences.is_empty() {
        sentences = conventions.split(line);
    }
    (sentences, (!is_plain).then(|| format_smolstr!("{} {line}", language.code)))
}

/// The bag of a line that has no sentence.
pub(super) fn without_words(layout: Option<Symbol>) -> Packed {
    if layout.is_none() {
        return Packed::default();
    }
    let (mut bag, note) = (Bag::default(), Note { spelling: layout, ..Note::default() });
    let root = bag.term(Term { name: CARRIER.into(), args: smallvec![Arg::Value(Value::Atom("".into()))], note });
    bag.set_root(root);
    Packed::new(&bag)
}

/// The code of the source language, and the line.
pub(super) fn carried(bag: &Packed) -> Option<(&str, &str)> {
    let groups = bag.forest.leaves().iter().filter_map(|part| if let Part::Group(it) = part { Some(it) } else { None });
    let mut carriers = groups.flat_map(|group| &group.terms).filter(|term| term.name == CARRIER);
    carriers.find_map(|term| term.note.spelling.as_ref()?.split_once(' '))
}

/// Words as a sentence with a capital and a final mark.
pub(super) fn plain(language: &Language, words: &[Word], ending: &str, marks: bool) -> String {
    let (sample, mut text) = (format!("Xx{ending}"), String::new());
    if let Some(sentence) = language.conventions.split(&sample).first().filter(|_| !words.is_empty()) {
        language.conventions.assemble(&sample, sentence, words, marks, &mut text);
    }
    text
}
