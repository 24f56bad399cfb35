//! The stages of translation one by one, for the benchmarks. It is no part of the public API.

use crate::generate::Request;
use crate::parse::Parse;
use crate::text::Sentence;
use crate::transfer::Candidate;
use crate::translator::Worker;
use crate::{Data, Error, Translator};

/// A text, with what each stage makes of it. Each method repeats one stage, and counts its results.
pub struct Stages {
    translator: Translator,
    worker: Worker,
    text: String,
    sentences: Vec<Sentence>,
    parses: Vec<Parse>,
    candidates: Vec<Candidate>,
}

impl Stages {
    pub fn new(direction: &str, text: &str) -> Result<Self, Error> {
        let translator = Translator::new(&Data::built_in(), direction)?;
        let (worker, (sentences, parses, candidates)) = (Worker::new(&translator.route), Default::default());
        let mut stages = Self { translator, worker, text: text.into(), sentences, parses, candidates };
        stages.split();
        stages.parse();
        stages.transfer();
        Ok(stages)
    }

    pub fn split(&mut self) -> usize {
        let conventions = &self.translator.route.source.conventions;
        self.sentences = self.text.lines().flat_map(|line| conventions.split(line)).collect();
        self.sentences.retain(Sentence::has_words);
        self.sentences.len()
    }

    pub fn parse(&mut self) -> usize {
        let parse = |it: &Sentence| self.worker.parser.parse(&it.tokens, it.ending.as_deref().unwrap_or_default());
        self.parses = self.sentences.iter().map(parse).collect();
        self.parses.len()
    }

    pub fn transfer(&mut self) -> usize {
        let Translator { route, options, .. } = &self.translator;
        let bags = self.parses.iter().flat_map(|parse| &parse.pieces);
        self.candidates = bags.filter_map(|bag| route.transfer(bag, options, |it| it.candidates().next()).0).collect();
        self.candidates.len()
    }

    pub fn generate(&mut self) -> usize {
        let generate = |candidate| {
            self.worker.generator.begin_sentence();
            self.worker.generator.generate(candidate, Request::default()).len()
        };
        self.candidates.iter().map(generate).sum()
    }
}
