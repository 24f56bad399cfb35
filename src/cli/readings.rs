//! `shakebake readings`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::{Ending, Layers, read_text};
use crate::negotiate::{Listing, Negotiation, Paraphraser};
use crate::{Data, Translator};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The language, such as de; a direction, such as de-en, shows only the choices that change the translation
    language: String,
    /// The sentence; without it, the input is read
    #[arg(conflicts_with = "input")]
    text: Option<String>,
    /// Read this file in place of standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The most readings to list for a sentence
    #[arg(long, value_name = "N", default_value_t = 10)]
    max: usize,
    /// With a direction: the answers to the first choices of each line, such as 2,1
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    answers: Vec<NonZeroUsize>,
    /// Print one JSON object for each input line
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Line<'a> {
    source: &'a str,
    sentences: Vec<Listing>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let data = layers.load()?;
    if arguments.language.contains('-') {
        return list_choices(arguments, &data);
    }
    if !arguments.answers.is_empty() {
        return Err("`--answers` needs a direction, such as de-en, in place of the language".into());
    }
    let language = data.language(&arguments.language)?;
    let entries = data.pair_files(&language.code, &language.code);
    let (mut paraphraser, mut is_first) = (Paraphraser::new(&language, &entries), true);
    for source in read_text(arguments.text.as_deref(), arguments.input.as_deref())?.lines() {
        let sentences = language.conventions.split(source);
        let sentences = sentences.iter().map(|sentence| paraphraser.list(source, sentence, arguments.max));
        if arguments.json {
            writeln!(io::stdout(), "{}", serde_json::to_string(&Line { source, sentences: sentences.collect() })?)?;
            continue;
        }
        for listing in sentences {
            print_listing(&listing, std::mem::take(&mut is_first))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn print_listing(listing: &Listing, is_first: bool) -> io::Result<()> {
    let Listing { source, count, readings, .. } = listing;
    let mut output = io::stdout().lock();
    if !is_first {
        writeln!(output)?;
    }
    for (number, reading) in readings.iter().enumerate() {
        writeln!(output, "{}. {}", number + 1, reading.paraphrase)?;
    }
    let bound = if listing.limit.is_some() { "at least " } else { "" };
    let mut summary = format!("`{source}` has {bound}{count} reading{}", if count == "1" { "" } else { "s" });
    summary.extend((!listing.parsed).then_some(" in fragments, as no parse spans it"));
    summary.extend((readings.len().to_string() != *count).then_some("; `--max` sets how many are listed"));
    writeln!(io::stderr(), "{summary}")
}

fn list_choices(arguments: &Arguments, data: &Data) -> Ending {
    let translator = Translator::new(data, &arguments.language)?;
    let answers: Vec<_> = arguments.answers.iter().map(|answer| answer.get() - 1).collect();
    for line in read_text(arguments.text.as_deref(), arguments.input.as_deref())?.lines() {
        let negotiation = translator.negotiate(line, &answers);
        if let Some((_, answer)) = negotiation.questions.iter().zip(&answers).find(|(it, answer)| it.chosen != **answer)
        {
            return Err(
                format!("a choice in `{line}` has no answer {}; see them without `--answers`", answer + 1).into()
            );
        }
        if arguments.json {
            writeln!(io::stdout(), "{}", serde_json::to_string(&negotiation)?)?;
        } else {
            print_choices(&negotiation)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn print_choices(negotiation: &Negotiation) -> io::Result<()> {
    let mut output = io::stdout().lock();
    for settled in &negotiation.questions {
        writeln!(output, "{}", settled.question.prompt)?;
        for (number, answer) in settled.question.answers.iter().enumerate() {
            let mark = if number == settled.chosen { '*' } else { ' ' };
            writeln!(output, "{mark} {}. {} => {}", number + 1, answer.paraphrase, answer.translation)?;
        }
    }
    writeln!(output, "{}", negotiation.translation)
}
