//! `shakebake generate`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Ending, Layers, read_text};
use crate::diagnostic::Source;
use crate::generate::{Generator, Request};
use crate::text::Sentence;
use crate::transfer::Target;
use crate::translator::choice;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The language, such as en
    language: String,
    /// Read the bag from this file in place of standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Address people formally
    #[arg(long)]
    formal: bool,
    /// Mark unknown words with * and the seams of a partial wording
    #[arg(long)]
    mark: bool,
    /// Exit 1 if the wording is partial
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let language = layers.load()?.language(&arguments.language)?;
    let name = arguments.input.as_ref().map_or("standard input".into(), |path| path.display().to_string());
    let bag = crate::bag::read(&Source::new(name, read_text(None, arguments.input.as_deref())?))
        .map_err(|error| error.to_string())?;
    let mut generator = Generator::new(&language);
    let request = Request { formal: arguments.formal, ..Request::default() };
    let choices: Vec<_> = choice::choose(&mut generator, Target::new(&bag).candidates(), request).into_iter().collect();
    let words = choice::words(&language, choices.iter().map(|choice| &choice.wording));
    let mut text = String::new();
    language.conventions.assemble("", &Sentence::default(), &words, arguments.mark, &mut text);
    writeln!(io::stdout(), "{text}{}", choices.last().map_or("", |choice| &choice.wording.ending))?;
    let is_complete = choices.iter().all(|choice| choice.is_whole) && words.iter().all(|word| !word.unknown);
    if !is_complete {
        writeln!(io::stderr(), "no one derivation uses up the bag, so the wording is partial")?;
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !is_complete)))
}
