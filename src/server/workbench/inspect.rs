//! A translation with its alignments, entries, questions, derivations and packed bags.

use std::ops::Range;

use serde_json::{Value, json};

use super::{citation, trial};
use crate::Translator;
use crate::bag::{Arg, Node, Packed, Part};
use crate::generate::Request;
use crate::negotiate::{Question, Settled};
use crate::server::Engine;
use crate::server::request::{Fields, Refusal};
use crate::sign::{Phrase, Printer};
use crate::text::Sentence;
use crate::translator::{Outcome, Worker};

const MAX_TEXT_BYTES: usize = 2_000;
/// A larger bag is not drawn.
const MAX_NODES: usize = 1_500;

/// `answers` are those to the text's first questions, and `shown` is the number of the part to draw. Spans count bytes.
pub(in crate::server) fn inspect(engine: &Engine, fields: &Fields) -> Result<Value, Refusal> {
    let (direction, text) = (fields.required("direction")?, fields.required("text")?);
    if text.len() > MAX_TEXT_BYTES {
        return Err(Refusal::too_large("the workbench's text", MAX_TEXT_BYTES));
    }
    let translator = engine.translator(direction)?;
    let translator = match fields.optional("trial")?.filter(|trial| !trial.trim().is_empty()) {
        Some(entries) => Translator::new(&trial::layer(engine, translator, entries)?, direction)?,
        None => translator.clone(),
    };
    let (translator, shown) = (translator.formal(fields.is_set("formal")), fields.count("shown")?);
    let answers = fields.get("answers").and_then(Value::as_array);
    let mut questions: Vec<Settled> = Vec::new();
    let mut ask = |question: &Question| {
        let given = answers.and_then(|answers| usize::try_from(answers.get(questions.len())?.as_u64()?).ok());
        let chosen = given.filter(|&chosen| chosen < question.answers.len()).unwrap_or(0);
        questions.push(Settled { question: question.clone(), chosen });
        Some(chosen)
    };
    let mut answer = translator.with_worker(|worker| {
        let line =
            translator.joiner().translate(text, |sentence| translator.ask_about(worker, text, sentence, &mut ask));
        let translated: Vec<_> = line.parts.iter().filter_map(|part| Some((part, part.result.as_ref()?))).collect();
        let parts: Vec<Value> = (translated.iter())
            .map(|(part, outcome)| summary(&translator, worker, &part.sentence, outcome, &part.words))
            .collect();
        let drawn = translated.get(shown).or(translated.first());
        let pictures = drawn.map(|(part, outcome)| pictures(&translator, worker, &part.sentence, outcome));
        json!({"source": text, "translation": line.text, "parts": parts, "pictures": pictures})
    });
    answer["questions"] = json!(questions);
    Ok(answer)
}

fn summary(
    translator: &Translator,
    worker: &mut Worker,
    sentence: &Sentence,
    outcome: &Outcome,
    spans: &[Range<usize>],
) -> Value {
    let Translator { route, options, .. } = translator;
    let mut entries = Vec::new();
    for (choice, hop) in outcome.choices.iter().zip(route.hops.last().into_iter().cycle()) {
        for offer in choice.wording.offers.iter().map(|&offer| &choice.candidate.offers[offer]) {
            let Some(place) = offer.rule.map(|rule| hop.lexicon.place(rule)) else { continue };
            let mut entry = citation(place.text(), &place);
            entry["tokens"] = offer.consumes.iter().map(|&term| choice.candidate.terms[term].note.position).collect();
            entries.push(entry);
        }
    }
    let words = outcome.words.iter().zip(spans).filter(|(_, span)| !span.is_empty()).map(
        |(word, span)| json!({"span": span, "token": word.source, "isUnknown": word.unknown, "isSeam": word.seam}),
    );
    let counts = worker.ambiguity(route, options, outcome, 0);
    json!({
        "span": sentence.span,
        "tokens": sentence.tokens.iter().map(|token| &token.span).collect::<Vec<_>>(),
        "words": words.collect::<Vec<_>>(),
        "entries": entries,
        "isComplete": outcome.is_complete,
        "isParsed": outcome.parse.spans,
        "readings": counts.readings.to_string(),
        "covered": counts.covered.to_string(),
        "limit": outcome.limit.or(counts.limit).map(|limit| limit.name()),
    })
}

/// There is a bag of each kind, and a derivation, for each fragment.
fn pictures(translator: &Translator, worker: &mut Worker, sentence: &Sentence, outcome: &Outcome) -> Value {
    let Translator { route, options, .. } = translator;
    let [source, target] = [&route.source, &route.target].map(|language| Printer::new(&language.lexicon));
    let ending = sentence.ending.as_deref().unwrap_or_default();
    let parse = worker.parser.report(&sentence.tokens, ending, outcome.parse.spans, &source).derivation;
    let request = Request { formal: options.formal, is_piece: !outcome.parse.spans, ..Request::default() };
    let generated =
        outcome.choices.iter().flat_map(|it| worker.generator.report(&it.candidate, request, &target).derivation);
    let pieces = || outcome.parse.pieces.iter();
    let transferred = pieces().map(|piece| route.transfer(piece, options, |chart| chart.target()).0.ok());
    json!({
        "parse": parse.into_iter().map(phrase).collect::<Vec<_>>(),
        "generation": generated.map(phrase).collect::<Vec<_>>(),
        "sourceBags": pieces().map(|piece| graph(&Packed::new(piece))).collect::<Vec<_>>(),
        "targetBags": transferred.map(|bag| graph(&bag?)).collect::<Vec<_>>(),
    })
}

fn phrase(Phrase { words, category, source, depth, .. }: Phrase) -> Value {
    json!({"words": words, "category": category, "source": source, "depth": depth})
}

fn graph(bag: &Packed) -> Option<Value> {
    let forest = bag.forest.compact();
    let argument = |argument: &Arg| match argument {
        Arg::Variable(variable) => format!("X{variable}"),
        Arg::Value(value) => value.to_string(),
    };
    let node = |id| {
        let children: Vec<usize> = forest.children(id).iter().map(|child| child.index()).collect();
        let terms: Vec<String> = match forest.node(id) {
            Node::Leaf(Part::Group(group)) => group.terms.iter().map(|term| term.map(argument).to_string()).collect(),
            Node::Leaf(Part::Equation { variable, value }) => vec![format!("X{variable}={value}")],
            _ => Vec::new(),
        };
        json!({"isChoice": matches!(forest.node(id), Node::Or(_)), "terms": terms, "children": children})
    };
    (forest.size() <= MAX_NODES)
        .then(|| json!({"root": forest.root().index(), "nodes": forest.ids().map(node).collect::<Vec<_>>()}))
}
