//! `shakebake score`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use super::progress::Progress;
use super::{Ending, Layers, Preferences, read_text, stream};
use crate::import::delimited_rows;
use crate::tools::score::score;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The direction, such as es-en
    direction: String,
    /// A source and its reference translation on each line, with a tab between; - is standard input
    file: PathBuf,
    /// The source is the second column
    #[arg(long)]
    swap: bool,
    #[command(flatten)]
    preferences: Preferences,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let (text, name) = (read_text(None, Some(&arguments.file))?, arguments.file.display());
    // Between tabs a quote is a sentence's own.
    let rows = match text.contains('\t') {
        true => (1..).zip(text.lines().map(|line| line.split('\t').map(str::to_owned).collect())).collect(),
        false => delimited_rows(&text).map_err(|problem| format!("{name}: {problem}"))?,
    };
    let (data, mut pairs) = (layers.load()?, Vec::new());
    for (line, cells) in rows.iter().filter(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty())) {
        let pair = match &cells[..] {
            [first, second, rest @ ..] if rest.is_empty() || text.contains('\t') => [first.trim(), second.trim()],
            _ => return Err(format!("{name}: line {line}: expected a source, a tab and its reference").into()),
        };
        let is_header = pairs.is_empty() && pair.iter().all(|cell| data.code(cell).is_ok());
        pairs.extend((!is_header).then_some(if arguments.swap { [pair[1], pair[0]] } else { pair }));
    }
    if pairs.is_empty() {
        return Err(format!("{name} holds no sentences").into());
    }
    let score = stream::pool(arguments.jobs)?.install(|| {
        let translator = arguments.preferences.translator(&data, &arguments.direction)?;
        let progress = Progress::new(true);
        progress.start(Some(pairs.len() as u64));
        Ok::<_, crate::Error>(score(&translator, &pairs, || progress.advance(1)))
    })?;
    writeln!(io::stdout(), "{}", if arguments.json { serde_json::to_string(&score)? } else { score.to_string() })?;
    Ok(ExitCode::SUCCESS)
}
