//! LibreTranslate's API.

use serde_json::{Map, Value, json};

use super::engine::name_of;
use super::request::{Fields, Refusal};
use super::{Engine, detect};
use crate::document::Document;
use crate::translator::Details;
use crate::{Format, Translator};

const MAX_ALTERNATIVES: usize = 10;
/// Each alternative repeats the whole text and costs a search, so a longer text gets none.
const MAX_BYTES_WITH_ALTERNATIVES: usize = 2_000;

pub(super) fn languages(engine: &Engine) -> Value {
    let describe = |language: &std::sync::Arc<crate::language::Language>| {
        let routes = engine.translators.values().map(|translator| &translator.route);
        let targets: Vec<&str> =
            routes.filter(|route| route.source.code == language.code).map(|route| &*route.target.code).collect();
        json!({"code": language.code, "name": name_of(language), "targets": targets})
    };
    engine.languages.iter().map(describe).collect()
}

pub(super) fn detect(engine: &Engine, fields: &Fields) -> Result<Value, Refusal> {
    let ranked = detect::rank(engine, fields.required("q")?).into_iter().enumerate();
    let likely = ranked.filter(|&(place, (_, confidence))| place == 0 || confidence > 0.0);
    Ok(likely.map(|(_, (language, confidence))| json!({"confidence": confidence, "language": language.code})).collect())
}

pub(super) fn translate(engine: &Engine, fields: &Fields) -> Result<Value, Refusal> {
    let batch = fields.get("q").and_then(Value::as_array);
    let texts: Vec<&str> = match batch {
        Some(texts) => texts
            .iter()
            .map(Value::as_str)
            .collect::<Option<_>>()
            .ok_or_else(|| Refusal::bad("`q` must hold strings"))?,
        None => vec![fields.required("q")?],
    };
    let source = Some(fields.required("source")?).filter(|source| !source.eq_ignore_ascii_case("auto"));
    let source = source.map(|source| engine.language(source)).transpose()?;
    let target = engine.language(fields.required("target")?)?;
    let format = match fields.optional("format")?.unwrap_or_default() {
        "" | "text" => Format::Text,
        "html" => Format::Html,
        other => return Err(Refusal::bad(format!("unknown format `{other}`; the formats are text and html"))),
    };
    let wanted = fields.count("alternatives")?.min(MAX_ALTERNATIVES);
    let is_short = texts.iter().map(|text| text.len()).sum::<usize>() <= MAX_BYTES_WITH_ALTERNATIVES;

    let (mut translations, mut detected, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for text in texts {
        let source = source.unwrap_or_else(|| {
            let ranked = detect::rank(engine, &prose(text, format));
            let (language, confidence) = ranked.first().copied().unwrap_or((target, 0.0));
            detected.push(json!({"confidence": confidence, "language": language.code}));
            language
        });
        if source.code == target.code {
            translations.push(text.into());
            others.push(json!([]));
            continue;
        }
        let translator =
            engine.translator(&format!("{}-{}", source.code, target.code))?.clone().formal(fields.is_set("formal"));
        let translation = match format {
            Format::Text => translator.translate(text),
            _ => translator.translate_document(text, format)?,
        };
        translations.push(translation.text().into());
        others
            .push(alternatives(&translator, text, if is_short && format == Format::Text { wanted } else { 0 }).into());
    }
    let columns = [
        ("translatedText", translations, true),
        ("detectedLanguage", detected, source.is_none()),
        ("alternatives", others, wanted > 0),
    ];
    let shape = |mut column: Vec<Value>| if batch.is_some() { column.into() } else { column.pop().unwrap_or_default() };
    let shown = columns.into_iter().filter(|column| column.2);
    Ok(shown.map(|(name, column, _)| (name.to_owned(), shape(column))).collect::<Map<_, _>>().into())
}

/// The words of a page, since its tags would all look like one language.
fn prose(text: &str, format: Format) -> String {
    let document = (format != Format::Text).then(|| Document::parse(format, text, None).ok()).flatten();
    document.map_or_else(|| text.to_owned(), |document| document.translate(str::to_owned).1.join("\n"))
}

/// The whole translation again, each time with one sentence changed.
fn alternatives(translator: &Translator, text: &str, wanted: usize) -> Vec<String> {
    if wanted == 0 {
        return Vec::new();
    }
    let report = translator.report_line(text, Some(Details { alternatives: wanted }));
    let (mut found, mut done) = (Vec::new(), 0);
    for sentence in &report.sentences {
        let Some(start) = report.translation[done..].find(&sentence.translation).map(|at| done + at) else { break };
        done = start + sentence.translation.len();
        let (before, after) = (&report.translation[..start], &report.translation[done..]);
        found.extend(
            sentence.alternatives.iter().map(|other| format!("{before}{}{after}", other.translation)).enumerate(),
        );
    }
    found.sort_by_key(|&(rank, _)| rank);
    found.into_iter().take(wanted).map(|(_, text)| text).collect()
}
