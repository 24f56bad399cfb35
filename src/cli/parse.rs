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
use crate::text::{Sentence, Token, Word};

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
                    term.note.spelling = sample(&language, line, &sentences, number);
                }
            }
            printer.print(&Packed::new(&bag), number == 0)?;
        }
    }
    Ok(ExitCode::from(u8::from(arguments.strict && !all_span)))
}

/// A made-up word in the sentence's letter case and among its marks, if `generate` could not guess them.
fn sample(language: &Language, line: &str, sentences: &[Sentence], number: usize) -> Option<Symbol> {
    let (sentence, mut word) = (&sentences[number], String::new());
    language.conventions.assemble(line, sentence, &[Word { text: "xx".into(), ..Word::default() }], false, &mut word);
    let word = word.get(word.find(['x', 'X'])?..)?.get(..2)?;
    let tokens = sentence.tokens.first()?.span.start..sentence.tokens.last()?.span.end;
    let start = number.checked_sub(1).map_or(0, |previous| sentences[previous].span.end);
    let end = if number + 1 < sentences.len() { sentence.span.end } else { line.len() };
    let ending = sentence.ending.as_deref().unwrap_or_default();
    let is_plain =
        |pair: &[Token]| line.get(pair[0].span.end..pair[1].span.start).is_some_and(|gap| gap.trim().is_empty());
    let sample = if sentence.tokens.windows(2).all(is_plain) {
        let before =
            line.get(start..tokens.start)?.chars().filter(|&mark| language.conventions.mark_of(mark).is_none());
        format!("{}{word}{}", before.collect::<String>(), line.get(tokens.end..end)?)
    } else {
        format!("{}{word}{ending}", line.get(start..sentence.span.start)?)
    };
    (sample != plain_sample(ending, number == 0)).then(|| sample.into())
}

pub(super) fn plain_sample(ending: &str, starts_line: bool) -> String {
    format!("{}Xx{ending}", if starts_line { "" } else { " " })
}
