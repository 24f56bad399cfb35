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
mod lookup;
mod manual;
mod missing;
mod new;
mod output;
mod parse;
mod progress;
mod readings;
mod score;
mod serve;
mod stream;
mod test;
mod transfer;
mod translate;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use self::folders::is_same_folder;
use self::input::Input;
use crate::document::Format;
use crate::import::Skip;
use crate::{Data, Translator};

/// For each glossary.
const MOST_WARNINGS: usize = 5;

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

#[derive(Args)]
struct Layers {
    /// Lay a folder holding grammars/ and lexicons/ over the built-in data; repeatable [env: SHAKEBAKE_DATA]
    #[arg(long, global = true, value_name = "DIR")]
    data: Vec<PathBuf>,
    /// Rank the terms of a CSV, TSV, xlsx or TBX file above everything else; repeatable
    #[arg(long, global = true, value_name = "FILE")]
    glossary: Vec<PathBuf>,
}

#[derive(Args)]
struct Preferences {
    /// Address people formally, where the source does not show which is meant
    #[arg(long)]
    formal: bool,
    /// Prefer the entries marked for this domain; repeatable
    #[arg(long, value_name = "NAME")]
    domain: Vec<String>,
}

/// How a command ended, if it ran. An error means bad usage or unreadable input.
type Ending = Result<ExitCode, Box<dyn std::error::Error + Send + Sync>>;

pub fn run() -> ExitCode {
    let Cli { command, layers } = Cli::parse();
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

impl Layers {
    /// The folders of the environment variable, then those of the flags.
    fn folders(&self) -> Vec<PathBuf> {
        let variable = std::env::var_os("SHAKEBAKE_DATA").unwrap_or_default();
        let listed = std::env::split_paths(&variable).filter(|folder| !folder.as_os_str().is_empty());
        listed.chain(self.data.iter().cloned()).collect()
    }

    fn load(&self) -> Result<Data, crate::Error> {
        self.load_with(None)
    }

    /// With one more folder on top, unless it is among them already.
    fn load_with(&self, top: Option<&Path>) -> Result<Data, crate::Error> {
        let mut folders = self.folders();
        folders.extend(top.filter(|top| !folders.iter().any(|it| is_same_folder(it, top))).map(Path::to_owned));
        let mut data = folders.iter().try_fold(Data::built_in(), Data::with_folder)?;
        for file in &self.glossary {
            let mut skipped = Vec::new();
            data = data.with_glossary_noting(file, &mut skipped)?;
            for Skip { line, text, reason } in skipped.iter().take(MOST_WARNINGS) {
                _ = writeln!(io::stderr(), "warning: {}: line {line}: skipped `{text}`: {reason}", file.display());
            }
            if skipped.len() > MOST_WARNINGS {
                _ = writeln!(
                    io::stderr(),
                    "warning: {}: skipped {} more",
                    file.display(),
                    skipped.len() - MOST_WARNINGS
                );
            }
        }
        Ok(data)
    }
}

impl Preferences {
    fn translator(&self, data: &Data, direction: &str) -> Result<Translator, crate::Error> {
        Ok(self.domain.iter().fold(Translator::new(data, direction)?.formal(self.formal), Translator::domain))
    }
}

/// The text of an argument, or else of a file or standard input.
fn read_text(text: Option<&str>, input: Option<&Path>) -> io::Result<String> {
    match text {
        Some(text) => Ok(text.to_owned()),
        None => Ok(Input::open(input)?.read_all(Format::Text)?.0),
    }
}
