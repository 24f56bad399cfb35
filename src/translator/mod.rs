//! The pipeline from text to text.

pub(crate) mod choice;
mod route;
mod sentence;

use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use route::Route;
pub(crate) use sentence::{Outcome, Worker};

use crate::text::{Joiner, Line};
use crate::{Data, Error};

/// Translates in one direction. It is cheap to clone, and any number of threads can share it.
#[derive(Clone)]
pub struct Translator {
    pub(crate) route: Route,
    pub(crate) options: Options,
    workers: Arc<Mutex<Vec<Worker>>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub formal: bool,
    pub domains: Vec<String>,
    pub marks: bool,
}

/// The translation of a text.
#[derive(Clone, Debug)]
pub struct Translation {
    text: String,
    is_complete: bool,
    unknown: Vec<String>,
}

impl Translator {
    /// Loads what a direction such as `es-en` needs, and nothing else.
    pub fn new(data: &Data, direction: &str) -> Result<Self, Error> {
        Ok(Self::with_route(data.route(direction)?))
    }

    pub(crate) fn with_route(route: Route) -> Self {
        Self { route, options: Options::default(), workers: Arc::default() }
    }

    /// Addresses people formally, where the source does not show which is meant.
    pub fn formal(mut self, formal: bool) -> Self {
        self.options.formal = formal;
        self
    }

    /// Prefers the entries that are marked for a domain. Several can be chosen.
    pub fn domain(mut self, domain: impl Into<String>) -> Self {
        self.options.domains.push(domain.into());
        self
    }

    /// Translates plain text, line for line.
    pub fn translate(&self, text: &str) -> Translation {
        let mut translation = Translation { text: String::new(), is_complete: true, unknown: Vec::new() };
        for line in text.split_inclusive('\n') {
            let line = self.line(line);
            translation.text.push_str(&line.text);
            for outcome in line.parts.iter().filter_map(|part| part.result.as_ref()) {
                translation.is_complete &= outcome.is_complete;
                translation.unknown.extend(outcome.unknown().map(str::to_owned));
            }
        }
        translation
    }

    pub(crate) fn line(&self, line: &str) -> Line<Outcome> {
        let joiner = Joiner {
            source: &self.route.source.conventions,
            target: &self.route.target.conventions,
            marks: self.options.marks,
        };
        self.with_worker(|worker| {
            joiner.translate(line, |sentence| worker.translate(&self.route, &self.options, sentence))
        })
    }

    pub(crate) fn with_worker<T>(&self, job: impl FnOnce(&mut Worker) -> T) -> T {
        let idle = || self.workers.lock().unwrap_or_else(PoisonError::into_inner);
        let found = idle().pop();
        let mut worker = found.unwrap_or_else(|| Worker::new(&self.route));
        let result = job(&mut worker);
        idle().push(worker);
        result
    }
}

impl Translation {
    /// The translated text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether every sentence was parsed, transferred and generated whole, with no unknown word.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The words that were copied for want of an entry.
    pub fn unknown_words(&self) -> &[String] {
        &self.unknown
    }
}
