//! `shakebake score`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use super::progress::Progress;
use super::{Ending, Layers, Preferences, read_text, stream};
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
    let mut pairs = Vec::new();
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let mut columns = line.split('\t').map(str::trim);
        let Some((first, second)) = columns.next().zip(columns.next()) else {
            return Err(format!("{name}: line {number} has one column; put a tab between source and reference").into());
        };
        pairs.push(if arguments.swap { [second, first] } else { [first, second] });
    }
    if pairs.is_empty() {
        return Err(format!("{name} holds no sentences").into());
    }
    let score = stream::pool(arguments.jobs)?.install(|| {
        let translator = arguments.preferences.translator(&layers.load()?, &arguments.direction)?;
        let progress = Progress::new(true);
        progress.start(Some(pairs.len() as u64));
        Ok::<_, crate::Error>(score(&translator, &pairs, || progress.advance(1)))
    })?;
    writeln!(io::stdout(), "{}", if arguments.json { serde_json::to_string(&score)? } else { score.to_string() })?;
    Ok(ExitCode::SUCCESS)
}
