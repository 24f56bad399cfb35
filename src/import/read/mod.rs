//! Reads any dictionary format into concepts.

mod delimited;
mod dictionaries;
mod table;
mod workbook;
mod xml;

use std::path::Path;

use crate::encoding::{self, Decoder};
use crate::grammar::Grammar;
use crate::tools::normalised;
use crate::{Data, Symbol};

#[derive(Default)]
pub(super) struct Reading {
    pub concepts: Vec<Concept>,
    pub skipped: Vec<Skip>,
}

/// Terms that translate each other. Within a language, the preferred one is first.
#[derive(Default)]
pub(super) struct Concept {
    pub line: usize,
    pub domains: Vec<String>,
    pub terms: Vec<Term>,
}

#[derive(Clone)]
pub(super) struct Term {
    pub language: Symbol,
    pub text: String,
    /// The end of the text that the file marks as coming after the word that inflects.
    pub tail: String,
    /// Its part of speech, gender and so on in the file's own words, in lower case.
    pub labels: Vec<String>,
    /// Where the file sets it apart from those, since `n` may be a noun or a neuter.
    pub gender: String,
    pub is_source: bool,
    pub is_target: bool,
}

/// What was left out, and why.
pub(crate) struct Skip {
    pub line: usize,
    pub text: String,
    pub reason: &'static str,
}

#[derive(Default)]
pub(super) struct Names {
    /// Every name and code of every language, in lower case, with the language's own code.
    names: Vec<(String, Symbol)>,
    /// The languages whose nouns have a gender.
    gendered: Vec<Symbol>,
}

/// The cells of each row, with its line, under the likeliest delimiter.
pub(crate) fn delimited_rows(text: &str) -> Result<Vec<(usize, Vec<String>)>, String> {
    let rows = delimited::readings(text).next().transpose()?.unwrap_or_default();
    Ok(rows.into_iter().map(|row| (row.line, row.cells)).collect())
}

impl Reading {
    /// The format is known by the content. The error is a whole message but for the file's name.
    pub fn of(path: &Path, bytes: &[u8], names: &Names, direction: Option<[&str; 2]>) -> Result<Self, String> {
        let mut reading = if bytes.starts_with(b"PK\x03\x04") {
            table::read(workbook::sheets(bytes)?.into_iter().map(Ok), names, direction)?
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err("this is an old or a locked Excel workbook; save it as .xlsx or .csv".to_owned());
        } else {
            let text = xml::declared_encoding(bytes)
                .map_or_else(|| encoding::decode(bytes), |it| Decoder::declared(it).decode_all(bytes));
            let text = text.map_err(|error| error.to_string())?;
            match text.trim_start().starts_with('<') {
                true => dictionaries::read(&text, names, names.in_file_name(path).or(direction))?,
                false => table::read(delimited::readings(&text), names, direction)?,
            }
        };
        let found = reading.languages().join(", ");
        for concept in &mut reading.concepts {
            concept.terms.retain(|term| direction.is_none_or(|wanted| wanted.contains(&term.language.as_str())));
        }
        match direction {
            _ if reading.languages().len() >= 2 => Ok(reading),
            Some([one, other]) if !found.is_empty() => {
                Err(format!("it has terms in {found}, not in both {one} and {other}"))
            }
            None if found.is_empty() && reading.skipped.is_empty() => Ok(reading),
            _ => Err("it has no terms in two known languages; `shakebake languages` lists those".to_owned()),
        }
    }

    pub fn languages(&self) -> Vec<Symbol> {
        let mut languages = Vec::new();
        for term in self.concepts.iter().flat_map(|concept| &concept.terms) {
            languages.extend((!languages.contains(&term.language)).then(|| term.language.clone()));
        }
        languages
    }
}

impl Term {
    fn new(language: &str, text: &str) -> Self {
        Self {
            language: language.into(),
            text: normalised(text),
            tail: String::new(),
            labels: Vec::new(),
            gender: String::new(),
            is_source: true,
            is_target: true,
        }
    }

    fn label(&mut self, text: &str) {
        self.labels.push(label(text));
    }
}

fn label(text: &str) -> String {
    normalised(text).trim_end_matches('.').to_lowercase()
}

impl Names {
    pub fn new(data: &Data) -> Self {
        let mut found = Self::default();
        for code in data.languages() {
            let mut files = data.language_files(code);
            files.retain(|file| file.path.ends_with("language.grammar") || file.path.ends_with("glossary.grammar"));
            let grammar = Grammar::load(&files, &mut Vec::new());
            let own = grammar.list("name").chain(grammar.list("codes")).chain([code]);
            found.names.extend(own.map(|name| (name.to_lowercase(), code.into())));
            found.gendered.extend(grammar.list("genders").next().map(|_| code.into()));
        }
        found
    }

    /// A region is ignored, as in `es-419`, `de_DE` and `English (US)`.
    fn language(&self, written: &str) -> Option<&str> {
        let written = normalised(written).to_lowercase();
        let (name, region) = written.split_at(written.find(['-', '_', '(']).unwrap_or(written.len()));
        let is_region = region.starts_with('(') || region.split(['-', '_']).all(|piece| piece.len() <= 4);
        self.names.iter().find(|(known, _)| is_region && known == name.trim_end()).map(|(_, code)| code.as_str())
    }

    /// The last two languages in a row in a name such as `apertium-eng-deu.eng-deu.dix`.
    fn in_file_name(&self, path: &Path) -> Option<[&str; 2]> {
        let name = path.file_stem()?.to_string_lossy();
        let pieces: Vec<_> = name.split(['.', '-', '_', ' ']).map(|piece| self.language(piece)).collect();
        pieces.windows(2).rev().find_map(|pair| Some([pair[0]?, pair[1]?]).filter(|[one, other]| one != other))
    }
}
