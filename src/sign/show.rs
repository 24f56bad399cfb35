//! Categories in the notation of a grammar, for people to read.

use rustc_hash::FxHashMap;

use super::{BACKWARD, Category, EMPTY, FIRST_ATOM, FORWARD, NONE, OPEN, SLASH, Tag, word_value};
use crate::grammar::{Signature, Type};
use crate::lexicon::Lexicon;

/// An edge of a chart, or a line of a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Phrase {
    pub words: String,
    pub category: String,
    /// The sign or rule that made it.
    pub source: String,
    pub cost: Option<i32>,
    pub depth: usize,
}

pub(crate) struct Printer<'a> {
    signature: &'a Signature,
    words: FxHashMap<u64, &'a str>,
}

impl<'a> Printer<'a> {
    pub fn new(lexicon: &'a Lexicon) -> Self {
        let words = lexicon.entries().flat_map(|entry| [&entry.headword, entry.prefix_word()]);
        Self { signature: &lexicon.grammar.signature, words: words.map(|word| (word_value(word), word)).collect() }
    }

    /// Open features are left out. `indices` names what each place for an index holds, or is empty if nothing.
    pub fn show(&self, category: &Category, indices: &[String]) -> String {
        self.subtree(category, 0, Type::Category, indices)
    }

    fn subtree(&self, category: &Category, at: usize, kind: Type, indices: &[String]) -> String {
        let cell = category.cells[at];
        let value = category.values.get(cell.id as usize).copied().unwrap_or_default();
        match (cell.tag, cell.id) {
            (Tag::Node, EMPTY) => "none".to_owned(),
            (Tag::Node, SLASH) => {
                let slash = match category.values[category.cells[at + 1].id as usize] {
                    FORWARD => "/",
                    BACKWARD => "\\",
                    _ => "|",
                };
                let side = |at| {
                    Some(self.subtree(category, at, kind, indices)).filter(|it| !it.is_empty()).unwrap_or("_".into())
                };
                format!("({} {slash} {})", side(at + 2), side(category.after(at + 2)))
            }
            (Tag::Node, id) => {
                let atom = &self.signature.atoms[(id - FIRST_ATOM) as usize];
                let cells =
                    std::iter::successors(Some(at + 1), |&at| (at < category.cells.len()).then(|| category.after(at)));
                let shown = atom.features.iter().zip(cells).filter_map(|(&feature, at)| {
                    let feature = self.signature.feature(feature);
                    let value = self.subtree(category, at, feature.kind, indices);
                    (!value.is_empty()).then(|| format!("{}={value}", feature.name))
                });
                let shown: Vec<String> = shown.collect();
                if shown.is_empty() { atom.name.to_string() } else { format!("{}[{}]", atom.name, shown.join(", ")) }
            }
            (Tag::Index, id) if value == OPEN => {
                let place = category.indices.iter().position(|&index| index == id);
                place.and_then(|place| indices.get(place)).cloned().unwrap_or_default()
            }
            _ => self.value(kind, value),
        }
    }

    /// A feature's value, or nothing if it is open.
    pub fn value(&self, kind: Type, value: u64) -> String {
        match kind {
            _ if value == self.signature.open(kind).1 => String::new(),
            Type::Finite(_) => {
                self.signature.value_names(kind, value).map(|name| name.as_str()).collect::<Vec<_>>().join("|")
            }
            _ if value == NONE => "none".to_owned(),
            _ => format!("\"{}\"", self.words.get(&value).unwrap_or(&"…")),
        }
    }
}
