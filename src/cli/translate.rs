//! `shakebake translate`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Ending, Layers, read_text};
use crate::Translator;

#[derive(clap::Args)]
pub(super) struct Arguments {
    direction: String,
    text: Option<String>,
    #[arg(long)]
    input: Option<PathBuf>,
    #[arg(long)]
    jobs: Option<usize>,
    #[arg(long)]
    formal: bool,
    #[arg(long)]
    mark: bool,
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let mut translator = Translator::new(&layers.load()?, &arguments.direction)?.formal(arguments.formal);
    translator.options.marks = arguments.mark;
    for line in read_text(arguments.text.as_deref(), arguments.input.as_deref())?.lines() {
        let translation = translator.translate(line);
        if arguments.json {
            let status = if translation.is_complete() { "complete" } else { "partial" };
            let sentence = serde_json::json!({"source": line, "translation": translation.text(), "status": status, "unknown": translation.unknown_words()});
            writeln!(
                io::stdout(),
                "{}",
                serde_json::json!({"source": line, "translation": translation.text(), "sentences": [sentence]})
            )?;
        } else {
            writeln!(io::stdout(), "{}", translation.text())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
