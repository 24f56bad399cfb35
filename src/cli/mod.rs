//! The command line. Each command has a file, and does little but read, call the library and print.

mod ask;
mod bags;
mod check;
mod explain;
mod folders;
mod generate;
mod import;
mod input;
mod languages;
mod layers;
mod layout;
mod lookup;
mod manual;
mod missing;
mod new;
mod output;
mod parse;
mod preferences;
mod progress;
mod readings;
mod score;
mod serve;
mod stream;
mod test;
mod transfer;
mod translate;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use unicode_normalization::UnicodeNormalization;

use self::input::Input;
use self::layers::Layers;
use self::preferences::Preferences;
use crate::document::Format;

/// A Shake-and-Bake translator that carries ambiguity through.
#[derive(Parser)]
#[command(name = "shakebake", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    layers: Layers,
}

#[derive(Subcommand)]
enum Command {
    /// Translate text, a file or standard input
    Translate(translate::Arguments),
    /// Print a sentence's packed source bag
    Parse(parse::Arguments),
    /// Read a packed bag and print the packed target bag
    Transfer(transfer::Arguments),
    /// Read a packed bag and print its sentence
    Generate(generate::Arguments),
    /// List a sentence's readings, each with a paraphrase
    Readings(readings::Arguments),
    /// Show each stage of a translation, and why it failed if it did
    Explain(explain::Arguments),
    /// Find the mistakes in grammars and lexicons
    Check(check::Arguments),
    /// Show a word's analyses, paradigm and translations
    Lookup(lookup::Arguments),
    /// Run translation snapshots and the examples of entries
    Test(test::Arguments),
    /// Score translations against a two-column file
    Score(score::Arguments),
    /// Draft entries for the words that a text lacks, commonest first
    Missing(missing::Arguments),
    /// Turn a dictionary into fallback entries in a data folder
    Import(import::Arguments),
    /// Start a data folder with a working entry and snapshot
    New(new::Arguments),
    /// Start the workbench and the HTTP API
    Serve(serve::Arguments),
    /// Print the script that completes commands in a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
    /// List the directions available
    Languages,
}

/// How a command ended, if it ran. An error means bad usage or unreadable input.
type Ending = Result<ExitCode, Box<dyn std::error::Error + Send + Sync>>;

/// Runs the program on its own arguments.
pub fn run() -> ExitCode {
    let Cli { command, layers } = Cli::parse_from(arguments());
    let ending = match command {
        Command::Translate(arguments) => translate::run(&arguments, &layers),
        Command::Parse(arguments) => parse::run(&arguments, &layers),
        Command::Transfer(arguments) => transfer::run(&arguments, &layers),
        Command::Generate(arguments) => generate::run(&arguments, &layers),
        Command::Readings(arguments) => readings::run(&arguments, &layers),
        Command::Explain(arguments) => explain::run(&arguments, &layers),
        Command::Check(arguments) => check::run(&arguments, &layers),
        Command::Lookup(arguments) => lookup::run(&arguments, &layers),
        Command::Test(arguments) => test::run(&arguments, &layers),
        Command::Score(arguments) => score::run(&arguments, &layers),
        Command::Missing(arguments) => missing::run(&arguments, &layers),
        Command::Import(arguments) => import::run(&arguments, &layers),
        Command::New(arguments) => new::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments, &layers),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
        Command::Languages => languages::run(&layers),
    };
    ending.unwrap_or_else(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        // With standard error closed too, the status is all that can be said.
        _ = writeln!(io::stderr(), "error: {error}");
        ExitCode::from(2)
    })
}

/// The program's arguments, mended where clap would misread them.
fn arguments() -> Vec<OsString> {
    // A text may start with a dash, so `-j4` would be taken for one.
    let spelled_out = |argument: OsString| {
        let jobs = argument.to_str().and_then(|it| it.strip_prefix("-j")?.parse::<usize>().ok());
        jobs.map_or(argument, |jobs| format!("--jobs={jobs}").into())
    };
    let mut arguments: Vec<OsString> = std::env::args_os().map(spelled_out).collect();
    // Layers named after the command would replace those named before it, so the command goes first.
    let mut command = 1;
    while let Some(flag) = arguments.get(command).map(|it| it.to_string_lossy()) {
        match flag.split_once('=') {
            Some(("--data" | "--glossary", _)) => command += 1,
            None if flag == "--data" || flag == "--glossary" => command += 2,
            _ => break,
        }
    }
    if arguments.get(command).and_then(|it| it.to_str()).is_some_and(Command::has_subcommand) {
        arguments[1..=command].rotate_right(1);
    }
    arguments
}

fn warn(message: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "warning: {message}");
}

/// The text of an argument, or else of a file or standard input.
fn read_text(text: Option<&str>, input: Option<&Path>) -> io::Result<String> {
    match text {
        Some(text) => Ok(text.to_owned()),
        None => Ok(Input::open(input)?.read_all(Format::Text)?.0),
    }
}

/// A file of one record a line, with its accents composed. Lines that end in a carriage return alone get line feeds.
fn read_records(path: &Path) -> io::Result<String> {
    let text: String = read_text(None, Some(path))?.nfc().collect();
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}
