//! `shakebake parse`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Ending, Layers, read_text};
use crate::bag::{Packed, View};
use crate::parse::Parser;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The language, such as es
    language: String,
    /// The sentence; without it, the input is read
    #[arg(conflicts_with = "input")]
    text: Option<String>,
    /// Read this file in place of standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// How to show the bag
    #[arg(long, value_enum, default_value = "packed")]
    show: View,
    /// Exit 1 if a sentence parses only in fragments
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let language = layers.load()?.language(&arguments.language)?;
    let text = read_text(arguments.text.as_deref(), arguments.input.as_deref())?;
    let (mut parser, mut all_span) = (Parser::new(&language), true);
    for line in text.lines() {
        for sentence in language.conventions.split(line) {
            let parse = parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
            let written = &line[sentence.span];
            if !parse.spans {
                writeln!(io::stderr(), "no parse spans `{written}`; it has {} fragments", parse.pieces.len())?;
            }
            if let Some(limit) = parse.limit {
                writeln!(io::stderr(), "the {} budget cut the parse of `{written}` short", limit.name())?;
            }
            all_span &= parse.spans;
            writeln!(io::stdout(), "{}", Packed::new(&parse.joined()).text(arguments.show).trim_end())?;
        }
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !all_span)))
}
