//! All that is loaded from one state of the data.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use crate::diagnostic::Source;
use crate::language::Language;
use crate::tools::library::Library;
use crate::{Data, Error, Translator};

#[derive(rust_embed::Embed)]
#[folder = "fixtures"]
struct Fixtures;

pub(crate) struct Engine {
    pub(super) data: Data,
    pub(super) languages: Vec<Arc<Language>>,
    /// By direction.
    pub(super) translators: BTreeMap<String, Translator>,
    pub(super) suites: Vec<Arc<Source>>,
    /// For each direction that has had a trial, the snapshots that fail without one.
    pub(super) failing: Mutex<BTreeMap<String, Vec<String>>>,
}

impl Engine {
    /// The suites of the built-in pairs are added to those given, unless one of those has the same folder and name.
    pub fn new(data: Data, mut suites: Vec<Arc<Source>>) -> Result<Self, Error> {
        let mut library = Library::new(&data);
        let languages: Vec<_> =
            data.languages().into_iter().map(|code| library.language(code)).collect::<Result<_, _>>()?;
        languages.iter().for_each(|language| language.lexicon.index_forms());
        let load = |direction: String| library.translator(&direction).map(|translator| (direction, translator));
        let translators: BTreeMap<_, _> = data.directions().into_iter().map(load).collect::<Result<_, _>>()?;
        for path in Fixtures::iter().filter(|path| path.ends_with(".suite")) {
            let is_built_in = path.split_once('/').is_some_and(|(folder, _)| translators.contains_key(folder));
            if let Some(file) =
                Fixtures::get(&path).filter(|_| is_built_in && !suites.iter().any(|own| own.path.ends_with(&*path)))
            {
                suites.push(Source::new(format!("fixtures/{path}"), String::from_utf8_lossy(&file.data)));
            }
        }
        Ok(Self { data, languages, translators, suites, failing: Mutex::default() })
    }

    /// By any of its codes or names. A region, as in `es-MX`, is ignored.
    pub(super) fn language(&self, name: &str) -> Result<&Arc<Language>, Error> {
        let wanted = name.split(['-', '_']).next().unwrap_or_default().trim().to_lowercase();
        let is_called = |language: &&Arc<Language>| {
            let others = language.grammar.list("codes").chain(language.grammar.list("name"));
            others.chain([&*language.code]).any(|known| known.to_lowercase() == wanted)
        };
        self.languages.iter().find(is_called).ok_or_else(|| {
            Error::new(format!("unknown language `{name}`; the languages are {}", self.data.languages().join(", ")))
        })
    }

    pub(super) fn translator(&self, direction: &str) -> Result<&Translator, Error> {
        self.translators.get(direction).ok_or_else(|| {
            Error::new(format!(
                "unknown direction `{direction}`; the directions are {}",
                self.data.directions().join(", ")
            ))
        })
    }
}

pub(super) fn name_of(language: &Language) -> &str {
    language.grammar.list("name").next().unwrap_or(&language.code)
}
