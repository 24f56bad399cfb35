//! Words and entries that are laid over the data for one request.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError};

use serde_json::{Value, json};

use crate::diagnostic::Source;
use crate::server::Engine;
use crate::server::request::{Fields, Refusal};
use crate::tools::library::Library;
use crate::tools::{check, suite};
use crate::{Data, Error, Translator};

const MAX_TRIAL_BYTES: usize = 16 << 10;
const MAX_SHOWN: usize = 20;
/// The file name that a trial's diagnostics and entries show.
const NAME: &str = "trial";

/// The trial's mistakes or, if it has no errors, the snapshots of the direction that it would change.
pub(in crate::server) fn trial(engine: &Engine, fields: &Fields) -> Result<Value, Refusal> {
    let direction = fields.required("direction")?;
    let data = layer(engine, engine.translator(direction)?, fields.required("trial")?)?;
    let mut mistakes = check::check(&data);
    mistakes.retain(|mistake| mistake.is_error || mistake.place.source.path.starts_with(NAME));
    let is_sound = !mistakes.iter().any(|mistake| mistake.is_error);
    let (mut cases, mut changes) = (0, Vec::new());
    if is_sound {
        (cases, changes) = failures(engine, &data, direction)?;
        let mut failing = engine.failing.lock().unwrap_or_else(PoisonError::into_inner);
        if !changes.is_empty() && !failing.contains_key(direction) {
            failing.insert(direction.into(), failures(engine, &engine.data, direction)?.1);
        }
        changes.retain(|change| failing.get(direction).is_none_or(|already| !already.contains(change)));
    }
    let diagnostics: Vec<_> = mistakes
        .iter()
        .rev()
        .take(MAX_SHOWN)
        .rev()
        .map(|it| json!({"text": it.to_string(), "isError": it.is_error}))
        .collect();
    let shown = &changes[..changes.len().min(MAX_SHOWN)];
    Ok(
        json!({"isSound": is_sound, "diagnostics": diagnostics, "cases": cases, "changed": changes.len(), "changes": shown}),
    )
}

/// The number of cases for a direction and its reverse, and the diff of each that fails.
fn failures(engine: &Engine, data: &Data, direction: &str) -> Result<(usize, Vec<String>), Error> {
    let reverse = direction.rsplit('-').collect::<Vec<_>>().join("-");
    let is_wanted =
        |line: &&str| line.trim_start().split([' ', ':']).next().is_some_and(|it| it == direction || it == reverse);
    let (mut library, mut tests) = (Library::new(data), Vec::new());
    for file in &engine.suites {
        let lines: Vec<&str> = file.text.lines().map(|line| Some(line).filter(is_wanted).unwrap_or_default()).collect();
        let wanted: Arc<Source> = Source::new(&file.path, lines.join("\n"));
        tests.extend(suite::read(&wanted, &mut library, &mut Vec::new())?);
    }
    Ok((tests.len(), suite::run(&tests, || {}).iter().map(ToString::to_string).collect()))
}

/// The folder of a direction's first lexicon, whose order a trial's entries follow.
pub(super) fn pair(engine: &Engine, translator: &Translator) -> String {
    let (source, target) = (&*translator.route.source.code, &*translator.route.target.code);
    let pairs = engine.data.pairs();
    let own = || pairs.iter().filter(|pair| pair.0 == source || pair.1 == source);
    let pair = own().find(|pair| pair.0 == target || pair.1 == target).or_else(|| own().next());
    pair.map(|(left, right)| format!("{left}-{right}")).unwrap_or_default()
}

/// A line that starts with a language and a colon is a word, and any other is an entry, perhaps after its pair and
/// a colon. Each goes to a file in which it keeps its line number.
pub(super) fn layer(engine: &Engine, translator: &Translator, text: &str) -> Result<Data, Refusal> {
    if text.len() > MAX_TRIAL_BYTES {
        return Err(Refusal::too_large("the trial", MAX_TRIAL_BYTES));
    }
    let (usual, pairs) = (pair(engine, translator), engine.data.pairs());
    let is_folder = |label: &str| {
        engine.data.languages().contains(&label) || label.split_once('-').is_some_and(|it| pairs.contains(&it))
    };
    let mut files: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    let mut folder = usual.as_str();
    for (number, line) in text.lines().enumerate() {
        let statement = match line.split_once(':').filter(|(label, _)| is_folder(label)) {
            Some((label, statement)) => {
                folder = label;
                statement.trim_start()
            }
            None => {
                folder = if line.starts_with([' ', '\t']) { folder } else { &usual };
                line
            }
        };
        let lines = files.entry(folder).or_default();
        lines.resize(number, String::new());
        lines.push(statement.into());
    }
    let file = |(folder, lines): (&str, Vec<String>)| {
        let extension = if folder.contains('-') { "entries" } else { "words" };
        (format!("lexicons/{folder}/.{NAME}.{extension}"), format!("{NAME}.{extension}"), lines.join("\n") + "\n")
    };
    Ok(engine.data.clone().with_files(files.into_iter().map(file)))
}
