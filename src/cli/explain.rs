//! `shakebake explain`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Ending, Layers, read_text};
use crate::Translator;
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
    /// Address people formally
    #[arg(long)]
    formal: bool,
    /// Prefer entries marked for this domain; repeatable
    #[arg(long, value_name = "NAME")]
    domain: Vec<String>,
    /// Also list every edge of the parser and the generator, with its features
    #[arg(long)]
    chart: bool,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let translator = Translator::new(&layers.load()?, &arguments.direction)?.formal(arguments.formal);
    let translator = arguments.domain.iter().fold(translator, Translator::domain);
    let text = read_text(arguments.text.as_deref(), arguments.input.as_deref())?;
    write!(io::stdout(), "{}", explain(&translator, &text, arguments.chart)?)?;
    Ok(ExitCode::SUCCESS)
}
