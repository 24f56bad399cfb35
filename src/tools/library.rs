//! Loads each language and each lexicon once, for the tools that need several directions.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::language::Language;
use crate::transfer::Direction;
use crate::translator::{Hop, Route};
use crate::{Data, Error, Translator};

pub(crate) struct Library<'a> {
    pub data: &'a Data,
    languages: BTreeMap<&'a str, Arc<Language>>,
    hops: BTreeMap<[&'a str; 2], Hop>,
    translators: BTreeMap<Vec<&'a str>, Translator>,
}

impl<'a> Library<'a> {
    pub fn new(data: &'a Data) -> Self {
        Self { data, languages: BTreeMap::new(), hops: BTreeMap::new(), translators: BTreeMap::new() }
    }

    pub fn language(&mut self, name: &str) -> Result<Arc<Language>, Error> {
        let code = self.data.code(name)?;
        if !self.languages.contains_key(code) {
            self.languages.insert(code, self.data.language(code)?);
        }
        Ok(Arc::clone(&self.languages[code]))
    }

    /// The lexicon between two languages, by their codes.
    pub fn hop(&mut self, source: &'a str, target: &'a str) -> Result<Hop, Error> {
        if !self.hops.contains_key(&[source, target]) {
            let (trust, mut diagnostics) = (self.data.trust([source, target]), Vec::new());
            let hop = self.data.load_hop(&self.language(source)?, &self.language(target)?, trust, &mut diagnostics);
            Error::check(diagnostics)?;
            let direction = if hop.direction == Direction::Forward { Direction::Backward } else { Direction::Forward };
            self.hops.insert([target, source], Hop { direction, ..hop.clone() });
            self.hops.insert([source, target], hop);
        }
        Ok(self.hops[&[source, target]].clone())
    }

    pub fn translator(&mut self, direction: &str) -> Result<Translator, Error> {
        let codes = self.data.codes(direction)?;
        if !self.translators.contains_key(&codes) {
            let hops = codes.windows(2).map(|pair| self.hop(pair[0], pair[1])).collect::<Result<_, _>>()?;
            let (source, target) = (self.language(codes[0])?, self.language(codes[codes.len() - 1])?);
            let paraphrases = self.data.pair_files(codes[0], codes[0]);
            self.translators.insert(codes.clone(), Translator::with_route(Route { source, target, hops, paraphrases }));
        }
        Ok(self.translators[&codes].clone())
    }
}

/// Each two languages that a lexicon joins, once, whichever way round its folders name them.
pub(crate) fn joined_pairs(data: &Data) -> Vec<(&str, &str)> {
    let pairs = data.pairs();
    pairs.iter().copied().filter(|&(left, right)| left < right || !pairs.contains(&(right, left))).collect()
}
