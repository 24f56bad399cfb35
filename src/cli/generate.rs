//! `shakebake generate`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::parse::plain_sample;
use super::{Ending, Layers, bags};
use crate::bag::Packed;
use crate::generate::{Generator, Request};
use crate::language::Language;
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
    let (mut generator, mut text, mut is_complete) = (Generator::new(&language), String::new(), true);
    for (number, (bag, starts_line)) in bags::read(arguments.input.as_deref())?.iter().enumerate() {
        text.extend((number > 0 && *starts_line).then_some('\n'));
        is_complete &= write_sentence(&language, &mut generator, bag, arguments, &mut text);
    }
    writeln!(io::stdout(), "{text}")?;
    if !is_complete {
        writeln!(io::stderr(), "the wording is partial: no one derivation uses up the bag, or a word is unknown")?;
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !is_complete)))
}

/// Says whether the wording is complete.
fn write_sentence(
    language: &Language,
    generator: &mut Generator,
    bag: &Packed,
    arguments: &Arguments,
    text: &mut String,
) -> bool {
    let pieces = bag.pieces();
    let is_piece = pieces.keys().any(|&number| number > 0);
    let request = Request { formal: arguments.formal, is_piece, ..Request::default() };
    generator.begin_sentence();
    let choose = |piece| choice::choose(generator, Target::new(piece).candidates(), request);
    let choices: Vec<_> = pieces.values().filter_map(choose).collect();
    let words = choice::words(language, choices.iter().map(|choice| &choice.wording));
    let Some(last) = choices.last() else { return true };
    let ending = last.candidate.terms.iter().find(|term| term.name == "ending");
    let plain = plain_sample(&last.wording.ending, text.is_empty() || text.ends_with('\n'));
    let sample = ending.and_then(|term| term.note.spelling.as_deref()).unwrap_or(&plain);
    let sentence = language.conventions.split(sample).pop().unwrap_or_default();
    text.push_str(&sample[..sentence.span.start]);
    language.conventions.assemble(sample, &sentence, &words, arguments.mark, text);
    text.push_str(&sample[sentence.span.end..]);
    !is_piece && choices.iter().all(|choice| choice.is_whole) && words.iter().all(|word| !word.unknown)
}
