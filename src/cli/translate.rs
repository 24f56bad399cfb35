//! `shakebake translate`

use std::ffi::OsString;
use std::io::{self, Cursor, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rayon::ThreadPool;

use super::input::Input;
use super::output::Output;
use super::progress::Progress;
use super::{Ending, Layers, Preferences, ask, stream};
use crate::document::{Document, Format};
use crate::translator::{Details, Report, Tally};
use crate::{Error, Translator};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The source and target languages, such as es-en
    direction: String,
    /// The text; without it, the input is read
    #[arg(conflicts_with = "input", allow_hyphen_values = true)]
    text: Option<OsString>,
    /// Read this file in place of standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Write this file, which may be the input, once the whole translation is ready
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The kind of document [default: from the input's extension, else text]
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(["text", "html", "markdown", "po", "srt"]).map(|name| Format::named(&name)))]
    format: Option<Format>,
    #[command(flatten)]
    preferences: Preferences,
    /// Also print the translations of the other readings, then other wordings
    #[arg(long)]
    all: bool,
    /// The most alternatives that --all gives for a sentence
    #[arg(long, value_name = "N", default_value_t = 10)]
    max: usize,
    /// Ask which reading is meant, when the choice changes the translation
    #[arg(long)]
    ask: bool,
    /// Print one JSON object for each input line
    #[arg(long)]
    json: bool,
    /// Mark unknown words with * and the seams of a partial translation with ¦
    #[arg(long)]
    mark: bool,
    /// Exit 1 if any sentence is partial
    #[arg(long)]
    strict: bool,
    /// Threads; the output does not depend on them [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let format = arguments.format.or(arguments.input.as_deref().map(Format::of_path)).unwrap_or_default();
    if arguments.all && !arguments.json && format != Format::Text {
        return Err("a document has no place for the alternatives of `--all`; add `--json`".into());
    }
    let mut input = arguments.open_input()?;
    let mut output = Output::open(arguments.output.as_deref())?;
    let pool = stream::pool(if arguments.ask { NonZeroUsize::new(1) } else { arguments.jobs })?;
    let job = Job { translator: pool.install(|| arguments.translator(layers))?, arguments, pool };
    let progress = Progress::new(!arguments.ask && !input.is_terminal && !output.is_terminal());
    let tally = match format {
        Format::Text => job.lines(&mut input, &mut output, &progress),
        _ => job.document(format, &mut input, &mut output, &progress),
    };
    drop(progress);
    let Tally { sentences, partial } = tally?;
    output.commit()?;
    if partial > 0 {
        let (noun, verb) =
            (if sentences == 1 { "sentence" } else { "sentences" }, if partial == 1 { "is" } else { "are" });
        let advice = format!("`--mark` shows where, and `shakebake explain {} TEXT` why", arguments.direction);
        _ = writeln!(io::stderr(), "{partial} of {sentences} {noun} {verb} partial; {advice}");
    }
    // Freeing the lexicons would only delay the exit.
    std::mem::forget(job);
    Ok(ExitCode::from(u8::from(arguments.strict && partial > 0)))
}

impl Arguments {
    fn translator(&self, layers: &Layers) -> Result<Translator, Error> {
        let mut translator = self.preferences.translator(&layers.load()?, &self.direction)?;
        translator.options.marks = self.mark;
        let input_is_text =
            self.input.as_ref().is_none_or(|it| it == "-") && self.text.as_ref().is_none_or(|it| it == "-");
        translator.asker = self.ask.then(|| ask::asker(input_is_text));
        Ok(translator)
    }

    fn open_input(&self) -> io::Result<Input> {
        let Some(text) = self.text.as_ref().filter(|&text| text != "-") else {
            return Input::open(self.input.as_deref());
        };
        let shown = text.to_string_lossy();
        // The text may start with a dash, as dialogue does, so a mistyped flag ends up here.
        let name = shown.strip_prefix("--").or(shown.strip_prefix('-'));
        if name.is_some_and(|name| name.starts_with(|first: char| first.is_ascii_lowercase()) && !name.contains(' ')) {
            return Err(io::Error::other(format!(
                "unknown flag `{shown}`; a value follows its flag after a space, and `--help` lists them"
            )));
        }
        if Path::new(text).extension().is_some_and(|extension| !extension.is_empty()) && Path::new(text).is_file() {
            _ = writeln!(io::stderr(), "note: to translate the file and not its name, use `--input {shown}`");
        }
        let mut bytes = text.as_encoded_bytes().to_vec();
        bytes.extend((!bytes.ends_with(b"\n")).then_some(b'\n'));
        Ok(Input::new("the text", Cursor::new(bytes)))
    }

    fn details(&self) -> Option<Details> {
        (self.json || self.all).then_some(Details { alternatives: if self.all { self.max } else { 0 } })
    }
}

struct Job<'a> {
    arguments: &'a Arguments,
    translator: Translator,
    pool: ThreadPool,
}

impl Job<'_> {
    fn lines(&self, input: &mut Input, output: &mut Output, progress: &Progress) -> io::Result<Tally> {
        let mut total = Tally::default();
        progress.start(input.length);
        let work = |lines: &str| {
            let (mut printed, mut tally) = (Vec::with_capacity(2 * lines.len()), Tally::default());
            for line in lines.split_inclusive('\n') {
                let text = line.strip_suffix('\n').map_or(line, |text| text.strip_suffix('\r').unwrap_or(text));
                let report = self.translator.report_line(text, self.arguments.details());
                self.print(&report, &line[text.len()..], &mut printed)?;
                tally += report.tally;
            }
            Ok((printed, tally, lines.len()))
        };
        let deliver = |result: io::Result<(Vec<u8>, _, _)>| {
            let (printed, tally, length) = result?;
            total += tally;
            progress.advance(length);
            output.write(&printed)
        };
        if self.arguments.ask {
            stream::run_in_turn(input, work, deliver)?;
        } else {
            stream::run(&self.pool, input, work, deliver)?;
        }
        Ok(total)
    }

    fn document(
        &self,
        format: Format,
        input: &mut Input,
        output: &mut Output,
        progress: &Progress,
    ) -> io::Result<Tally> {
        let (source, has_byte_order_mark) = input.read_all(format)?;
        let plural_forms = self.translator.route.target.conventions.plural_forms.as_deref();
        let document = Document::parse(format, &source, plural_forms).map_err(|error| input.invalid(error))?;
        progress.start(Some(document.passage_count() as u64));
        let (translator, details) = (&self.translator, self.arguments.details());
        let report = self.pool.install(|| translator.report_document(&document, details, || progress.advance(1)));
        let mut printed = Vec::new();
        // Browsers and players take a file without the mark for a code page.
        if has_byte_order_mark
            && output.is_file()
            && !self.arguments.json
            && matches!(format, Format::Html | Format::Srt)
        {
            printed.extend("\u{feff}".bytes());
        }
        self.print(&report, "", &mut printed)?;
        output.write(&printed)?;
        Ok(report.tally)
    }

    fn print(&self, report: &Report, ending: &str, printed: &mut Vec<u8>) -> io::Result<()> {
        if self.arguments.json {
            serde_json::to_writer(&mut *printed, report)?;
            return printed.write_all(b"\n");
        }
        printed.write_all(report.translation.as_bytes())?;
        for other in report.sentences.iter().flat_map(|sentence| &sentence.alternatives) {
            write!(printed, "{}  {}", if ending.is_empty() { "\n" } else { ending }, other.translation)?;
        }
        printed.write_all(ending.as_bytes())
    }
}
