//! Shows each stage of a translation.

use std::fmt::{self, Write};

use crate::Translator;
use crate::bag::{self, GroundTerm, Value};
use crate::generate::Request;
use crate::sign::{Phrase, Printer};
use crate::text::Sentence;
use crate::translator::Worker;
use crate::translator::choice::Choice;

const READINGS_SHOWN: usize = 4;
const PHRASES_SHOWN: usize = 6;

struct Explainer<'a> {
    translator: &'a Translator,
    worker: Worker,
    printers: [Printer<'a>; 2],
    charts: bool,
    text: String,
}

/// With `charts`, it also lists every edge of the parser and of the generator.
pub(crate) fn explain(translator: &Translator, text: &str, charts: bool) -> Result<String, fmt::Error> {
    let route = &translator.route;
    let printers = [&route.source, &route.target].map(|language| Printer::new(&language.lexicon));
    let mut explainer = Explainer { translator, worker: Worker::new(route), printers, charts, text: String::new() };
    for line in text.lines() {
        for sentence in route.source.conventions.split(line) {
            explainer.sentence(line, &sentence)?;
        }
    }
    Ok(explainer.text)
}

impl Explainer<'_> {
    fn sentence(&mut self, line: &str, sentence: &Sentence) -> fmt::Result {
        let Translator { route, options, .. } = self.translator;
        let outcome = self.worker.translate(route, options, sentence);
        let mut translation = String::new();
        route.target.conventions.assemble(line, sentence, &outcome.words, true, &mut translation);
        let status = if outcome.is_complete { "complete" } else { "partial" };
        writeln!(self.text, "{}\n=> {translation} ({status})", &line[sentence.span.clone()])?;
        if let Some(limit) = outcome.limit {
            writeln!(self.text, "The {} budget ran out.", limit.name())?;
        }
        let (edges, derivation) = self.worker.parser.report(&sentence.tokens, &self.printers[0]);
        if self.charts {
            self.phrases("Parse chart", &edges, true)?;
        }
        self.phrases("Parse", &derivation, self.charts)?;
        if !outcome.parse.spans {
            writeln!(self.text, "\nNo parse spans the sentence. It has {} fragments.", outcome.parse.pieces.len())?;
        }
        for (piece, choice) in outcome.parse.pieces.iter().zip(&outcome.choices) {
            writeln!(self.text, "\nReadings ({} derivations)", piece.count())?;
            for (cost, leaves) in piece.best_first().take(READINGS_SHOWN) {
                writeln!(self.text, "  {cost:>4}  {}", terms(&bag::ground(&leaves)))?;
            }
            self.choice(
                choice,
                Request { formal: options.formal, is_piece: !outcome.parse.spans, ..Request::default() },
            )?;
        }
        writeln!(self.text)
    }

    fn choice(&mut self, Choice { candidate, wording, is_whole }: &Choice, request: Request) -> fmt::Result {
        let lexicon = self.translator.route.hops.last().map(|hop| &hop.lexicon);
        writeln!(self.text, "\nTransfer of the reading that costs {} (* was used)", candidate.cost)?;
        for (number, offer) in candidate.offers.iter().enumerate() {
            let consumed: Vec<GroundTerm> = offer.consumes.iter().map(|&term| candidate.terms[term].clone()).collect();
            let source = match offer.rule.zip(lexicon) {
                Some((rule, lexicon)) => lexicon.place(rule).to_string(),
                None if offer.produces.iter().any(|term| term.note.foreign) => "has no entry".to_owned(),
                None => "passes through".to_owned(),
            };
            let mark = if wording.offers.contains(&number) { '*' } else { ' ' };
            writeln!(
                self.text,
                "{mark} {:>4}  {} -> {}  {source}",
                offer.cost,
                terms(&consumed),
                terms(&offer.produces)
            )?;
        }
        let mut report = self.worker.generator.report(candidate, request, &self.printers[1]);
        if !report.unusable.is_empty() {
            writeln!(self.text, "\nNo sign or rule takes {}", terms(&report.unusable))?;
        }
        self.phrases("Derivation", &report.derivation, self.charts)?;
        if !is_whole {
            let unplaced: Vec<GroundTerm> =
                wording.unplaced.iter().map(|&term| candidate.terms[term].clone()).collect();
            writeln!(self.text, "\nNo derivation uses up the bag. These found no place: {}", terms(&unplaced))?;
        }
        if !self.charts {
            report.edges.sort_by_key(|(_, covered)| std::cmp::Reverse(covered.len()));
            report.edges.truncate(if *is_whole { 0 } else { PHRASES_SHOWN });
        }
        let with_terms = |(phrase, covered): (Phrase, Vec<GroundTerm>)| {
            let names: Vec<&str> = covered.iter().map(|term| term.name.as_str()).collect();
            Phrase { words: format!("{} {{{}}}", phrase.words, names.join(" ")), ..phrase }
        };
        let edges: Vec<Phrase> = report.edges.into_iter().map(with_terms).collect();
        self.phrases(if self.charts { "Generation chart" } else { "The largest phrases made" }, &edges, true)
    }

    fn phrases(&mut self, title: &str, phrases: &[Phrase], categories: bool) -> fmt::Result {
        if !phrases.is_empty() {
            writeln!(self.text, "\n{title}")?;
        }
        for Phrase { words, category, source, cost, depth } in phrases {
            let category =
                if categories { category } else { category.split('[').next().unwrap_or_default().trim_matches('(') };
            let cost = cost.map(|cost| cost.to_string()).unwrap_or_default();
            writeln!(self.text, "  {cost:>4}  {:depth$}{words} : {category}  ({source})", "")?;
        }
        Ok(())
    }
}

fn terms(terms: &[GroundTerm]) -> String {
    let argument = |value: &Value| match value {
        Value::Index(index) => index.to_string(),
        Value::Atom(atom) => atom.to_string(),
    };
    let term =
        |term: &GroundTerm| format!("{}({})", term.name, term.args.iter().map(argument).collect::<Vec<_>>().join(","));
    if terms.is_empty() { "true".to_owned() } else { terms.iter().map(term).collect::<Vec<_>>().join(", ") }
}
