//! `shakebake parse`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::bags::Printer;
use super::{Ending, Layers, read_text};
use crate::Symbol;
use crate::bag::{Leaf, Packed, View};
use crate::language::Language;
use crate::parse::Parser;
use crate::text::{Sentence, Word};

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
        let sentences = language.conventions.split(line);
        if sentences.is_empty() {
            printer.print(&Packed::default(), true)?;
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
            let mut bag = parse.joined();
            for leaf in bag.leaves_mut() {
                let Leaf::Term(term) = leaf else { continue };
                // Piece 0 is a whole sentence.
                term.note.piece += u16::from(!parse.spans);
                if term.name == "ending" {
                    term.note.spelling = sample(&language, line, sentence);
                }
            }
            printer.print(&Packed::new(&bag), number == 0)?;
        }
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !all_span)))
}

/// A made-up word in the sentence's letter case and with its final mark, if `generate` could not guess them.
fn sample(language: &Language, line: &str, sentence: &Sentence) -> Option<Symbol> {
    let mut sample = String::new();
    language.conventions.assemble(line, sentence, &[Word { text: "xx".into(), ..Word::default() }], false, &mut sample);
    let start = sample.find(['x', 'X'])?;
    let mark: String = sample[start..].chars().filter(|&mark| ".?!…".contains(mark)).collect();
    let sample = smol_str::format_smolstr!("{}{mark}", sample.get(start..start + 2)?);
    (sample != plain_sample(sentence.ending.as_deref().unwrap_or_default())).then_some(sample)
}

pub(super) fn plain_sample(ending: &str) -> Symbol {
    smol_str::format_smolstr!("Xx{ending}")
}
