//! Finds and loads the languages and lexicons that a direction needs.

use std::sync::Arc;

use rayon::prelude::*;

use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::lexicon::edited_words;
use crate::transfer::{self, Direction, Trust};
use crate::{Data, Error};

/// The languages from source to target, with the lexicon between each two.
#[derive(Clone)]
pub(crate) struct Route {
    pub source: Arc<Language>,
    pub target: Arc<Language>,
    pub hops: Vec<Hop>,
    /// The entries from the source language into itself. They are compiled only if a question is asked.
    pub paraphrases: Vec<Arc<Source>>,
}

#[derive(Clone)]
pub(crate) struct Hop {
    pub lexicon: Arc<transfer::Lexicon>,
    pub direction: Direction,
}

impl Data {
    /// Every direction, such as `es-en`. Two pairs that share a language make one more.
    pub fn directions(&self) -> Vec<String> {
        let languages = self.languages();
        let all = languages.iter().flat_map(|source| languages.iter().map(move |target| (source, target)));
        all.filter(|(source, target)| self.path(source, target).is_some())
            .map(|(source, target)| format!("{source}-{target}"))
            .collect()
    }

    fn path<'a>(&'a self, source: &'a str, target: &'a str) -> Option<Vec<&'a str>> {
        let pairs = self.pairs();
        let joins = |one, other| pairs.contains(&(one, other)) || pairs.contains(&(other, one));
        if joins(source, target) {
            return Some(vec![source, target]);
        }
        let pivot = self.languages().into_iter().find(|&pivot| joins(source, pivot) && joins(pivot, target));
        pivot.filter(|_| source != target).map(|pivot| vec![source, pivot, target])
    }

    /// The folder of a language, given in any case by its code, another of its codes or its name.
    pub(crate) fn code(&self, name: &str) -> Result<&str, Error> {
        let (languages, wanted) = (self.languages(), name.trim().to_lowercase());
        let is_called = |code: &&&str| {
            let mut files = self.language_files(code);
            files.retain(|file| file.path.ends_with("language.grammar"));
            let grammar = Grammar::load(&files, &mut Vec::new());
            grammar.list("codes").chain(grammar.list("name")).any(|known| known.to_lowercase() == wanted)
        };
        let found =
            languages.iter().find(|code| code.to_lowercase() == wanted).or_else(|| languages.iter().find(is_called));
        found
            .copied()
            .ok_or_else(|| Error::new(format!("unknown language `{name}`; the languages are {}", languages.join(", "))))
    }

    /// The codes of a direction's languages, with the one that it passes through if there is one.
    pub(crate) fn codes(&self, direction: &str) -> Result<Vec<&str>, Error> {
        let unknown = || {
            Error::new(format!("unknown direction `{direction}`; the directions are {}", self.directions().join(", ")))
        };
        let (source, target) = direction.split_once('-').ok_or_else(unknown)?;
        self.path(self.code(source).map_err(|_| unknown())?, self.code(target).map_err(|_| unknown())?)
            .ok_or_else(unknown)
    }

    pub(crate) fn language(&self, name: &str) -> Result<Arc<Language>, Error> {
        let mut diagnostics = Vec::new();
        let language = self.load_language(self.code(name)?, &mut diagnostics);
        Error::check(diagnostics).map(|()| language)
    }

    pub(crate) fn load_language(&self, code: &str, diagnostics: &mut Vec<Diagnostic>) -> Arc<Language> {
        Arc::new(Language::load(code, &self.language_files(code), diagnostics))
    }

    /// How far the built-in entries between two languages can be relied on, given the edits to those languages.
    pub(crate) fn trust(&self, codes: [&str; 2]) -> Trust {
        let mut files = codes.map(|code| self.language_files(code)).concat();
        files.retain(|file| file.is_edited());
        if files.iter().any(|file| file.path.ends_with(".grammar")) {
            return Trust::NOTHING;
        }
        Trust::built_in_except(files.iter().flat_map(edited_words))
    }

    pub(crate) fn load_hop(
        &self,
        source: &Arc<Language>,
        target: &Arc<Language>,
        trust: Trust,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Hop {
        let is_backward = self.pair_files(&source.code, &target.code).first().map_or(u32::MAX, |file| file.layer)
            > self.pair_files(&target.code, &source.code).first().map_or(u32::MAX, |file| file.layer);
        let (left, right, direction) =
            if is_backward { (target, source, Direction::Backward) } else { (source, target, Direction::Forward) };
        let files = self.pair_files(&left.code, &right.code);
        let mirrored = self.pair_files(&right.code, &left.code);
        let (lexicon, found) = transfer::Lexicon::load(&files, &mirrored, [left.clone(), right.clone()], trust);
        diagnostics.extend(found);
        Hop { lexicon: Arc::new(lexicon), direction }
    }

    pub(crate) fn route(&self, direction: &str) -> Result<Route, Error> {
        let load = |code| {
            let mut found = Vec::new();
            (self.load_language(code, &mut found), found)
        };
        let (languages, found): (Vec<_>, Vec<_>) = self.codes(direction)?.into_par_iter().map(load).unzip();
        // A broken word would only be reported again by every entry that names it.
        Error::check(found.concat())?;
        let (source, target) = (Arc::clone(&languages[0]), Arc::clone(&languages[languages.len() - 1]));
        let load_hop = |pair: &[Arc<Language>]| {
            let (trust, mut found) = (self.trust([&pair[0].code, &pair[1].code]), Vec::new());
            (self.load_hop(&pair[0], &pair[1], trust, &mut found), found)
        };
        let load_hops = || languages.par_windows(2).map(load_hop).unzip::<_, _, Vec<_>, Vec<_>>();
        let ((hops, found), ()) = rayon::join(load_hops, || source.lexicon.index_clitics());
        let paraphrases = self.pair_files(&source.code, &source.code);
        Error::check(found.concat()).map(|()| Route { source, target, hops, paraphrases })
    }
}
