//! `shakebake import`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::folders::{create_files, is_data_folder};
use super::{Ending, Layers};
use crate::import::{self, Layer, Rank, Skip};
use crate::tools::counted;

const EXAMPLES_SHOWN: usize = 3;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The two languages, in the file's order if it does not name them
    direction: String,
    /// A CSV, TSV, xlsx, TBX, FreeDict TEI or Apertium .dix file
    file: PathBuf,
    /// The data folder to add the entries to; it is made if need be
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
}

pub(super) fn run(Arguments { direction, file, into }: &Arguments, layers: &Layers) -> Ending {
    let data = layers.load_with(Some(into.as_path()).filter(|into| is_data_folder(into)))?;
    let codes = data.codes(direction)?;
    let layer = import::convert(&data, file, Some([codes[0], codes[codes.len() - 1]]), Rank::Fallback)?;
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().replace(|it: char| !it.is_alphanumeric(), "-");
    let names = (1..).map(|number| if number == 1 { stem.clone() } else { format!("{stem}-{number}") });
    let mut choices = names.map(|name| files(&layer, into, &name));
    let files =
        choices.find(|files| files.iter().all(|(path, _)| path.symlink_metadata().is_err())).unwrap_or_default();
    create_files(&files)?;

    let mut out = io::stdout();
    writeln!(out, "imported {} and {}", counted(layer.entries, "entry"), counted(layer.words, "new word"))?;
    let mut reasons: BTreeMap<&str, Vec<&Skip>> = BTreeMap::new();
    layer.skipped.iter().for_each(|skip| reasons.entry(skip.reason).or_default().push(skip));
    for (reason, skipped) in reasons {
        writeln!(out, "skipped {} because {reason}", skipped.len())?;
        skipped
            .iter()
            .take(EXAMPLES_SHOWN)
            .try_for_each(|skip| writeln!(out, "  line {}: {}", skip.line, skip.text))?;
    }
    files.iter().try_for_each(|(path, _)| writeln!(out, "wrote {}", path.display()))?;
    Ok(ExitCode::SUCCESS)
}

/// Words come before the entries that name them, so that the folder loads at every moment.
fn files(layer: &Layer, into: &Path, name: &str) -> Vec<(PathBuf, String)> {
    let mut files = Vec::new();
    for kind in ["words", "entries"] {
        for ((folder, _), text) in layer.files.iter().filter(|((_, extension), _)| *extension == kind) {
            let path = into.join("lexicons").join(folder).join(format!("fallback.{name}.{kind}"));
            files.push((
                path,
                format!("% Imported from {name}. A file named fallback.* ranks below the built-in entries.\n{text}"),
            ));
        }
    }
    if !layer.skipped.is_empty() {
        let rows: String =
            layer.skipped.iter().map(|it| format!("{}\t{}\t{}\n", it.line, it.text, it.reason)).collect();
        files.push((into.join(format!("skipped.{name}.tsv")), format!("line\tterms\treason\n{rows}")));
    }
    files
}
