//! `shakebake score`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use super::progress::Progress;
use super::{Ending, Layers, Preferences, read_records, stream};
use crate::Data;
use crate::import::delimited_rows;
use crate::tools::score::score;

/// How many rows of titles may stand above a header.
const MAX_TITLE_ROWS: usize = 5;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The direction, such as es-en
    direction: String,
    /// A source and its reference translation on each line, with a tab between; - is standard input
    file: PathBuf,
    /// The source is the second column, in a file whose header does not say so
    #[arg(long)]
    swap: bool,
    #[command(flatten)]
    preferences: Preferences,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let (text, data) = (read_records(&arguments.file)?, layers.load()?);
    let source = data.codes(&arguments.direction)?[0];
    let pairs = pairs(&text, &data, source, arguments.swap);
    let pairs = pairs.map_err(|problem| format!("{}: {problem}", arguments.file.display()))?;
    let score = stream::pool(arguments.jobs)?.install(|| {
        let translator = arguments.preferences.translator(&data, &arguments.direction)?;
        let progress = Progress::new(true);
        progress.start(Some(pairs.len() as u64));
        Ok::<_, crate::Error>(score(&translator, &pairs, || progress.advance(1)))
    })?;
    writeln!(io::stdout(), "{}", if arguments.json { serde_json::to_string(&score)? } else { score.to_string() })?;
    Ok(ExitCode::SUCCESS)
}

/// Each source with its reference. A header that names two languages settles which column is which.
fn pairs(text: &str, data: &Data, source: &str, swap: bool) -> Result<Vec<[String; 2]>, String> {
    let has_tabs = text.contains('\t');
    // Between tabs a quote is a sentence's own, unless every cell has them.
    let is_quoted = |cell: &str| cell.is_empty() || cell.starts_with('"') && cell.ends_with('"');
    let mut rows = match has_tabs && !text.split(['\t', '\r', '\n']).all(is_quoted) {
        true => (1..).zip(text.lines().map(|line| line.split('\t').map(str::to_owned).collect())).collect(),
        false => delimited_rows(text)?,
    };
    rows.retain(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty()));
    let header = rows.iter().take(MAX_TITLE_ROWS).enumerate().find_map(|(at, (_, cells))| {
        let codes = [data.code(cells.first()?).ok()?, data.code(cells.get(1)?).ok()?];
        (codes[0] != codes[1]).then_some((at + 1, codes[1] == source))
    });
    let (start, swap) = header.unwrap_or((0, swap));
    let pair = |(line, cells): &(usize, Vec<String>)| match &cells[..] {
        [first, second, rest @ ..] if rest.is_empty() || has_tabs => {
            Ok(if swap { [second, first] } else { [first, second] }.map(|cell| cell.trim().to_owned()))
        }
        _ => Err(format!("line {line}: expected a source, a tab and its reference")),
    };
    if rows.len() == start { Err("it holds no sentences".into()) } else { rows[start..].iter().map(pair).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_or_the_flag_says_which_column_is_the_source() {
        let data = Data::built_in();
        for (text, swap) in [
            ("perro\tdog\n", false),
            ("dog,perro\n", true),
            ("Pets\n\nEnglish\tes\ndog\tperro\n", false),
            ("\"perro\"\t\"dog\"\r\n", false),
        ] {
            assert_eq!(pairs(text, &data, "es", swap).unwrap(), [["perro", "dog"]]);
        }
    }
}
