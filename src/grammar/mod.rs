//! A language's grammar, compiled from its `.grammar` files.

mod attributes;
mod categories;
mod classes;
mod compile;
mod gates;
mod inheritance;
mod items;
mod load;
mod schema;
mod signature;
mod sorts;

use rustc_hash::FxHashMap;

pub(crate) use attributes::{Attributes, Guard};
pub(crate) use classes::{ClassId, Classes, Profile};
pub(crate) use gates::{GateSet, Gates, Needs, Surroundings};
pub(crate) use items::Test;
pub(crate) use schema::{Argument, Job, Mode, Pattern, Schema, SchemaId};
pub(crate) use signature::{Signature, Type};
pub(crate) use sorts::{SortSet, Sorts};

use crate::Symbol;
use crate::lexicon::Entry;
use crate::morphology::Morphology;

#[derive(Debug, Default)]
pub(crate) struct Grammar {
    pub signature: Signature,
    pub sorts: Sorts,
    pub classes: Classes,
    pub morphology: Morphology,
    pub gates: Gates,
    pub guesses: Vec<Guess>,
    /// The cost of leaving out each term that the language need not express.
    pub optional: FxHashMap<Symbol, i32>,
    /// The stems that signs and rules name in full, with a bit for each number of arguments.
    pub named_stems: FxHashMap<Symbol, u32>,
    /// The lists of `text` statements.
    pub text: Vec<(Symbol, Vec<String>)>,
    /// The entries that `word` statements make.
    pub words: Vec<Entry>,
    schemas: Vec<Schema>,
}

/// What to make of a token that the lexicon lacks.
#[derive(Debug)]
pub(crate) struct Guess {
    pub shape: Shape,
    pub endings: Vec<String>,
    pub profile: std::sync::Arc<Profile>,
    pub attributes: Attributes,
    pub place: crate::diagnostic::Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Word,
    Capital,
    Number,
    Symbol,
}

impl Grammar {
    pub fn schema(&self, id: SchemaId) -> &Schema {
        &self.schemas[id.0 as usize]
    }

    pub fn schemas(&self) -> impl Iterator<Item = (SchemaId, &Schema)> {
        self.schemas.iter().enumerate().map(|(id, schema)| (SchemaId(id as u32), schema))
    }

    pub fn list(&self, name: &str) -> impl Iterator<Item = &str> {
        self.text.iter().filter(move |(own, _)| own == name).flat_map(|(_, list)| list).map(String::as_str)
    }
}

impl Guess {
    pub fn fits(&self, word: &str) -> bool {
        self.endings.is_empty() || self.endings.iter().any(|ending| word.ends_with(ending.as_str()))
    }
}
