//! From glossaries and dictionaries to the text of a layer.
//!
//! A file is read into concepts, each a set of terms in several languages. A term that the lexicon has is reused,
//! and any other is drafted by the lists of its language's `glossary.grammar`.

pub(crate) mod draft;
mod guesser;
mod layer;
mod pairing;
mod read;
#[cfg(test)]
mod tests;

use std::path::Path;

pub(crate) use layer::{Layer, Rank};
pub(crate) use read::{Skip, delimited_rows};

use self::read::{Names, Reading};
use crate::{Data, Error};

impl Data {
    /// Lays a glossary over this data: a CSV, TSV, xlsx or TBX file that names its languages.
    ///
    /// Its terms inflect like any word, and outrank the entries beneath. A row that lacks a term is left out.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is malformed. The message gives the line.
    pub fn with_glossary(self, file: impl AsRef<Path>) -> Result<Self, Error> {
        self.with_glossary_noting(file.as_ref(), &mut Vec::new())
    }

    pub(crate) fn with_glossary_noting(self, file: &Path, skipped: &mut Vec<Skip>) -> Result<Self, Error> {
        let layer = convert(&self, file, None, Rank::Top)?;
        skipped.extend(layer.skipped);
        // Each glossary has its own names, or it would replace the one before.
        let number = self.files().count();
        let files = layer.files.into_iter().map(|((folder, extension), text)| {
            let shown = format!("{}.{folder}.glossary.{extension}", file.display());
            (format!("lexicons/{folder}/{number}.glossary.{extension}"), shown, text)
        });
        Ok(self.with_files(files))
    }
}

/// With a direction, other languages are ignored, and a file that names none is taken to be in its order.
pub(crate) fn convert(data: &Data, file: &Path, direction: Option<[&str; 2]>, rank: Rank) -> Result<Layer, Error> {
    let bytes = crate::data::read_file(file)?;
    let reading = Reading::of(file, &bytes, &Names::new(data), direction);
    Layer::new(data, reading.map_err(|problem| Error::new(format!("{}: {problem}", file.display())))?, rank)
}
