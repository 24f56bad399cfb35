//! `shakebake generate`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use rustc_hash::FxHashMap;

use super::{Ending, Layers, bags, layout};
use crate::Symbol;
use crate::bag::Packed;
use crate::generate::{Generator, Request};
use crate::language::Language;
use crate::text::{Joiner, Word};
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
    let data = layers.load()?;
    let language = data.language(&arguments.language)?;
    let (mut generator, mut is_complete) = (Generator::new(&language), true);
    let mut sources = FxHashMap::default();
    for line in bags::read(arguments.input.as_deref())?.chunk_by(|_, (_, starts_line)| !starts_line) {
        let mut worded = line.iter().map(|(bag, _)| {
            let worded = word(&language, &mut generator, bag, arguments.formal);
            is_complete &= worded.is_complete;
            worded
        });
        let text = if let Some((code, source_line)) = layout::carried(&line[0].0) {
            if !sources.contains_key(code) {
                sources.insert(code.to_owned(), data.language(code)?);
            }
            let (source, target) = (&sources[code].conventions, &language.conventions);
            let joiner = Joiner { source, target, marks: arguments.mark };
            joiner.translate(source_line, |_| worded.next().map_or_else(Vec::new, |it| it.words)).text
        } else {
            let written = worded.map(|it| layout::plain(&language, &it.words, &it.ending, arguments.mark));
            written.collect::<Vec<_>>().join(" ")
        };
        writeln!(io::stdout(), "{text}")?;
    }
    if !is_complete {
        writeln!(io::stderr(), "the wording is partial: no one derivation uses up the bag, or a word is unknown")?;
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !is_complete)))
}

struct Worded {
    words: Vec<Word>,
    ending: Symbol,
    is_complete: bool,
}

fn word(language: &Language, generator: &mut Generator, bag: &Packed, formal: bool) -> Worded {
    let pieces = bag.pieces();
    let is_piece = pieces.keys().any(|&number| number > 0);
    let request = Request { formal, is_piece, ..Request::default() };
    generator.begin_sentence();
    let choose = |piece| choice::choose(generator, Target::new(piece).candidates(), request);
    let choices: Vec<_> = pieces.values().filter_map(choose).collect();
    let words = choice::words(language, choices.iter().map(|choice| &choice.wording));
    let is_complete = !is_piece && choices.iter().all(|it| it.is_whole) && words.iter().all(|word| !word.unknown);
    Worded { words, ending: choices.last().map(|last| last.wording.ending.clone()).unwrap_or_default(), is_complete }
}
