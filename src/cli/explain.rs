//! `shakebake explain`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Ending, Layers, Preferences, read_text};
use crate::tools::explain::explain;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The direction, such as es-en
    direction: String,
    /// The sentence; without it, the input is read
    #[arg(conflicts_with = "input")]
    text: Option<String>,
    /// Read this file in place of standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    preferences: Preferences,
    /// Also list every edge of the parser and the generator, with its features
    #[arg(long)]
    chart: bool,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let translator = arguments.preferences.translator(&layers.load()?, &arguments.direction)?;
    let text = read_text(arguments.text.as_deref(), arguments.input.as_deref())?;
    write!(io::stdout(), "{}", explain(&translator, &text, arguments.chart)?)?;
    Ok(ExitCode::SUCCESS)
}
