//! `shakebake missing`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use super::input::Input;
use super::progress::Progress;
use super::{Ending, Layers, stream};
use crate::Translator;
use crate::tools::missing::Gaps;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The direction, such as es-en
    direction: String,
    /// The text; without it, the input is read
    #[arg(conflicts_with = "input")]
    text: Option<String>,
    /// Read this file in place of standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Print one JSON object for each word
    #[arg(long)]
    json: bool,
    /// Threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let file = arguments.text.as_ref().map(PathBuf::from).filter(|path| path.extension().is_some() && path.is_file());
    let mut input = match &arguments.text {
        Some(text) if file.is_none() => Input::new("the text", io::Cursor::new(text.clone())),
        _ => Input::open(file.as_deref().or(arguments.input.as_deref()))?,
    };
    let pool = stream::pool(arguments.jobs)?;
    let translator = pool.install(|| Translator::new(&layers.load()?, &arguments.direction))?;
    let (progress, mut gaps) = (Progress::new(!input.is_terminal), Gaps::default());
    progress.start(input.length);
    stream::run(
        &pool,
        &mut input,
        |lines| (Gaps::find(&translator, lines), lines.len()),
        |(found, length)| {
            gaps.add(found);
            progress.advance(length);
            Ok(())
        },
    )?;
    drop(progress);
    let missing = gaps.drafts(&translator.route.source);
    for word in &missing {
        writeln!(io::stdout(), "{}", if arguments.json { serde_json::to_string(word)? } else { word.to_string() })?;
    }
    if missing.is_empty() {
        _ = writeln!(io::stderr(), "no word is missing");
    }
    Ok(ExitCode::SUCCESS)
}
