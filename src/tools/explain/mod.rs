//! Shows each stage of a translation, and where and why it fell short.

mod entries;

use std::fmt::{self, Write};

use super::lookup::Dictionary;
use crate::bag::{self, Bag, ENDING, GroundTerm, Value};
use crate::generate::Request;
use crate::sign::{Phrase, Printer};
use crate::text::{Sentence, TokenKind};
use crate::translator::choice::Choice;
use crate::translator::{Outcome, Worker};
use crate::{Translator, coverage};

const READINGS_SHOWN: usize = 4;
const PHRASES_SHOWN: usize = 4;

struct Explainer<'a> {
    translator: &'a Translator,
    worker: Worker,
    dictionary: Dictionary<'a>,
    printers: [Printer<'a>; 2],
    charts: bool,
    /// The stages of the sentence in hand, and each reason why it is partial.
    text: String,
    causes: Vec<String>,
}

/// With `charts`, it also lists every edge of the parser and of the generator.
pub(crate) fn explain(translator: &Translator, text: &str, charts: bool) -> Result<String, fmt::Error> {
    let (route, mut all) = (&translator.route, String::new());
    let mut explainer = Explainer {
        translator,
        worker: Worker::new(route),
        dictionary: Dictionary::new(&route.source),
        printers: [&route.source, &route.target].map(|language| Printer::new(&language.lexicon)),
        charts,
        text: String::new(),
        causes: Vec::new(),
    };
    for line in text.lines() {
        let options = &translator.options;
        let translation = translator.joiner().translate(line, |it| explainer.worker.translate(route, options, it));
        for (part, outcome) in translation.parts.iter().filter_map(|part| Some((part, part.result.as_ref()?))) {
            explainer.sentence(line, &part.sentence, outcome)?;
            let status = if outcome.is_complete { "complete" } else { "partial" };
            writeln!(
                all,
                "{}\n=> {} ({status})",
                &line[part.sentence.span.clone()],
                &translation.text[part.span.clone()]
            )?;
            explainer.causes.drain(..).try_for_each(|cause| writeln!(all, "   {cause}"))?;
            writeln!(all, "{}", std::mem::take(&mut explainer.text))?;
        }
    }
    Ok(all)
}

