//! `shakebake parse`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::bags::Printer;
use super::{Ending, Layers, layout, read_text};
use crate::bag::{Leaf, Packed, View};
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
    let (mut parser, mut printer, mut all_span) = (Parser::new(&language), Printer::new(arguments.show), true);
    for line in text.lines().chain(text.is_empty().then_some("")) {
        let (sentences, mut layout) = layout::read(&language, line);
        if sentences.is_empty() {
            printer.print(&layout::without_words(layout.take()), true)?;
        }
        for (number, sentence) in sentences.iter().enumerate() {
            let parse = parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
            let written = &line[sentence.span.clone()];
            if !parse.spans {
                writeln!(io::stderr(), "no parse spans `{written}`, so its bag is made of fragments")?;
            }
            if let Some(limit) = parse.limit {
                writeln!(io::stderr(), "the {} budget cut the parse of `{written}` short", limit.name())?;
            }
            all_span &= parse.spans;
            let (mut bag, layout) = (parse.joined(), layout.take());
            for leaf in bag.leaves_mut() {
                let Leaf::Term(term) = leaf else { continue };
                // Piece 0 is a whole sentence.
                term.note.piece += u16::from(!parse.spans);
                if term.name == layout::CARRIER {
                    term.note.spelling.clone_from(&layout);
                }
            }
            printer.print(&Packed::new(&bag), number == 0)?;
        }
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !all_span)))
}
