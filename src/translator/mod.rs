//! The pipeline from text to text.

mod ambiguity;
pub(crate) mod choice;
mod inspection;
mod report;
mod route;
mod sentence;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

pub use inspection::Sentence;
pub(crate) use report::{Details, Report, Tally};
pub(crate) use route::{Hop, Route};
pub(crate) use sentence::{Outcome, Worker};

use crate::document::{Document, Format};
use crate::text::Joiner;
use crate::{Data, Error};

/// Translates in one direction. It is cheap to clone, and any number of threads can share it.
#[derive(Clone)]
pub struct Translator {
    pub(crate) route: Route,
    pub(crate) options: Options,
    pub(crate) asker: Option<crate::negotiate::Asker>,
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
    ///
    /// # Errors
    ///
    /// If the data lacks the direction, or its files have mistakes. The message gives the file and line of each.
    pub fn new(data: &Data, direction: &str) -> Result<Self, Error> {
        Ok(Self::with_route(data.route(direction)?))
    }

    pub(crate) fn with_route(route: Route) -> Self {
        Self { route, options: Options::default(), asker: None, workers: Arc::default() }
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
            let report = self.report_line(line, None);
            translation.text.push_str(&report.translation);
            translation.is_complete &= report.tally.partial == 0;
            translation.unknown.extend(report.unknown);
        }
        translation
    }

    /// Translates plain text, and counts the readings of each sentence, which takes longer.
    ///
    /// ```
    /// use shakebake::{Data, Translator};
    ///
    /// let translator = Translator::new(&Data::built_in(), "de-en")?;
    /// let sentences = translator.inspect("Wir treffen die Kollegen in Berlin.");
    /// assert_eq!((sentences[0].readings(), sentences[0].covered()), ("2", "2"));
    /// # Ok::<(), shakebake::Error>(())
    /// ```
    pub fn inspect(&self, text: &str) -> Vec<Sentence> {
        let reports = text.lines().map(|line| self.report_line(line, Some(Details::default())));
        reports.flat_map(|report| report.sentences).map(Sentence::new).collect()
    }

    /// Translates the prose of a document and keeps the rest. Its paragraphs are shared among rayon's threads.
    ///
    /// ```
    /// use shakebake::{Data, Format, Translator};
    ///
    /// let translator = Translator::new(&Data::built_in(), "en-es")?;
    /// let page = translator.translate_document("<p>the <b>black</b> cat</p>", Format::Html)?;
    /// assert_eq!(page.text(), "<p>el gato <b>negro</b></p>");
    /// # Ok::<(), shakebake::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document is not in that format, or a paragraph is past a limit. The message gives the line.
    pub fn translate_document(&self, source: &str, format: Format) -> Result<Translation, Error> {
        let source = source.strip_prefix('\u{feff}').unwrap_or(source);
        let plural_forms = self.route.target.conventions.plural_forms.as_deref();
        let document = Document::parse(format, source, plural_forms).map_err(|error| Error::new(error.to_string()))?;
        let Report { translation, tally, unknown, .. } = self.report_document(&document, None, || {});
        Ok(Translation { text: translation, is_complete: tally.partial == 0, unknown })
    }

    pub(crate) fn joiner(&self) -> Joiner<'_> {
        let Route { source, target, .. } = &self.route;
        Joiner { source: &source.conventions, target: &target.conventions, marks: self.options.marks }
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

impl fmt::Debug for Translator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let direction = format!("{}-{}", self.route.source.code, self.route.target.code);
        formatter.debug_struct("Translator").field("direction", &direction).finish_non_exhaustive()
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