impl Explainer<'_> {
    fn sentence(&mut self, line: &str, sentence: &Sentence, outcome: &Outcome) -> fmt::Result {
        self.words(sentence, outcome)?;
        let ending = sentence.ending.as_deref().unwrap_or_default();
        let report = self.worker.parser.report(&sentence.tokens, ending, outcome.parse.spans, &self.printers[0]);
        if self.charts {
            self.phrases("Parse chart", &report.edges, true)?;
        }
        self.phrases("Cheapest parse", &report.derivation, self.charts)?;
        let pieces: Vec<String> = outcome.choices.iter().map(|choice| stretch(line, sentence, choice)).collect();
        if !outcome.parse.spans {
            let shown: Vec<&str> = pieces.iter().map(String::as_str).filter(|piece| !piece.is_empty()).collect();
            self.causes.push(format!(
                "parsing: no parse spans the sentence; its fragments are built on \"{}\"",
                shown.join("\", \"")
            ));
            self.causes.extend(report.clash.map(|clash| format!("parsing: {clash}")));
        }
        let request =
            Request { formal: self.translator.options.formal, is_piece: !outcome.parse.spans, ..Request::default() };
        for ((piece, choice), words) in outcome.parse.pieces.iter().zip(&outcome.choices).zip(&pieces) {
            if !outcome.parse.spans {
                writeln!(self.text, "\n--- Fragment \"{words}\"")?;
            }
            self.readings(piece)?;
            self.choice(piece, choice, request)?;
        }
        self.causes
            .extend(sentence.overlong.then(|| "length: this is a piece of a sentence that is too long".to_owned()));
        self.causes.extend(outcome.limit.map(|limit| format!("budget: the {} budget ran out", limit.name())));
        Ok(())
    }

    fn words(&mut self, sentence: &Sentence, outcome: &Outcome) -> fmt::Result {
        writeln!(self.text, "\nWords")?;
        let width = sentence.tokens.iter().map(|token| token.text.chars().count()).max().unwrap_or_default();
        for (number, token) in sentence.tokens.iter().enumerate() {
            let lookup = self.dictionary.look_up(&token.text);
            let is_copied = outcome.words.iter().any(|word| word.unknown && word.source == Some(number));
            let analyses = match lookup.summary() {
                Some(analyses) => analyses,
                None if token.kind != TokenKind::Word => "not a word".to_owned(),
                None if is_copied => {
                    self.causes
                        .push(format!("words: `{}` is unknown; `shakebake missing` drafts its line", token.text));
                    "unknown".to_owned()
                }
                None => "not listed as it is written; taken for a name, a misspelling or a part of a phrase".to_owned(),
            };
            writeln!(self.text, "  {:width$}  {analyses}", token.text.as_str())?;
        }
        Ok(())
    }

    fn readings(&mut self, piece: &Bag) -> fmt::Result {
        let (count, limit) = coverage::readings(piece);
        writeln!(
            self.text,
            "\nReadings ({}{count}), with their costs",
            if limit.is_some() { "at least " } else { "" }
        )?;
        let mut shown = Vec::new();
        for (cost, leaves) in piece.best_first().take(8 * READINGS_SHOWN) {
            let mut reading = bag::ground(&leaves);
            reading.sort_by(|one, other| (one.note.position, one).cmp(&(other.note.position, other)));
            let reading = terms(&reading);
            if shown.len() < READINGS_SHOWN && !shown.contains(&reading) {
                writeln!(self.text, "  {cost:>4}  {reading}")?;
                shown.push(reading);
            }
        }
        Ok(())
    }

    fn choice(&mut self, piece: &Bag, choice: &Choice, request: Request) -> fmt::Result {
        let Choice { candidate, wording, is_whole } = choice;
        let mut report = self.worker.generator.report(candidate, request, &self.printers[1]);
        self.transfer(piece, choice, &report.unusable)?;
        let produced = || wording.offers.iter().flat_map(|&offer| &candidate.offers[offer].produces);
        writeln!(self.text, "\nTarget bag\n  {}", terms(produced()))?;
        self.phrases("Derivation", &report.derivation, self.charts)?;
        if !is_whole {
            let used_first = || wording.offers.iter().map(|&offer| &candidate.offers[offer]).chain(&candidate.offers);
            let offered = |term: usize| used_first().find(|offer| offer.consumes[..] == [term]);
            let mut unplaced: Vec<_> =
                wording.unplaced.iter().filter_map(|&term| offered(term)).flat_map(|it| &it.produces).collect();
            if unplaced.is_empty() {
                unplaced.extend(produced());
            }
            let unplaced = terms(unplaced);
            self.causes
                .push(format!("generation: no derivation uses up the target bag; no place was found for {unplaced}"));
            if produced().any(|term| report.unusable.contains(term)) {
                report.unusable.retain(|term| produced().any(|used| used == term));
            }
            if !report.unusable.is_empty() {
                let unusable = terms(&report.unusable);
                self.causes.push(format!("generation: no word or rule takes these arguments: {unusable}"));
            }
        }
        if !self.charts {
            report.edges.sort_by_key(|(_, covered)| std::cmp::Reverse(covered.len()));
            report.edges.dedup_by(|one, other| one.0.words == other.0.words);
            report.edges.truncate(if *is_whole { 0 } else { PHRASES_SHOWN });
        }
        let with_terms = |(phrase, covered): (Phrase, Vec<GroundTerm>)| {
            let names: Vec<&str> = covered.iter().map(|term| term.name.as_str()).collect();
            Phrase { words: format!("{} {{{}}}", phrase.words, names.join(" ")), ..phrase }
        };
        let edges: Vec<Phrase> = report.edges.into_iter().map(with_terms).collect();
        self.phrases(if self.charts { "Generation chart" } else { "The largest phrases made" }, &edges, self.charts)
    }

    fn phrases(&mut self, title: &str, phrases: &[Phrase], features: bool) -> fmt::Result {
        if !phrases.is_empty() {
            writeln!(self.text, "\n{title}")?;
        }
        for Phrase { words, category, source, cost, depth } in phrases {
            let category = match category.as_str() {
                "none" => "root".to_owned(),
                _ if features => category.clone(),
                _ => without_features(category),
            };
            let cost = cost.filter(|_| features).map(|cost| format!("{cost:>4}  ")).unwrap_or_default();
            writeln!(self.text, "  {cost}{:depth$}{words} : {category}  ({source})", "")?;
        }
        Ok(())
    }
}

/// The words from the first to the last that put a term in a piece.
fn stretch(line: &str, sentence: &Sentence, choice: &Choice) -> String {
    let own = choice.candidate.terms.iter().filter(|term| term.name != ENDING);
    let spans = own.filter_map(|term| sentence.tokens.get(usize::from(term.note.position))).map(|it| it.span.clone());
    let hull = spans.reduce(|hull, span| hull.start.min(span.start)..hull.end.max(span.end));
    hull.and_then(|hull| line.get(hull)).unwrap_or_default().to_owned()
}

fn without_features(category: &str) -> String {
    let mut depth = 0;
    let is_outside = |&letter: &char| {
        depth += i32::from(letter == '[') - i32::from(letter == ']');
        depth == 0 && letter != ']'
    };
    category.chars().filter(is_outside).collect()
}

fn terms<'t>(terms: impl IntoIterator<Item = &'t GroundTerm>) -> String {
    let argument = |value: &Value| match value {
        Value::Index(index) => index.to_string(),
        Value::Atom(atom) if !atom.is_empty() && atom.chars().all(char::is_lowercase) => atom.to_string(),
        Value::Atom(atom) => crate::notation::quoted(atom),
    };
    let term =
        |term: &GroundTerm| format!("{}({})", term.name, term.args.iter().map(argument).collect::<Vec<_>>().join(","));
    let written: Vec<String> = terms.into_iter().map(term).collect();
    if written.is_empty() { "true".to_owned() } else { written.join(", ") }
}
