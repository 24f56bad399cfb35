//! Snapshot suites, and the examples that entries carry.

mod case;
mod trial;

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use self::case::Case;
use self::trial::{Subject, Trial};
use super::library::{Library, joined_pairs};
use crate::Error;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::transfer::Direction;

/// A case that is ready to run.
pub(crate) struct Test {
    case: Case,
    subject: Subject,
    /// An example must use the entry at its place, and is never rewritten.
    is_example: bool,
}

/// A case that did not give what it expects. It prints as a diff.
pub(crate) struct Change<'a> {
    test: &'a Test,
    trial: Trial,
}

/// The cases of a suite. A line that is not one is reported and skipped.
pub(crate) fn read(
    suite: &Arc<Source>,
    library: &mut Library,
    mistakes: &mut Vec<Diagnostic>,
) -> Result<Vec<Test>, Error> {
    let (mut tests, mut end) = (Vec::new(), 0);
    for line in suite.text.split_inclusive('\n') {
        let start = end + line.len() - line.trim_start().len();
        end += line.len();
        if line.trim().is_empty() || line.trim_start().starts_with('%') {
            continue;
        }
        let data = library.data;
        let case = Case::read(Place::new(suite, start..start + line.trim().len())).and_then(|case| {
            let is_direction = case.subject.contains('-');
            match if is_direction { data.codes(&case.subject).err() } else { data.code(&case.subject).err() } {
                Some(error) => {
                    Err(case.place.error(error.to_string()).hint("correct it, or add its folder with `--data`"))
                }
                None => Ok(case),
            }
        });
        match case {
            Ok(case) => tests.push(Test { subject: Subject::of(&case, library)?, case, is_example: false }),
            Err(mistake) => mistakes.push(mistake),
        }
    }
    Ok(tests)
}

/// The examples of the entries in some files, once for each direction in which the entry works.
pub(crate) fn examples(library: &mut Library, is_wanted: impl Fn(&Source) -> bool) -> Result<Vec<Test>, Error> {
    let (data, mut tests) = (library.data, Vec::new());
    for (left, right) in joined_pairs(data) {
        let files = [data.pair_files(left, right), data.pair_files(right, left)].concat();
        if !files.iter().any(|file| is_wanted(file) && file.text.contains("example")) {
            continue;
        }
        let hop = library.hop(left, right)?;
        for example in hop.lexicon.examples() {
            let place = hop.lexicon.place(example.rule);
            for &direction in example.directions.iter().filter(|_| is_wanted(&place.source)) {
                let side = usize::from(direction == Direction::Backward);
                let subject = if direction == hop.direction { [left, right] } else { [right, left] }.join("-");
                let [source, translation] = [side, 1 - side].map(|side| example.sentences[side].clone());
                let expected = case::Result { translation: Some(translation), ..Default::default() };
                let domains = example.domains.clone();
                let case = Case { place: place.clone(), subject, formal: false, domains, source, expected };
                tests.push(Test { subject: Subject::of(&case, library)?, case, is_example: true });
            }
        }
    }
    Ok(tests)
}

/// Calls `advance` after each test.
pub(crate) fn run(tests: &[Test], advance: impl Fn() + Sync) -> Vec<Change<'_>> {
    let run = |test| {
        let change = Change::of(test);
        advance();
        change
    };
    tests.par_iter().filter_map(run).collect()
}

/// A suite's text with the new results of its changed cases, or `None` if none of them changed.
pub(crate) fn accept(suite: &Arc<Source>, changes: &[Change]) -> Option<String> {
    let (mut text, mut done) = (String::new(), 0);
    for change in changes.iter().filter(|change| Arc::ptr_eq(&change.test.case.place.source, suite)) {
        let span = &change.test.case.place.span;
        text.extend([&suite.text[done..span.start], &change.recorded().to_string()]);
        done = span.end;
    }
    (done > 0).then(|| text + &suite.text[done..])
}

impl<'a> Change<'a> {
    fn of(test: &'a Test) -> Option<Self> {
        let change = Self { test, trial: Trial::run(&test.case, &test.subject) };
        (change.differs() || change.skips_its_entry()).then_some(change)
    }

    pub fn is_example(&self) -> bool {
        self.test.is_example
    }

    fn differs(&self) -> bool {
        self.trial.result != self.test.case.expected
    }

    fn skips_its_entry(&self) -> bool {
        let own = &self.test.case.place;
        let is_own = |entry: &Place| Arc::ptr_eq(&entry.source, &own.source) && entry.span == own.span;
        self.test.is_example && !self.trial.uses.iter().any(|used| is_own(&used.entry))
    }

    fn recorded(&self) -> Case {
        Case { expected: self.trial.result.clone(), ..self.test.case.clone() }
    }
}

impl fmt::Display for Change<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { test: Test { case, is_example, .. }, trial } = self;
        writeln!(f, "{}{}", case.place, if *is_example { " (the entry's example)" } else { "" })?;
        if self.differs() {
            writeln!(f, "- {case}\n+ {}", self.recorded())?;
        } else {
            writeln!(f, "  {case}")?;
        }
        let expected = case.expected.translation.as_ref();
        let old = expected.filter(|_| expected != trial.result.translation.as_ref());
        let mut blamed = old.map(|old| trial.blamed(old)).unwrap_or_default();
        if self.skips_its_entry() {
            writeln!(f, "  the example does not use its entry")?;
            blamed = if self.differs() { blamed } else { trial.uses.iter().map(|used| &used.entry).collect() };
        }
        for entry in blamed {
            writeln!(f, "  from {entry}: {}", super::one_line(entry.text()))?;
        }
        if !trial.unknown.is_empty() {
            writeln!(f, "  no entry for: {}", trial.unknown.join(", "))?;
        }
        Ok(())
    }
}
