//! From files to a lexicon: listing their statements, and checking those that are not known to be right.

use std::sync::Arc;

use rayon::prelude::*;

use super::index::{Index, triggers};
use super::trust::Trust;
use super::{File, Lexicon, Stated};
use crate::Symbol;
use crate::diagnostic::{Diagnostic, Source};
use crate::transfer::Vocabulary;
use crate::transfer::notation::{Language, Reader, Statement};

/// How many missing words get a search for a similar one.
const MOST_SEARCHES: usize = 20;

/// What is kept of one file. Statements are numbered within it.
#[derive(Default)]
struct Survey {
    statements: Vec<Stated>,
    /// For each side, a word's key and a statement that the word may trigger.
    triggers: [Vec<(u64, u32)>; 2],
    doubted: Vec<u32>,
    /// The calls, templates and sorts, which depend on other files. Each comes with whether it is doubted.
    others: Vec<(u32, Statement, bool)>,
    diagnostics: Vec<Diagnostic>,
}

impl Lexicon {
    /// Reads `.entries` files, from the lowest layer up. An entry with a mistake is reported and skipped. The files
    /// of `mirrored` name the right language first.
    pub fn load(
        files: &[Arc<Source>],
        mirrored: &[Arc<Source>],
        languages: [Arc<dyn Vocabulary>; 2],
        trust: Trust,
    ) -> (Self, Vec<Diagnostic>) {
        let mut all: Vec<_> =
            files.iter().map(|it| File::new(it, false)).chain(mirrored.iter().map(|it| File::new(it, true))).collect();
        all.sort_by_key(|file| file.source.layer);
        Self::read(all, languages.map(|known| Language { vocabulary: Some(known), ..Language::default() }), trust)
    }

    /// Reads bare rules, whose names mean themselves and under which every term may pass through.
    pub fn bare(file: &Arc<Source>) -> (Self, Vec<Diagnostic>) {
        Self::read(vec![File::new(file, false)], Default::default(), Trust::NOTHING)
    }

    fn read(files: Vec<File>, languages: [Language; 2], mut trust: Trust) -> (Self, Vec<Diagnostic>) {
        files.iter().for_each(|file| trust.doubt_declarations(&file.source));
        let surveys: Vec<_> = files.par_iter().enumerate().map(|(at, file)| Survey::new(file, at, &trust)).collect();
        let mut survey = Survey::joined(surveys);
        let mut lexicon = Self { languages, files, statements: survey.statements, ..Self::default() };
        let mut calls = Vec::new();
        for (number, statement, is_doubted) in survey.others {
            match statement {
                Statement::Template(template) => survey.diagnostics.extend(lexicon.templates.define(*template).err()),
                Statement::Sorts(lower, upper) => {
                    for (language, upper) in (0..2).flat_map(|side| upper.iter().map(move |upper| (side, upper))) {
                        let below = lexicon.languages[language].below.entry(upper.plain().into()).or_default();
                        below.extend(lower.iter().map(|word| Symbol::from(word.plain())));
                    }
                }
                call => calls.push((number, call, is_doubted)),
            }
        }
        trust.doubt_dependants(&lexicon.templates);
        for (number, statement, is_doubted) in calls {
            let Statement::Call(call) = &statement else { continue };
            let expanded = lexicon.templates.expand(call, &mut |instance| {
                for (triggers, key) in survey.triggers.iter_mut().zip(triggers(instance)) {
                    triggers.extend(Some((key, number)).filter(|trigger| triggers.last() != Some(trigger)));
                }
            });
            survey.doubted.extend((is_doubted || expanded.is_err() || trust.doubts(&statement)).then_some(number));
        }
        lexicon.indexes = survey.triggers.map(Index::new);
        survey.diagnostics.extend(lexicon.mistakes(survey.doubted));
        (lexicon, in_order(survey.diagnostics))
    }

    fn mistakes(&self, mut statements: Vec<u32>) -> impl Iterator<Item = Diagnostic> {
        statements.sort_unstable();
        let of_statement = |number| {
            let mut mistakes = Vec::new();
            self.compile(number, |_| true, &mut mistakes);
            mistakes
        };
        let mistakes: Vec<_> = statements.into_par_iter().flat_map_iter(of_statement).collect();
        let mut searches = 0..MOST_SEARCHES;
        mistakes.into_iter().filter_map(move |mistake| mistake.into_diagnostic(|| searches.next().is_some()))
    }
}

impl Survey {
    fn new(file: &File, file_number: usize, trust: &Trust) -> Self {
        let (mut survey, known) = (Self::default(), trust.known_statements(&file.source));
        let mut reader = Reader::new(&file.source, file.is_mirrored, 0);
        for (number, (statement, span)) in (0..).zip(&mut reader) {
            let is_new = known.as_ref().is_some_and(|known| !known.contains(&file.source.text[span.clone()]));
            survey.statements.push(Stated { file: file_number as u32, span: span.start as u32..span.end as u32 });
            let Some(keys) = super::index::own_triggers(&statement) else {
                survey.others.push((number, statement, is_new));
                continue;
            };
            survey.triggers.iter_mut().zip(keys).for_each(|(triggers, key)| triggers.push((key, number)));
            survey.doubted.extend((is_new || trust.doubts(&statement)).then_some(number));
        }
        Self { diagnostics: reader.diagnostics, ..survey }
    }

    fn joined(surveys: Vec<Self>) -> Self {
        let mut all = Self::default();
        all.statements.reserve(surveys.iter().map(|survey| survey.statements.len()).sum());
        all.triggers.iter_mut().for_each(|triggers| triggers.reserve(all.statements.capacity()));
        for survey in surveys {
            let first = all.statements.len() as u32;
            all.statements.extend(survey.statements);
            for (all, own) in all.triggers.iter_mut().zip(survey.triggers) {
                all.extend(own.into_iter().map(|(key, number)| (key, first + number)));
            }
            all.doubted.extend(survey.doubted.into_iter().map(|number| first + number));
            all.others.extend(survey.others.into_iter().map(|(number, it, is_new)| (first + number, it, is_new)));
            all.diagnostics.extend(survey.diagnostics);
        }
        all
    }
}

/// By file and place, and each only once.
fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics
        .sort_by(|a, b| (&a.place.source.path, a.place.span.start).cmp(&(&b.place.source.path, b.place.span.start)));
    diagnostics.dedup_by(|a, b| a.place.span == b.place.span && a.message == b.message);
    diagnostics
}
