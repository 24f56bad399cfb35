//! `shakebake lookup`

use std::io;
use std::process::ExitCode;

use super::input::Input;
use super::output::Output;
use super::{Ending, Layers, stream};
use crate::tools::library::{Library, joined_pairs};
use crate::tools::lookup::Dictionary;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The language, such as es
    #[arg(value_name = "LANG")]
    language: String,
    /// Without any, one word a line is read from standard input
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Print the analyses alone, as one JSON object for each word
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let data = layers.load()?;
    let mut library = Library::new(&data);
    let (code, language) = (data.code(&arguments.language)?, library.language(&arguments.language)?);
    let mut hops = Vec::new();
    for (left, right) in
        joined_pairs(&data).into_iter().filter(|pair| !arguments.json && [pair.0, pair.1].contains(&code))
    {
        let other = if left == code { right } else { left };
        hops.push((other, library.hop(code, other)?));
    }
    let dictionary = Dictionary::new(&language);
    let answer = |word: &str| -> io::Result<String> {
        let lookup = dictionary.look_up(word.trim());
        match word.trim() {
            _ if arguments.json => Ok(serde_json::to_string(&lookup)? + "\n"),
            "" => Ok(String::new()),
            _ => Ok(dictionary.describe(&lookup, &hops).map_err(io::Error::other)? + "\n"),
        }
    };
    let mut output = Output::open(None)?;
    arguments.words.iter().try_for_each(|word| output.write(answer(word)?.as_bytes()))?;
    if arguments.words.is_empty() {
        let work = |lines: &str| lines.lines().map(answer).collect::<io::Result<String>>();
        language.lexicon.index_forms();
        stream::run(&stream::pool(None)?, &mut Input::open(None)?, work, |text| output.write(text?.as_bytes()))?;
    }
    Ok(ExitCode::SUCCESS)
}
