//! The negotiator: asks which reading is meant, in the source language, where that changes the translation.
//!
//! Each question is about one local choice. Its answer narrows the packed bag, so readings are never enumerated.

mod answers;
mod changes;
mod choices;
mod doubt;
mod glosses;
mod listing;
mod notes;
mod paraphrase;
mod reading;
mod talk;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

pub(crate) use self::listing::Listing;
pub(crate) use self::paraphrase::Paraphraser;
use self::talk::Talk;
use crate::Translator;
use crate::text::Sentence;
use crate::translator::{Outcome, Worker};

/// Gives the number of an answer, from 0, or `None` to be asked no more about the sentence.
pub(crate) type Asker = Arc<dyn Fn(&Question) -> Option<usize> + Send + Sync>;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Question {
    pub sentence: String,
    pub prompt: String,
    /// At least two, the likeliest first, and no two with the same translation.
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Answer {
    pub paraphrase: String,
    /// Of the whole sentence, if every later question gets its first answer.
    pub translation: String,
}

/// A line's translation, with the questions that led to it.
#[derive(Debug, Serialize)]
pub(crate) struct Negotiation {
    pub source: String,
    pub translation: String,
    pub questions: Vec<Settled>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Settled {
    #[serde(flatten)]
    pub question: Question,
    /// The number of the answer that was taken, from 0.
    pub chosen: usize,
}

impl Translator {
    /// Translates a line with these answers to its first questions, and the likeliest to any others. It keeps no
    /// state: to change an answer, call it again with the earlier ones and the new one.
    pub(crate) fn negotiate(&self, line: &str, answers: &[usize]) -> Negotiation {
        let mut questions: Vec<Settled> = Vec::new();
        let mut ask = |question: &Question| {
            let chosen = answers.get(questions.len()).copied().filter(|&it| it < question.answers.len()).unwrap_or(0);
            questions.push(Settled { question: question.clone(), chosen });
            Some(chosen)
        };
        let translation = self.with_worker(|worker| {
            self.joiner().translate(line, |sentence| self.ask_about(worker, line, sentence, &mut ask))
        });
        Negotiation { source: line.into(), translation: translation.text, questions }
    }

    /// Translates a sentence of a line as the answers direct. The outcome's parse still has all the readings.
    pub(crate) fn ask_about(
        &self,
        worker: &mut Worker,
        line: &str,
        sentence: &Sentence,
        ask: &mut dyn FnMut(&Question) -> Option<usize>,
    ) -> Outcome {
        Talk::new(self, worker, line, sentence, ask).run()
    }
}

/// Numbers each text that repeats an earlier one.
fn numbered(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen: FxHashMap<String, usize> = FxHashMap::default();
    let number = |text: String| match *seen.entry(text.clone()).and_modify(|times| *times += 1).or_insert(1) {
        1 => text,
        times => format!("{text} ({times})"),
    };
    texts.map(number).collect()
}
